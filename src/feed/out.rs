//! Where the readers put what they find, and how it is dated.

use leadtime_base::Time;

use crate::command::Request;
use crate::limits;
use crate::message::{DecodeSettings, Decoded, Message};
use crate::observation::Observation;
use crate::reject::Cause;

/// Where the readers of one message put what they find.
pub(super) struct Out<'a> {
    pub message: &'a Message<'a>,
    pub time: Time,
    pub source: &'a str,
    pub settings: DecodeSettings<'a>,
    pub sink: &'a mut dyn FnMut(Decoded<'_>, bool),
}

impl Out<'_> {
    pub fn observe(&mut self, observation: Observation) {
        (self.sink)(Decoded::Observed { time: self.time, source: self.source, observation }, false);
    }

    pub fn withhold(&mut self, observation: Observation) {
        (self.sink)(Decoded::Observed { time: self.time, source: self.source, observation }, true);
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
