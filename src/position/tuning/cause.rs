//! What tells a drift-off from a drive-off.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct CauseTuning {
    /// A wind that is not measured may be this strong, in m/s. The top of Beaufort 8.
    pub worst_wind_mps: f64,
    /// A current that is not measured may be this strong, in m/s. Judgement.
    pub worst_current_mps: f64,
    /// The share by which the weather's push may differ from the model's, in gusts or on another
    /// hull. Tuned on simulated losses.
    pub push_error: f64,
    /// An acceleration below this, in m/s², tells nothing. Tuned on simulated losses.
    pub faint_mps2: f64,
    /// Thrust under this share of what held the unit is dead. Judgement.
    pub dead_thrust_share: f64,
    /// Thrust that has been dead for a time in this range, in seconds, shows a blackout. Judgement.
    pub dead_thrust_s: Range<f64>,
    /// The usual change of thrust counts as at least this, in m/s², plus `least_change_share`. Tuned on
    /// simulated station keeping and losses.
    pub least_change_mps2: f64,
    /// That share of the thrust that holds the unit. Tuned on simulated station keeping and losses.
    pub least_change_share: f64,
    /// And as at least this, in m/s², for each metre of footprint: the square of a DP loop's frequency.
    /// Tuned on simulated station keeping and losses.
    pub change_per_footprint: f64,
    /// The signs of a drive-off are averaged over this many seconds. Tuned on simulated losses.
    pub signs_memory_s: f64,
    /// The diagnosis becomes a drive-off above this share of signs. Tuned on simulated losses.
    pub becomes_driven_above: f64,
    /// It stays one above this share. Tuned on simulated losses.
    pub stays_driven_above: f64,
    /// The error of the acceleration, in m/s², when a blackout is reported in unknown weather.
    /// Tuned on simulated losses.
    pub unknown_push_mps2: f64,
    /// The same when a drive-off is reported. Tuned on simulated losses.
    pub unknown_drive_mps2: f64,
    /// The error of the weather's push as modelled, as a share of it. Tuned on simulated losses.
    pub modelled_push_error: f64,
}

pub(super) const CAUSE: CauseTuning = CauseTuning {
    worst_wind_mps: 20.7,
    worst_current_mps: 0.75,
    push_error: 0.7,
    faint_mps2: 0.002,
    dead_thrust_share: 0.02,
    dead_thrust_s: 3.0..20.0,
    least_change_mps2: 0.002,
    least_change_share: 0.1,
    change_per_footprint: 0.004,
    signs_memory_s: 4.0,
    becomes_driven_above: 0.6,
    stays_driven_above: 0.15,
    unknown_push_mps2: 0.006,
    unknown_drive_mps2: 0.04,
    modelled_push_error: 0.35,
};
