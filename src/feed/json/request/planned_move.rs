//! `cmd/move`: a move or a turn, announced where the DP system sends no set point.

use leadtime_base::Ne;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::command::{Command, MoveEnd, PlannedMove};
use crate::limits::{direction, if_given, within};

const FARTHEST_M: f64 = 1000.0;
const BAD_END: &str = "give both `north_m` and `east_m`, each within 1,000 m of the site";
const BAD_STEP: &str = "give both `bearing_deg` in degrees true, and `distance_m` from 0 to 1,000";
const BAD_HEADING: &str = "`heading_deg` must be in degrees true";
const BAD_SPEED: &str = "`speed_mps` must be from 0.01 to 2";
const NO_MOVE: &str = "give either `north_m` and `east_m`, or `bearing_deg` and `distance_m`; \
    or `heading_deg` alone; or `cancel` as true";

#[derive(Deserialize, JsonSchema)]
pub(super) struct MoveCommand {
    /// Metres north of the site at which the move ends.
    north_m: Option<f64>,
    /// Metres east of the site.
    east_m: Option<f64>,
    /// In place of those: degrees true from the present station.
    bearing_deg: Option<f64>,
    /// Metres along that bearing.
    distance_m: Option<f64>,
    /// The new heading, if the unit turns.
    heading_deg: Option<f64>,
    /// The speed of the move, in m/s.
    speed_mps: Option<f64>,
    /// True withdraws the move that was announced.
    #[serde(default)]
    cancel: bool,
}

pub(super) const WHYS: [&str; 5] = [BAD_END, BAD_STEP, BAD_HEADING, BAD_SPEED, NO_MOVE];

pub(super) fn command(given: &MoveCommand) -> Result<Command, &'static str> {
    if given.cancel {
        return Ok(Command::Move(None));
    }
    let end = match (given.north_m.or(given.east_m), given.bearing_deg.or(given.distance_m)) {
        (Some(_), None) => Some(MoveEnd::FromSite(from_site(given).ok_or(BAD_END)?)),
        (None, Some(_)) => Some(MoveEnd::FromHere(from_here(given).ok_or(BAD_STEP)?)),
        (None, None) if given.heading_deg.is_some() => None,
        _ => return Err(NO_MOVE),
    };
    Ok(Command::Move(Some(PlannedMove {
        end,
        heading_deg: given.heading_deg.map(direction).transpose().map_err(|_| BAD_HEADING)?,
        speed_mps: if_given(given.speed_mps, 0.01..=2.0).map_err(|_| BAD_SPEED)?,
    })))
}

fn from_site(given: &MoveCommand) -> Option<Ne> {
    let metres = |value: Option<f64>| within(value?, -FARTHEST_M..=FARTHEST_M).ok();
    Some(Ne::new(metres(given.north_m)?, metres(given.east_m)?))
}

fn from_here(given: &MoveCommand) -> Option<Ne> {
    let distance_m = within(given.distance_m?, 0.0..=FARTHEST_M).ok()?;
    Some(Ne::toward(direction(given.bearing_deg?).ok()?, distance_m))
}
