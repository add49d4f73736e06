//! Where an iceberg will drift.
