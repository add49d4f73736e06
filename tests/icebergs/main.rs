//! Icebergs, from a sighting to the advice.

#[path = "../support/mod.rs"]
mod support;

mod actions;
mod advice;
mod ageing;
mod bridge;
mod chances;
mod deciding;
mod drift;
mod encounters;
mod housekeeping;
mod real_tracks;
mod under_way;
