//! Questions about a model rather than from it: which numbers matter, what is worth finding out, and what
//! the best policy is. Each takes a workspace that has just been updated.

mod observing;
mod policy;
mod sensitivity;

pub use observing::{information, value_of_observing};
pub use policy::{DecisionHistory, policy};
pub use sensitivity::{Sensitivity, sensitivity, set_prior};

/// What is left of a share of 1 after rounding.
const NEGLIGIBLE: f64 = 1e-12;
