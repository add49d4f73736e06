//! Bayesian networks and influence diagrams, solved exactly.
//!
//! A [`Network`] is plain data. [`CompiledNetwork`] is the same network as a fixed list of sums, which any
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
pub use compiled::{CompiledNetwork, EvidenceConflict, NETWORK_BYTES, PART_BYTES};
pub use model::{Network, Node, NodeKind, Table};
pub use switches::{Expectation, Switches};
pub use workspace::{BadLikelihood, Workspace};
