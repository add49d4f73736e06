//! `[ship]`: what counts as a threat from one, and how to respond.

use leadtime_base::number::{Metres, Mmsi, Probability, Speed};
use leadtime_base::{Conflict, Span, checked_number, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

checked_number!(Turn(f64), 5, 90, "an angle from 5 to 90 degrees");

const LONGEST_HORIZON_S: f64 = 2.0 * 3600.0;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ShipSettings {
    /// Radius of the zone to keep clear.
    pub zone_m: Metres,
    /// How far ahead to look, from 1min to 2h.
    pub horizon: Span,
    /// Own unit's length, with its position taken to be that of its middle.
    pub own_length_m: Metres,
    /// Own unit's beam. By default a sixth of its length for a vessel, and its length for an installation.
    pub own_beam_m: Option<Metres>,
    /// From this chance of a collision an action is advised in time, whatever it costs. Above 0.
    pub never_tolerated: Probability,
    /// MMSIs of the vessels that attend the installation. They are judged by their speed of approach.
    pub attending: Vec<Mmsi>,
    /// The fastest that an attending vessel may close at the edge of the zone.
    pub approach_speed_mps: Speed,
    /// Under way: the least alteration of course that is advised.
    pub least_alteration_deg: Turn,
    /// The response model of an installation: a shipped name, or a file.
    pub response: String,
    /// The response model while own ship makes way.
    pub response_under_way: String,
    /// The response model while own ship is free to move, but stopped.
    pub response_stopped: String,
    /// The model of the other ship's watch.
    pub navigator: String,
}

impl Default for ShipSettings {
    fn default() -> Self {
        ShipSettings {
            zone_m: Metres(500.0),
            horizon: Span::from_seconds(1800.0),
            own_length_m: Metres(100.0),
            own_beam_m: None,
            never_tolerated: Probability(0.1),
            attending: Vec::new(),
            approach_speed_mps: Speed(1.5),
            least_alteration_deg: Turn(30.0),
            response: "ship".into(),
            response_under_way: "ship-under-way".into(),
            response_stopped: "ship-stopped".into(),
            navigator: "ship-navigator".into(),
        }
    }
}

impl ShipSettings {
    pub fn check(&self) -> Result<(), Conflict> {
        let horizon_fits = (60.0..=LONGEST_HORIZON_S).contains(&self.horizon.seconds());
        require(horizon_fits, "ship.horizon", "must be from 1min to 2h")?;
        require(
            self.never_tolerated.0 > 0.0,
            "ship.never_tolerated",
            "must be above 0, since no chance is ever quite 0; try 0.1",
        )
    }
}
