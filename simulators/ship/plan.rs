//! What a scenario file says of its ships. Places are given from the site.

use leadtime_base::number::{Metres, Mmsi, Probability, Speed};
use leadtime_base::{Ne, Span, checked_number};
use serde::Deserialize;

use super::Degrees;

checked_number!(Signed(f64), -1e6, 1e6, "a distance from -1,000,000 to 1,000,000 m");
checked_number!(Number(u32), 0, 100_000, "a whole number from 0 to 100,000");

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ShipPlan {
    pub mmsi: Mmsi,
    pub name: String,
    /// The AIS code: 30 fishing, 36 sailing, 70 cargo, 80 tanker.
    pub ship_type: u8,
    pub length_m: Metres,
    /// When she appears.
    pub start: Span,
    /// Where she appears.
    pub range_m: Metres,
    pub bearing_deg: Degrees,
    /// Zero for a ship at anchor.
    pub speed_mps: Speed,
    /// Without waypoints she steers to leave the site this far to port; to starboard if negative.
    pub miss_m: Signed,
    /// She follows these, and holds the course of the last leg afterwards.
    pub waypoints: Vec<Waypoint>,
    /// One standard deviation of her yaw. The set and her speed wander in proportion.
    pub yaw_deg: Degrees,
    /// The range at which her watch sees the site and alters. Without it nobody ever does.
    pub wakes_at_m: Option<Metres>,
    /// How far off she then passes.
    pub clears_by_m: Metres,
    pub reporting: Reporting,
    /// The share of her AIS reports that is lost, in bursts.
    pub dropout: Probability,
    /// Her transponder fails this long after she appears.
    pub silent_after: Option<Span>,
    /// A radar at the site tracks her under this number, and sends TTM.
    pub radar_number: Option<Number>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reporting {
    ClassA,
    ClassB,
    /// She is own ship, and sends RMC and HDT.
    Own,
    None,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Waypoint {
    pub north_m: Signed,
    pub east_m: Signed,
    /// On the leg to this waypoint, if it changes.
    pub speed_mps: Option<Speed>,
}

impl Waypoint {
    pub fn at(place: Ne) -> Waypoint {
        Waypoint { north_m: Signed(place.north), east_m: Signed(place.east), speed_mps: None }
    }

    pub(super) fn place(&self) -> Ne {
        Ne::new(self.north_m.0, self.east_m.0)
    }
}

impl Default for ShipPlan {
    fn default() -> Self {
        ShipPlan {
            mmsi: Mmsi(219_000_001),
            name: "SIMULATED".into(),
            ship_type: 70,
            length_m: Metres(140.0),
            start: Span::default(),
            range_m: Metres(12_000.0),
            bearing_deg: Degrees(0.0),
            speed_mps: Speed(7.2),
            miss_m: Signed(0.0),
            waypoints: Vec::new(),
            yaw_deg: Degrees(0.6),
            wakes_at_m: None,
            clears_by_m: Metres(1852.0),
            reporting: Reporting::ClassA,
            dropout: Probability(0.05),
            silent_after: None,
            radar_number: None,
        }
    }
}

impl ShipPlan {
    /// The same ship, starting at the first of these places and following the rest.
    #[must_use]
    pub fn sailing(self, start: Ne, waypoints: impl IntoIterator<Item = Ne>) -> ShipPlan {
        ShipPlan {
            range_m: Metres(start.length()),
            bearing_deg: Degrees(start.bearing_deg()),
            waypoints: waypoints.into_iter().map(Waypoint::at).collect(),
            ..self
        }
    }

    pub fn beam_m(&self) -> f64 {
        (self.length_m.0 / 6.5).max(3.0)
    }
}

/// Many ships that keep clear of the site. One that leaves is replaced by another.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TrafficPlan {
    /// How many there are at any time.
    pub ships: Number,
    pub radius_m: Metres,
    /// The least distance at which one plans to pass.
    pub clearance_m: Metres,
    /// The share that lies at anchor.
    pub anchored: Probability,
}

impl Default for TrafficPlan {
    fn default() -> Self {
        TrafficPlan {
            ships: Number(40),
            radius_m: Metres(25_000.0),
            clearance_m: Metres(1852.0),
            anchored: Probability(0.1),
        }
    }
}
