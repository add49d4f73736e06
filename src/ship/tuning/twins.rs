//! When a radar echo and an AIS target are one ship.

#[derive(Clone, Debug)]
pub struct TwinTuning {
    /// They lie within this many metres, plus half her length and three accuracies. Judgement.
    pub same_place_m: f64,
    /// Their velocities differ by at most this, in m/s. Judgement.
    pub same_velocity_mps: f64,
    /// They part again only at this many times those limits. Judgement.
    pub parting: f64,
    /// Seconds between searches for one target's twin, since a search goes through every target.
    /// Judgement.
    pub search_every_s: f64,
    /// No match lies farther off than this, in degrees of latitude, however old its report.
    /// Judgement.
    pub near_deg: f64,
}

pub(super) const TWINS: TwinTuning = TwinTuning {
    same_place_m: 100.0,
    same_velocity_mps: 2.5,
    parting: 2.0,
    search_every_s: 10.0,
    near_deg: 0.03,
};
