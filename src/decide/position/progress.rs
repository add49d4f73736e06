//! What the crew has told us of its response.

use serde::{Deserialize, Serialize};

use crate::base::{Time, Word};
use crate::feed::ActionStatus;
use crate::risk::sequence::Sequence;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Get ready to disconnect.
    Prepare,
    /// Regain control of the unit's position.
    Recover,
    Disconnect,
}

impl Action {
    pub const ALL: [Action; 3] = [Action::Prepare, Action::Recover, Action::Disconnect];

    pub fn named(name: &str) -> Option<Action> {
        Action::ALL.into_iter().find(|action| action.word() == name)
    }

    pub fn word(self) -> Word {
        Word::new(match self {
            Action::Prepare => "prepare",
            Action::Recover => "recover",
            Action::Disconnect => "disconnect",
        })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Progress {
    pub acknowledged: bool,
    /// The latest report on each action.
    reports: [Option<(Time, ActionStatus)>; Action::ALL.len()],
}

impl Progress {
    pub fn note(&mut self, now: Time, action: Action, status: ActionStatus) {
        // A repeated report does not start the action's clock again.
        if self.status(action) != Some(status) {
            self.reports[action as usize] = Some((now, status));
        }
    }

    pub fn forget_before(&mut self, time: Time) {
        for report in &mut self.reports {
            report.take_if(|(reported, _)| *reported < time);
        }
    }

    pub fn status(&self, action: Action) -> Option<ActionStatus> {
        self.reports[action as usize].map(|(_, status)| status)
    }

    pub fn failed(&self, action: Action) -> bool {
        self.status(action) == Some(ActionStatus::Failed)
    }

    pub fn riser_is_free(&self) -> bool {
        self.status(Action::Disconnect) == Some(ActionStatus::Succeeded)
    }

    pub fn disconnecting_since(&self) -> Option<Time> {
        let (since, status) = self.reports[Action::Disconnect as usize]?;
        (status == ActionStatus::Started).then_some(since)
    }

    /// Started, or said to have succeeded: only the fixes can show that it has.
    pub fn is_recovering(&self) -> bool {
        self.status(Action::Recover).is_some() && !self.failed(Action::Recover)
    }

    /// How many steps of the sequence are behind the crew.
    pub fn steps_done(&self, sequence: &Sequence) -> usize {
        let responding = [Action::Recover, Action::Disconnect].map(|action| self.status(action));
        if self.is_recovering() {
            sequence.step_names().count()
        } else if self.acknowledged || responding != [None, None] {
            sequence.detected()
        } else {
            0
        }
    }
}
