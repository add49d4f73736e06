//! Icebergs as they are now.
