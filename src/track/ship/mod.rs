//! Ships as AIS and radar report them.

mod radar;

pub use radar::radar_position;
