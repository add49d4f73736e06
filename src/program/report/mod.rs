//! Files for people to look at: plots, and the report of an incident.

mod charts;
pub mod histogram;
mod html;
mod incident;
mod land;
pub mod plot;

pub use incident::Incident;
