//! All that the engine remembers, and its stored form.

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use super::Output;
use super::board::{Board, Desk};
use super::commands::RequestLog;
use super::iceberg::IcebergWatch;
use super::network::Networks;
use super::own::{Place, Surroundings};
use super::position::PositionWatch;
use super::sensors::SensorWatch;
use super::ship::ShipWatch;
use super::watch::Watch;
use crate::alert::Book;
use crate::base::{Id, Name, Time};
use crate::config::Settings;
use crate::feed::{Decoder, Rejects};
use crate::risk::crew::Crew;
use crate::track::health::FeedHealth;
use crate::track::own::OwnTrack;
use crate::track::receivers::Receivers;
use crate::track::weather::Weather;

const FORMAT: &str = "leadtime-state";
const FORMAT_VERSION: u32 = 1;
/// A saved state from further in the future than this means that the system clock was set back.
const CLOCK_SLACK_S: f64 = 60.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct State {
    pub(super) now: Time,
    pub(super) started: Time,
    pub(super) decoder: Option<Box<Decoder>>,
    pub(super) observations: u64,
    pub(super) rejects: Rejects,
    pub(super) feeds: FeedHealth,
    pub(super) receivers: Receivers,
    pub(super) sensors: SensorWatch,
    pub(super) place: Place,
    pub(super) own: Box<OwnTrack>,
    pub(super) weather: Weather,
    pub(super) crew: Crew,
    pub(super) watches: Watches,
    /// Radar targets that were declared icebergs, by number.
    pub(super) declared: Vec<(u32, Name)>,
    pub(super) networks: Networks,
    pub(super) board: Board,
    pub(super) alerts: Book,
    pub(super) requests: RequestLog,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Watches {
    pub position: Box<PositionWatch>,
    pub ships: Box<ShipWatch>,
    pub icebergs: IcebergWatch,
}

impl Watches {
    pub fn acknowledge(&mut self, id: &Id, now: Time) {
        self.position.handle_acknowledged(id, now);
        self.ships.handle_acknowledged(id, now);
        self.icebergs.handle_acknowledged(id, now);
    }
}

/// The state is CBOR inside the JSON, because a replay needs every float back to its last bit.
#[derive(Serialize, Deserialize)]
struct Stored {
    format: String,
    version: u32,
    cbor: String,
}

impl State {
    pub(super) fn new(start: Time) -> State {
        State { now: start, started: start, ..State::default() }
    }

    /// What still holds after a restart. Sensors start afresh: they were not silent, we were deaf.
    pub(super) fn restarted_at(self, now: Time) -> State {
        let State { place, crew, declared, alerts, requests, mut networks, .. } = self;
        networks.announce_again();
        let timeless =
            State { place, crew, declared, alerts, requests, networks, ..State::new(now) };
        if self.now.since(now) > CLOCK_SLACK_S {
            return timeless;
        }
        let State { weather, mut watches, board, sensors, .. } = self;
        watches.icebergs.publish_again();
        State { now: now.max(self.now), weather, watches, board, sensors, ..timeless }
    }

    pub fn to_json(&self) -> String {
        let mut cbor = Vec::new();
        ciborium::into_writer(self, &mut cbor).expect("writing to memory cannot fail");
        let stored =
            Stored { format: FORMAT.into(), version: FORMAT_VERSION, cbor: BASE64.encode(cbor) };
        serde_json::to_string(&stored).expect("strings and a number are valid JSON")
    }

    pub fn from_json(json: &[u8]) -> Result<State, String> {
        let damaged =
            |cause: &dyn std::fmt::Display| format!("the saved state is damaged: {cause}");
        let stored: Stored = serde_json::from_slice(json).map_err(|cause| damaged(&cause))?;
        if stored.format != FORMAT || stored.version != FORMAT_VERSION {
            return Err(format!(
                "the state is {:?} version {}, which needs a newer leadtime",
                stored.format, stored.version
            ));
        }
        let cbor = BASE64.decode(stored.cbor).map_err(|cause| damaged(&cause))?;
        ciborium::from_reader(cbor.as_slice()).map_err(|cause| damaged(&cause))
    }

    /// The watches, what they may know, and where their findings go.
    pub(super) fn split<'a>(
        &'a mut self,
        settings: &'a Settings,
        out: &'a mut dyn Output,
    ) -> (&'a mut Watches, Surroundings<'a>, Desk<'a>) {
        let surroundings = Surroundings::new(
            self.now,
            settings,
            &self.place,
            &self.own,
            &self.weather,
            &self.crew,
        );
        (
            &mut self.watches,
            surroundings,
            Desk { now: self.now, board: &mut self.board, alerts: &mut self.alerts, out },
        )
    }

    pub(super) fn desk<'a>(&'a mut self, out: &'a mut dyn Output) -> Desk<'a> {
        Desk { now: self.now, board: &mut self.board, alerts: &mut self.alerts, out }
    }
}
