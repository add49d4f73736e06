//! Feed simulators: the truth that the forecasts are tested against. They share no motion code with them.

pub mod iceberg;
pub mod scenario;
pub mod ship;
pub mod unit;

use crate::base::{Frame, Time};

/// One thing in a scenario: it moves, and its sensors report as real ones do.
pub trait Actor {
    /// Moves on by one second, to `now`, and sends each message that falls due, with a topic such as `in/nmea/ais`.
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str));
}

/// Wraps a sentence's body, such as `HEHDT,90.0,T`, in its start character and checksum.
pub fn sentence(start: char, body: std::fmt::Arguments<'_>) -> String {
    let body = body.to_string();
    format!("{start}{body}*{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte))
}
