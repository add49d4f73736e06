//! Timestamped inputs in, events out. Live running, replay and tests all go through [`Engine`].
//!
//! The engine has no clock: time arrives with each message. Its timers run on whole seconds of that time,
//! before the message that carries it, so the same messages give the same events however they are paced.

use std::sync::Arc;

use leadtime_advice::alert::{Alert, Change};
use leadtime_base::Time;
use leadtime_feed::source_settings::is_part_of;
use leadtime_feed::{Decoded, Input, Message, Observation, Skipped};

use crate::commands::CommandHandler;
use crate::event::{Event, Output};
use crate::network::wiring;
use crate::notifier::Notifier;
use crate::picture::{self, Health, OwnPicture, Picture};
use crate::restart::Restart;
use crate::sensors::SensorCheck;
use crate::setup::Setup;
use crate::site_change::follow_site_change;
use crate::state::State;
use crate::traffic::TrafficWatch;
use crate::{crew, fault, handover, observations, plant, stored, untrusted};

/// A message that only moves time.
pub const TICK_TOPIC: &str = "sys/tick";
/// In a recording: the settings from here on, as [`Setup::to_json`] gives them.
pub const SETUP_TOPIC: &str = "sys/setup";
/// In a recording: the state to go on from, as [`crate::stored::to_json`] gives it.
pub const STATE_TOPIC: &str = "sys/state";
/// A fault of the service, such as a full disk: a [`crate::FaultReport`].
pub const FAULT_TOPIC: &str = "sys/fault";
/// A standby becomes the active daemon: a [`crate::TakeOver`].
pub const TAKE_OVER_TOPIC: &str = "sys/take-over";

