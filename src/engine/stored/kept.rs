//! What the feeds cannot tell again. These names are a released format: add fields with a default, and
//! never rename one.

use std::collections::BTreeMap;

use leadtime_advice::alert::AlertList;
use leadtime_advice::clock_step::{ClockStep, FollowsClock, LARGEST_CORRECTION_S};
use leadtime_advice::stored::StoredAlerts;
use leadtime_base::{LatLon, Name, Time, Word};
use leadtime_feed::{Label, RequestId};
use leadtime_picture::own::OwnTrack;
use leadtime_picture::place::Place;
use leadtime_picture::plant::PartReports;
use leadtime_picture::stored::{StoredOwn, StoredPartReport, StoredPlace, StoredWeather};
use leadtime_picture::weather::Weather;
use serde::{Deserialize, Serialize};

use crate::declared::Declaration;
use crate::network::beliefs::{Evidence, Fact};
use crate::network::run::LiveNetwork;
use crate::state::State;
use crate::threats::{StoredWatches, Watches};

#[derive(Serialize, Deserialize)]
pub struct Kept {
    pub time: Time,
    pub place: StoredPlace,
    #[serde(default)]
    pub own: StoredOwn,
    pub weather: StoredWeather,
    /// Each factor with its level, in the order reported.
    pub crew: Vec<(Word, Word)>,
    /// Oldest news first.
    #[serde(default)]
    pub plant: Vec<StoredPartReport>,
    /// By network. Only what was entered: the bindings give the rest again.
    pub evidence: BTreeMap<Name, Vec<StoredEvidence>>,
    /// Each radar number that was declared an iceberg, with the iceberg's name.
    pub declared_icebergs: Vec<(u32, Name)>,
    /// In the same order: whose echo each is. An older release stored none.
    #[serde(default)]
    pub declared_echoes: Vec<StoredEcho>,
    pub threats: StoredWatches,
    pub alerts: StoredAlerts,
    /// Oldest first.
    pub request_ids: Vec<RequestId>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct StoredEcho {
    pub radar: Option<Name>,
    /// When and where it was last seen.
    pub last: Option<(Time, LatLon)>,
}

/// It has a state or a likelihood.
#[derive(Serialize, Deserialize)]
pub struct StoredEvidence {
    pub node: Label,
    pub state: Option<Label>,
    pub likelihood: Option<Vec<f64>>,
    pub until: Option<Time>,
}

impl Kept {
    pub fn of(state: &State) -> Kept {
        let entered =
            |run: &LiveNetwork| (run.name, run.entered.iter().map(StoredEvidence::of).collect());
        Kept {
            time: state.now,
            place: state.surroundings.place.store(),
            own: state.surroundings.own.store(),
            weather: state.surroundings.weather.store(),
            crew: state
                .crew
                .levels()
                .map(|(factor, level)| (Word::new(factor), Word::new(level)))
                .collect(),
            plant: state.plant.reports.store(),
            evidence: state.networks.0.iter().map(entered).collect(),
            declared_icebergs: state
                .declared
                .iter()
                .map(|known| (known.number, known.iceberg))
                .collect(),
            declared_echoes: (state.declared.iter())
                .map(|known| StoredEcho { radar: known.radar, last: known.last })
                .collect(),
            threats: state.watches.store(),
            alerts: state.alerts.store(),
            request_ids: state.requests.ids().collect(),
        }
    }

    pub fn into_state(self) -> State {
        let mut state = State::new(self.time);
        state.surroundings.place = Place::restore(self.place);
        *state.surroundings.own = OwnTrack::restore(&self.own);
        state.surroundings.weather = Weather::restore(self.weather);
        state.plant.reports = PartReports::restore(self.plant);
        state.watches = Watches::restore(self.threats);
        state.alerts = AlertList::restore(self.alerts, self.time);
        for (factor, level) in self.crew {
            state.crew.set(factor, Some(level));
        }
        for (name, entered) in self.evidence {
            let mut run = LiveNetwork::new(name);
            run.entered = entered.into_iter().filter_map(StoredEvidence::restore).collect();
            state.networks.0.push(run);
        }
        for (index, (number, iceberg)) in self.declared_icebergs.into_iter().enumerate() {
            let StoredEcho { radar, last } =
                self.declared_echoes.get(index).copied().unwrap_or_default();
            state.declared.declare(Declaration { number, radar, iceberg, last }, self.time);
        }
        for id in self.request_ids {
            state.requests.is_new(id);
        }
        state
    }
}

impl FollowsClock for Kept {
    fn follow_clock(&mut self, step: &ClockStep) {
        step.shift(&mut self.time);
        let StoredWeather { wind_mps, current_mps, wave_height_m, wave_period_s } =
            &mut self.weather;
        for series in [wind_mps, current_mps, wave_height_m, wave_period_s] {
            step.shift_all(series.measured.iter_mut().map(|(time, ..)| time));
            // A forecast is dated by its sender, so a correction of our clock leaves it where it is.
            if step.by_s.abs() > LARGEST_CORRECTION_S {
                step.shift_all(series.forecast.iter_mut().map(|(time, ..)| time));
            }
        }
        let evidence = self.evidence.values_mut().flatten();
        step.shift_all(evidence.filter_map(|evidence| evidence.until.as_mut()));
        step.shift_all(self.own.jump.iter_mut().map(|jump| &mut jump.time));
        let echoes = self.declared_echoes.iter_mut().filter_map(|echo| echo.last.as_mut());
        step.shift_all(echoes.map(|(time, _)| time));
        self.threats.follow_clock(step);
        self.alerts.follow_clock(step);
    }
}

impl StoredEvidence {
    fn of(evidence: &Evidence) -> StoredEvidence {
        let (state, likelihood) = match &evidence.fact {
            Fact::State(state) | Fact::Chance { state, .. } => (Some(*state), None),
            Fact::Likelihood(weights) => (None, Some(weights.to_vec())),
        };
        StoredEvidence { node: evidence.node, state, likelihood, until: evidence.until }
    }

    fn restore(self) -> Option<Evidence> {
        let fact = match self.state {
            Some(state) => Fact::State(state),
            None => Fact::Likelihood(self.likelihood?.as_slice().try_into().ok()?),
        };
        Some(Evidence { node: self.node, fact, entered: true, until: self.until })
    }
}
