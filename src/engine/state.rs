//! All that the engine remembers.

use crate::pace::Pace;
use crate::setup::Setup;
use leadtime_advice::alert::AlertList;
use leadtime_advice::watch::Context;
use leadtime_base::Time;
use leadtime_feed::{Decoder, Rejects};
use leadtime_picture::Surroundings;
use leadtime_picture::own::OwnTrack;

use leadtime_risk::crew::Crew;
use serde::{Deserialize, Serialize};

use crate::declared::DeclaredIcebergs;
use crate::event::{Event, Output};
use crate::network::live::Networks;
use crate::notifier::Notifier;
use crate::plant::live::LivePlant;
use crate::request_log::RequestLog;
use crate::sensors::SensorWatch;
use crate::threat_list::ThreatList;
use crate::threats::Watches;
use crate::traffic::TrafficWatch;

/// Its serialised form is for this build alone, and any field may change. `stored` has the lasting form.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct State {
    pub(crate) now: Time,
    pub(crate) started: Time,
    pub(crate) decoder: Option<Box<Decoder>>,
    pub(crate) observations: u64,
    pub(crate) rejects: Rejects,
    pub(crate) surroundings: Surroundings,
    pub(crate) sensors: SensorWatch,
    pub(crate) traffic: TrafficWatch,
    pub(crate) crew: Crew,
    pub(crate) plant: Box<LivePlant>,
    pub(crate) watches: Watches,
    pub(crate) pace: Pace,
    pub(crate) declared: DeclaredIcebergs,
    pub(crate) networks: Networks,
    pub(crate) threats: ThreatList,
    pub(crate) alerts: AlertList,
    pub(crate) requests: RequestLog,
}

impl State {
    pub(crate) fn new(start: Time) -> State {
        State { now: start, started: start, ..State::default() }
    }

    pub fn now(&self) -> Time {
        self.now
    }

    /// What still holds after a restart. Sensors start afresh: they were not silent, we were deaf.
    pub(crate) fn restarted_at(self, now: Time) -> State {
        let State { crew, declared, mut alerts, requests, mut networks, .. } = self;
        alerts.excuse_downtime(now.since(self.now).max(0.0));
        networks.announce_again();
        let mut state = State { crew, declared, alerts, requests, networks, ..State::new(now) };
        *state.plant = LivePlant::of(self.plant.reports);
        state.surroundings.place = self.surroundings.place;
        *state.surroundings.own = OwnTrack::restore(&self.surroundings.own.store());
        state.surroundings.weather = self.surroundings.weather;
        let State { mut watches, threats, sensors, .. } = self;
        watches.handle_restart();
        State { now: now.max(self.now), watches, threats, sensors, ..state }
    }

    /// Lends out the watches, with what they may know and where their findings go.
    pub(crate) fn with_watches<T>(
        &mut self,
        setup: &Setup,
        out: &mut dyn Output,
        work: impl FnOnce(&mut Watches, &Context<'_>, &mut Notifier<'_>) -> T,
    ) -> T {
        let (now, site, surroundings) = (self.now, &setup.settings.site, &self.surroundings);
        let measured = surroundings.own.state(now);
        let own = surroundings.own_for_targets(site, now);
        let context = Context {
            now,
            profile: site.profile,
            own_mmsi: site.own_mmsi(),
            site: surroundings.place.site.as_ref(),
            operation: surroundings.place.operation,
            navigation: surroundings.place.navigation,
            chart: &setup.chart,
            own: own.as_ref(),
            measured: measured.as_ref(),
            weather: &surroundings.weather,
            crew: &self.crew,
            plant: &self.plant.condition,
            evidence: &self.plant.evidence,
        };
        let mut notifier =
            Notifier { now, threats: &mut self.threats, alerts: &mut self.alerts, out };
        let outcome = work(&mut self.watches, &context, &mut notifier);
        let helm = &mut self.watches.ship.helm;
        if helm.take_news() {
            out.emit(now, Event::Manoeuvre(helm.manoeuvre()));
        }
        outcome
    }

    pub(crate) fn notifier<'a>(&'a mut self, out: &'a mut dyn Output) -> Notifier<'a> {
        Notifier { now: self.now, threats: &mut self.threats, alerts: &mut self.alerts, out }
    }
}
