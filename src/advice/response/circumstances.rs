//! What live advice must know besides the forecast: what has been done.

use arrayvec::ArrayVec;
use leadtime_base::{Time, Word};
use leadtime_feed::ActionStatus;
use serde::{Deserialize, Serialize};

use super::action::{ActionConditions, Attempt};
use super::model::ResponseModel;
use crate::stored::StoredAction;
use crate::{ActionOption, MOST_ACTIONS};

/// The actions reported for one threat. They are kept by name, so a reload cannot mix them up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ActionReports(ArrayVec<(Word, ActionStatus, Time), MOST_ACTIONS>);

impl ActionReports {
    pub fn store(&self) -> Vec<StoredAction> {
        self.0.iter().map(|&(action, status, time)| StoredAction { action, status, time }).collect()
    }

    pub fn restore(stored: &[StoredAction]) -> ActionReports {
        let mut progress = ActionReports::default();
        for report in stored {
            progress.report(report.action, report.status, report.time);
        }
        progress
    }

    /// A repeated report keeps its first time.
    pub fn report(&mut self, action: Word, status: ActionStatus, time: Time) {
        if self.of(&action).is_some_and(|(known, _)| known == status) {
            return;
        }
        self.0.retain(|(name, ..)| *name != action);
        if self.0.is_full() {
            self.0.remove(0);
        }
        self.0.push((action, status, time));
    }

    pub fn of(&self, action: &str) -> Option<(ActionStatus, Time)> {
        self.0.iter().find(|(name, ..)| *name == action).map(|&(_, status, time)| (status, time))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Circumstances<'a> {
    pub now: Time,
    pub progress: &'a ActionReports,
    pub conditions: ActionConditions,
    /// From this chance of an accident, something is done in time whatever it costs.
    pub never_tolerated: f64,
}

/// The model's actions, sorted by what has been reported of them.
pub(super) struct Remaining<'a> {
    /// Not yet tried, in the model's order.
    pub open: ArrayVec<Attempt<'a>, MOST_ACTIONS>,
    /// Started this many seconds ago, with the result still to come.
    under_way: ArrayVec<(Attempt<'a>, f64), MOST_ACTIONS>,
    /// Seconds until the results of those are known.
    pub result_in_s: Option<f64>,
    /// A success has been reported, and still holds.
    pub averted: bool,
}

impl<'a> Remaining<'a> {
    pub fn of(model: &'a ResponseModel, circumstances: &Circumstances<'_>) -> Remaining<'a> {
        let (open, under_way) = Default::default();
        let mut remaining = Remaining { open, under_way, result_in_s: None, averted: false };
        for action in &model.actions {
            let attempt = action.attempt(circumstances.conditions);
            let report = circumstances.progress.of(&action.name);
            match report.map(|(status, time)| (status, circumstances.now.since(time).max(0.0))) {
                None => remaining.open.push(attempt),
                Some((ActionStatus::Started, ago_s)) if ago_s < action.failure_known_after_s => {
                    remaining.under_way.push((attempt, ago_s));
                    let in_s = action.failure_known_after_s - ago_s;
                    remaining.result_in_s = Some(in_s.max(remaining.result_in_s.unwrap_or(0.0)));
                }
                Some((ActionStatus::Succeeded, ago_s)) if ago_s < action.protects_for_s => {
                    remaining.averted = true;
                }
                // An overdue result earns no credit: by now the track shows what the action did.
                Some(_) => {}
            }
        }
        remaining
    }

    /// The chance that what has been done will not stop an accident due in `in_s`.
    pub fn exposure(&self, in_s: f64) -> f64 {
        if self.averted {
            return 0.0;
        }
        self.under_way.iter().map(|(attempt, ago_s)| attempt.failure(in_s + ago_s)).product()
    }
}

impl Circumstances<'_> {
    /// Every action with its status, and no costs yet.
    pub(super) fn options(&self, model: &ResponseModel) -> ArrayVec<ActionOption, MOST_ACTIONS> {
        let option = |name: Word| ActionOption {
            action: name,
            status: self.progress.of(&name).map(|(status, _)| status),
            ..ActionOption::default()
        };
        model.actions.iter().map(|action| option(action.name)).collect()
    }
}
