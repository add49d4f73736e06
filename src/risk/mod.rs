//! Risk models and their file formats. Nothing here knows about ships, icebergs or the time of day.

pub mod crew;
pub mod hybrid;
pub mod navigator;
pub mod network;
pub mod sequence;
pub mod tree;
mod written;
