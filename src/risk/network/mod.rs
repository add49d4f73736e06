//! Bayesian networks and influence diagrams, solved exactly.
//!
//! A [`Network`] is plain data. [`Compiled`] is the same network as a fixed list of sums, which any
//! number of threads may share. A [`Workspace`] holds one user's findings and the beliefs that follow.

mod compiled;
mod diagram;
mod dot;
mod factors;
mod model;
mod read;
mod stages;
pub mod study;
mod sums;
mod switches;
mod workspace;

pub use crate::written::Named;
pub use compiled::{Compiled, EvidenceConflict, MEMORY_LIMIT_MIB};
pub use model::{Kind, Network, Node, Table};
pub use switches::{Expectation, Switches};
pub use workspace::{BadLikelihood, Workspace};
