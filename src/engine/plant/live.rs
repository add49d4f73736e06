//! What the engine remembers of the plant.

use leadtime_advice::forecast::Quantiles;
use leadtime_base::{Sentence, Time};
use leadtime_feed::{DpState, PartState};
use leadtime_picture::plant::{PartReports, PlantCondition};
use leadtime_position::forecast::WeatherLoad;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_risk::plant::{PlantAnswer, PlantEvidence, PlantMemory};
use serde::{Deserialize, Serialize};

/// The DP system's word on itself is unknown once it is this old.
const DP_STATE_HOLDS_S: f64 = 600.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct LivePlant {
    pub reports: PartReports,
    pub condition: PlantCondition,
    pub evidence: SequenceEvidence,
    pub(super) assessment: Assessment,
    /// A sensor's report that has the same flaw again is not answered again.
    pub(super) last_refusal: Option<Sentence>,
    dp_state: Option<(Time, DpState)>,
}

/// What follows from the reports under one model.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Assessment {
    pub model: Option<u64>,
    /// For each name that can be reported.
    pub states: Vec<Option<PartState>>,
    pub dp_state: Option<DpState>,
    pub load: Option<WeatherLoad>,
    /// What the answer rests on.
    pub solved_for: PlantEvidence,
    pub answer: PlantAnswer,
    pub is_in_conflict: bool,
    /// For each of the plant's parts, whether its failure alone would lose position.
    pub is_critical: Vec<bool>,
    pub is_overwhelmed: bool,
    pub time_left: Option<TimeLeft>,
    /// Whether `out/plant` is up to date, and the load that it gave.
    pub is_published: bool,
    pub published_load_n: Option<f64>,
    /// How many parts had failed when the alert was last held.
    pub alerted_failures: usize,
    #[serde(skip)]
    pub wanted: PlantEvidence,
    #[serde(skip)]
    pub memory: Option<PlantMemory>,
}

/// The time to the limit with only this thrust.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct TimeLeft {
    pub checked: Time,
    pub thrust_n: f64,
    pub time_s: Quantiles,
}

impl LivePlant {
    pub fn of(reports: PartReports) -> LivePlant {
        LivePlant { reports, ..LivePlant::default() }
    }

    pub fn note_dp_state(&mut self, now: Time, state: DpState) {
        self.dp_state = Some((now, state));
    }

    pub fn dp_state(&self, now: Time) -> Option<DpState> {
        self.dp_state
            .filter(|(time, _)| now.since(*time) <= DP_STATE_HOLDS_S)
            .map(|(_, state)| state)
    }

    /// The settings have changed, so what was said under the old ones is said again.
    pub fn announce_again(&mut self) {
        self.assessment.is_published = false;
        self.assessment.time_left = None;
        self.last_refusal = None;
    }
}
