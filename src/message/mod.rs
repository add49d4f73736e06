//! Published topics and payloads.
