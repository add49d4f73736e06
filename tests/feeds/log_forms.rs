//! Recognising a log by its content, and the `decode` command.

use std::fs::File;

use serde_json::{Value, json};

use crate::check::{assert_refused, holds, read, read_files, settings};
use crate::compose::{MMSI, gzip, hdt, rmc, ship};

const START: &str = "2026-03-29T01:45:00Z";

#[test]
fn mosquitto_sub_verbose_is_timed_by_its_payloads() {
    let text = format!(
        "leadtime/rig 1/in/nmea/gps {}\n{}\n\
         leadtime/rig 1/out/nmea $ALC\n{}\n\
         leadtime/rig 1/out/alert/position (null)\n\
         leadtime/rig 1/in/weather {{\"time\": \"2026-03-30T00:00:00Z\", \"wind_mps\": 9}}\n\
         leadtime/rig 1/in/dp {{\n  \"time\": \"2026-03-29T01:45:02Z\",\n  \"lat\": 1, \"lon\": 2\n}}\n\
         leadtime/rig 2/in/dp {{\"lat\": 3, \"lon\": 4}}\n\
         galley/oven 220\n",
        rmc("014500", "290326"),
        hdt(),
        hdt(),
    );
    let log = read(text);
    assert_eq!(log.topics(), ["in/nmea/gps", "in/nmea/gps", "in/weather", "in/dp"]);
    assert_eq!(log.seconds(START), [0.0, 0.0, 0.0, 2.0]);
    assert_eq!(log.decoded()[5]["lat"], 1.0);
    assert_eq!(log.rejects.to_string(), "1 unknown-topic");
    assert!(log.notes.contains("skipped the messages of site \"rig 2\""));
}

#[test]
fn mosquitto_sub_json_is_mapped_like_the_live_topics() {
    let lines = [
        json!({"tst": "2026-03-29T02:45:00.000000Z+0100", "topic": "leadtime/rig-1/in/nmea", "retain": 1, "payload": hdt()}),
        json!({"tst": "2026-03-29T01:45:01.000000+0000", "topic": "ais/316", "retain": 0, "payload": {"nmea": [ship(MMSI).vdm()]}}),
        json!({"tst": 1_774_748_702, "topic": "bridge/gyro", "payload": hdt()}),
    ];
    let text = lines.map(|line| line.to_string()).join("\n");
    let mapping =
        settings("[[feed]]\nsource = \"mast\"\nformat = \"ais-catcher\"\ntopic = \"ais/#\"");
    let log = read_files(&[("log", text.as_bytes())], "", &mapping).unwrap();
    assert_eq!(log.topics(), ["in/nmea", "in/ais-catcher/mast", "in/nmea/gyro"]);
    assert_eq!(log.seconds(START), [0.0, 1.0, 2.0]);
    assert!(holds(&log.decoded(), &json!(["retained", {"mmsi": MMSI}, {"kind": "heading"}])));
}

#[test]
fn another_sites_log_is_refused_with_the_mend() {
    let text = format!("{START} leadtime/rig-2/in/nmea {}", hdt());
    let error = read_files(&[("log", text.as_bytes())], "", &settings("")).unwrap_err();
    assert!(error.contains("\"rig-2\"") && error.contains("site.name"), "{error}");
}

#[test]
fn json_lines_of_other_producers_are_recognised() {
    let lines = [
        json!({"class": "VERSION"}),
        json!({"class": "TPV", "mode": 2, "time": START, "lat": 1, "lon": 2}),
        json!({"class": "AIS", "nmea": [ship(MMSI).vdm()], "rxtime": "20260329014501"}),
        json!({"updates": [{"timestamp": "2026-03-29T01:45:02Z", "values": []}]}),
    ];
    let log = read(lines.map(|line| line.to_string()).join("\n"));
    assert_eq!(log.topics(), ["in/gpsd", "in/gpsd", "in/ais-catcher", "in/signalk"]);
    assert_eq!(log.seconds(START), [0.0, 0.0, 1.0, 2.0]);
}

#[test]
fn what_is_no_log_is_refused_rather_than_found_quiet() {
    assert_refused("", &["log.txt: there is no input"]);
    assert_refused("Dear all,\nit costs $1000 (!)", &["log.txt: no line is of a known form"]);
    assert_refused("[\n  {\"t\": 1}\n]", &["log.txt:", "one JSON array"]);
}

#[test]
fn an_endless_line_costs_only_itself() {
    let log = read("x".repeat(9 << 20) + "\n" + &rmc("014500", "290326"));
    assert_eq!((log.records.len(), log.rejects.to_string()), (1, "1 line-too-long".into()));
}

#[test]
fn decode_prints_a_log_without_times_from_standard_input() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = [ship(7).vdm(), "$HEHDT,1,T*00".into(), ship(MMSI).vdo()].join("\n");
    std::fs::write(&file, gzip(text.as_bytes())).unwrap();
    let output = crate::program::leadtime()
        .args(["decode", "-"])
        .stdin(File::open(&file).unwrap())
        .output()
        .unwrap();
    let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let lines: Value = lines.map(Result::unwrap).collect();
    let expected = json!([
        {"t": null, "kind": "ship", "mmsi": 7, "lat": 46.5, "lon": -48.25, "course_deg": 225.5, "heading_deg": 224},
        {"kind": "transponder", "mmsi": MMSI}, {"kind": "fix"}, {"kind": "motion"}, {"kind": "heading"},
    ]);
    assert!(output.status.success() && holds(&lines, &expected), "{lines}");
    assert!(String::from_utf8(output.stderr).unwrap().contains("1  bad-checksum"));
    assert!(
        crate::program::fails(crate::program::leadtime().args(["decode", "absent.nmea"]))
            .contains("absent.nmea: cannot be read")
    );
}
