//! Timestamped inputs in, events and published messages out. It knows no clock, file, socket or thread.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod blind;
mod clock_faults;
mod commands;
mod crew;
mod declared;
mod engine;
mod event;
mod fault;
mod handover;
pub mod message;
pub mod network;
mod notifier;
mod observations;
mod order;
mod pace;
mod picture;
pub mod plant;
mod request_log;
mod restart;
mod sensors;
mod setup;
mod site_change;
mod state;
pub mod stored;
mod threat_list;
mod threats;
mod traffic;
mod untrusted;

pub use engine::{Engine, FAULT_TOPIC, SETUP_TOPIC, STATE_TOPIC, TAKE_OVER_TOPIC, TICK_TOPIC};
pub use event::{Answer, Event, Output};
pub use fault::FaultReport;
pub use handover::TakeOver;
pub use picture::{FeedStatus, Health, Picture};
pub use restart::{Boot, ClockReading, LEAST_STEP_S, Restart};
pub use setup::Setup;
pub use state::State;
pub use threats::{AnyThreat, Detail};
