//! Advice on the ship threat.
