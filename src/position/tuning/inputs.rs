//! How fixes, wind and the DP system's reports are taken in.

#[derive(Clone, Debug)]
pub struct InputTuning {
    /// Fixes that come within this many seconds are averaged into one. Judgement.
    pub batch_s: f64,
    /// The wind is averaged over this many seconds. Judgement.
    pub wind_memory_s: f64,
    /// A wind that differs from the mean by this share, plus `new_wind_mps`, is a new wind and not
    /// a gust. Judgement.
    pub new_wind_share: f64,
    /// The fixed part of that difference, in m/s. Judgement.
    pub new_wind_mps: f64,
    /// A report of thrust is used for this many seconds. Judgement.
    pub thrust_holds_s: f64,
    /// A report of the DP system's state is used for this many seconds. Judgement.
    pub state_holds_s: f64,
    /// A heading is used for this many seconds. Judgement.
    pub heading_holds_s: f64,
    /// The position is stale after this many seconds without a fix. Judgement.
    pub stale_after_s: f64,
    /// Or after this many usual intervals between fixes, if that is longer. Judgement.
    pub stale_after_intervals: f64,
    /// The stated accuracy of the fixes is averaged over this many seconds. Judgement.
    pub accuracy_memory_s: f64,
    /// The thrust that holds the unit is averaged over this many seconds. Judgement.
    pub thrust_memory_s: f64,
    /// No thruster gives this acceleration, in m/s², so such a report is a fault of the feed.
    /// Judgement.
    pub absurd_push_mps2: f64,
}

pub(super) const INPUTS: InputTuning = InputTuning {
    batch_s: 0.85,
    wind_memory_s: 60.0,
    new_wind_share: 0.5,
    new_wind_mps: 3.0,
    thrust_holds_s: 12.0,
    state_holds_s: 30.0,
    heading_holds_s: 15.0,
    stale_after_s: 12.0,
    stale_after_intervals: 3.5,
    accuracy_memory_s: 60.0,
    thrust_memory_s: 120.0,
    absurd_push_mps2: 2.0,
};
