//! The value of prediction.
