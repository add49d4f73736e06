//! Advice on the iceberg threat.
