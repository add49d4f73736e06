//! The commands as a user runs them, without a broker of their own.

mod agreement;
mod demo;
mod layers;
mod limits;
mod position_logs;
#[path = "../support/program.rs"]
mod program;
mod real_iceberg_tracks;
mod real_ship_logs;
mod real_traffic;
mod replay;
mod report;
mod risk_engineer;
mod rules_page;
mod scenarios;
mod settings;
mod ship_tables;
mod timeline;
mod usage;
