//! The value of prediction, the navigator, encounters, and the scoring of hindcasts.

#[path = "../support/program.rs"]
mod program;

mod alterations;
mod attention;
mod criteria;
mod fixed_advice;
mod hindcast;
mod live_advice;
mod live_optimum;
mod model_files;
mod navigator;
mod paper;
mod roles;
mod scores;
mod worlds;
