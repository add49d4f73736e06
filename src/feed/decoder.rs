//! One message in; observations, requests and rejects out.

use serde::{Deserialize, Serialize};

use super::ais::Fragments;
use super::own::OwnShip;
use super::{Cause, Input, Observation, Request, json, limits, nmea};
use crate::base::Time;
use crate::config::Settings;

#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    /// When it arrived.
    pub time: Time,
    /// Relative to the site.
    pub topic: &'a str,
    pub payload: &'a [u8],
    pub retained: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the hot path")]
pub enum Decoded<'a> {
    /// `time` is that of the payload's JSON, or else the arrival. Only weather is dated after its arrival.
    Observed {
        time: Time,
        source: &'a str,
        observation: Observation,
    },
    Request(Request),
    Rejected(Cause),
}

/// What must be remembered from one message to the next.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Decoder {
    pub(super) fragments: Fragments,
    pub(super) own: OwnShip,
    pub(super) signalk: json::SignalkMemory,
}

impl Decoder {
    pub fn decode(
        &mut self,
        message: &Message<'_>,
        settings: &Settings,
        sink: &mut dyn FnMut(Decoded<'_>),
    ) {
        self.decode_all(message, settings, &mut |decoded, is_withheld| {
            if !is_withheld {
                sink(decoded);
            }
        });
    }

    /// Also gives, marked `true`, what is sound and yet not for the engine: a transponder's reports of
    /// itself, and a compass while there is a gyro.
    pub fn decode_all(
        &mut self,
        message: &Message<'_>,
        settings: &Settings,
        sink: &mut dyn FnMut(Decoded<'_>, bool),
    ) {
        let Some((input, source)) = Input::of(message.topic) else {
            return sink(Decoded::Rejected(Cause::UnknownTopic), false);
        };
        if message.payload.len() > limits::MESSAGE_BYTES {
            return sink(Decoded::Rejected(Cause::TooLarge), false);
        }
        let payload = message.payload.strip_prefix(b"\xef\xbb\xbf").unwrap_or(message.payload);
        let payload = payload.trim_ascii();
        let out = &mut Out { message, time: message.time, source, settings, sink };
        match input {
            // An empty payload only clears a retained message.
            _ if payload.is_empty() => {}
            Input::Panel => nmea::read_panel(payload, out),
            _ if input.is_request() => json::read_request(input, payload, out),
            Input::Nmea if message.retained => out.reject(Cause::Retained),
            Input::Nmea => nmea::read(self, payload, out),
            _ => json::read(self, input, payload, out),
        }
    }
}

/// Where the readers of one message put what they find.
pub(super) struct Out<'a> {
    message: &'a Message<'a>,
    pub time: Time,
    pub source: &'a str,
    pub settings: &'a Settings,
    sink: &'a mut dyn FnMut(Decoded<'_>, bool),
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
