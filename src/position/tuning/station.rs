//! How station keeping is followed.
//!
//! The footprint is the root mean square of the unit's departures from its station. The room is the
//! distance from the station to the yellow circle.

#[derive(Clone, Debug)]
pub struct StationTuning {
    /// Where the unit is going is judged this many seconds ahead. Tuned on simulated and real station
    /// keeping, and losses.
    pub look_ahead_s: f64,
    /// A warning comes this many seconds before the unit passes yellow. Tuned on simulated and real
    /// station keeping, and losses.
    pub yellow_notice_s: f64,
    /// The room counts as at least and at most so many metres: wide circles are no reason to wait.
    /// Tuned on simulated and real station keeping, and losses.
    pub room_m: [f64; 2],
    /// A speed counts only as far as it exceeds so many standard deviations of its error. Tuned on
    /// simulated and real station keeping, and losses.
    pub sure_deviations: f64,
    /// Thrust that pushes the unit on is a sign from this speed, in m/s. Tuned on simulated and real
    /// station keeping, and losses.
    pub driven_mps: f64,
    /// The same in a planned move or turn, beyond the planned speed. Tuned on simulated moves.
    pub driven_in_a_move_mps: f64,
    /// Its usual speed is at least this, in m/s for each metre of footprint. Tuned on simulated and
    /// real station keeping, and losses.
    pub speed_per_footprint: f64,
    /// The slowest and the quickest swing: periods of 5 min and 1 min. Judgement.
    pub swing_rad_per_s: [f64; 2],
    /// The footprint, in metres, until it has been learnt. Tuned on simulated and real station
    /// keeping, and losses.
    pub first_footprint_m: f64,
    /// The usual speed, in m/s, until it has been learnt. Tuned on simulated and real station
    /// keeping, and losses.
    pub first_speed_mps: f64,
    /// A unit that returns to the site may overshoot by this share of the room. Tuned on simulated
    /// and real station keeping, and losses.
    pub overshoot_share: f64,
    /// The unit is on its station within this many footprints. Tuned on simulated and real station
    /// keeping, and losses.
    pub footprint_edge: f64,
    /// An excursion that turns back within so many footprints was a swing. Judgement.
    pub largest_swing: f64,
    /// Against larger departures, the first footprint counts for this many seconds of watching. Tuned
    /// on simulated and real station keeping, and losses.
    pub widening_s: f64,
    /// Against smaller ones, it counts for this many seconds. Tuned on simulated and real station
    /// keeping, and losses.
    pub narrowing_s: f64,
    /// One departure counts as at most this many mean squares. Tuned on simulated and real station
    /// keeping, and losses.
    pub largest_square: f64,
    /// Added to that limit, in m² or (m/s)², so that a mean of zero can grow. Judgement.
    pub least_square: f64,
    /// Station and footprint are averaged over this many seconds. Tuned on simulated and real station
    /// keeping, and losses.
    pub memory_s: f64,
    /// The first station is the mean over this many seconds. Judgement.
    pub first_station_s: f64,
    /// An excursion must show for this many seconds, unless the fixes are far apart. Tuned on
    /// simulated and real station keeping, and losses.
    pub persistence_s: f64,
    /// It is over when the unit has come back this many metres from its farthest point. Judgement.
    pub turned_back_m: f64,
    /// It is also over when the unit has gone no farther for this many seconds. Judgement.
    pub stopped_s: f64,
    /// Or for this many, if it is slowing and a loss has become unlikely. Judgement.
    pub arrested_s: f64,
    /// Going farther means by at least this many metres. Judgement.
    pub farther_m: f64,
    /// After an excursion, the unit is back to normal once it has held for this many seconds.
    /// Judgement.
    pub recovery_s: f64,
    /// Motion teaches the footprint while the chance of a loss is under this. Judgement.
    pub learnt_below: f64,
    /// A swing takes about this many seconds. Judgement.
    pub swing_s: f64,
    /// A station that cannot be told from the site goes there over this many seconds. Judgement.
    pub to_site_s: f64,
    /// The swing is taken to be at least so many times the usual rocking. Tuned on simulated and real
    /// station keeping, and losses.
    pub swing_per_rocking: f64,
    /// This share of the present waves' reach is allowed for besides. Tuned on simulated and real
    /// station keeping, and losses.
    pub crest_times: f64,
    /// She is closing on yellow if her speed exceeds so many standard deviations of its error. Tuned
    /// on simulated and real station keeping, and losses.
    pub closing_deviations: f64,
    /// The waves that rock the unit also set it off. Its footprint is at least the rocking, and so
    /// many metres for each m² of it. Tuned on simulated and real station keeping, and losses.
    pub footprint_per_m2: f64,
    /// But that gives at most so many times the rocking. Tuned on simulated and real station keeping,
    /// and losses.
    pub footprint_per_rocking: f64,
    /// So many standard deviations are taken off an acceleration. Tuned on simulated and real station
    /// keeping, and losses.
    pub gathering_deviations: f64,
    /// The waves are known after this many fixes. Judgement.
    pub sea_seen_fixes: f64,
    /// Until then they may rock the unit by so many metres. Judgement.
    pub unseen_rocking_m: f64,
    /// The share of the footprint's variance that comes back by itself: in a small footprint, much of
    /// which is the receivers' wander, and in a wide one. Tuned on simulated and real station
    /// keeping, and losses.
    pub swing_share: [f64; 2],
    /// A footprint of this variance lies halfway between those. Tuned on simulated and real station
    /// keeping, and losses.
    pub wide_footprint_m2: f64,
}

pub(super) const STATION: StationTuning = StationTuning {
    look_ahead_s: 10.0,
    yellow_notice_s: 15.0,
    room_m: [10.0, 35.0],
    sure_deviations: 2.0,
    driven_mps: 0.1,
    driven_in_a_move_mps: 0.25,
    speed_per_footprint: 0.05,
    swing_rad_per_s: [0.02, 0.1],
    first_footprint_m: 1.8,
    first_speed_mps: 0.1,
    overshoot_share: 0.25,
    footprint_edge: 4.0,
    largest_swing: 6.0,
    widening_s: 400.0,
    narrowing_s: 20.0,
    largest_square: 6.0,
    least_square: 0.01,
    memory_s: 1200.0,
    first_station_s: 5.0,
    persistence_s: 0.8,
    turned_back_m: 2.0,
    stopped_s: 60.0,
    arrested_s: 25.0,
    farther_m: 0.3,
    recovery_s: 60.0,
    learnt_below: 0.3,
    swing_s: 200.0,
    to_site_s: 20.0,
    swing_per_rocking: 3.0,
    crest_times: 0.5,
    closing_deviations: 0.5,
    footprint_per_m2: 2.5,
    footprint_per_rocking: 4.5,
    gathering_deviations: 0.5,
    sea_seen_fixes: 30.0,
    unseen_rocking_m: 2.0,
    swing_share: [0.25, 0.6],
    wide_footprint_m2: 10.0,
};
