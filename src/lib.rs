//! The inside of the `leadtime` program.
//!
//! **Internal: this is not an API.** The modules are public only so that the project's own tests and
//! benchmarks can reach them, and any of them may change in any release. The supported interface is
//! the command line, the settings, the MQTT topics and the web routes.

#![doc(hidden)]
#![forbid(unsafe_code)]
// A layer has no clock, file, socket or unseeded randomness unless it is allowed them below.
#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod cli;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod config;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod hindcast;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod logs;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod replay;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod report;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod service;
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
#[path = "../simulators/mod.rs"]
pub mod simulators;

pub mod alert;
pub mod base;
pub mod decide;
pub mod engine;
pub mod feed;
pub mod forecast;
pub mod message;
pub mod risk;
pub mod track;
