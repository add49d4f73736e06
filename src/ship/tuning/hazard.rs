//! The chance and the cost of a collision.

use leadtime_base::units::KNOT_MPS;

#[derive(Clone, Debug)]
pub struct HazardTuning {
    /// Hulls that meet more slowly than this, in m/s, only touch. Judgement.
    pub harmless_mps: f64,
    /// Her response must come this many seconds before contact, plus her time to turn. Judgement.
    pub helm_s: f64,
    /// She turns in the time that she takes to sail this many of her lengths. Judgement.
    pub turning_lengths: f64,
    /// The two together are at most this many seconds. Judgement.
    pub longest_turn_s: f64,
    /// Half of all navigators would alter rather than pass within this many metres. Judgement.
    pub alarming_m: f64,
    /// A call goes unanswered this many times more often when she is not going to respond.
    /// Judgement.
    pub unanswered: f64,
    /// A model's `accident_cost` is for a ship of this length, in metres. By definition.
    pub standard_length_m: f64,
    /// It is for this speed, in m/s. By definition.
    pub standard_mps: f64,
    /// The least loss, as a share of that cost. Judgement.
    pub lightest: f64,
    /// The greatest loss, as a multiple of that cost. Judgement.
    pub heaviest: f64,
    /// The least share under way, where either ship may be the one that sinks. Judgement.
    pub lightest_under_way: f64,
    /// The shortest wait that is weighed, as a share of the time left. Judgement.
    pub first_step: f64,
    /// An expected loss below this share of the cheapest action's cost is not worth a plan.
    /// Judgement.
    pub trifling: f64,
    /// In confined water a bridge is left unwatched this many times as often as at sea. Judgement.
    pub confined_neglect: f64,
    /// The share of collision courses that a ship which is being manoeuvred means to leave.
    /// Judgement.
    pub conned: f64,
    /// That fades over this many seconds on a steady course. Judgement.
    pub conned_for_s: f64,
    /// In confined water it is never less than this, until a call goes unanswered. Judgement: in
    /// the real scenes, no track that pointed at a hull ended there.
    pub conned_confined: f64,
}

pub(super) const HAZARD: HazardTuning = HazardTuning {
    harmless_mps: 0.25,
    helm_s: 15.0,
    turning_lengths: 2.0,
    longest_turn_s: 120.0,
    alarming_m: 300.0,
    unanswered: 3.0,
    standard_length_m: 100.0,
    standard_mps: 12.0 * KNOT_MPS,
    lightest: 0.05,
    heaviest: 2.0,
    lightest_under_way: 0.5,
    first_step: 0.05,
    trifling: 0.1,
    confined_neglect: 0.1,
    conned: 0.9,
    conned_for_s: 90.0,
    conned_confined: 0.6,
};
