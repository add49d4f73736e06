//! Loss of position, from fixes to advice.

mod accuracy;
mod advice;
mod bad_fixes;
mod bridge;
mod cases;
mod hulls;
mod margin;
mod reference;
mod score;
mod state;
mod strangers;
