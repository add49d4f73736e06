//! The present picture: the site, own unit, the chart, the weather and the health of the feeds.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

pub mod chart;
pub mod copies;
pub mod health;
pub mod lateness;
pub mod navigation;
pub mod own;
pub mod place;
pub mod plant;
pub mod receivers;
pub mod site;
pub mod stored;
mod surroundings;
pub mod unusable;
pub mod weather;

pub use site::Profile;
pub use surroundings::{Surroundings, Witness};
