//! What the crew has told us of its response.

use leadtime_base::{Time, Word};
use leadtime_feed::ActionStatus;
use leadtime_picture::Profile;
use leadtime_risk::sequence::Sequence;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PositionAction {
    /// Get ready to disconnect.
    Prepare,
    /// Regain control of the unit's position.
    Recover,
    /// Let go of the well. Alongside, its place is taken by pulling off under manual control.
    Disconnect,
}

/// What the unit holds position for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Duty {
    #[default]
    Well,
    Alongside,
}

impl Duty {
    pub fn of(profile: Profile) -> Duty {
        if profile == Profile::Alongside { Duty::Alongside } else { Duty::Well }
    }
}

impl PositionAction {
    pub const ALL: [PositionAction; 3] =
        [PositionAction::Prepare, PositionAction::Recover, PositionAction::Disconnect];

    pub fn named(name: &str, duty: Duty) -> Option<PositionAction> {
        PositionAction::ALL.into_iter().find(|action| action.word(duty) == name)
    }

    pub fn word(self, duty: Duty) -> Word {
        Word::new(match self {
            PositionAction::Prepare => "prepare",
            PositionAction::Recover => "recover",
            PositionAction::Disconnect if duty == Duty::Alongside => "pull-off",
            PositionAction::Disconnect => "disconnect",
        })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CrewProgress {
    pub acknowledged: bool,
    /// The latest report on each action.
    reports: [Option<(Time, ActionStatus)>; PositionAction::ALL.len()],
}

impl CrewProgress {
    pub fn note(&mut self, now: Time, action: PositionAction, status: ActionStatus) {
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

    pub fn report(&self, action: PositionAction) -> Option<(Time, ActionStatus)> {
        self.reports[action as usize]
    }

    pub fn status(&self, action: PositionAction) -> Option<ActionStatus> {
        self.reports[action as usize].map(|(_, status)| status)
    }

    pub fn failed(&self, action: PositionAction) -> bool {
        self.status(action) == Some(ActionStatus::Failed)
    }

    pub fn riser_is_free(&self) -> bool {
        self.status(PositionAction::Disconnect) == Some(ActionStatus::Succeeded)
    }

    pub fn disconnecting_since(&self) -> Option<Time> {
        let (since, status) = self.reports[PositionAction::Disconnect as usize]?;
        (status == ActionStatus::Started).then_some(since)
    }

    /// Started, or said to have succeeded: only the fixes can show that it has.
    pub fn is_recovering(&self) -> bool {
        self.status(PositionAction::Recover).is_some() && !self.failed(PositionAction::Recover)
    }

    /// How many steps of the sequence are behind the crew.
    pub fn steps_done(&self, sequence: &Sequence) -> usize {
        let responding =
            [PositionAction::Recover, PositionAction::Disconnect].map(|action| self.status(action));
        if self.is_recovering() {
            sequence.step_names().count()
        } else if self.acknowledged || responding != [None, None] {
            sequence.detected()
        } else {
            0
        }
    }
}
