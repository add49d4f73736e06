//! Whether to ignore a threat, act now, or wait for a better forecast (Zhu, Haugen, Liu and Yang 2023).
//!
//! - `model`, `action`, `curve`, `skill`: the model file.
//! - `strategy`, `single`, `series`, `sweep`: the paper's equations, for a fixed prior and skill.
//! - `chain`: the same for more actions than the paper's two.
//! - `live`, `induction`, `step`, `band`: the same question asked of the forecast's simulated futures.
//! - `fixed`: live advice from the paper's equations.
//! - `circumstances`, `costs`, `verdict`: what both live modes take and give.

mod action;
mod band;
mod chain;
mod circumstances;
mod costs;
mod curve;
mod fixed;
mod induction;
mod line;
mod live;
mod model;
pub mod series;
pub mod single;
mod skill;
mod step;
mod strategy;
pub mod sweep;
mod verdict;

pub use action::{Action, ActionConditions};
pub use circumstances::{ActionReports, Circumstances};
pub use costs::EFFECTIVE;
pub use fixed::{FixedOutlook, advise_from_curves};
pub use live::{Future, Futures, MOST_STEPS, Solver};
pub use model::{PriorSource, ResponseModel};
pub use skill::{Rates, SkillRow, SkillTable};
pub use strategy::{DecisionPoint, DecisionProblem, Response, Strategy, Trigger};
pub use verdict::Verdict;
