//! Risk models and their file formats. Nothing here knows about ships, icebergs or the time of day.

pub mod crew;
mod graphviz;
pub mod hybrid;
pub mod navigator;
pub mod network;
pub mod sequence;
pub mod tree;
mod written;
mod xml;
