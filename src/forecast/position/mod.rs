//! How a unit moves once it loses position.
