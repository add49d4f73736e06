//! The routes of earlier ships. One that a ship may follow is a precedent.

#[derive(Clone, Debug)]
pub struct RouteTuning {
    /// Routes are kept from ships within this many metres. Judgement.
    pub kept_within_m: f64,
    /// A route is kept in legs of at least this many metres. Judgement.
    pub leg_m: f64,
    /// A longer gap between reports, in metres, hides what she did. Judgement.
    pub longest_leg_m: f64,
    /// An earlier ship counts half if she passed this many metres to one side. Tuned on two real
    /// AIS logs.
    pub half_aside_m: f64,
    /// She counts half if her course differed by this many radians. Tuned on two real AIS logs.
    pub half_askew_rad: f64,
    /// She does not count if it differed by more than this. Tuned on two real AIS logs.
    pub most_askew_rad: f64,
    /// The weight, from 0 to 1, of one that sailed the other way. Tuned on two real AIS logs.
    pub opposite: f64,
    /// A precedent of less weight than this, from 0 to 1, is left out. Judgement.
    pub least_likeness: f64,
    /// A ship's own wake is no precedent until it is this many minutes old. Judgement.
    pub own_wake_minutes: u32,
    /// A route that is known for this many metres counts half. Tuned on two real AIS logs.
    pub half_known_m: f64,
    /// The odds that a ship on passage follows a perfect precedent, against holding on. Tuned on
    /// two real AIS logs.
    pub passage_precedent: f64,
    /// The same for other craft. Tuned on two real AIS logs.
    pub craft_precedent: f64,
    /// Over this many metres she gives up half the difference between her course and the earlier
    /// ship's. Tuned on two real AIS logs.
    pub falls_in_m: f64,
    /// Legs are joined unless that would move their end by more than this many metres. Judgement.
    pub straight_m: f64,
    /// Added to her straying across, as a share of her speed, for each radian that the route turns.
    /// Tuned on two real AIS logs.
    pub per_turn: f64,
    /// Those odds are this many times greater in confined water. Judgement.
    pub confined: f64,
    /// A leg counts half for a ship that has run on this many metres past its end, on its line.
    /// Judgement.
    pub half_overrun_m: f64,
    /// A leg ends sooner where she turns off it by about this many radians. Judgement.
    pub corner_rad: f64,
    /// No leg is shorter than this many metres. Judgement.
    pub shortest_leg_m: f64,
    /// The usual restlessness counts as much as this many legs. Judgement.
    pub usual_counts_legs: f64,
}

pub(super) const ROUTES: RouteTuning = RouteTuning {
    kept_within_m: 60_000.0,
    leg_m: 250.0,
    longest_leg_m: 3000.0,
    half_aside_m: 600.0,
    half_askew_rad: 0.3,
    most_askew_rad: 0.8,
    opposite: 0.3,
    least_likeness: 0.02,
    own_wake_minutes: 15,
    half_known_m: 1000.0,
    passage_precedent: 4.0,
    craft_precedent: 1.0,
    falls_in_m: 4000.0,
    straight_m: 25.0,
    per_turn: 0.03,
    confined: 3.0,
    half_overrun_m: 40.0,
    corner_rad: 0.5,
    shortest_leg_m: 60.0,
    usual_counts_legs: 20.0,
};
