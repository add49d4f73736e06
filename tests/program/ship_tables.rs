//! AIS tables as they are published, `replay --own`, and `hindcast --alerts`.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, LatLon, Ne, Time};
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::program::{self, fails, leadtime, succeeds};
use crate::replay::{replay, written};

const SITE: LatLon = LatLon { lat: 58.1, lon: 3.4 };
const NOAA: &str = "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,Length,Width,Draft,Cargo,TransceiverClass\n";
const PLAIN: &str = "mmsi,timestamp,lat,lon,sog,cog\n";
const RULE: &str = "500 m within 8 min";

fn start() -> Time {
    "2027-03-02T10:00:00Z".parse().unwrap()
}

/// Ten seconds apart for `seconds`, of a ship that is at `place` after 600 s.
fn track(mmsi: u32, place: Ne, (knots, course): (f64, f64), seconds: u32, rest: &str) -> String {
    let row = |second: u32| {
        let run = Ne::toward(course, knots * KNOT_MPS) * (f64::from(second) - 600.0);
        let LatLon { lat, lon } = Frame::at(SITE).point(place + run);
        format!("{mmsi},{},{lat:.6},{lon:.6},{knots},{course}{rest}\n", start().plus(second.into()))
    };
    (0..=seconds).step_by(10).map(row).collect()
}

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn decoded(table: &str) -> Vec<Value> {
    let (log, _folder) = written(table);
    lines(&succeeds(leadtime().arg("decode").arg(log)))
}

#[track_caller]
fn assert_has(line: &Value, fields: Value) {
    for (key, expected) in fields.as_object().unwrap() {
        match expected.as_f64() {
            Some(number) => assert_near(line[key].as_f64().unwrap(), number, 1e-3),
            None => assert_eq!(line[key], *expected, "{key} of {line}"),
        }
    }
}

/// The seconds from the start to the first warning or alarm of this ship.
fn warned_after_s(table: &str, flags: &[&str], mmsi: u32) -> f64 {
    let (log, _folder) = written(table);
    let published = lines(&replay(&log, &[flags, &["--json"]].concat()));
    assert!(published.iter().all(|line| !line["topic"].as_str().unwrap().contains("iceberg")));
    let alerts = published.iter().filter(|line| line["topic"] == format!("out/alert/ship-{mmsi}"));
    let first = alerts.into_iter().find(|line| line["payload"]["priority"] != "caution").unwrap();
    first["t"].as_str().unwrap().parse::<Time>().unwrap().since(start())
}

#[test]
fn a_ship_of_a_noaa_or_plain_table_that_hits_the_site_is_warned_of() {
    for (header, rest) in [(NOAA, ",511.0,BRAVO,,ZZ2,70,0,120,18,5.0,70,A"), (PLAIN, "")] {
        let passing = track(257_000_002, Ne::new(9000.0, 0.0), (9.0, 90.0), 400, rest);
        let hitting = track(257_000_001, Ne::ZERO, (14.0, 200.0), 400, rest);
        let table = [header, &passing, &hitting].concat();
        assert!(warned_after_s(&table, &["--site=58.1,3.4"], 257_000_001) <= 300.0);
    }
}

