//! The fixed rules that a radar or a chart plotter has: closest approach within a radius and a time.

use leadtime_base::Time;
use leadtime_base::units::{distance, duration};

use super::scene::Ship;
use super::vantage::{MAKING_WAY_MPS, OwnFix, closest_in_s};

/// A silent ship is followed by dead reckoning for this long, as the engine follows her.
const RECKONED_FOR_S: f64 = 600.0;
/// A warning ends once the rule has not held for this long, so that a flicker counts once.
const HELD_FOR_S: f64 = 60.0;

#[derive(Clone, Copy)]
pub struct FixedRule {
    within_s: f64,
    /// It passes over ships that make no way.
    only_moving: bool,
}

pub const FIXED_RULES: [FixedRule; 4] = [
    FixedRule { within_s: 240.0, only_moving: false },
    FixedRule { within_s: 480.0, only_moving: false },
    FixedRule { within_s: 720.0, only_moving: false },
    FixedRule { within_s: 480.0, only_moving: true },
];

impl FixedRule {
    pub fn name(&self, radius_m: f64) -> String {
        let ships = if self.only_moving { ", moving ships" } else { "" };
        format!("{} within {}{ships}", distance(radius_m), duration(self.within_s))
    }
}

/// For each rule, the start and end of each of its warnings of her.
pub fn warnings(
    fixes: &[OwnFix],
    ship: &Ship,
    radius_m: f64,
) -> [Vec<(Time, Time)>; FIXED_RULES.len()] {
    let mut warnings = FIXED_RULES.map(|_| Vec::<(Time, Time)>::new());
    for fix in fixes {
        let is_known = |index: &usize| {
            let heard = ship.points[*index].time;
            heard >= fixes[0].time && fix.time.since(heard) <= RECKONED_FOR_S
        };
        let Some(index) = ship.heard_by(fix.time).filter(is_known) else { continue };
        let (offset, velocity) = fix.reckon(ship, index);
        let in_s = closest_in_s(offset, velocity);
        if in_s <= 0.0 || (offset + velocity * in_s).length() > radius_m {
            continue;
        }
        let is_moving = ship.velocities[index].length() >= MAKING_WAY_MPS;
        for (rule, warnings) in FIXED_RULES.iter().zip(&mut warnings) {
            if in_s > rule.within_s || (rule.only_moving && !is_moving) {
                continue;
            }
            match warnings.last_mut() {
                Some((_, until)) if fix.time <= *until => *until = fix.time.plus(HELD_FOR_S),
                _ => warnings.push((fix.time, fix.time.plus(HELD_FOR_S))),
            }
        }
    }
    warnings
}
