//! Publishes the plant when it changes, and keeps its alerts in step.

use leadtime_advice::alert::{AlertState, Condition, Priority, Subject};
use leadtime_base::Id;
use leadtime_feed::{Label, PartState};
use leadtime_position::advice::DEAD_BELOW;

use super::view::{PlantView, Redundancy};
use crate::event::{Event, Output};
use crate::notifier::Notifier;
use crate::setup::Setup;
use crate::state::State;

const REDUNDANCY_ID: &str = "plant-redundancy";
const DISCONNECTION_ID: &str = "plant-disconnection";
const UNKNOWN_ID: &str = "plant-unknown";
const CONFLICT_ID: &str = "plant-conflict";

/// The weather's load is published again when it has moved by this share.
const LOAD_TOLERANCE: f64 = 0.1;
/// A fault that leaves less than this share of the disconnection's usual chance is a warning.
const IMPAIRED_BELOW: f64 = 0.8;
/// After a restart the weather's load takes a few fixes to be known again.
const WARMING_S: f64 = 10.0;

pub(crate) fn announce(setup: &Setup, state: &mut State, out: &mut dyn Output) {
    let is_watched = state.surroundings.place.watched_site(&setup.settings.site).is_some();
    let State { now, started, plant, threats, alerts, .. } = state;
    let load_n = plant.assessment.load.filter(|load| load.is_measured).map(|load| load.median_n());
    let is_due = !plant.assessment.is_published
        || match (load_n, plant.assessment.published_load_n) {
            (Some(load_n), Some(told_n)) => (load_n - told_n).abs() > LOAD_TOLERANCE * told_n,
            (load_n, told_n) => load_n != told_n,
        };
    if is_due {
        plant.assessment.is_published = true;
        plant.assessment.published_load_n = load_n;
    }
    let Some(view) = PlantView::of(&setup.live, plant) else { return };
    if is_due {
        out.emit(*now, Event::Plant(Some(view)));
    }

    let is_warming =
        load_n.is_none() && now.since(*started) < WARMING_S && alerts.is_unconfirmed(REDUNDANCY_ID);
    let notifier = &mut Notifier { now: *now, threats, alerts, out };
    let failures =
        view.position_faults().filter(|part| part.state == Some(PartState::Failed)).count();
    if !is_warming {
        let condition = redundancy(view).filter(|_| is_watched);
        let is_worse = failures > view.assessment.alerted_failures
            && !notifier.alerts.is_unconfirmed(REDUNDANCY_ID);
        let is_accepted = notifier.alerts.get(REDUNDANCY_ID).is_some_and(|alert| {
            alert.state == AlertState::Acknowledged && alert.priority > Priority::Caution
        });
        // What was acknowledged was the plant before this failure.
        if is_worse && is_accepted {
            notifier.end(REDUNDANCY_ID);
        }
        keep(notifier, REDUNDANCY_ID, condition);
    }
    keep(notifier, DISCONNECTION_ID, disconnection(view).filter(|_| is_watched));
    let unknown = view.unresolved_text().map(|text| caution(UNKNOWN_ID, "Plant unknown", &text));
    keep(notifier, UNKNOWN_ID, unknown.filter(|_| is_watched));
    let text = "The evidence on the plant's network cannot all hold, so the risk shown leaves it out. Withdraw one finding.";
    keep(
        notifier,
        CONFLICT_ID,
        view.assessment.is_in_conflict.then(|| caution(CONFLICT_ID, "Plant conflict", text)),
    );
    plant.assessment.alerted_failures = failures;
}

/// A reload has taken the plant away.
pub(crate) fn withdraw(state: &mut State, out: &mut dyn Output) {
    out.emit(state.now, Event::Plant(None));
    let mut notifier = state.notifier(out);
    [REDUNDANCY_ID, DISCONNECTION_ID, UNKNOWN_ID, CONFLICT_ID]
        .into_iter()
        .for_each(|id| notifier.end(id));
}

fn keep(notifier: &mut Notifier<'_>, id: &str, condition: Option<Condition>) {
    match condition {
        Some(condition) => notifier.hold(&condition),
        None => notifier.end(id),
    }
}

fn caution(id: &str, title: &str, text: &str) -> Condition {
    Condition::new(Id::new(id), Subject::Plant, Priority::Caution, title, text)
}

fn warning(id: &str, title: &str, text: &str, action: &str) -> Condition {
    Condition {
        priority: Priority::Warning,
        action: Some(Label::new(action)),
        is_order: true,
        ..caution(id, title, text)
    }
}

fn redundancy(view: PlantView<'_>) -> Option<Condition> {
    let has_fault = view.position_faults().next().is_some();
    // A shipped plant that nobody feeds says nothing of this unit.
    if view.model.is_default && view.live.reports.is_empty() && !has_fault && !view.is_dp_degraded()
    {
        return None;
    }
    let text = || view.redundancy_text();
    Some(match view.redundancy() {
        Redundancy::Whole => return None,
        Redundancy::Reduced => caution(REDUNDANCY_ID, "Plant fault", &text()),
        Redundancy::Lost if has_fault && view.critical().next().is_some() => {
            warning(REDUNDANCY_ID, "Redundancy lost", &text(), "repair")
        }
        Redundancy::Lost => caution(REDUNDANCY_ID, "Redundancy lost", &text()),
        Redundancy::Overwhelmed => warning(REDUNDANCY_ID, "Cannot hold", &text(), "prepare"),
    })
}

fn disconnection(view: PlantView<'_>) -> Option<Condition> {
    let (text, works) = (view.disconnection_text()?, view.live.condition.disconnection_works?);
    Some(if works < DEAD_BELOW {
        warning(DISCONNECTION_ID, "Disconnect dead", &text, "make-safe")
    } else if works < IMPAIRED_BELOW * view.model.sequence_works {
        warning(DISCONNECTION_ID, "Disconnect weak", &text, "repair")
    } else {
        caution(DISCONNECTION_ID, "Disconnect weak", &text)
    })
}
