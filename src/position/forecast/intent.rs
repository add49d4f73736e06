//! Where the unit is meant to go: the DP system's set point, or a move that somebody announced.

use leadtime_base::{Ne, Time, wrap_180};
use leadtime_feed::{MoveEnd, PlannedMove};
use serde::{Deserialize, Serialize};

use super::{blend_share, direction};
use crate::stored::StoredMove;
use crate::tuning::TUNING;

/// What is planned at one instant.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub place: Ne,
    /// Of that place itself.
    pub velocity: Ne,
    /// The fastest that the unit may make for it.
    pub speed_mps: f64,
    /// A move or a turn may still be going on.
    pub is_new: bool,
    /// How much wider the footprint may be meanwhile, in metres.
    pub leeway_m: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct SetPoint {
    time: Time,
    place: Ne,
    velocity: Ne,
    /// When the unit should have got there.
    reached_by: Time,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Intent {
    set_point: Option<SetPoint>,
    announced: Option<StoredMove>,
}

/// The longest that a move of this length should take.
fn allowed_s(distance_m: f64, speed_mps: f64) -> f64 {
    TUNING.moves.grace_s + distance_m / speed_mps.min(TUNING.moves.slowest_mps)
}

impl Intent {
    pub fn restore(announced: Option<StoredMove>) -> Intent {
        Intent { set_point: None, announced }
    }

    pub fn store(&self) -> Option<StoredMove> {
        self.announced
    }

    pub fn note_set_point(&mut self, time: Time, place: Ne) {
        let Some(last) = self.set_point(time) else {
            self.set_point = Some(SetPoint { time, place, velocity: Ne::ZERO, reached_by: time });
            return;
        };
        let step_s = time.since(last.time);
        if step_s <= 0.0 {
            return;
        }
        let step = place - last.place;
        let mut next = SetPoint { time, place, ..last };
        // A set point that jumps gives the end of a move, and not its speed.
        let glides = step.length() <= TUNING.moves.jump_m + TUNING.moves.fastest_mps * step_s;
        let velocity = if glides { step / step_s } else { Ne::ZERO };
        next.velocity += (velocity - last.velocity) * blend_share(step_s, TUNING.moves.memory_s);
        if !glides {
            next.reached_by = time.plus(allowed_s(step.length(), f64::INFINITY));
        } else if next.velocity.length() > TUNING.moves.still_mps {
            next.reached_by = last.reached_by.max(time.plus(TUNING.moves.settling_s));
        }
        self.set_point = Some(next);
    }

    /// `station` and `heading_deg` are the unit's present ones.
    pub fn announce(
        &mut self,
        now: Time,
        plan: &PlannedMove,
        station: Ne,
        heading_deg: Option<f64>,
    ) {
        let end = match plan.end {
            Some(MoveEnd::FromSite(end)) => end,
            Some(MoveEnd::FromHere(step)) => station + step,
            None => station,
        };
        let turn_deg = plan.heading_deg.map_or(0.0, |to_deg| {
            heading_deg.map_or(180.0, |from_deg| wrap_180(to_deg - from_deg).abs())
        });
        let speed_mps = plan.speed_mps.unwrap_or(TUNING.moves.usual_mps);
        let lasts_s = allowed_s((end - station).length(), speed_mps)
            + turn_deg / TUNING.moves.slowest_turn_deg_per_s;
        self.announced = Some(StoredMove {
            north_m: end.north,
            east_m: end.east,
            speed_mps,
            turn_deg,
            until: now.plus(lasts_s),
        });
    }

    pub fn cancel(&mut self) {
        self.announced = None;
    }

    /// The DP system's own word counts before an announcement.
    pub fn goal(&self, now: Time) -> Option<Goal> {
        let announced = self.announced(now);
        let turn_deg = announced.map_or(0.0, |plan| plan.turn_deg);
        let speed_mps = announced.map_or(TUNING.moves.usual_mps, |plan| plan.speed_mps);
        let (place, velocity, is_new) = match self.set_point(now) {
            Some(set) => (set.place, set.velocity, now < set.reached_by || turn_deg > 0.0),
            None => (announced?.end(), Ne::ZERO, true),
        };
        let turning_m = TUNING.moves.turn_leeway_m * (turn_deg / 90.0).min(1.0);
        Some(Goal {
            place,
            velocity: direction(velocity) * velocity.length().min(TUNING.moves.fastest_mps),
            speed_mps,
            is_new,
            leeway_m: if is_new { TUNING.moves.leeway_m + turning_m } else { 0.0 },
        })
    }

    /// Where the move in progress ends. A set point that glides does not say, but it cannot stop at once.
    pub fn end(&self, now: Time) -> Option<Ne> {
        let set = self.set_point(now).filter(|set| now < set.reached_by);
        let at_least = set.map(|set| set.place + set.velocity * TUNING.moves.stopping_s);
        self.announced(now).map(|plan| plan.end()).or(at_least)
    }

    fn announced(&self, now: Time) -> Option<StoredMove> {
        self.announced.filter(|plan| now < plan.until)
    }

    fn set_point(&self, now: Time) -> Option<SetPoint> {
        self.set_point.filter(|set| now.since(set.time).abs() <= TUNING.moves.set_point_holds_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(seconds: f64) -> Time {
        Time::default().plus(seconds)
    }

    #[test]
    fn a_set_point_that_glides_has_a_speed_and_one_that_jumps_has_none() {
        let mut intent = Intent::default();
        for second in (0..40).map(f64::from) {
            intent.note_set_point(at(second), Ne::new(0.2 * second, 0.0));
        }
        assert!((intent.goal(at(39.0)).unwrap().velocity.north - 0.2).abs() < 1e-3);
        assert!(intent.goal(at(100.0)).is_none());

        intent.note_set_point(at(100.0), Ne::ZERO);
        assert!(!intent.goal(at(100.0)).unwrap().is_new);
        intent.note_set_point(at(101.0), Ne::new(0.0, 15.0));
        assert_eq!(intent.end(at(101.0)), Some(Ne::new(0.0, 15.0)));
    }

    #[test]
    fn an_announced_move_lapses() {
        let mut intent = Intent::default();
        let end = Some(MoveEnd::FromHere(Ne::new(10.0, 0.0)));
        let plan = PlannedMove { end, heading_deg: None, speed_mps: None };
        intent.announce(at(0.0), &plan, Ne::new(0.0, 5.0), None);
        assert_eq!(intent.goal(at(60.0)).unwrap().place, Ne::new(10.0, 5.0));
        assert!(intent.goal(at(3600.0)).is_none());
    }
}
