//! Ships as AIS and radar report them, and the routes that they take.

mod fit;
mod history;
mod motion;
mod particulars;
mod plot;
mod radar;
mod routes;

pub use history::ShipTrack;
pub use motion::MotionEstimate;
pub use particulars::{HullOutline, Particulars};
pub use plot::{Plot, Sensor};
pub use radar::{radar_plot, radar_position};
pub use routes::{MOST_PRECEDENTS, Precedent, Routes, Wake};
