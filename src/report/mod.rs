//! Files for people to look at.

pub mod plot;