#[test]
fn the_danish_form_is_read_with_its_words_and_its_day_first() {
    let read = decoded(
        "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D\n\
         03/02/2027 00:00:09,Class A,219000001,56.5,7.25,Engaged in fishing,-11.4,10.0,34.5,32,Unknown,OX1,\"ANNA, II\",Fishing,,8,30,GPS,3.5,\"A,B\",,AIS,21,9,3,5\n\
         03/02/2027 00:00:10,Class B,219000002,56.6,7.3,Unknown value,,4.0,,,Unknown,Unknown,,Undefined,,,,Undefined,,Unknown,,AIS,,,,\n\
         03/02/2027 00:00:11,Base Station,2190001,56.7,8.5,Unknown value,,,,,Unknown,Unknown,,Undefined,,,,GPS,,Unknown,,AIS,,,,\n\
         03/02/2027 00:00:12,AtoN,992190001,56.8,7.5,Unknown value,,,,,Unknown,Unknown,MAST 1,Undefined,,,,GPS,,Unknown,,AIS,,,,\n",
    );
    assert_eq!(read.len(), 5);
    assert_has(
        &read[0],
        json!({"t": "2027-02-03T00:00:09Z", "lat": 56.5, "lon": 7.25, "status": 7, "speed_mps": 5.144, "course_deg": 34.5, "heading_deg": 32, "turn_deg_per_s": -0.1905}),
    );
    assert_has(&read[1], json!({"name": "ANNA, II", "call_sign": "OX1", "ship_type": 30}));
    assert_has(
        &read[1]["hull"],
        json!({"to_bow_m": 21, "to_stern_m": 9, "to_port_m": 3, "to_starboard_m": 5}),
    );
    assert_has(&read[2], json!({"class": "b", "status": null, "course_deg": null}));
    assert_has(&read[3], json!({"kind": "base-station", "lon": 8.5}));
    assert_has(&read[4], json!({"kind": "aid-to-navigation", "name": "MAST 1", "lat": 56.8}));
}

#[test]
fn noaas_negative_courses_and_unknown_values_are_understood() {
    let read = decoded(&format!(
        "{NOAA}367000001,2020-06-30T00:00:00,40.5,-74.1,102.3,-60.6,511.0,,,,,5.0,,,,,A\n\
         367000001,2020-06-30T00:01:00,40.5,-74.1,0.0,-49.6,12.0,,,,,15,,,,,A\n"
    ));
    assert_has(
        &read[0],
        json!({"lon": -74.1, "course_deg": 349, "speed_mps": null, "heading_deg": null, "status": 5}),
    );
    assert_has(&read[1], json!({"course_deg": null, "heading_deg": 12, "status": null}));
}

#[test]
fn a_norwegian_table_is_sorted_loses_its_padding_and_takes_sizes_from_a_register() {
    let (log, folder) = written(
        ";mmsi;date_time_utc;sog;cog;true_heading;nav_status;calc_speed;lon;lat\n\
         1;257000001;2020-01-02 09:00:00;;;;;;7.8;63.0\n\
         2;257000001;2020-01-02 09:01:00;;;;;;7.8;63.0\n\
         3;257000001;2020-01-02 09:02:00;8,5;10;9;0;;7,8;63,001\n\
         4;257000002.0;2020-01-02 09:00:30;0.0;0;1;5;;7.9;63.1\n",
    );
    let register = folder.path().join("hulls.csv");
    std::fs::write(
        &register,
        "mmsi;imo;name;callsign;length;width;type\n257000001;-99;FJORD;-99;81;-99;60\n",
    )
    .unwrap();
    let read = lines(&succeeds(leadtime().arg("decode").args([&log, &register])));
    assert_eq!(read.len(), 3);
    assert_has(&read[0], json!({"mmsi": 257_000_002, "status": 5}));
    assert_has(&read[1], json!({"mmsi": 257_000_001, "lat": 63.001, "speed_mps": 4.373}));
    assert_has(&read[2], json!({"name": "FJORD", "call_sign": null, "ship_type": 60}));
    assert!(fails(leadtime().arg("replay").arg(register)).contains("not where they were"));
}

#[test]
fn what_cannot_be_read_is_named() {
    for (text, expected) in [
        ("mmsi,lat,lon\n257000001,58,3\n", "name one `time`"),
        ("mmsi,time,lat,lon\n2.57E+08,2027-01-01 00:00,58,3\n", "all its digits"),
        ("mmsi,time,lat,lon\n257000001,01/02/2027 00:00,58,3\n", "--date-order"),
        ("2027-01-01T00:00:00.100Z,2,129025,3,255,8,01,02,03,04,05,06,07,08\n", "NMEA 2000"),
        ("17:33:21.107 R 09F80103 01 02 03 04 05 06 07 08\n", "Signal K"),
        ("(1502979132.106111) can0 09F50374#000A00FFFF00FFFF\n", "NMEA 2000"),
        ("A173321.107 23FF7 1F513 012F3070002F30709F\n", "NMEA 2000"),
        ("$PCDIN,01F119,00000000,0F,2AAF00D1067414FF*59\n", "NMEA 2000"),
        ("{\"timestamp\":\"2027-01-01T00:00:00Z\",\"pgn\":129025,\"fields\":{}}\n", "NMEA 2000"),
    ] {
        let (log, _folder) = written(text);
        let error = fails(leadtime().arg("decode").arg(log));
        assert!(error.contains(expected), "{text}: {error}");
    }
}

