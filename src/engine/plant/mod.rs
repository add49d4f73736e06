//! The live plant: reports in; the chances of losing position, the next failure to fear, and alerts out.

pub(crate) mod alerts;
pub(crate) mod assess;
pub(crate) mod live;
pub mod model;
pub(crate) mod payload;
pub(crate) mod report;
pub mod view;
mod wording;
