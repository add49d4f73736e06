//! Ships as AIS and radar report them, and the routes that they take.

mod adrift;
mod fit;
mod history;
mod motion;
mod net;
mod particulars;
mod plot;
mod radar;
mod restless;
mod routes;
mod status;

pub use history::ShipTrack;
pub use motion::MotionEstimate;
pub use net::NetMovement;
pub use particulars::{HullOutline, Particulars, Trade};
pub use plot::{Plot, Sensor};
pub use radar::{radar_plot, radar_position};
pub use routes::{MOST_PRECEDENTS, Precedent, Routes, Wake};
pub use status::Status;
