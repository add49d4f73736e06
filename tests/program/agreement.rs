//! Checks a run's outputs against each other: one deadline everywhere, and no order reversed.

use std::collections::BTreeMap;

use leadtime::replay::Timeline;
use leadtime_advice::Stance;
use leadtime_advice::alert::{Change, ChangeKind};
use leadtime_base::{Id, Time, Word};
use leadtime_engine::message::{Encoder, Mode, PANEL_TOPIC};
use leadtime_engine::{AnyThreat, Event};

pub struct Agreement {
    run: String,
    encoder: Encoder,
    timeline: Timeline,
    alerts: BTreeMap<Id, Option<Time>>,
    /// The latest threat that calls for an alert, whose change must follow at once.
    pending: Option<(Id, Option<Time>)>,
    /// The orders since each alert became a warning, with when each was given.
    orders: BTreeMap<Id, Vec<(Word, Time)>>,
}

impl Agreement {
    pub fn new(run: String) -> Agreement {
        Agreement {
            run,
            encoder: Encoder::new(Mode::Replay),
            timeline: Timeline::default(),
            alerts: BTreeMap::new(),
            pending: None,
            orders: BTreeMap::new(),
        }
    }

    pub fn note(&mut self, time: Time, event: Event<'_>) {
        match event {
            Event::Threat(threat) => {
                self.finish();
                self.pending = threat.urgency.map(|_| (threat.id, threat.advice.deadline));
                self.check_threat(threat);
                self.check_order(threat);
            }
            Event::Alert(change) => {
                self.alerts.insert(change.alert.id, change.alert.deadline);
                self.check_words(time, change);
            }
            _ => {}
        }
    }

    pub fn finish(&mut self) {
        if let Some((id, deadline)) = self.pending.take() {
            assert_eq!(self.alerts.get(&id), Some(&deadline), "{}: {id}", self.run);
        }
    }

    fn check_threat(&self, threat: &AnyThreat) {
        let advice = &threat.advice;
        assert_eq!(
            advice.decide_in_s,
            advice.deadline.map(|deadline| deadline.since(threat.time).max(0.0))
        );
        if let Some(deadline) = advice.deadline.filter(|deadline| *deadline > threat.time) {
            let step = advice.plan.iter().find(|step| Some(step.action) == advice.deadline_for);
            assert_eq!(step.unwrap().deadline, Some(deadline), "{}", self.run);
            let says_otherwise = advice.text.contains(" by ")
                && !advice.text.contains(&format!(" by {} UTC", deadline.clock_exact()));
            assert!(!says_otherwise, "{}: {deadline} in {}", self.run, advice.text);
        }
    }

    fn check_order(&mut self, threat: &AnyThreat) {
        let orders = self.orders.entry(threat.id).or_default();
        let order = threat.advice.action.filter(|_| threat.advice.stance == Stance::Act);
        let last = orders.last().copied();
        match order {
            Some(order) if last.is_some_and(|(action, _)| action == order) => {}
            Some(order) => {
                let returns = orders.iter().any(|(action, _)| *action == order);
                assert!(!returns, "{}: {order} again after {orders:?}", self.run);
                orders.push((order, threat.time));
            }
            None => {
                let too_soon = last.is_some_and(|(_, given)| threat.time.since(given) < 10.0);
                assert!(!too_soon, "{}: {last:?} is withdrawn at {}", self.run, threat.time);
                if threat.urgency.is_none() {
                    orders.clear();
                }
            }
        }
    }

    /// The bridge alert panel and the terminal.
    fn check_words(&mut self, time: Time, change: &Change) {
        let (mut sentences, mut lines) = (String::new(), String::new());
        self.encoder.encode(time, Event::Alert(change), &mut |message| {
            if message.topic == PANEL_TOPIC {
                sentences += str::from_utf8(message.payload).unwrap();
            }
        });
        self.timeline.tell(time, Event::Alert(change), &mut lines);
        let Some(deadline) = change.alert.deadline.filter(|deadline| *deadline > time) else {
            return;
        };
        let by = format!("by {}", deadline.clock_exact());
        assert!(sentences.contains(&format!("{by} ")), "{}: {by} is not in {sentences}", self.run);
        if matches!(change.kind, ChangeKind::Raised | ChangeKind::Escalated)
            && change.alert.priority == change.called_for
        {
            let words = lines.split_whitespace().collect::<Vec<_>>().join(" ");
            assert!(words.contains(&format!("{by} UTC")), "{}: {by} is not in {lines}", self.run);
        }
    }
}
