//! When the forecast for a loss of power is made again.

#[derive(Clone, Debug)]
pub struct RenewalTuning {
    /// A forecast stands for at least this many seconds. Judgement.
    pub soonest_s: f64,
    /// It stands for at most this many seconds. Judgement.
    pub latest_s: f64,
    /// The change of offset that renews it, in metres. Judgement.
    pub offset_m: Tolerance,
    /// The change of velocity, in m/s. Judgement.
    pub velocity_mps: Tolerance,
    /// The change of heading, in radians. Judgement.
    pub heading_rad: Tolerance,
    /// The change of wind, in m/s. Judgement.
    pub wind_mps: Tolerance,
    /// The change of current, in m/s. Judgement.
    pub current_mps: Tolerance,
    /// The change of wave height, in metres. Judgement.
    pub wave_height_m: Tolerance,
    /// The change of wave period, in seconds. Judgement.
    pub wave_period_s: Tolerance,
    /// The change of acceleration, in m/s². Judgement.
    pub acceleration_mps2: Tolerance,
}

pub(super) const RENEWAL: RenewalTuning = RenewalTuning {
    soonest_s: 5.0,
    latest_s: 600.0,
    offset_m: Tolerance { share: 0.0, amount: 2.0 },
    velocity_mps: Tolerance { share: 0.0, amount: 0.1 },
    heading_rad: Tolerance { share: 0.0, amount: 0.1 },
    wind_mps: Tolerance { share: 0.08, amount: 0.4 },
    current_mps: Tolerance { share: 0.1, amount: 0.05 },
    wave_height_m: Tolerance { share: 0.1, amount: 0.1 },
    wave_period_s: Tolerance { share: 0.1, amount: 0.0 },
    acceleration_mps2: Tolerance { share: 0.15, amount: 0.0005 },
};

/// A change matters when it exceeds a share of the old value, plus an amount.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    pub share: f64,
    pub amount: f64,
}
