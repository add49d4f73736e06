//! What to do about a ship.
//!
//! - `hazard`: the chance that the hulls touch, that her watch prevents it, and what it would cost.
//! - `futures`: that chance as weighted futures, for the value of prediction.
//! - `rules`: the duties that may overrule the costs.
//! - `adviser`: one steady line of advice through an encounter.
//! - `facts`: what it is told of one assessment.
//! - `conduct`: own ship's role under way.
//! - `attending`: whether a vessel that comes close on purpose can stop.
//! - `wording`: the sentences.

mod adviser;
mod attending;
mod conduct;
mod facts;
mod futures;
mod hazard;
mod rules;
mod wording;

pub use adviser::{HelmNeed, RESUME, ShipAdviser};
pub use attending::{Gap, Slowing, allowed_approach_mps, stoppable_mps};
pub use conduct::Conduct;
pub use facts::{EncounterFacts, Intrusion, Passing};
pub use futures::FutureSolver;
pub use hazard::{Hazard, Meeting};
pub use rules::{DISTRESS, RULES};
pub use wording::{ShipWording, write};
