//! The threats that stand, and the step from a threat's assessment to its alert.

use serde::{Deserialize, Serialize};

use super::threat::{Detail, Threat};
use super::watch::Findings;
use super::{Event, Output};
use crate::alert::{Book, Description, Priority, Situation, Subject, Title};
use crate::base::{Id, Quality, Time};
use crate::feed::Label;

/// What is kept of a published threat.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Standing {
    pub id: Id,
    pub subject: Subject,
    pub urgency: Option<Priority>,
    pub p_limit: Option<f64>,
    pub p_accident: Option<f64>,
    pub deadline: Option<Time>,
    /// The expected cost of doing nothing.
    pub stake: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Board {
    /// In order of id.
    threats: Vec<Standing>,
    #[serde(skip)]
    raised: bool,
}

impl Board {
    pub fn threats(&self) -> &[Standing] {
        &self.threats
    }

    /// Whether a threat's urgency has risen since the last call.
    pub fn take_raised(&mut self) -> bool {
        std::mem::take(&mut self.raised)
    }

    fn find(&self, id: &Id) -> Result<usize, usize> {
        self.threats.binary_search_by(|standing| standing.id.cmp(id))
    }

    fn post(&mut self, standing: Standing) {
        let before = match self.find(&standing.id) {
            Ok(index) => std::mem::replace(&mut self.threats[index], standing).urgency,
            Err(index) => {
                self.threats.insert(index, standing);
                None
            }
        };
        self.raised |= standing.urgency > before;
    }
}

/// Publishes findings and keeps the alerts in step with them.
pub(super) struct Desk<'a> {
    pub now: Time,
    pub board: &'a mut Board,
    pub alerts: &'a mut Book,
    pub out: &'a mut dyn Output,
}

impl Desk<'_> {
    pub fn hold(&mut self, situation: &Situation) {
        self.alerts.hold(self.now, situation, &mut |change| {
            self.out.emit(change.time, Event::Alert(change))
        });
    }

    pub fn end(&mut self, id: &str) {
        self.alerts
            .end(self.now, id, &mut |change| self.out.emit(change.time, Event::Alert(change)));
    }
}

impl Findings for Desk<'_> {
    fn assessed(&mut self, threat: &Threat) {
        let advice = &threat.advice;
        let (id, subject) = (threat.id, subject(threat));
        let deadline = advice.decide_in_s.map(|seconds| threat.time.plus(seconds));
        let stake = advice.ignore_cost.unwrap_or(0.0);
        let (urgency, p_limit, p_accident) = (threat.urgency, threat.p_limit, threat.p_accident);
        self.board.post(Standing { id, subject, urgency, p_limit, p_accident, deadline, stake });
        self.out.emit(self.now, Event::Threat(threat));
        match urgency {
            Some(priority) => {
                let text = Description::of(format_args!("{} {}", advice.text, advice.reason));
                let action = advice.action.map(|action| Label::new(&action));
                let text = Description::new(text.trim_end());
                self.hold(&Situation {
                    id,
                    subject,
                    priority,
                    title: title(threat),
                    text,
                    action,
                    deadline,
                    deadline_for: advice.deadline_for,
                });
            }
            // Not knowing is no reason to let go of an alert from before a restart.
            None if threat.quality != Quality::Good && self.alerts.is_unconfirmed(&id) => {}
            None => self.end(&id),
        }
    }

    fn ended(&mut self, id: &Id) {
        if let Ok(index) = self.board.find(id) {
            self.board.threats.remove(index);
            self.out.emit(self.now, Event::ThreatEnded(id));
        }
        self.end(id);
    }
}

fn subject(threat: &Threat) -> Subject {
    match threat.detail {
        Detail::Position(_) => Subject::Position,
        Detail::Ship(_) => Subject::Ship,
        Detail::Iceberg(_) => Subject::Iceberg,
    }
}

fn title(threat: &Threat) -> Title {
    Title::new(match (&threat.detail, threat.urgency, threat.quality) {
        (Detail::Position(_), Some(Priority::Caution), _) => "Position margin",
        (Detail::Position(_), ..) => "Position loss",
        (Detail::Ship(_), _, Quality::Good) => "Collision risk",
        (Detail::Ship(_), ..) => "Lost ship",
        (Detail::Iceberg(_), ..) => "Iceberg",
    })
}
