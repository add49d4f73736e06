//! The bridge display in a real browser. `display.test.js` has a daemon behind it, and the others made-up scenes.

use std::process::Command;

#[test]
#[ignore = "needs Chromium, Mosquitto's clients, and `npm ci` in tests/page"]
fn the_page_works_in_chromium() {
    let status = Command::new("node")
        .args([
            "--test",
            "--test-reporter=spec",
            "display.test.js",
            "layout.test.js",
            "navigation.test.js",
            "station.test.js",
        ])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/page"))
        .env("LEADTIME_PROGRAM", env!("CARGO_BIN_EXE_leadtime"))
        .status()
        .expect("Node.js must be installed");
    assert!(status.success());
}
