//! From a Boolean formula over numbered events to its probability. Nothing here knows a name or a file.

mod bdd;
mod build;
mod cut_sets;
mod diagram;
mod logic;
mod modules;
mod table;

pub use cut_sets::Families;
pub use diagram::Diagram;
pub use logic::{Edge, Logic};
