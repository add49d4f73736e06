//! Loss of position, from fixes to advice.

mod accuracy;
mod advice;
mod alongside;
mod bad_fixes;
mod bridge;
mod cases;
mod countdown;
mod excursions;
mod hulls;
mod margin;
mod moves;
mod real;
mod reference;
mod score;
mod state;
mod strangers;
