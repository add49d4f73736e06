//! `out/plant`, written straight from the solver's arrays.

use leadtime_advice::alert::Description;
use leadtime_advice::forecast::Quantiles;
use leadtime_base::Time;
use leadtime_feed::{DpState, PartState};
use leadtime_risk::plant::PERIOD_S;
use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use super::model::EDS;
use super::view::{PartView, PlantView, Redundancy};
use crate::message::published::Mode;

/// The group of what only another model names.
const OTHER_GROUP: &str = "other";

/// `out/plant`.
#[derive(Serialize, JsonSchema)]
pub struct PlantPayload<'a> {
    time: Time,
    mode: Mode,
    redundancy: Redundancy,
    /// The state of the power, thrust and control, in words.
    text: Description,
    /// What the DP system last said of itself.
    dp_state: Option<DpState>,
    /// The fault tree's own results.
    top_events: TopEvents,
    /// The chance of starting to lose position within 10 minutes, after `losses_per_year`.
    p_loss: f64,
    /// The chance that a disconnection works if it is started in time. `null` where none is in use.
    disconnection_works: Option<f64>,
    full_thrust_n: f64,
    thrust_left_n: f64,
    /// The median force of the weather on the hull. `null` while it is not measured.
    weather_load_n: Option<f64>,
    /// The parts whose failure alone would lose position in this weather, the worst first.
    #[serde(serialize_with = "critical")]
    #[schemars(with = "Vec<String>")]
    critical: PlantView<'a>,
    /// The time to the limit after the worst of them; if the plant is overwhelmed, from now. 600 stands for 600 or more.
    time_left_s: Option<Quantiles>,
    /// The part whose repair lowers the risk most.
    best_repair: Option<&'a str>,
    #[serde(serialize_with = "parts")]
    #[schemars(with = "Vec<PartPayload>")]
    parts: PlantView<'a>,
}

#[derive(Serialize, JsonSchema)]
struct TopEvents {
    /// The first two are chances within this time.
    period_s: f64,
    drift_off: f64,
    drive_off: f64,
    /// On demand. `null` if the tree has no such gate.
    no_disconnection: Option<f64>,
}

#[derive(Serialize, JsonSchema)]
struct PartPayload<'a> {
    name: &'a str,
    group: &'a str,
    /// `null` while it is unknown.
    state: Option<PartState>,
    /// The sensor or the person that said so. `null` if the state is that of its feed.
    source: Option<&'a str>,
    by_hand: bool,
    /// For a faulty part, the share of the risk that its repair alone takes away.
    repair_gain: Option<f64>,
}

impl<'a> PlantPayload<'a> {
    pub fn of(time: Time, view: PlantView<'a>, mode: Mode) -> Self {
        let PlantView { model, live, assessment, .. } = view;
        let answer = &assessment.answer;
        PlantPayload {
            time,
            mode,
            redundancy: view.redundancy(),
            text: view.redundancy_text(),
            dp_state: assessment.dp_state,
            top_events: TopEvents {
                period_s: PERIOD_S,
                drift_off: answer.drift_off,
                drive_off: answer.drive_off,
                no_disconnection: answer.no_disconnection,
            },
            p_loss: live.condition.chance_of_loss(PERIOD_S),
            disconnection_works: live.condition.disconnection_works,
            full_thrust_n: model.full_thrust_n,
            thrust_left_n: live.condition.thrust_left_n.unwrap_or(model.full_thrust_n),
            weather_load_n: assessment.published_load_n,
            critical: view,
            time_left_s: assessment.time_left.map(|left| left.time_s),
            best_repair: view.best_repair().map(|(part, _)| part),
            parts: view,
        }
    }
}

fn critical<S: Serializer>(view: &PlantView<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(view.critical())
}

/// The plant's own parts that are in use, and any other of which something is known.
fn parts<S: Serializer>(view: &PlantView<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    let is_listed = |part: &PartView<'_>| {
        let is_idle = part.bears_on_disconnection
            && !part.bears_on_position
            && !view.model.uses_disconnection;
        !is_idle && (part.index.is_some() || part.name == EDS || part.state.is_some())
    };
    serializer.collect_seq(view.parts().filter(is_listed).map(|part| {
        let report =
            view.live.reports.latest(part.name).filter(|report| Some(report.state) == part.state);
        PartPayload {
            name: part.name,
            group: part.index.map_or(OTHER_GROUP, |index| &view.model.tree.parts[index].group),
            state: part.state,
            source: report.map(|report| report.source.as_str()),
            by_hand: report.is_some_and(|report| report.by_hand),
            repair_gain: view.repair_gain(part),
        }
    }))
}
