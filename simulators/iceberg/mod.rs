//! Icebergs as they really drift.
