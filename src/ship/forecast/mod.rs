//! Where a ship will be, and whether she will reach us.
//!
//! - `way`: one way that she may sail, and how far she may stray from it.
//! - `outlook`: her ways and their weights: holding on, altering, or doing as earlier ships did.
//! - `detour`: the chance that she takes none of them.
//! - `drift`: her one way while she is adrift.
//! - `approach`: those ways seen from own unit: the chance of the zone and of contact, and the time.
//! - `scatter`: the heavy-tailed error that they share.
//!
//! Chances are integrals over the errors in closed form, not counts in a sample, so the smallest are
//! resolved, and they move smoothly from one report to the next.

mod approach;
mod detour;
mod drift;
mod outlook;
pub mod scatter;
mod way;

pub use approach::{Approach, Closing, OwnWay, Passage};
pub use outlook::{Sea, ShipForecast};
pub use way::{Straying, barred_s};
