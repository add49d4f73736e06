//! The JSON of AIS-catcher, gpsd and Signal K.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::check::Feed;
use crate::compose::{KNOT_MPS, MMSI, ship, voyage};

#[test]
fn ais_catcher_has_its_time_in_either_key_or_none() {
    let nmea = [ship(MMSI).vdm()];
    let at = |time: &str| json!([{"mmsi": MMSI, "t": time}]);
    Feed::new()
        .check(
            "in/ais-catcher",
            json!({"nmea": nmea, "rxtime": "20260329014458"}),
            at("2026-03-29T01:44:58Z"),
        )
        .check(
            "in/ais-catcher",
            json!({"nmea": nmea, "rxuxtime": 1774748698.5}),
            at("2026-03-29T01:44:58.500Z"),
        )
        .check("in/ais-catcher", json!({"class": "AIS", "nmea": nmea}), at("2026-03-29T01:45:00Z"))
        .check(
            "in/ais-catcher",
            json!({"nmea": voyage(MMSI, "TERN").parts("AIVDM", "3")}),
            json!([{"name": "TERN"}]),
        )
        .check("in/ais-catcher", json!({"mmsi": MMSI}), json!(["missing-field"]));
}

#[test]
fn gpsd_gives_own_speed_in_metres_and_its_clock_is_not_followed() {
    let early = "2006-08-13T01:45:00Z";
    Feed::new()
        .check(
            "in/gpsd",
            json!({"class": "TPV", "mode": 3, "time": early, "lat": 46.5, "lon": -48.25, "speed": 5, "track": 90, "epx": 4, "epy": 6}),
            json!([{"t": "2026-03-29T01:45:00Z", "lat": 46.5, "accuracy_m": 3}, {"speed_mps": 5}, {"time": early}]),
        )
        .check("in/gpsd", json!({"class": "TPV", "mode": 1, "lat": 46.5, "lon": -48.25}), json!(["no-data"]))
        .check("in/gpsd", json!({"class": "ATT", "heading": 12.5}), json!([{"heading_deg": 12.5}]))
        .check("in/gpsd", json!({"class": "GST", "lat": 2, "lon": 2}), json!([{"accuracy_m": 2}]))
        .check("in/gpsd", json!({"class": "SKY", "satellites": [{}]}), json!([]));
}

#[test]
fn gpsd_ais_reads_the_same_scaled_or_not() {
    let expected = json!([{"lat": 46.5, "lon": -48.25, "speed_mps": 14.0 * KNOT_MPS, "course_deg": 225.5, "heading_deg": null, "turn_deg_per_s": null}]);
    for (scaled, lat, lon, speed, course, turn) in [
        (true, 46.5, -48.25, 14.0, 225.5, json!("fastleft")),
        (true, 46.5, -48.25, 14.0, 225.5, json!(10)),
        (false, 27_900_000.0, -28_950_000.0, 140.0, 2255.0, json!(-128)),
    ] {
        let report = json!({"class": "AIS", "type": 1, "mmsi": MMSI, "scaled": scaled, "lat": lat, "lon": lon,
                            "speed": speed, "course": course, "heading": 511, "turn": turn});
        Feed::new().check("in/gpsd", &report, expected.clone());
        Feed::with(&format!("mmsi = {MMSI}")).check("in/gpsd", &report, json!([]));
    }
}

fn delta(context: &str, values: Value) -> Value {
    let values = values
        .as_object()
        .unwrap()
        .iter()
        .map(|(path, value)| json!({"path": path, "value": value}));
    json!({"context": context, "updates": [{"timestamp": "2026-03-29T01:44:59Z", "values": values.collect::<Value>()}]})
}

fn underway() -> Value {
    json!({"navigation.position": {"latitude": 46.5, "longitude": -48.25},
           "navigation.speedOverGround": 5, "navigation.courseOverGroundTrue": PI})
}

#[test]
fn signal_k_tells_own_ship_from_others() {
    let own = json!([{"kind": "fix", "lat": 46.5, "t": "2026-03-29T01:44:59Z"}, {"speed_mps": 5, "course_deg": 180}]);
    let by_mmsi = format!("vessels.urn:mrn:imo:mmsi:{MMSI}");
    Feed::new()
        .check("in/signalk", delta("vessels.self", underway()), own.clone())
        .check("in/signalk", delta("vessels.urn:mrn:signalk:uuid:1", underway()), own.clone())
        .check(
            "in/signalk",
            delta("vessels.urn:mrn:signalk:uuid:2", underway()),
            json!(["missing-field"]),
        )
        .check(
            "in/signalk",
            delta(&by_mmsi, underway()),
            json!([{"kind": "ship", "mmsi": MMSI, "speed_mps": 5, "course_deg": 180}]),
        )
        .check(
            "in/signalk",
            delta("atons.urn:mrn:imo:mmsi:993160001", underway()),
            json!([{"kind": "aid-to-navigation"}]),
        )
        .check("in/signalk", json!({"name": "server", "self": by_mmsi}), json!([]))
        .check("in/signalk", delta(&by_mmsi, underway()), own);
}

#[test]
fn signal_k_names_hulls_and_values_sent_one_by_one() {
    let details = json!({"": {"name": "TERN"}, "design.length": {"overall": 100}, "design.beam": 20, "sensors.ais.fromBow": 80});
    Feed::new()
        .check(
            "in/signalk",
            delta("vessels.urn:mrn:imo:mmsi:7", details),
            json!([{"name": "TERN", "hull": {"to_bow_m": 80, "to_stern_m": 20, "to_port_m": 10}}]),
        )
        .check(
            "in/signalk",
            delta("vessels.self", json!({"environment.wind.angleApparent": -PI / 2.0})),
            json!([]),
        )
        .check(
            "in/signalk",
            delta("vessels.self", json!({"environment.wind.speedApparent": 8})),
            json!([{"from_deg": 270, "speed_mps": 8}]),
        )
        .check(
            "in/signalk",
            delta("vessels.self", json!({"navigation.headingTrue": PI / 4.0})),
            json!([{"heading_deg": 45}]),
        );
}
