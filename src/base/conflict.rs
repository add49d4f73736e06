//! Settings that contradict each other.

/// A setting that is well formed, yet cannot hold beside the others.
#[derive(Debug, PartialEq)]
pub struct Conflict {
    /// Such as `position.red_m`.
    pub key: String,
    /// What is wrong, and the mend.
    pub message: String,
}

/// The building block of each section's `check`.
pub fn require(holds: bool, key: &str, message: impl std::fmt::Display) -> Result<(), Conflict> {
    if holds { Ok(()) } else { Err(Conflict { key: key.into(), message: message.to_string() }) }
}
