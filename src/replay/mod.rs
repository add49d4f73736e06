//! Runs logs through the engine, and tells what happened.

mod playback;
mod timeline;

pub use playback::Playback;
pub use timeline::Timeline;
