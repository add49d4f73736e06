//! Two ships meeting: who gives way, when to decide, and what to do.
//!
//! - `role`: head-on, crossing or overtaking, by the bearings alone.
//! - `duty`: what the rules then ask of own ship, given what each ship is and whether they can see each other.
//! - `planned_way`: own ship's track while she carries out an order.
//! - `alteration`: the search for one order that clears every target.
//! - `criteria`: choosing without knowing what the other ship will do.

mod alteration;
mod criteria;
mod duty;
mod planned_way;
mod role;

pub use alteration::{Alteration, Order, Outcome, SeaRoom, Search, TargetToClear};
pub use criteria::{Choice, Criterion, EncounterModel, Payoffs};
pub use duty::{Duty, Privilege};
pub use planned_way::{Handling, PlannedWay};
pub use role::{ASTERN_FROM_DEG, ClosestApproach, Motion, Role, Window};
