//! The migration from version 1, which was the CBOR of that release's internal types.
//!
//! The types here mirror the parts of it that are worth keeping, and the rest is passed over. Their
//! field names are those of that release, so they never change.

mod threats;

use leadtime_advice::alert::{Alert, Priority};
use leadtime_advice::stored::{StoredAlert, StoredAlerts, StoredShelving};
use leadtime_base::{Id, LatLon, Name, Time, Word};
use leadtime_feed::{Label, Operation, RequestId};
use leadtime_picture::stored::{StoredPlace, StoredSeries, StoredWeather};
use serde::Deserialize;

use self::threats::{Vector, Watches};
use super::kept::{Kept, StoredEvidence};

#[derive(Deserialize)]
pub struct State {
    now: Time,
    place: Place,
    weather: Weather,
    crew: Vec<(Word, Word)>,
    watches: Watches,
    declared: Vec<(u32, Name)>,
    networks: Vec<Network>,
    alerts: Book,
    requests: Vec<RequestId>,
}

#[derive(Deserialize)]
struct Place {
    operation: Operation,
    site: Option<LatLon>,
    configured: Option<LatLon>,
}

#[derive(Deserialize)]
struct Weather {
    wind: Series,
    current: Series,
    wave_height: Series,
    wave_period: Series,
}

#[derive(Deserialize)]
struct Series {
    measured: Option<(Time, Vector)>,
    forecast: Vec<(Time, Vector)>,
}

#[derive(Deserialize)]
struct Network {
    name: Name,
    entered: Vec<Evidence>,
}

#[derive(Deserialize)]
struct Evidence {
    node: Label,
    fact: Fact,
    until: Option<Time>,
}

#[derive(Deserialize)]
enum Fact {
    State(Label),
    Likelihood(Vec<f64>),
}

#[derive(Deserialize)]
struct Book {
    entries: Vec<Entry>,
    shelves: Vec<Shelving>,
    revision: u64,
    instance: u32,
}

#[derive(Deserialize)]
struct Entry {
    alert: Alert,
    called_for: Priority,
    unanswered_since: Time,
}

#[derive(Deserialize)]
struct Shelving {
    id: Id,
    priority: Priority,
    until: Time,
}

impl From<State> for Kept {
    fn from(old: State) -> Kept {
        let entered = |network: Network| {
            (network.name, network.entered.into_iter().map(Into::into).collect())
        };
        Kept {
            plant: Vec::new(),
            time: old.now,
            place: StoredPlace {
                operation: old.place.operation,
                site: old.place.site,
                configured_site: old.place.configured,
                ..StoredPlace::default()
            },
            weather: StoredWeather {
                wind_mps: old.weather.wind.into(),
                current_mps: old.weather.current.into(),
                wave_height_m: old.weather.wave_height.into(),
                wave_period_s: old.weather.wave_period.into(),
            },
            crew: old.crew,
            evidence: old.networks.into_iter().map(entered).collect(),
            declared_icebergs: old.declared,
            own: Default::default(),
            declared_echoes: Vec::new(),
            threats: old.watches.into(),
            alerts: old.alerts.into(),
            request_ids: old.requests,
        }
    }
}

impl From<Series> for StoredSeries {
    fn from(old: Series) -> StoredSeries {
        let parts = |(time, value): (Time, Vector)| (time, value.north, value.east);
        StoredSeries {
            measured: old.measured.map(parts),
            forecast: old.forecast.into_iter().map(parts).collect(),
        }
    }
}

impl From<Evidence> for StoredEvidence {
    fn from(old: Evidence) -> StoredEvidence {
        let (state, likelihood) = match old.fact {
            Fact::State(state) => (Some(state), None),
            Fact::Likelihood(weights) => (None, Some(weights)),
        };
        StoredEvidence { node: old.node, state, likelihood, until: old.until }
    }
}

impl From<Book> for StoredAlerts {
    fn from(old: Book) -> StoredAlerts {
        let alert = |Entry { alert, called_for, unanswered_since }| StoredAlert {
            alert,
            called_for,
            unanswered_since,
        };
        let shelving = |Shelving { id, priority, until }| StoredShelving { id, priority, until };
        StoredAlerts {
            standing: old.entries.into_iter().map(alert).collect(),
            shelvings: old.shelves.into_iter().map(shelving).collect(),
            last_revision: old.revision,
            last_panel_instance: old.instance,
        }
    }
}
