//! When icebergs are assessed.

#[derive(Clone, Debug)]
pub struct WatchTuning {
    /// Seconds between notes of the weather. Judgement.
    pub weather_every_s: f64,
    /// The most fixes that are fitted before other work gets its turn. They take about as long as an
    /// assessment.
    pub fixes_in_a_slice: usize,
    /// A lower speed of own unit, in m/s, is noise or a swing at anchor. Judgement.
    pub own_makes_way_mps: f64,
    /// The present drift is the mean over this many seconds. Judgement.
    pub drift_over_s: f64,
}

pub(super) const WATCH: WatchTuning = WatchTuning {
    weather_every_s: 60.0,
    fixes_in_a_slice: 16,
    own_makes_way_mps: 0.3,
    drift_over_s: 600.0,
};
