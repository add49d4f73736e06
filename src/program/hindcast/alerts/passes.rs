//! The close passes that really happened.

use leadtime_base::{Ne, Time};

use super::scene::Ship;
use super::vantage::{OwnFix, closest_in_s};

/// A pass is over when she is this many radii away, so that a ship on the zone's edge makes only one.
const OVER_AT_RADII: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub struct ClosePass {
    /// When she was last well clear.
    pub clear_since: Time,
    pub entered: Time,
    pub closest: Time,
    pub distance_m: f64,
    pub own_speed_mps: f64,
    pub speed_mps: f64,
}

/// Each time that she is seen to come from outside into the zone.
pub fn close_passes(fixes: &[OwnFix], ship: &Ship, radius_m: f64) -> Vec<ClosePass> {
    let mut passes: Vec<ClosePass> = Vec::new();
    let mut outside_since = None;
    let mut is_passing = false;
    for [fix, next] in fixes.array_windows() {
        let Some((offset, velocity)) = true_motion(fix, ship) else {
            outside_since = None;
            is_passing = false;
            continue;
        };
        let relative = velocity - fix.velocity;
        let in_s = closest_in_s(offset, relative).clamp(0.0, next.time.since(fix.time));
        let here = |clear_since| ClosePass {
            clear_since,
            entered: fix.time,
            closest: fix.time.plus(in_s.round()),
            distance_m: (offset + relative * in_s).length(),
            own_speed_mps: fix.velocity.length(),
            speed_mps: velocity.length(),
        };
        let range_m = offset.length();
        match passes.last_mut().filter(|_| is_passing) {
            Some(_) if range_m > OVER_AT_RADII * radius_m => is_passing = false,
            Some(pass) if here(pass.clear_since).distance_m < pass.distance_m => {
                *pass = ClosePass { entered: pass.entered, ..here(pass.clear_since) };
            }
            Some(_) => {}
            None if range_m > radius_m => drop(outside_since.get_or_insert(fix.time)),
            None => {
                is_passing = outside_since.is_some();
                passes.extend(outside_since.take().map(here));
            }
        }
    }
    passes
}

/// Where she was, from the reports before and after, and her velocity over the ground.
fn true_motion(fix: &OwnFix, ship: &Ship) -> Option<(Ne, Ne)> {
    let index = ship.heard_by(fix.time)?;
    let from = &ship.points[index];
    let to = ship.points.get(index + 1).filter(|to| from.joins(to))?;
    let start = fix.frame.offset_of(&from.frame);
    let made_good = (fix.frame.offset_of(&to.frame) - start) / to.time.since(from.time);
    Some((start + made_good * fix.time.since(from.time), from.velocity().unwrap_or(made_good)))
}
