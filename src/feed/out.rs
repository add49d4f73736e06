//! Where the readers put what they find, and how it is dated.

use leadtime_base::{Name, Time};

use crate::command::Request;
use crate::limits;
use crate::message::{DecodeSettings, Decoded, Message};
use crate::observation::Observation;
use crate::reject::Cause;
use crate::sources::{Origin, Sources};

/// Where the readers of one message put what they find.
pub(super) struct Out<'a> {
    pub message: &'a Message<'a>,
    pub time: Time,
    pub feed: &'a str,
    /// The device on the feed that is being read.
    pub origin: Origin,
    pub sources: &'a mut Sources,
    pub settings: DecodeSettings<'a>,
    pub sink: &'a mut dyn FnMut(Decoded<'_>, bool),
}

impl Out<'_> {
    pub fn observe(&mut self, mut observation: Observation) {
        let now = self.message.time;
        let device = self.sources.name(self.feed, &self.origin, &observation, now, self.settings);
        let source = device.as_deref().unwrap_or(self.feed);
        match &mut observation {
            Observation::Ship(report) => report.source = Name::new(source),
            Observation::Radar(report) => report.source = Name::new(source),
            _ => {}
        }
        (self.sink)(Decoded::Observed { time: self.time, source, observation }, false);
    }

    /// For what a device only passes on, and so must not take the name of the sensor that measures it.
    pub fn observe_as_feed(&mut self, observation: Observation) {
        (self.sink)(Decoded::Observed { time: self.time, source: self.feed, observation }, false);
    }

    pub fn withhold(&mut self, observation: Observation) {
        (self.sink)(Decoded::Observed { time: self.time, source: self.feed, observation }, true);
    }

    pub fn request(&mut self, request: Request) {
        (self.sink)(Decoded::Request(request), false);
    }

    pub fn reject(&mut self, cause: Cause) {
        (self.sink)(Decoded::Rejected(cause), false);
    }

    pub fn is_retained(&self) -> bool {
        self.message.retained
    }

    /// Dates what follows by the payload's time. A sender's clock that runs ahead is not followed.
    pub fn date(&mut self, stated: Option<Time>) -> Result<(), Cause> {
        self.date_within(stated, limits::CLOCK_LEAD_S)?;
        self.time = self.time.min(self.message.time);
        Ok(())
    }

    pub fn date_within(&mut self, stated: Option<Time>, ahead_s: f64) -> Result<(), Cause> {
        self.time = match stated {
            None if self.message.retained => return Err(Cause::Retained),
            None => self.message.time,
            Some(time) if time.since(self.message.time) > ahead_s => return Err(Cause::FutureTime),
            Some(time) => time,
        };
        Ok(())
    }
}
