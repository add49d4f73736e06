//! Runs the networks of the settings: evidence in; beliefs, the best decision and alerts out.

pub mod beliefs;
pub(crate) mod bindings;
pub(crate) mod live;
pub mod model;
pub(crate) mod names;
pub(crate) mod run;
pub(crate) mod tied;
pub(crate) mod wiring;
