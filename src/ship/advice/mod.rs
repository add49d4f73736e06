//! What to do about a ship.
//!
//! - `hazard`: the chance that the hulls touch, that her watch prevents it, and what it would cost.
//! - `futures`: that chance as weighted futures, for the value of prediction.
//! - `rules`: the duties that may overrule the costs.
//! - `adviser`: one steady line of advice through an encounter.
//! - `conduct`: own ship's role and alteration under way.
//! - `attending`: how fast an attending vessel may close.
//! - `wording`: the sentences.

mod adviser;
mod attending;
mod conduct;
mod futures;
mod hazard;
mod rules;
mod wording;

pub use adviser::{EncounterFacts, ShipAdviser};
pub use attending::allowed_approach_mps;
pub use conduct::{Conduct, MOST_TO_CLEAR};
pub use futures::FutureSolver;
pub use hazard::{Hazard, Meeting};
pub use rules::RULES;
pub use wording::{ShipWording, write};
