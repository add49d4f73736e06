//! One message in; observations, requests and rejects out.

use crate::own::OwnTransponder;
use serde::{Deserialize, Serialize};

use crate::clocks::Clocks;
use crate::memory::ReaderMemory;
use crate::message::{DecodeSettings, Decoded, Message, Provenance};
use crate::out::Out;
use crate::reject::Cause;
use crate::skipped::Skipped;
use crate::sources::{Origin, Sources};
use crate::topic::Input;
use crate::{forecast, json, limits, nmea};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Decoder {
    memory: ReaderMemory,
    sources: Sources,
    clocks: Clocks,
}

impl Decoder {
    pub fn own_transponder(&self) -> OwnTransponder {
        self.memory.own.transponder
    }

    pub fn skipped(&self) -> &Skipped {
        &self.memory.skipped
    }

    pub fn decode(
        &mut self,
        message: &Message<'_>,
        settings: DecodeSettings<'_>,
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
        settings: DecodeSettings<'_>,
        sink: &mut dyn FnMut(Decoded<'_>, bool),
    ) {
        let Some((input, feed)) = Input::of(message.topic) else {
            return sink(Decoded::Rejected(Cause::UnknownTopic), false);
        };
        if message.payload.len() > limits::MESSAGE_BYTES {
            return sink(Decoded::Rejected(Cause::TooLarge), false);
        }
        let payload = message.payload.strip_prefix(b"\xef\xbb\xbf").unwrap_or(message.payload);
        let payload = payload.trim_ascii();
        let out = &mut Out {
            message,
            time: message.time,
            feed,
            origin: Origin::default(),
            provenance: Provenance::default(),
            sources: &mut self.sources,
            clocks: &mut self.clocks,
            settings,
            sink,
        };
        match input {
            // An empty payload only clears a retained message.
            _ if payload.is_empty() => {}
            Input::Panel => nmea::read_panel(payload, out),
            Input::Plant => json::read_plant(payload, out),
            _ if input.is_request() => json::read_request(input, payload, out),
            Input::Nmea if message.retained => out.reject(Cause::Retained),
            Input::Nmea => nmea::read(&mut self.memory, payload, out),
            Input::Weather if forecast::is_forecast(payload) => forecast::read(payload, out),
            Input::Signalk => match Input::signalk_path(message.topic) {
                Some(path) => json::read_signalk_path(&mut self.memory, path, payload, out),
                None => json::read(&mut self.memory, input, payload, out),
            },
            _ => json::read(&mut self.memory, input, payload, out),
        }
    }
}
