//! `[ship]`: what counts as a threat from one, and how to respond.

use leadtime_base::number::{Metres, Mmsi, Probability, Speed};
use leadtime_base::{Conflict, Span, checked_number, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

checked_number!(Turn(f64), 5, 90, "an angle from 5 to 90 degrees");

checked_number!(TurnRate(f64), 1, 1200, "a rate from 1 to 1,200 degrees a minute");
checked_number!(Slowing(f64), 0.0005, 2, "a rate from 0.0005 to 2 m/s²");

const LONGEST_HORIZON_S: f64 = 2.0 * 3600.0;
const LONGEST_DRIFT_S: f64 = 24.0 * 3600.0;

/// What own ship is under COLREG rule 18.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum OwnType {
    Power,
    Sail,
    Fishing,
    Restricted,
}

/// `[ship.confined]`: the standing orders for confined water.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ConfinedSettings {
    /// By default 50 m, or the distance for open water if that is less.
    pub least_cpa_m: Option<Metres>,
    /// By default 4min, or the time for open water if that is less.
    pub cpa_within: Option<Span>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ShipSettings {
    /// Radius of the zone to keep clear.
    pub zone_m: Metres,
    /// How far ahead to look, from 1min to 2h.
    pub horizon: Span,
    /// The same for a ship that is adrift, while own unit cannot move. Up to 24h.
    pub drift_horizon: Span,
    /// Standing orders: a ship that is more likely than not to pass nearer is warned of. By default `zone_m`.
    pub least_cpa_m: Option<Metres>,
    /// How long before she comes that near. By default 8min, and 4min for an installation. Up to 2h.
    pub cpa_within: Option<Span>,
    pub confined: ConfinedSettings,
    /// Water is confined this near to charted land, or to a structure that AIS shows.
    pub confined_within_m: Metres,
    /// By default as own transponder's status says, and else power.
    pub own_type: Option<OwnType>,
    /// Own ship's usual rate of turn. By default 30 for a length of 100 m, and less for a longer ship.
    pub turn_deg_per_min: Option<TurnRate>,
    /// Her speed divided by the time that she takes to stop. By default 1.5 divided by her length.
    pub slowing_mps2: Option<Slowing>,
    /// Own unit's length, with its position taken to be that of its middle.
    pub own_length_m: Metres,
    /// Own unit's beam. By default a sixth of its length for a vessel, and its length for an installation.
    pub own_beam_m: Option<Metres>,
    /// From this chance of a collision an action is advised in time, whatever it costs. Above 0.
    pub never_tolerated: Probability,
    /// MMSIs of the vessels that come close on purpose. They are judged by their speed of approach.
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
    /// The response model while own ship makes way, and has no room to alter.
    pub response_no_room: String,
    /// The response model while own ship is at anchor or moored.
    pub response_made_fast: String,
    /// The response model of an installation to a ship that is adrift.
    pub response_adrift: String,
    /// The model of the other ship's watch.
    pub navigator: String,
}

impl Default for ShipSettings {
    fn default() -> Self {
        ShipSettings {
            zone_m: Metres(500.0),
            horizon: Span::from_seconds(1800.0),
            drift_horizon: Span::from_seconds(4.0 * 3600.0),
            least_cpa_m: None,
            cpa_within: None,
            confined: ConfinedSettings::default(),
            confined_within_m: Metres(2778.0),
            own_type: None,
            turn_deg_per_min: None,
            slowing_mps2: None,
            own_length_m: Metres(100.0),
            own_beam_m: None,
            never_tolerated: Probability(0.1),
            attending: Vec::new(),
            approach_speed_mps: Speed(1.5),
            least_alteration_deg: Turn(30.0),
            response: "ship".into(),
            response_under_way: "ship-under-way".into(),
            response_stopped: "ship-stopped".into(),
            response_no_room: "ship-no-room".into(),
            response_made_fast: "ship-made-fast".into(),
            response_adrift: "ship-adrift".into(),
            navigator: "ship-navigator".into(),
        }
    }
}

impl ShipSettings {
    pub fn check(&self) -> Result<(), Conflict> {
        let horizon_fits = (60.0..=LONGEST_HORIZON_S).contains(&self.horizon.seconds());
        require(horizon_fits, "ship.horizon", "must be from 1min to 2h")?;
        let drift_fits = (60.0..=LONGEST_DRIFT_S).contains(&self.drift_horizon.seconds());
        require(drift_fits, "ship.drift_horizon", "must be from 1min to 24h")?;
        for (key, within) in [
            ("ship.cpa_within", self.cpa_within),
            ("ship.confined.cpa_within", self.confined.cpa_within),
        ] {
            let fits = within.is_none_or(|it| (10.0..=LONGEST_HORIZON_S).contains(&it.seconds()));
            require(fits, key, "must be from 10s to 2h")?;
        }
        require(
            self.never_tolerated.0 > 0.0,
            "ship.never_tolerated",
            "must be above 0, since no chance is ever quite 0; try 0.1",
        )
    }
}
