//! Where the readers put what they find, and how it is dated.

use leadtime_base::{Name, Time};

use crate::clocks::{Clocks, Dating, Stamped};
use crate::command::Request;
use crate::limits;
use crate::message::{DecodeSettings, Decoded, Message, Provenance};
use crate::observation::Observation;
use crate::reject::Cause;
use crate::source_settings::Lag;
use crate::sources::{Origin, Sources};

/// Where the readers of one message put what they find.
pub(super) struct Out<'a> {
    pub message: &'a Message<'a>,
    pub time: Time,
    pub feed: &'a str,
    /// The device on the feed that is being read.
    pub origin: Origin,
    pub provenance: Provenance,
    pub sources: &'a mut Sources,
    pub clocks: &'a mut Clocks,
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
        self.give(source, self.provenance, observation, false);
    }

    /// For what a device only passes on, and so must not take the name of the sensor that measures it.
    pub fn relay(&mut self, observation: Observation) {
        let provenance = Provenance { is_relayed: true, ..self.provenance };
        self.give(self.feed, provenance, observation, false);
    }

    pub fn withhold(&mut self, observation: Observation) {
        self.give(self.feed, self.provenance, observation, true);
    }

    fn give(
        &mut self,
        source: &str,
        provenance: Provenance,
        observation: Observation,
        is_withheld: bool,
    ) {
        let observed = Decoded::Observed { time: self.time, source, provenance, observation };
        (self.sink)(observed, is_withheld);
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

    /// Dates what follows by a stamp that should be of this moment, and learns the sender's clock from it.
    pub fn date_live(&mut self, stated: Option<Time>, stamped: Stamped) -> Result<(), Cause> {
        let now = self.message.time;
        if let Some(stamp) = stated.filter(|_| !self.is_retained()) {
            self.clocks.of(self.feed, self.origin.label, stamped).learn(now, now.since(stamp));
        }
        self.date_by_known_clock(stated, stamped)
    }

    /// The same for a stamp that may rightly be old, and so teaches nothing.
    pub fn date_by_known_clock(
        &mut self,
        stated: Option<Time>,
        stamped: Stamped,
    ) -> Result<(), Cause> {
        self.provenance = Provenance::default();
        let Some(stamp) = stated else { return self.date(None) };
        let set = self.origin.settings(self.feed, self.settings).and_then(|source| source.lag);
        let Some(lag_s) = self.clocks.of(self.feed, self.origin.label, stamped).lag_s() else {
            let is_arrival_better = set == Some(Lag::Clock) && !self.is_retained();
            return self.date(stated.filter(|_| !is_arrival_better));
        };
        self.provenance.clock_offset_s = Some(0.0 - lag_s);
        self.provenance.dating = Dating::of(lag_s, stamped, set);
        let is_corrected = self.provenance.dating != Dating::AsStamped;
        self.date(Some(if is_corrected { stamp.plus(lag_s) } else { stamp }))
    }

    /// Dates what follows by the payload's time, but no later than its arrival.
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
