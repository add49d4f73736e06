//! Runs logs through the engine, and tells what happened.

mod audience;
mod playback;
mod stage;
mod summary;
mod timeline;

pub use audience::Audience;
pub use playback::Playback;
pub use stage::Stage;
pub use timeline::Timeline;
