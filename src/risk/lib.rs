//! Risk models and their file formats. Nothing here knows about ships, icebergs or the time of day.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

pub mod controls;
pub mod crew;
pub mod evidence;
pub mod foreign;
mod graphviz;
pub mod hybrid;
pub mod navigator;
pub mod network;
pub mod plant;
pub mod sequence;
pub mod tree;
mod written;
mod xml;
