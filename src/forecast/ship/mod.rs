//! Where a ship will go.
