//! When icebergs are assessed. Work is counted in assessments of an iceberg out of reach.

#[derive(Clone, Debug)]
pub struct WatchTuning {
    /// Seconds between notes of the weather. Judgement.
    pub weather_every_s: f64,
    /// The work allowed in a second. Every message waits while it is done. Judgement.
    pub work_per_s: f64,
    /// The work that a simulated iceberg counts for. Judgement.
    pub simulated_work: f64,
    /// More work is done only so that no assessment is put off for more than this many seconds.
    /// Judgement.
    pub longest_delay_s: f64,
    /// A lower speed of own unit, in m/s, is noise or a swing at anchor. Judgement.
    pub own_makes_way_mps: f64,
    /// The present drift is the mean over this many seconds. Judgement.
    pub drift_over_s: f64,
}

pub(super) const WATCH: WatchTuning = WatchTuning {
    weather_every_s: 60.0,
    work_per_s: 8.0,
    simulated_work: 8.0,
    longest_delay_s: 45.0,
    own_makes_way_mps: 0.3,
    drift_over_s: 600.0,
};
