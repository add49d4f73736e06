//! Ships and radar targets as they are now.
