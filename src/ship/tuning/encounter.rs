//! Own ship under way: how she lies, and her duty to each target.

use leadtime_base::units::KNOT_MPS;

#[derive(Clone, Debug)]
pub struct EncounterTuning {
    /// Own unit makes way from this speed, in m/s. Judgement.
    pub own_makes_way_mps: f64,
    /// It does so until it has slowed to this, in m/s. Judgement.
    pub own_stops_mps: f64,
    /// Leeway and set seldom put a ship's course this many degrees from her heading. Judgement.
    pub widest_drift_deg: f64,
    /// Ships meet head-on when each has the other within this many degrees of the bow. A reading of
    /// "nearly reciprocal" in COLREG rule 14.
    pub ahead_within_deg: f64,
    /// A slower target is stopped, in m/s: half a knot. Judgement.
    pub target_makes_way_mps: f64,
    /// Own ship is not made fast above this speed, in m/s, whatever was last said. Judgement.
    pub made_fast_mps: f64,
    /// It is taken to be made fast once it has gone nowhere for this many seconds. Judgement.
    pub made_fast_after_s: f64,
    /// The angle between own heading and course is the mean over this many seconds. Judgement.
    pub set_memory_s: f64,
    /// Overtaking begins within this many metres: 3 NM, the range of a sternlight in COLREG rule
    /// 22.
    pub overtakes_within_m: f64,
    /// It is over once the range opens beyond this many metres. Judgement.
    pub past_and_clear_m: f64,
    /// A slower fishing vessel may have gear out, in m/s. Judgement.
    pub fishing_below_mps: f64,
    /// Hulls that would pass within this many metres are not clear. It allows for two fixes.
    pub hull_margin_m: f64,
    /// A stand-on vessel needs this many seconds to keep the passing distance by her own action.
    /// Judgement.
    pub turns_away_s: f64,
    /// In confined water, navigators decide in this share of the times of the open sea. Tuned on
    /// the fjord scenes.
    pub confined_pace: f64,
    /// Own ship is on a course for a ship at rest once it has held it for this many seconds, or for
    /// half of the way there. Tuned on the fjord scenes.
    pub held_for_s: f64,
}

pub(super) const ENCOUNTER: EncounterTuning = EncounterTuning {
    own_makes_way_mps: 0.4,
    own_stops_mps: 0.25,
    widest_drift_deg: 30.0,
    ahead_within_deg: 6.0,
    target_makes_way_mps: 0.25,
    made_fast_mps: 3.0 * KNOT_MPS,
    made_fast_after_s: 600.0,
    set_memory_s: 60.0,
    overtakes_within_m: 5556.0,
    past_and_clear_m: 1852.0,
    fishing_below_mps: 7.0 * KNOT_MPS,
    hull_margin_m: 20.0,
    turns_away_s: 240.0,
    confined_pace: 0.4,
    held_for_s: 90.0,
};
