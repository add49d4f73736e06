//! The ship threat, from report to advice.

#[path = "../support/mod.rs"]
mod support;

mod bounded;
mod bridge;
mod forecast;
mod installation;
mod radar;
mod real_logs;
mod simulated;
mod tracks;
mod under_way;
