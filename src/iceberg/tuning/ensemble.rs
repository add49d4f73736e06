//! The simulated futures of a passage.

#[derive(Clone, Debug)]
pub struct EnsembleTuning {
    /// The scales that give the error heavy tails. Their mean square is about one. Judgement.
    pub scales: [ErrorScale; 3],
    /// Some futures are drawn toward an area this many times the blur on the hull. Judgement.
    pub neighbourhood: f64,
    /// Neither body is round: contact is certain at this share less than their radii together, and
    /// possible at this share more. Judgement.
    pub contact_blur: f64,
    /// A vessel holds her course and speed to within this share of the distance run, along each
    /// axis. Judgement.
    pub steering_error: f64,
    /// A faster vessel, in m/s, leaves every iceberg astern, so it is followed only until it is
    /// well past. Judgement.
    pub outruns_ice_mps: f64,
    /// Well past means this many times the time to reach it. Judgement.
    pub well_past: f64,
    /// It is followed for at least this many seconds. Judgement.
    pub shortest_window_s: f64,
    /// An iceberg that stays this many root mean square errors clear is not simulated: a chance of
    /// about 1 in 10,000,000. Judgement.
    pub out_of_reach: f64,
    /// The share of the later decisions that is spread evenly. The rest come shortly before contact
    /// is likely. Judgement.
    pub even_share: f64,
    /// A new fix of an iceberg that threatens can be had within this many seconds. Judgement.
    pub longest_wait_s: f64,
    /// The drift, in m/s, that turns the error of a fix into a delay. Judgement.
    pub usual_drift_mps: f64,
}

pub(super) const ENSEMBLE: EnsembleTuning = EnsembleTuning {
    scales: [
        ErrorScale { factor: 0.7, chance: 0.45 },
        ErrorScale { factor: 1.0, chance: 0.45 },
        ErrorScale { factor: 1.8, chance: 0.1 },
    ],
    neighbourhood: 4.0,
    contact_blur: 0.3,
    steering_error: 0.02,
    outruns_ice_mps: 2.0,
    well_past: 2.0,
    shortest_window_s: 600.0,
    out_of_reach: 6.5,
    even_share: 0.4,
    longest_wait_s: 3.0 * 3600.0,
    usual_drift_mps: 0.25,
};

/// One size of the forecast's error.
#[derive(Clone, Copy, Debug)]
pub struct ErrorScale {
    pub factor: f64,
    pub chance: f64,
}
