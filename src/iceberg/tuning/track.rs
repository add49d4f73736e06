//! Which sightings are kept and believed, and what they say of size and grounding.

#[derive(Clone, Debug)]
pub struct TrackTuning {
    /// Kept fixes lie at least this many seconds apart, because closer ones share their errors.
    /// Judgement.
    pub least_gap_s: f64,
    /// Old fixes are thinned to this many seconds apart. Judgement.
    pub thinned_gap_s: f64,
    /// No iceberg moves faster, in m/s. Judgement.
    pub fastest_mps: f64,
    /// A wild fix is off the forecast by this many times the expected error. Judgement.
    pub wild_errors: f64,
    /// It is also farther off than a change of drift of this speed, in m/s, could explain.
    /// Judgement.
    pub wild_mps: f64,
    /// Added to that distance, in metres. Judgement.
    pub wild_m: f64,
    /// With fewer fixes, a track knows too little of its drift to call a possible fix wild.
    /// Judgement.
    pub settled_fixes: u32,
    /// One standard deviation of the logarithm of a reported length. Judgement.
    pub measured_length_spread: f64,
    /// The median length, in metres, of an iceberg whose size nobody has reported. Judgement.
    pub usual_length_m: f64,
    /// One standard deviation of the logarithm of that length. Judgement.
    pub usual_length_spread: f64,
    /// The fixes of an iceberg aground stay within this many of their errors. Judgement.
    pub aground_errors: f64,
    /// Added to that, in metres, as room to swing on the keel. Judgement.
    pub aground_swing_m: f64,
    /// They must stay there for at least this many seconds. Judgement.
    pub aground_least_stay_s: f64,
    /// They must also stay longer than a drift of this speed, in m/s, would need to leave.
    /// Judgement.
    pub feeblest_drift_mps: f64,
    /// There must be at least this many of them. Judgement.
    pub aground_least_fixes: usize,
    /// An iceberg aground floats free after this many seconds, on average. Judgement.
    pub aground_for_s: f64,
    /// Its 90 % circle, as a share of the circle that holds all of its fixes. Judgement.
    pub aground_radius90: f64,
}

pub(super) const TRACK: TrackTuning = TrackTuning {
    least_gap_s: 600.0,
    thinned_gap_s: 3000.0,
    fastest_mps: 2.5,
    wild_errors: 4.0,
    wild_mps: 0.5,
    wild_m: 300.0,
    settled_fixes: 3,
    measured_length_spread: 0.2,
    usual_length_m: 70.0,
    usual_length_spread: 0.6,
    aground_errors: 3.0,
    aground_swing_m: 30.0,
    aground_least_stay_s: 6.0 * 3600.0,
    feeblest_drift_mps: 0.015,
    aground_least_fixes: 3,
    aground_for_s: 14.0 * 86_400.0,
    aground_radius90: 0.7,
};
