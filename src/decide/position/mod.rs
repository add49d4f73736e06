//! Advice on the position threat.
