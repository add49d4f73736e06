//! Runs logs through the engine, and tells what happened.

mod deadline;
mod limits;
mod live_view;
mod playback;
mod replay_output;
mod summary;
mod timeline;

pub use deadline::Deadline;
pub use limits::ThreatRange;
pub use live_view::LiveView;
pub use playback::Playback;
pub use replay_output::ReplayOutput;
pub use timeline::{Passing, Timeline};