/// Two ships of 12 kn on crossing courses, which are closest after 600 s.
fn crossing(apart_m: f64, seconds: u32) -> String {
    let one = track(257_000_001, Ne::ZERO, (12.0, 0.0), seconds, "");
    let other = track(257_000_002, Ne::toward(315.0, apart_m), (12.0, 270.0), seconds, "");
    [PLAIN, &one, &other].concat()
}

#[test]
fn a_ship_of_a_table_can_be_own_ship() {
    let table = crossing(0.0, 450);
    assert!(warned_after_s(&table, &["--own", "257000001"], 257_000_002) <= 400.0);
    let (log, _folder) = written(&table);
    assert!(fails(leadtime().arg("replay").arg(&log)).contains("--own"));
    let error = fails(leadtime().arg("replay").arg(&log).args(["--own", "257000009"]));
    assert!(error.contains("no position of ship 257000009"), "{error}");
}

#[test]
fn alerts_are_scored_against_the_passes_that_happened() {
    let far = track(257_000_003, Ne::new(0.0, 60_000.0), (12.0, 90.0), 700, "");
    let (log, folder) = written(&(crossing(40.0, 700) + &far));
    let runs = folder.path().join("runs");
    let mut command = leadtime();
    command.args(["hindcast", "--alerts", "--as", "under-way", "--recordings"]).args([&runs, &log]);
    let scored = program::json(&mut command);
    let role = &scored["roles"][0];
    assert_has(
        role,
        json!({"role": "under-way", "watches": 3, "watched_s": 2100, "passes": 2, "planted": 3}),
    );
    for pass in scored["passes"].as_array().unwrap() {
        assert_near(pass["distance_m"].as_f64().unwrap(), 40.0, 3.0);
        assert_eq!(pass["closest"], start().plus(600.0).to_string());
        assert_near(pass["caught_by"][RULE].as_f64().unwrap(), 480.0, 2.0);
        assert!(pass["caught_by"]["leadtime"].as_f64().unwrap() >= 150.0, "{pass}");
    }
    assert_has(
        &role["scores"][0],
        json!({"name": "leadtime", "ships_warned_of": 2, "planted_in_time": 3}),
    );
    let a_day = 2.0 * 86_400.0 / 2100.0;
    assert_has(&role["scores"][2], json!({"name": RULE, "warnings": 2, "warnings_a_day": a_day}));

    let recording = runs.join("log-257000001-20270302T100000Z.jsonl");
    let raised: Time = scored["warnings"][0]["raised"].as_str().unwrap().parse().unwrap();
    let again = warned_after_s(&std::fs::read_to_string(recording).unwrap(), &[], 257_000_002);
    assert_eq!(again, raised.since(start()));
}

#[test]
#[ignore = "needs the public data"]
fn every_public_table_is_read_whole() {
    let folders = ["ais", "ais/accidents", "ais/fjords", "ais/skagerrak"];
    let files = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(leadtime_test_support::data(folder)).unwrap());
    let tables: Vec<_> = files
        .map(|file| file.unwrap().path())
        .filter(|path| path.to_string_lossy().contains(".csv"))
        .collect();
    assert!(tables.len() >= 44);
    for table in tables {
        let output = leadtime().arg("decode").arg(&table).output().unwrap();
        let summary = String::from_utf8_lossy(&output.stderr);
        assert!(
            summary.contains("; 0 rejected") && !summary.contains("iceberg"),
            "{table:?}: {summary}"
        );
    }
}
