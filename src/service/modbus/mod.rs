//! A Modbus TCP client. It reads a table of values, and writes nothing but the horn and the heartbeat.

mod client;
mod coils;
mod requests;
mod values;

pub use client::follow;
