//! Feed simulators: the truth that the forecasts are tested against. They share no motion code with them.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

pub mod iceberg;
mod nmea;
mod noise;
pub mod scenario;
pub mod ship;
mod simulation;
pub mod unit;

pub use nmea::sentence;
pub use simulation::Simulation;

use leadtime_base::{Frame, Time};

leadtime_base::checked_number!(Degrees(f64), 0, 360, "an angle from 0 to 360 degrees");

/// One thing in a scenario: it moves, and its sensors report as real ones do.
pub trait Actor {
    /// Moves on by one second, to `now`, and sends each message that falls due, with a topic such as `in/nmea/ais`.
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str));
}
