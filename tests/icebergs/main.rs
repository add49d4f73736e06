//! Icebergs, from a sighting to the advice.

#[path = "../support/mod.rs"]
mod support;

mod real_tracks;
