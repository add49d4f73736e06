//! A dynamically positioned unit as it really moves.
