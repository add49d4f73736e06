//! The `leadtime` program: its commands, and the replay, hindcast and report behind them.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release. The supported
//! interface is the command line, the settings, the MQTT topics and the web routes.

#![doc(hidden)]

pub mod cli;
pub mod hindcast;
pub mod replay;
pub mod report;
pub mod review;
