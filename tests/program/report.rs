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

#[test]
fn bins_have_round_edges_and_lose_no_value() {
    let histogram = leadtime::report::histogram::Histogram::of(
        &[-17.0, 0.0, 19.9, 20.0, 75.0, 500.0],
        (-17.0, 75.0),
        5,
    );
    let bins: Vec<_> = histogram.0.iter().map(|bin| (bin.from, bin.count)).collect();
    assert_eq!(bins, [(-20.0, 1), (0.0, 2), (20.0, 1), (40.0, 0), (60.0, 2)]);
}
