//! `replay --report` writes one file that stands alone.

use crate::program::{leadtime, succeeds};
use crate::replay::recorded;

#[test]
fn the_report_holds_every_part_loads_nothing_and_shows_names_as_text() {
    let (log, folder) = recorded("iceberg-hit");
    let text = std::fs::read_to_string(&log).unwrap().replace("A17", "<script>&");
    std::fs::write(&log, text).unwrap();
    let path = folder.path().join("report.html");
    succeeds(leadtime().arg("replay").arg(&log).arg("--report").arg(&path));

    let report = std::fs::read_to_string(path).unwrap();
    for part in [
        "Tracks",
        "Alerts and actions",
        "WARNING",
        "Time available",
        "Probability",
        "Feed quality",
        "zone_m = 500",
    ] {
        assert!(report.contains(part), "{part}");
    }
    assert_eq!(report.matches("<svg").count(), 3);
    assert!(report.contains("&lt;script&gt;&amp;") && !report.contains("<script"));
    assert!(!report.contains("src=") && !report.contains("href="));
}
