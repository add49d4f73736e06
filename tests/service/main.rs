//! The daemon on loopback: the real program, real sockets and real files.

mod access;
mod access_lists;
mod bridge;
mod client;
mod clock_faults;
mod commands;
mod crashes;
mod disk;
mod feeds;
mod first_alarm;
mod mosquitto;
mod outages;
#[path = "../support/program.rs"]
mod program;
mod recording;
mod rig;
mod signals;
mod simulations;
mod sockets;
mod stored_formats;
mod stored_incident;
mod supervision;
mod tls;
mod web;
