//! Bytes to observations, and logs to records.

#[path = "../support/program.rs"]
mod program;

mod ais;
mod allocation;
mod check;
mod compose;
mod forecasts;
mod forms;
mod iceberg_tables;
mod lanes;
mod log_forms;
mod log_times;
mod own_ship;
mod payloads;
mod producers;
mod properties;
mod public_data;
mod recordings;
mod requests;
mod saved_files;
mod sentences;
mod sources;
