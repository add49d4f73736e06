//! Timestamped inputs in, events out. Live running, replay and tests all go through [`Engine`].
//!
//! The engine has no clock: time arrives with each message. Its timers run on whole seconds of that time,
//! before the message that carries it, so the same messages give the same events however they are paced.

mod board;
mod commands;
mod crew;
mod event;
pub mod iceberg;
pub mod network;
mod observations;
mod order;
mod own;
mod picture;
pub mod position;
mod sensors;
mod setup;
pub mod ship;
mod state;
pub mod threat;
pub mod watch;

use std::sync::Arc;

use serde::Deserialize;

pub use commands::PANEL_MNEMONIC;
pub use event::{Answer, Event, Output};
pub use picture::{FeedStatus, Health, Picture};
pub use setup::Setup;
pub use state::State;

use self::watch::{Findings, Watch};
use crate::alert::{Alert, Change, Description, Priority, Situation, Subject};
use crate::base::{Id, LatLon, Name, Time};
use crate::feed::{Decoded, Message};

/// A message that only moves time.
pub const TICK_TOPIC: &str = "sys/tick";
/// In a recording: the settings from here on, as [`Setup::to_json`] gives them.
pub const SETUP_TOPIC: &str = "sys/setup";
/// In a recording: the state to go on from, as [`State::to_json`] gives it.
pub const STATE_TOPIC: &str = "sys/state";
/// A fault of the service, such as a full disk: `{"id": "storage", "text": "..."}`, with `null` when it is over.
pub const FAULT_TOPIC: &str = "sys/fault";

/// A bridge alert panel expects the list of alerts this often.
const ROLL_CALL_S: u32 = 30;
/// How long a silence has lasted, and the seconds between ticks from then on. Only a replay meets one.
const IDLE_STRIDES: [(f64, u32); 4] =
    [(30.0 * 86_400.0, 86_400), (1800.0, 600), (120.0, 10), (0.0, 1)];

pub struct Engine {
    setup: Arc<Setup>,
    state: State,
    unsaved: bool,
}

impl Engine {
    pub fn new(setup: Arc<Setup>, start: Time) -> Engine {
        Engine::from_state(setup, State::new(start))
    }

    /// Goes on exactly where a state left off, as the replay of a recording does.
    pub fn from_state(setup: Arc<Setup>, mut state: State) -> Engine {
        state.place.follow_settings(&setup.settings);
        state.networks.follow_models(&setup.networks);
        Engine { setup, state, unsaved: false }
    }

    /// Starts again after a stop or a crash, from the saved state and the journal's changes in their order.
    pub fn resume(
        setup: Arc<Setup>,
        saved: Option<State>,
        journalled: impl IntoIterator<Item = Change>,
        now: Time,
        out: &mut dyn Output,
    ) -> Engine {
        let state = saved.map_or_else(|| State::new(now), |saved| saved.restarted_at(now));
        let mut engine = Engine::from_state(setup, state);
        let now = engine.state.now;
        engine
            .state
            .alerts
            .restore(now, journalled, &mut |change| out.emit(now, Event::Alert(change)));
        engine
    }

    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    pub fn alerts(&self) -> impl Iterator<Item = &Alert> {
        self.state.alerts.alerts()
    }

    pub fn now(&self) -> Time {
        self.state.now
    }

    /// Whether, since the last call, something changed that a restart could not learn again from the feeds.
    pub fn take_unsaved(&mut self) -> bool {
        std::mem::take(&mut self.unsaved) | self.state.board.take_raised()
    }

    pub fn handle(&mut self, message: &Message<'_>, out: &mut dyn Output) {
        self.advance(message.time, out);
        match message.topic {
            FAULT_TOPIC => self.handle_fault(message.payload, out),
            topic if topic.starts_with("sys/") => {}
            _ => self.handle_input(&Message { time: self.state.now, ..*message }, out),
        }
    }

