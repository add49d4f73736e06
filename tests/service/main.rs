//! The daemon on loopback: the real program, real sockets and real files.

mod access;
mod access_lists;
mod bridge;
mod cable;
mod client;
mod clock_faults;
mod commands;
mod commissioning;
mod crashes;
mod disk;
mod feeds;
mod first_alarm;
mod memory;
mod modbus;
mod mosquitto;
mod outages;
mod pair;
mod panels;
mod plc;
#[path = "../support/program.rs"]
mod program;
mod recording;
mod rig;
mod serial;
mod signals;
mod simulations;
mod sockets;
mod standby;
mod standby_faults;
mod stored_formats;
mod stored_incident;
mod supervision;
mod terminal;
mod tls;
mod web;
