//! Runs the real program. Only the tests of the root package can, so they include this file by its path.

#![allow(dead_code, reason = "each test binary uses its own part")]

use std::process::{Command, Output};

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
