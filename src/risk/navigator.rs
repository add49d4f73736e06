//! How likely a navigator is to respond in time.
