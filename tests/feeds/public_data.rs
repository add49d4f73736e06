//! Real logs, beside what gpsd and pyais read in them. `docs/feeds.md` explains each difference.

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::process::Command;

use leadtime_test_support::data;
use serde_json::{Value, json};

use crate::check::holds;
use crate::program::{leadtime, succeeds};

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn decode(log: &Path) -> Vec<Value> {
    lines(&succeeds(leadtime().arg("decode").arg(log)))
}

/// The AIS in a log. Neither peer sets a transponder's own reports apart.
fn ais(log: &Path) -> Vec<Value> {
    let mut reports = decode(log);
    reports.retain(|line| line["mmsi"].is_number());
    for report in &mut reports {
        report["kind"] = json!(report["kind"].as_str().unwrap().replace("transponder", "ship"));
    }
    reports
}

/// Counts of the reports that agree, that only we have, and that only the peer has.
fn compare(ours: Vec<Value>, theirs: Vec<Value>) -> [usize; 3] {
    let mut by_mmsi = BTreeMap::<_, VecDeque<Value>>::new();
    ours.into_iter()
        .for_each(|report| by_mmsi.entry(report["mmsi"].as_u64()).or_default().push_back(report));
    let (mut agreed, mut only_theirs) = (0, 0);
    for report in theirs {
        let candidates = by_mmsi.entry(report["mmsi"].as_u64()).or_default();
        if let Some(index) = candidates.iter().position(|ours| holds(ours, &report)) {
            candidates.remove(index);
            agreed += 1;
        } else {
            println!("only theirs: {report}");
            only_theirs += 1;
        }
    }
    let only_ours =
        by_mmsi.values().flatten().inspect(|report| println!("only ours: {report}")).count();
    [agreed, only_ours, only_theirs]
}

#[test]
#[ignore = "needs the public data, and python3 with pyais"]
fn ais_agrees_with_pyais() {
    let expected = [
        ("aisparser-SAR.log", [11391, 0, 0]),
        ("avnav-20130801.nmea", [22735, 0, 0]),
        ("avnav-20160815.nmea", [3396, 0, 0]),
        ("dma-stream_example.txt", [3653, 0, 0]),
        ("kystverket-1000.nm4", [877, 0, 0]),
        ("noaadata-uscg-test.ais", [825, 0, 0]),
        ("rob-shipmodul-20251120.nmea", [423, 0, 0]),
        ("signalk-gofree-merrimac.log", [1459, 0, 0]),
        ("signalk-nais400-merrimac.log", [633, 0, 0]),
        ("gpsd/ais-18-27.log", [207, 0, 0]),
        ("gpsd/ais-nmea.log", [165, 0, 0]),
        ("gpsd/saab-r4.log", [14, 0, 0]),
        ("gpsd/sample.aivdm", [31, 0, 0]),
    ];
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/feeds/pyais_reports.py");
    let found = expected.map(|(name, _)| {
        let log = data(&format!("nmea/{name}"));
        let theirs = lines(&succeeds(Command::new("python3").arg(script).arg(&log)));
        (name, compare(ais(&log), theirs))
    });
    assert_eq!(found, expected);
}

/// gpsd's AIS reports, read as gpsd JSON. It repeats its last report after a GNSS sentence, and joins the
/// two parts of a type 24; both are undone here.
fn gpsd_ais(output: &Path) -> Vec<Value> {
    let (mut objects, mut is_fresh) = (Vec::new(), true);
    for line in std::fs::read_to_string(output).unwrap().lines() {
        if line.starts_with(['!', '$']) {
            is_fresh = line.starts_with('!');
        } else if is_fresh && line.starts_with(r#"{"class":"AIS""#) {
            let mut object: Value = serde_json::from_str(line).unwrap();
            if object["type"] == 24 {
                let name = std::mem::replace(&mut object["shipname"], json!(""));
                objects.push(
                    json!({"class": "AIS", "type": 24, "mmsi": object["mmsi"], "shipname": name})
                        .to_string(),
                );
            }
            objects.push(object.to_string());
            // Where the sentences are echoed, each gives one report.
            is_fresh = output.to_string_lossy().contains("aivdm");
        }
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, objects.join("\n")).unwrap();
    let mut reports = ais(file.path());
    for report in &mut reports {
        report.as_object_mut().unwrap().retain(|key, _| key != "t" && key != "source");
    }
    reports
}

