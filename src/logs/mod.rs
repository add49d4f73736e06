//! Reads logs and recordings.
