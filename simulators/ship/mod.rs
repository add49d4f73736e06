//! Ships as they really sail.
