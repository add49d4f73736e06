//! The inside of the `leadtime` program.
//!
//! **Internal: this is not an API.** The modules are public only so that the project's own tests and
//! benchmarks can reach them, and any of them may change in any release. The supported interface is
//! the command line, the settings, the MQTT topics and the web routes.

#![forbid(unsafe_code)]
// A layer has no clock, file, socket or unseeded randomness unless it is allowed them below.
#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod cli;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod config;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod hindcast;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod logs;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod replay;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod report;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
pub mod service;
#[doc(hidden)]
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
#[path = "../simulators/mod.rs"]
pub mod simulators;

#[doc(hidden)]
pub mod alert;
#[doc(hidden)]
pub mod base;
#[doc(hidden)]
pub mod decide;
#[doc(hidden)]
pub mod engine;
#[doc(hidden)]
pub mod feed;
#[doc(hidden)]
pub mod forecast;
#[doc(hidden)]
pub mod message;
#[doc(hidden)]
pub mod risk;
#[doc(hidden)]
pub mod track;
