//! Publishes what the watches find, and keeps the alerts in step with it.

use leadtime_advice::Stance;
use leadtime_advice::alert::{AlertList, Condition, Description, Title};
use leadtime_advice::threat::ThreatDetail;
use leadtime_advice::watch::Findings;
use leadtime_base::{Id, Quality, Time};
use leadtime_feed::Label;

use crate::event::{Event, Output};
use crate::threat_list::{ThreatList, ThreatSummary};
use crate::threats::{AnyThreat, Detail};

pub(crate) struct Notifier<'a> {
    pub now: Time,
    pub threats: &'a mut ThreatList,
    pub alerts: &'a mut AlertList,
    pub out: &'a mut dyn Output,
}

impl Notifier<'_> {
    pub fn hold(&mut self, condition: &Condition) {
        self.alerts.hold(self.now, condition, &mut |change| {
            self.out.emit(change.time, Event::Alert(change))
        });
    }

    pub fn end(&mut self, id: &str) {
        self.alerts
            .end(self.now, id, &mut |change| self.out.emit(change.time, Event::Alert(change)));
    }
}

impl Findings<Detail> for Notifier<'_> {
    fn assessed(&mut self, threat: AnyThreat) {
        let advice = &threat.advice;
        let (id, subject) = (threat.id, threat.detail.subject());
        let deadline = advice.deadline;
        let time_is_short = threat.time_is_short();
        let stake = advice.ignore_cost.unwrap_or(0.0);
        let (urgency, p_limit, p_accident) = (threat.urgency, threat.p_limit, threat.p_accident);
        self.threats.post(ThreatSummary {
            id,
            subject,
            urgency,
            p_limit,
            p_accident,
            deadline,
            time_is_short,
            stake,
        });
        self.out.emit(self.now, Event::Threat(&threat));
        match urgency {
            Some(priority) => {
                let text = Description::of(format_args!("{} {}", advice.text, advice.reason));
                let action = advice.action.map(|action| Label::new(&action));
                let text = Description::new(text.trim_end());
                self.hold(&Condition {
                    id,
                    subject,
                    priority,
                    title: Title::new(threat.detail.title(priority, threat.quality)),
                    text,
                    action,
                    is_order: advice.stance == Stance::Act,

                    deadline,
                    deadline_for: advice.deadline_for,
                    imminent: advice.imminent,
                    time_is_short,
                });
            }
            // Not knowing is no reason to let go of an alert from before a restart.
            None if threat.quality != Quality::Good && self.alerts.is_unconfirmed(&id) => {}
            None => self.end(&id),
        }
    }

    fn ended(&mut self, id: &Id) {
        if self.threats.remove(id) {
            self.out.emit(self.now, Event::ThreatEnded(id));
        }
        self.end(id);
    }
}