/// A bridge alert panel expects the list of alerts this often.
const ROLL_CALL_S: u32 = 30;
/// How long a silence has lasted, and the seconds between ticks from then on. Only a replay meets one.
const IDLE_STRIDES: [(f64, u32); 5] =
    [(30.0 * 86_400.0, 7 * 86_400), (7.0 * 86_400.0, 3600), (1800.0, 600), (120.0, 10), (0.0, 1)];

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
        state.surroundings.place.follow_settings(&setup.settings.site);
        state.networks.follow_models(&setup.networks);
        plant::assess::gather_for_sequence(&setup, &mut state);
        Engine { setup, state, unsaved: false }
    }

    /// Starts again after a stop or a crash, from the saved state and the journal's changes in their order.
    pub fn resume(
        setup: Arc<Setup>,
        saved: Option<State>,
        journalled: impl IntoIterator<Item = Change>,
        restart: impl Into<Restart>,
        out: &mut dyn Output,
    ) -> Engine {
        let restart = restart.into();
        let saved = saved.map(|saved| {
            let step = restart.step_from(saved.now);
            stored::on_new_clock(saved, &step).restarted_at(restart.now)
        });
        let state = saved.unwrap_or_else(|| State::new(restart.now));
        let journalled = journalled.into_iter().map(|change| restart.redate(change));
        let mut engine = Engine::from_state(setup, state);
        engine.state.traffic = TrafficWatch::live();
        let now = engine.state.now;
        engine
            .state
            .alerts
            .resume(now, journalled, &mut |change| out.emit(now, Event::Alert(change)));
        engine
    }

    /// Goes on from the state of another daemon, whose clock is `ahead_s` ahead of ours.
    pub fn adopt(&mut self, theirs: stored::Opened, now: Time, ahead_s: f64) {
        let state = handover::adopt(&self.state, theirs, now, ahead_s);
        *self = Engine::from_state(Arc::clone(&self.setup), state);
    }

    /// The sound sentences that were not read.
    pub fn skipped(&self) -> Option<&Skipped> {
        Some(self.state.decoder.as_ref()?.skipped())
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

    pub fn picture(&self) -> Picture {
        picture::picture(&self.setup, &self.state)
    }

    pub fn own_picture(&self) -> Option<OwnPicture> {
        picture::own_picture(&self.setup, &self.state)
    }

    pub fn health(&self) -> Health {
        picture::health(&self.state)
    }

    /// Whether there is anything to judge ships and icebergs against.
    pub fn has_own_position(&self) -> bool {
        self.state.surroundings.own_for_targets(&self.setup.settings.site, self.state.now).is_some()
    }

    /// Whether, since the last call, something changed that a restart could not learn again from the feeds.
    pub fn take_unsaved(&mut self) -> bool {
        std::mem::take(&mut self.unsaved) | self.state.threats.take_raised()
    }

    pub fn handle(&mut self, message: &Message<'_>, out: &mut dyn Output) {
        self.advance(message.time, out);
        match message.topic {
            FAULT_TOPIC => fault::handle(message.payload, self.state.notifier(out)),
            TAKE_OVER_TOPIC => handover::take_over(message.payload, &mut self.state, out),
            topic if topic.starts_with("sys/") => {}
            _ => self.handle_input(&Message { time: self.state.now, ..*message }, out),
        }
        if self.state.watches.has_backlog() {
            self.state.pace.after_input(self.state.now);
            self.advance(self.state.now, out);
        }
    }

    /// When the next slice of deferred work falls due. [`Engine::advance`] runs it.
    pub fn next_slice(&self) -> Option<Time> {
        self.state.pace.next_slice()
    }

    /// Does all the deferred work without letting time pass, as at the end of a log.
    pub fn finish_backlog(&mut self, out: &mut dyn Output) {
        while self.next_slice().is_some() {
            self.slice(out);
        }
    }

    /// Runs the ticks and the slices that fall due up to `to`. Time never goes backwards.
    pub fn advance(&mut self, to: Time, out: &mut dyn Output) {
        let from = self.state.now;
        loop {
            let idle_s = self.state.now.since(from);
            let stride = IDLE_STRIDES
                .iter()
                .find(|(after_s, _)| idle_s >= *after_s)
                .map_or(1, |(_, stride)| *stride);
            let tick = self.state.now.floor(stride).plus(stride.into());
            if let Some(slice) = self.next_slice().filter(|slice| *slice < tick && *slice <= to) {
                self.state.now = self.state.now.max(slice);
                self.slice(out);
            } else if tick <= to && tick > self.state.now {
                self.state.now = tick;
                self.tick(out);
            } else {
                break;
            }
        }
        self.state.now = self.state.now.max(to);
    }

    /// Swaps in new settings and models. Tracks and alerts stay.
    pub fn reload(&mut self, setup: Arc<Setup>, now: Time, out: &mut dyn Output) {
        self.advance(now, out);
        let watched = self.state.surroundings.place.watched_site(&self.setup.settings.site);
        let replaced = std::mem::replace(&mut self.setup, setup);
        self.state.surroundings.place.follow_settings(&self.setup.settings.site);
        follow_site_change(&self.setup, &mut self.state, watched, out);
        wiring::reload_networks(&self.setup, &mut self.state, &replaced.networks, out);
        self.state.plant.announce_again();
        if replaced.live.plant.is_some() && self.setup.live.plant.is_none() {
            plant::alerts::withdraw(&mut self.state, out);
        }
        // The evidence is by the old models' numbering until this has run.
        plant::assess::follow_evidence(&self.setup, &mut self.state);
        self.unsaved = true;
    }

    fn handle_input(&mut self, message: &Message<'_>, out: &mut dyn Output) {
        let Engine { setup, state, unsaved } = self;
        // It is taken out for the moment, so that the handlers can borrow the rest of the state.
        let mut decoder = state.decoder.take().unwrap_or_default();
        let skipped = decoder.skipped().total();
        decoder.decode(message, setup.settings.for_decoding(), &mut |decoded| match decoded {
            Decoded::Observed { time, source, provenance, observation } => {
                // Neither a sighting nor a weather forecast is sent again.
                *unsaved |= matches!(observation, Observation::Iceberg(_)) || time > state.now;
                observations::observe(setup, state, time, source, provenance, &observation, out);
            }
            Decoded::Request(request) => {
                *unsaved |=
                    CommandHandler { setup, state }.handle_request(&request, message.retained, out);
            }
            Decoded::Plant(report) => {
                *unsaved |= plant::report::handle(setup, state, message.topic, report, out);
            }
            Decoded::Rejected(cause) => {
                state.rejects.add(cause);
                if let Some((_, feed)) = Input::of(message.topic)
                    .filter(|(input, _)| !input.is_request() || *input == Input::Plant)
                {
                    state.surroundings.feeds.unusable.note_rejected(feed, cause, message.time);
                }
                out.emit(message.time, Event::Rejected { topic: message.topic, cause });
            }
        });
        if decoder.skipped().total() > skipped
            && let Some((_, feed)) = Input::of(message.topic)
        {
            state.surroundings.feeds.unusable.note_sound(feed);
        }
        state.surroundings.place.navigation.transponder = decoder.own_transponder();
        state.decoder = Some(decoder);
    }

    fn slice(&mut self, out: &mut dyn Output) {
        let Engine { setup, state, .. } = self;
        state.with_watches(setup, out, |watches, context, notifier| {
            watches.work_slice(&setup.threats, context, notifier)
        });
        state.pace.after_slice(state.now, state.watches.has_backlog());
    }

    fn tick(&mut self, out: &mut dyn Output) {
        let Engine { setup, state, .. } = self;
        let now = state.now;
        for index in setup.live.live_copies() {
            wiring::run_network(setup, state, index, false, out);
        }
        plant::assess::follow_evidence(setup, state);
        crew::check(setup, state, out);
        state.with_watches(setup, out, |watches, context, notifier| {
            watches.handle_tick(&setup.threats, context, notifier)
        });
        if state.watches.has_backlog() {
            state.pace.after_tick(now);
        }
        check_sensors(setup, state, out);
        plant::assess::follow_time_left(setup, state);
        plant::alerts::announce(setup, state, out);
        wiring::run_networks(setup, state, false, out);
        state.alerts.handle_tick(now, &setup.settings.alerts, &mut |change| {
            out.emit(now, Event::Alert(change))
        });
        if now.floor(ROLL_CALL_S) == now {
            out.emit(now, Event::RollCall(&state.alerts));
        }
    }
}

fn check_sensors(setup: &Setup, state: &mut State, out: &mut dyn Output) {
    let State { now, started, surroundings, sensors, traffic, watches, threats, alerts, .. } =
        state;
    let (now, started, settings) = (*now, *started, &setup.settings);
    surroundings.feeds.forget_silent(now, |source| {
        let mut expected = settings.source.iter().filter(|(_, it)| it.expected_every.is_some());
        expected.any(|(name, _)| is_part_of(source, name))
    });
    surroundings.copies.forget_silent(now);
    surroundings.weather.forget_lapsed(now);
    untrusted::follow(now, surroundings, watches.ship.evidence(), alerts);
    sensors.follow(now, &surroundings.own, watches.dropped());
    traffic.follow(&surroundings.feeds, surroundings.place.needs_position_feed(&settings.site));
    SensorCheck { now, started, settings, surroundings, sensors, traffic }.run(Notifier {
        now,
        threats,
        alerts,
        out,
    });
}
