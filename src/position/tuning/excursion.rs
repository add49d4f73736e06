//! How often a unit that is under control gets far from its station.

#[derive(Clone, Debug)]
pub struct ExcursionTuning {
    /// From this chance of a loss, a warning saves more than a false one costs. Tuned on simulated
    /// and real station keeping, and losses.
    pub warn_from: f64,
    /// How often the unit swings out from its station. Merian and the basin drillship do so every 3
    /// to 4 min.
    pub swings_per_hour: f64,
    /// The smaller this is, the more often a swing is far larger than usual. Tuned on simulated and
    /// real station keeping, and losses.
    pub swing_tail: f64,
    /// How often the unit is moved a little without a word. Judgement.
    pub moves_per_hour: f64,
    /// Half of such moves use more than this share of the room. Tuned on simulated and real station
    /// keeping, and losses.
    pub move_share: f64,
    /// Larger ones grow rarer by this power of their size. Tuned on simulated and real station
    /// keeping, and losses.
    pub move_tail: f64,
    /// A unit under control goes on for this many seconds at its present speed before it has stopped.
    /// Tuned on simulated and real station keeping, and losses.
    pub stopping_s: f64,
    /// How often a change of reference shifts the position by several metres. Judgement.
    pub shifts_per_year: f64,
    /// Half of such shifts seem to be larger than this while they go on, in metres. Tuned on
    /// simulated and real station keeping, and losses.
    pub shift_m: f64,
    /// But at most this share of the room. Judgement.
    pub shift_share: f64,
    /// Larger ones grow rarer by this power of their size. Judgement.
    pub shift_tail: f64,
    /// Half of the moves that nobody announced gather way faster than this, in m/s². Tuned on
    /// simulated and real station keeping, and losses.
    pub move_mps2: f64,
    /// In a sea that swings the unit they seem to have at least so much, for each metre of footprint.
    /// Tuned on simulated station keeping, and losses.
    pub move_mps2_per_footprint: f64,
    /// Harder ones grow rarer by this power of their acceleration. Judgement.
    pub move_mps2_tail: f64,
    /// An acceleration is held against a move only while thrust pushes that way by so many of its usual
    /// changes. Tuned on simulated station keeping, and losses.
    pub driven_from: f64,
    /// A hasty move is as rare as a change of reference, and half of them are faster than this, in
    /// m/s: 1 kn. Judgement.
    pub hasty_mps: f64,
    /// Half of them are still that fast after so many metres. Judgement.
    pub hasty_m: f64,
    /// The mean length of a gap in the fixes that is no sign of a failure, in seconds beyond their
    /// going stale. Judgement.
    pub usual_silence_s: f64,
    /// But it goes on for at most so many times as far as it has come. Tuned on simulated and real
    /// station keeping, and losses.
    pub stopping_times: f64,
    /// A speed that has not yet taken the unit anywhere may be a long wave. In usual speeds it counts
    /// as at most so many times the departure in footprints. Tuned on simulated and real station
    /// keeping, and losses.
    pub fast_per_out: f64,
    /// The plant's rate of losses counts as at least and at most this. No model of a plant holds
    /// every cause, and a unit that goes on holding shows that a far higher rate is wrong. Judgement.
    pub losses_per_year: [f64; 2],
}

pub(super) const EXCURSION: ExcursionTuning = ExcursionTuning {
    warn_from: 0.01,
    swings_per_hour: 20.0,
    swing_tail: 6.3,
    moves_per_hour: 1.0,
    move_share: 0.28,
    move_tail: 12.0,
    stopping_s: 20.0,
    shifts_per_year: 20.0,
    shift_m: 16.0,
    shift_tail: 10.0,
    move_mps2: 0.01,
    move_mps2_per_footprint: 0.02,
    driven_from: 2.0,
    move_mps2_tail: 9.0,
    hasty_mps: 0.5,
    hasty_m: 4.0,
    usual_silence_s: 5.0,
    stopping_times: 5.0,
    fast_per_out: 2.5,
    losses_per_year: [0.5, 10.0],
    shift_share: 0.8,
};
