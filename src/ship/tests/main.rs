//! The ship threat, from report to advice.

mod bounded;
mod bridge;
mod forecast;
mod installation;
mod radar;

mod simulated;
mod tracks;
mod under_way;
