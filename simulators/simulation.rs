//! A scenario under way: its actors, stepped second by second.

use leadtime_base::{Frame, Span, Time};
use leadtime_feed::Message;

use crate::Actor;

pub struct Simulation {
    actors: Vec<Box<dyn Actor + Send>>,
    site: Frame,
    next: Time,
    end: Time,
}

impl Simulation {
    pub(super) fn new(
        actors: Vec<Box<dyn Actor + Send>>,
        site: Frame,
        start: Time,
        duration: Span,
    ) -> Simulation {
        Simulation { actors, site, next: start, end: start.plus(duration.seconds()) }
    }

    /// The time of the next step, or `None` when the scenario is over.
    pub fn next_time(&self) -> Option<Time> {
        (self.next <= self.end && self.next < Time::MAX).then_some(self.next)
    }

    /// Sends each second's messages when the clock reaches it, to the scenario's end or the first failure.
    pub fn run<E>(
        mut self,
        mut wait_for: impl FnMut(Time),
        mut send: impl FnMut(&Message<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut outcome = Ok(());
        while let Some(time) = self.next_time().filter(|_| outcome.is_ok()) {
            wait_for(time);
            self.step(&mut |message| {
                if outcome.is_ok() {
                    outcome = send(message);
                }
            });
        }
        outcome
    }

    /// Sends the messages of one second.
    pub fn step(&mut self, send: &mut dyn FnMut(&Message<'_>)) {
        let time = self.next;
        for actor in &mut self.actors {
            actor.step(time, &self.site, &mut |topic, payload| {
                send(&Message { time, topic, payload: payload.as_bytes(), retained: false })
            });
        }
        self.next = time.plus(1.0);
    }
}
