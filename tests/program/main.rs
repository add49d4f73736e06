//! The commands as a user runs them, without a broker of their own.

mod demo;
mod layers;
mod replay;
mod report;
mod scenarios;
mod settings;
#[path = "../support/mod.rs"]
mod support;
mod usage;
