//! Own ship's track while she carries out an order.
//!
//! She holds on while the order is taken in. Then she turns and changes speed together, each at a
//! steady rate. Straight legs stand in for the curve, to within a few metres.

use arrayvec::ArrayVec;
use leadtime_base::Ne;

use super::role::{ClosestApproach, Motion};
use crate::tuning::TUNING;

/// For the part in which course and speed both change, and for that in which one does.
const LEGS_IN_A_PART: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handling {
    pub reaction_s: f64,
    pub turn_deg_per_s: f64,
    /// She is taken to gather way at the same rate.
    pub slowing_mps2: f64,
}

impl Handling {
    pub fn usual(length_m: f64) -> Handling {
        let nimbleness = 100.0 / length_m.max(10.0);
        Handling {
            reaction_s: TUNING.helm.reaction_s,
            turn_deg_per_s: TUNING.helm.usual_turn_deg_per_s * nimbleness.sqrt(),
            slowing_mps2: TUNING.helm.usual_slowing_mps2 * nimbleness,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct PlannedLeg {
    from_s: f64,
    /// From where own ship is now.
    start: Ne,
    velocity: Ne,
}

/// The last leg goes on for ever.
#[derive(Clone, Debug)]
pub struct PlannedWay(ArrayVec<PlannedLeg, { 2 * LEGS_IN_A_PART + 2 }>);

impl PlannedWay {
    pub fn straight(velocity: Ne) -> PlannedWay {
        PlannedWay([PlannedLeg { from_s: 0.0, start: Ne::ZERO, velocity }].into_iter().collect())
    }

    pub fn new(own: Motion, turn_deg: f64, speed_mps: f64, handling: &Handling) -> PlannedWay {
        let (course_deg, from_mps) = (own.course_deg(), own.velocity.length());
        let turn_s = turn_deg.abs() / handling.turn_deg_per_s;
        let change_s = (speed_mps - from_mps).abs() / handling.slowing_mps2;
        let velocity = |after_s: f64| {
            let done = |takes_s: f64| if after_s >= takes_s { 1.0 } else { after_s / takes_s };
            let speed_mps = from_mps + (speed_mps - from_mps) * done(change_s);
            Ne::toward(course_deg + turn_deg * done(turn_s), speed_mps)
        };
        let mut way = PlannedWay::straight(own.velocity);
        let ends_s = [0.0, turn_s.min(change_s), turn_s.max(change_s)];
        for [from_s, to_s] in ends_s.array_windows().filter(|[from_s, to_s]| to_s > from_s) {
            let leg_s = (to_s - from_s) / LEGS_IN_A_PART as f64;
            for begins_s in (0..LEGS_IN_A_PART).map(|leg| from_s + leg_s * leg as f64) {
                way.change(handling.reaction_s + begins_s, velocity(begins_s + leg_s / 2.0));
            }
        }
        way.change(handling.reaction_s + ends_s[2], velocity(ends_s[2]));
        way
    }

    fn change(&mut self, from_s: f64, velocity: Ne) {
        self.0.push(PlannedLeg { from_s, start: self.at(from_s), velocity });
    }

    pub fn at(&self, in_s: f64) -> Ne {
        let leg = self.0.iter().rfind(|leg| leg.from_s <= in_s).unwrap_or(&self.0[0]);
        leg.start + leg.velocity * (in_s - leg.from_s)
    }

    /// Once the order has been carried out.
    pub fn velocity(&self) -> Ne {
        self.0[self.0.len() - 1].velocity
    }

    /// Each leg that begins by `until_s`, with the seconds for which it lasts.
    fn legs(&self, until_s: f64) -> impl Iterator<Item = (&PlannedLeg, f64)> {
        let ends_s = self.0.iter().skip(1).map(|next| next.from_s).chain([until_s]);
        (self.0.iter().zip(ends_s))
            .filter(move |(leg, _)| leg.from_s <= until_s)
            .map(move |(leg, end_s)| (leg, end_s.min(until_s) - leg.from_s))
    }

    /// The two ends of each leg.
    pub fn runs(&self, until_s: f64) -> impl Iterator<Item = [Ne; 2]> {
        self.legs(until_s).map(|(leg, lasts_s)| [leg.start, leg.start + leg.velocity * lasts_s])
    }

    /// Of a target that holds her course and speed.
    pub fn closest(&self, offset: Ne, velocity: Ne, until_s: f64) -> ClosestApproach {
        let mut closest = ClosestApproach { distance_m: offset.length(), in_s: 0.0 };
        for (leg, lasts_s) in self.legs(until_s) {
            let apart = offset + velocity * leg.from_s - leg.start;
            let found = ClosestApproach::within(apart, velocity - leg.velocity, lasts_s);
            if found.distance_m < closest.distance_m {
                closest = ClosestApproach { in_s: leg.from_s + found.in_s, ..found };
            }
        }
        closest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HANDLING: Handling =
        Handling { reaction_s: 20.0, turn_deg_per_s: 0.5, slowing_mps2: 0.02 };

    #[test]
    fn a_turn_is_an_arc_whose_radius_is_speed_over_rate() {
        let way = PlannedWay::new(Motion::along(0.0, 6.0), 90.0, 6.0, &HANDLING);
        let radius_m = 6.0 / 0.5_f64.to_radians();
        assert!((way.at(200.0) - Ne::new(120.0 + radius_m, radius_m)).length() < 2.0);
    }

    #[test]
    fn stopping_takes_the_square_of_the_speed_over_twice_the_rate() {
        let way = PlannedWay::new(Motion::along(0.0, 6.0), 0.0, 0.0, &HANDLING);
        assert!((way.at(1000.0) - Ne::new(120.0 + 900.0, 0.0)).length() < 1e-6);
    }
}
