//! Errors, coverage and skill.