    /// Runs the ticks that fall due up to `to`. Time never goes backwards.
    pub fn advance(&mut self, to: Time, out: &mut dyn Output) {
        let from = self.state.now;
        loop {
            let idle_s = self.state.now.since(from);
            let stride = IDLE_STRIDES
                .iter()
                .find(|(after_s, _)| idle_s >= *after_s)
                .map_or(1, |(_, stride)| *stride);
            let tick = self.state.now.floor(stride).plus(stride.into());
            if tick > to || tick == self.state.now {
                break;
            }
            self.state.now = tick;
            self.tick(out);
        }
        self.state.now = self.state.now.max(to);
    }

    /// Swaps in new settings and models. Tracks and alerts stay.
    pub fn reload(&mut self, setup: Arc<Setup>, now: Time, out: &mut dyn Output) {
        self.advance(now, out);
        let watched = self.state.place.watched_site(&self.setup.settings);
        let replaced = std::mem::replace(&mut self.setup, setup);
        self.state.place.follow_settings(&self.setup.settings);
        self.follow_site_change(watched, out);
        self.reload_networks(&replaced.networks, out);
        self.unsaved = true;
    }

    fn handle_input(&mut self, message: &Message<'_>, out: &mut dyn Output) {
        // Both are taken out for the moment, so that the handlers can borrow the rest.
        let (setup, mut decoder) =
            (Arc::clone(&self.setup), self.state.decoder.take().unwrap_or_default());
        decoder.decode(message, &setup.settings, &mut |decoded| match decoded {
            Decoded::Observed { time, source, observation } => {
                self.handle_observation(time, source, &observation, out)
            }
            Decoded::Request(request) => self.handle_request(&request, message.retained, out),
            Decoded::Rejected(cause) => {
                self.state.rejects.add(cause);
                out.emit(message.time, Event::Rejected { topic: message.topic, cause });
            }
        });
        self.state.decoder = Some(decoder);
    }

    fn handle_fault(&mut self, payload: &[u8], out: &mut dyn Output) {
        #[derive(Deserialize)]
        struct Fault {
            id: Name,
            text: Option<String>,
        }
        let Ok(Fault { id, text }) = serde_json::from_slice(payload) else { return };
        let (id, mut desk) = (Id::new(&id), self.state.desk(out));
        match text.map(|text| Description::new(&text)) {
            Some(text) => desk.hold(&Situation::new(
                id,
                Subject::System,
                Priority::Caution,
                "System fault",
                text,
            )),
            None => desk.end(&id),
        }
    }

    fn tick(&mut self, out: &mut dyn Output) {
        self.check_crew(out);
        let (setup, now) = (&*self.setup, self.state.now);
        let (watches, surroundings, mut desk) = self.state.split(&setup.settings, out);
        if surroundings.watches_position() {
            watches.position.handle_tick(&setup.position, &surroundings.for_position(), &mut desk);
        }
        watches.ships.handle_tick(&setup.ship, &surroundings.for_targets(), &mut desk);
        watches.icebergs.handle_tick(&setup.iceberg, &surroundings.for_targets(), &mut desk);
        self.state.check_sensors(&setup.settings, out);
        (0..setup.networks.len())
            .for_each(|index| self.state.run_network(setup, index, false, out));
        self.state.alerts.handle_tick(now, &setup.settings.alerts, &mut |change| {
            out.emit(now, Event::Alert(change))
        });
        if now.floor(ROLL_CALL_S) == now {
            out.emit(now, Event::RollCall(&self.state.alerts));
        }
    }

    /// The watch circles hold for one site, and only while connected: what was learned under others is void.
    fn follow_site_change(&mut self, watched_before: Option<LatLon>, out: &mut dyn Output) {
        let watched = self.state.place.watched_site(&self.setup.settings);
        if watched != watched_before {
            *self.state.watches.position = position::PositionWatch::default();
            self.state.desk(out).ended(&Id::new(position::ID));
        }
    }
}
