//! What every test binary needs: the public data, and the real program.

#![allow(dead_code, reason = "each test binary uses its own part")]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A file of the public test data.
pub fn data(relative: &str) -> PathBuf {
    let folder = std::env::var_os("LEADTIME_TEST_DATA").expect(
        "set LEADTIME_TEST_DATA to the folder of public data that docs/development.md describes",
    );
    let path = Path::new(&folder).join(relative);
    assert!(path.exists(), "{} is missing from LEADTIME_TEST_DATA", path.display());
    path
}

/// The program, started in the project's folder.
pub fn leadtime() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_leadtime"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Standard output of a command that must succeed.
#[track_caller]
pub fn succeeds(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {status}\n{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// Standard error of a command that must end with status 1.
#[track_caller]
pub fn fails(command: &mut Command) -> String {
    let Output { status, stderr, .. } = command.output().unwrap();
    let stderr = String::from_utf8(stderr).unwrap();
    assert_eq!(status.code(), Some(1), "{command:?}\n{stderr}");
    stderr
}

/// What a command prints when given `--json`.
#[track_caller]
pub fn json(command: &mut Command) -> serde_json::Value {
    serde_json::from_str(&succeeds(command.arg("--json"))).unwrap()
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
