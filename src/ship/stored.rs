//! What is stored of the ship watch. These names are a released format: add fields, and never rename one.

use leadtime_advice::clock_step::{ClockStep, FollowsClock};
use leadtime_advice::stored::StoredResponse;
use leadtime_base::{Id, LatLon, Name, Time};
use serde::{Deserialize, Serialize};

use crate::track::Sensor;

/// Only the ships that are threats, or are marked as attending. The others report again within minutes.
pub type StoredShips = Vec<StoredShip>;

/// Her last report is kept too: if she has fallen silent, nothing else tells where she is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredShip {
    pub id: Id,
    /// For an echo: the radar that holds it. An older release stored none.
    #[serde(default)]
    pub radar: Option<Name>,
    pub name: Option<Name>,
    pub call_sign: Option<Name>,
    pub ship_type: Option<u8>,
    /// From the antenna to the bow, the stern, port and starboard.
    pub hull_m: Option<[f64; 4]>,
    /// As it is published.
    pub sensor: Sensor,
    pub fix_time: Time,
    pub position: LatLon,
    pub accuracy_m: f64,
    /// To the north and east.
    pub velocity_mps: Option<[f64; 2]>,
    pub heading_deg: Option<f64>,
    /// Her navigational status, as AIS codes it.
    #[serde(default)]
    pub status: Option<u8>,
    #[serde(default)]
    pub adrift: bool,
    #[serde(default)]
    pub attending: bool,
    pub response: StoredResponse,
}

impl FollowsClock for StoredShip {
    fn follow_clock(&mut self, step: &ClockStep) {
        step.shift(&mut self.fix_time);
        self.response.follow_clock(step);
    }
}
