//! What tells a loss of position from ordinary station keeping.
//!
//! The footprint is the root mean square of the unit's departures from its station. The room is the
//! distance from the station to the yellow circle.

#[derive(Clone, Debug)]
pub struct StationTuning {
    /// Where the unit is going is judged this many seconds ahead. Tuned on simulated station
    /// keeping and losses.
    pub look_ahead_s: f64,
    /// How far the unit must have gone. Tuned on simulated station keeping and losses.
    pub gone: Allowance,
    /// How far it must be about to go. Tuned on simulated station keeping and losses.
    pub going: Allowance,
    /// A unit that is about to go this many times its allowance is running away, whatever its
    /// footprint. Tuned on simulated station keeping and losses.
    pub running: f64,
    /// Station keeping does not reach this speed, in m/s. Tuned on simulated station keeping and
    /// losses.
    pub fast_mps: f64,
    /// Nor does it reach this many times its usual speed. Tuned on simulated station keeping and
    /// losses.
    pub fast_speeds: f64,
    /// Speed counts only from this many metres out. Tuned on simulated station keeping and losses.
    pub fast_from_m: f64,
    /// A group of high waves can look like a quick move of this many times the usual rocking. Tuned
    /// on simulated station keeping and losses.
    pub shove_per_rocking: f64,
    /// It cannot look like this speed, in m/s for each metre of rocking. Tuned on simulated station
    /// keeping and losses.
    pub sudden_per_rocking: f64,
    /// Nor can it look like this many times the usual speed. Tuned on simulated station keeping and
    /// losses.
    pub sudden_speeds: f64,
    /// A speed counts only for what is left after this many standard deviations are taken off.
    /// Tuned on simulated station keeping and losses.
    pub sure_deviations: f64,
    /// The usual speed, in m/s, until it has been learnt. Tuned on simulated station keeping and
    /// losses.
    pub first_speed_mps: f64,
    /// A unit that returns to the well may overshoot by this share of the room. Tuned on simulated
    /// station keeping and losses.
    pub overshoot_share: f64,
    /// A quiet unit's allowances stop growing at this room, in metres: wide circles are no reason
    /// to wait. Tuned on simulated station keeping and losses.
    pub quiet_room_m: f64,
    /// A lively unit is allowed this many footprints. Tuned on simulated station keeping and
    /// losses.
    pub lively_footprints: f64,
    /// The unit is on its station within this many footprints. Tuned on simulated station keeping
    /// and losses.
    pub footprint_edge: f64,
    /// Near or beyond yellow, the room counts as this share of its radius. Judgement.
    pub least_room_share: f64,
    /// The footprint, in metres, until it has been learnt. Tuned on simulated station keeping and
    /// losses.
    pub first_footprint_m: f64,
    /// Against larger departures, the first footprint counts for this many seconds of watching.
    /// Tuned on simulated station keeping and losses.
    pub widening_s: f64,
    /// Against smaller ones, it counts for this many seconds. Tuned on simulated station keeping
    /// and losses.
    pub narrowing_s: f64,
    /// One departure counts as at most this many mean squares. Tuned on simulated station keeping
    /// and losses.
    pub largest_square: f64,
    /// Added to that limit, in m² or (m/s)², so that a mean of zero can grow. Judgement.
    pub least_square: f64,
    /// Station and footprint are averaged over this many seconds. Tuned on simulated station
    /// keeping and losses.
    pub memory_s: f64,
    /// The first station is the mean over this many seconds. Judgement.
    pub first_station_s: f64,
    /// A single sign of a loss must show for this many seconds, unless the fixes are far apart.
    /// Tuned on simulated station keeping and losses.
    pub persistence_s: f64,
    /// A loss is over when the unit has come back this many metres from its farthest point.
    /// Judgement.
    pub turned_back_m: f64,
    /// It is also over when the unit has gone no farther for this many seconds. Judgement.
    pub stopped_s: f64,
    /// Going farther means by at least this many metres. Judgement.
    pub farther_m: f64,
    /// After a loss, the unit is back to normal once it has held for this many seconds. Judgement.
    pub recovery_s: f64,
}

pub(super) const STATION: StationTuning = StationTuning {
    look_ahead_s: 10.0,
    gone: Allowance { quiet: 0.13, lively: 0.31, wildest: 0.6, wild_footprints: 3.5 },
    going: Allowance { quiet: 0.33, lively: 0.45, wildest: 0.7, wild_footprints: 4.5 },
    running: 1.35,
    fast_mps: 0.25,
    fast_speeds: 7.0,
    fast_from_m: 2.0,
    shove_per_rocking: 13.0,
    sudden_per_rocking: 1.5,
    sudden_speeds: 5.0,
    sure_deviations: 2.0,
    first_speed_mps: 0.1,
    overshoot_share: 0.25,
    quiet_room_m: 35.0,
    lively_footprints: 8.0,
    footprint_edge: 4.0,
    least_room_share: 0.4,
    first_footprint_m: 1.8,
    widening_s: 400.0,
    narrowing_s: 20.0,
    largest_square: 6.0,
    least_square: 0.01,
    memory_s: 1200.0,
    first_station_s: 5.0,
    persistence_s: 0.8,
    turned_back_m: 2.0,
    stopped_s: 60.0,
    farther_m: 0.3,
    recovery_s: 60.0,
};

/// A departure that is still station keeping. It grows with the footprint from `quiet` to `lively`,
/// and beyond that only as far as it must.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// For a small footprint, as a share of the room.
    pub quiet: f64,
    /// For a wide footprint, as a share of the room.
    pub lively: f64,
    /// The most for any footprint, as a share of the room.
    pub wildest: f64,
    /// Up to that, it is at least this many footprints.
    pub wild_footprints: f64,
}
