//! `in/dp`, `in/iceberg` and `in/weather`, and how a payload is dated.

use serde_json::json;

use crate::check::Feed;

#[test]
fn dp_gives_its_place_in_either_way() {
    Feed::new()
        .check(
            "in/dp/main",
            json!({"north_m": 0.4, "east_m": -2, "heading_deg": -90, "vendor": {"a": [1]}, "state": "Drive off",
                   "thrust_surge_n": 1e5, "thrust_sway_n": -2e4}),
            json!([{"source": "main", "north_m": 0.4, "east_m": -2, "heading_deg": 270, "state": "drive-off",
                    "thrust": {"surge_n": 1e5, "sway_n": -2e4, "yaw_nm": 0}}]),
        )
        .check("in/dp", json!({"lat": 46.5, "lon": -48, "heading_deg": null}), json!([{"source": "dp", "lat": 46.5, "heading_deg": null}]))
        .check("in/dp", json!({"lat": 46.5, "lon": -48, "state": 7}), json!(["unknown-word", {"lat": 46.5, "state": null}]));
}

#[test]
fn an_iceberg_has_an_id_of_text_or_digits() {
    Feed::new()
        .check(
            "in/iceberg",
            r#"{"id":"Bj\u00f8rn","lat":1,"lon":2,"size":"very_large"}"#,
            json!([{"id": "Bjørn", "size": "very-large"}]),
        )
        .check(
            "in/iceberg",
            json!({"id": 17, "lat": 1, "lon": 2, "length_m": 80, "size": "GEN"}),
            json!([{"id": "17", "length_m": 80, "size": null}]),
        );
}

#[test]
fn a_bad_payload_is_counted_by_its_cause() {
    for (topic, payload, cause) in [
        ("in/dp", r#"{"north_m": 1"#, "bad-json"),
        ("in/dp", r#"{"north_m": "1", "east_m": 1}"#, "bad-json"),
        ("in/dp", r#"{"north_m": 1e999, "east_m": 1}"#, "bad-json"),
        ("in/dp", "17", "bad-json"),
        ("in/dp", r#"{"north_m": 1}"#, "missing-field"),
        ("in/dp", r#"{"north_m": 1e300, "east_m": 1}"#, "out-of-range"),
        ("in/dp", r#"{"lat": 91, "lon": 181}"#, "out-of-range"),
        ("in/dp", r#"{"lat": 1, "lon": 1, "time": "2026-03-29 01:45"}"#, "bad-time"),
        ("in/iceberg", r#"{"id": " ", "lat": 1, "lon": 1}"#, "missing-field"),
        ("in/iceberg", r#"{"id": {}, "lat": 1, "lon": 1}"#, "bad-json"),
        ("in/iceberg", r#"{"id": "A", "lat": 1, "lon": 1, "length_m": -3}"#, "out-of-range"),
        ("in/weather", r#"{"wind_knots": 20}"#, "missing-field"),
        ("in/weather", r#"{"wind_mps": 400}"#, "out-of-range"),
    ] {
        Feed::new().check(topic, payload, json!([cause]));
    }
}

#[test]
fn several_objects_may_share_a_payload() {
    let both = json!([{"wind_mps": 1}, {"wind_mps": 2}]);
    Feed::new()
        .check("in/weather", &both, both.clone())
        .check("in/weather", "{\n \"wind_mps\": 1\n}", json!([{"wind_mps": 1}]))
        .check(
            "in/weather",
            "{\"wind_mps\": \r\n{\"wind_mps\": 2}",
            json!(["bad-json", {"wind_mps": 2}]),
        );
}

#[test]
fn only_weather_is_dated_ahead_of_its_arrival() {
    let at = |time: &str| json!({"id": "A", "lat": 1, "lon": 1, "wave_height_m": 3, "time": time});
    Feed::new()
        .check(
            "in/iceberg",
            at("2026-03-28T22:15:00-02:30"),
            json!([{"t": "2026-03-29T00:45:00Z"}]),
        )
        .check("in/iceberg", at("1774745100"), json!([{"t": "2026-03-29T00:45:00Z"}]))
        .check("in/dp", at("2026-03-29T01:45:30Z"), json!([{"t": "2026-03-29T01:45:00Z"}]))
        .check("in/iceberg", at("2062-03-29T01:45:00Z"), json!(["future-time"]))
        .check("in/weather", at("2026-03-31T00:00:00Z"), json!([{"t": "2026-03-31T00:00:00Z"}]))
        .check("in/weather", at("2062-03-29T01:45:00Z"), json!(["future-time"]));
}

#[test]
fn a_retained_input_needs_a_time() {
    let mut feed = Feed { retained: true, ..Feed::new() };
    feed.check("in/dp", json!({"lat": 1, "lon": 1}), json!(["retained"])).check(
        "in/dp",
        json!({"lat": 1, "lon": 1, "time": "2026-03-28T00:00:00Z"}),
        json!([{"t": "2026-03-28T00:00:00Z"}]),
    );
}

#[test]
fn the_schemas_describe_each_payload() {
    let schemas: std::collections::BTreeMap<_, _> = leadtime_feed::schemas().into_iter().collect();
    let schemas = json!(schemas);
    assert_eq!(schemas["in/iceberg"]["required"], json!(["id", "lat", "lon"]));
    assert_eq!(schemas["cmd"]["required"], json!(["command", "alert"]));
    for (topic, key) in [
        ("in/dp", "north_m"),
        ("cmd", "for"),
        ("in/crew", "request_id"),
        ("in/evidence", "likelihood"),
    ] {
        assert!(schemas[topic]["properties"][key]["description"].is_string(), "{topic} {key}");
    }
}
