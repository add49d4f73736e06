//! The ship threat, from report to advice.

mod adrift;
mod alongside;
mod bounded;
mod bridge;
mod confined;
mod duties;
mod forecast;
mod installation;
mod manoeuvres;
mod not_ships;
mod orders;
mod radar;

mod simulated;
mod tracks;
mod under_way;
