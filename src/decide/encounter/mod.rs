//! A meeting of two ships.
