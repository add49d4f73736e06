//! What the tests of every crate need: the public data, and a few checks.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

use std::path::{Path, PathBuf};

/// A file of the public test data.
pub fn data(relative: &str) -> PathBuf {
    let folder = std::env::var_os("LEADTIME_TEST_DATA").expect(
        "set LEADTIME_TEST_DATA to the folder of public data that docs/development.md describes",
    );
    let path = Path::new(&folder).join(relative);
    assert!(path.exists(), "{} is missing from LEADTIME_TEST_DATA", path.display());
    path
}

#[track_caller]
pub fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance,
        "got {got}, expected {expected} within {tolerance}"
    );
}

/// Property tests draw the same cases on every run.
pub fn seeded_cases(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2026);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