/// Those that only we have are parts of a type 24 whose other part never came.
#[test]
#[ignore = "needs the public data"]
fn ais_agrees_with_gpsds_expected_output() {
    let expected = [
        ("ais-18-27.log", "chk", [138, 69, 0]),
        ("ais-nmea.log", "chk", [164, 1, 0]),
        ("saab-r4.log", "chk", [14, 0, 0]),
        ("sample.aivdm", "ju.chk", [28, 3, 0]),
    ];
    let found = expected.map(|(name, ending, _)| {
        let theirs = gpsd_ais(&data(&format!("nmea/gpsd/{name}.{ending}")));
        (name, ending, compare(ais(&data(&format!("nmea/gpsd/{name}"))), theirs))
    });
    assert_eq!(found, expected);
}

#[test]
#[ignore = "needs the public data"]
fn own_fixes_agree_with_gpsds_expected_output() {
    for name in ["ais-nmea.log", "rst39.log", "saab-r4.log"] {
        let ours = decode(&data(&format!("nmea/gpsd/{name}")));
        let output = std::fs::read_to_string(data(&format!("nmea/gpsd/{name}.chk"))).unwrap();
        let fixes =
            output.lines().filter(|line| line.contains("\"TPV\"") && line.contains("\"lat\""));
        let fixes = lines(&fixes.collect::<Vec<_>>().join("\n"));
        assert!(!fixes.is_empty());
        for fix in fixes {
            let expected = json!({"kind": "fix", "lat": fix["lat"], "lon": fix["lon"]});
            assert!(ours.iter().any(|line| holds(line, &expected)), "{name}: {fix}");
        }
    }
}

/// The counts are the files' rows, or their lines with such a sentence.
#[test]
#[ignore = "needs the public data"]
fn logs_and_tables_load_unedited() {
    for (name, kind, count, first) in [
        ("nmea/avnav-20130801.nmea", "fix", 13_292, "2013-07-31T08:29:13Z"),
        ("nmea/avnav-20160815.nmea", "wind", 6066, "2016-08-15T11:49:41Z"),
        ("nmea/nbp1406-gyr1.log", "heading", 5000, "2014-08-01T00:00:00.183Z"),
        ("nmea/nbp1406-s330.log", "fix", 1250, "2014-08-01T00:00:00.285Z"),
        ("nmea/nbp1406-seap.log", "fix", 715, "2014-08-01T00:00:00.814Z"),
        ("icebergs/IIP_2021IcebergSeason.csv", "iceberg", 6143, "2020-10-01T21:33:00Z"),
        // Its last row has no time.
        ("icebergs/cis_1997_12995_argos.csv", "iceberg", 639, "1997-08-16T07:07:00Z"),
    ] {
        let lines = decode(&data(name));
        let found = lines.iter().filter(|line| line["kind"] == kind).count();
        assert_eq!((found, lines[0]["t"].as_str()), (count, Some(first)), "{name}");
    }
}

/// The devices in these logs were sound, so an alert on a clock, an unusable feed or a single device is false.
#[test]
#[ignore = "needs the public data"]
fn real_logs_raise_no_alert_on_clocks_or_devices() {
    let logs: [(&[&str], &[&str]); 9] = [
        (&["avnav-20130801.nmea"], &[]),
        (&["avnav-20160815.nmea"], &[]),
        (&["rob-shipmodul-20251120.nmea"], &[]),
        (&["signalk-gofree-merrimac.log"], &[]),
        (&["signalk-nais400-merrimac.log"], &[]),
        (&["nbp1406-gyr1.log", "nbp1406-s330.log", "nbp1406-seap.log"], &[]),
        (&["dma-stream_example.txt"], &["--site=56,11"]),
        (&["kystverket-1000.nm4"], &["--site=60,4"]),
        (&["noaadata-uscg-test.ais"], &["--site=40,-70"]),
    ];
    for (names, flags) in logs {
        let paths = names.iter().map(|name| data(&format!("nmea/{name}")));
        let published =
            lines(&succeeds(leadtime().args(["replay", "--json"]).args(flags).args(paths)));
        assert!(!published.is_empty(), "{names:?}");
        for (_, id) in
            published.iter().filter_map(|it| it["topic"].as_str()?.split_once("out/alert/"))
        {
            let is_false =
                id.starts_with("clock-") || id.starts_with("unusable-") || id.contains(':');
            assert!(!is_false, "{names:?}: {id}");
        }
    }
}
