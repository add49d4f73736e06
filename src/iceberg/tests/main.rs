//! Icebergs, from a sighting to the advice.

mod actions;
mod advice;
mod ageing;
mod bridge;
mod chances;

mod drift;
mod encounters;
mod housekeeping;

mod under_way;
