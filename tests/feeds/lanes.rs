//! Sorting messages into queues, and mapping other topics to ours.

use leadtime_config::Settings;
use leadtime_feed::{Input, Lane, cut_into_pieces, split_by_lane};

use crate::check::{Feed, settings};
use crate::compose::{MMSI, hdt, sealed, ship, voyage};

fn split(topic: &str, payload: &str) -> Vec<(Lane, String)> {
    let pieces = split_by_lane(topic, payload.as_bytes(), Some(MMSI));
    pieces.map(|(lane, piece)| (lane, String::from_utf8(piece.into()).unwrap())).collect()
}

#[test]
fn a_mixed_payload_is_cut_between_own_ship_and_traffic() {
    let traffic = format!("{}\r\n{}\n", voyage(7, "TERN").vdm(), sealed("$GPGSV,1,1,00"));
    let own = format!("{}\n{}\n", hdt(), ship(MMSI).vdo());
    let expected = [
        (Lane::Traffic, traffic.clone()),
        (Lane::Own, own.clone()),
        (Lane::Traffic, traffic.clone()),
    ];
    assert_eq!(split("in/nmea", &format!("{traffic}{own}{traffic}")), expected);
}

#[test]
fn other_payloads_go_whole() {
    for (topic, payload, lane) in [
        ("cmd/nmea", "", Lane::Command),
        ("in/action", "{}", Lane::Command),
        ("in/dp/main", "{}", Lane::Own),
        ("in/iceberg", "{}", Lane::Environment),
        ("in/weather", "{}", Lane::Environment),
        ("in/nmea", "rubbish", Lane::Traffic),
        ("in/gpsd", r#"{"class":"TPV"}"#, Lane::Own),
        ("in/gpsd", r#"{"class":"AIS"}"#, Lane::Traffic),
        ("in/signalk", r#"{"context":"vessels.urn:mrn:imo:mmsi:316001234"}"#, Lane::Own),
        ("in/signalk", r#"{"context":"vessels.urn:mrn:imo:mmsi:257000001"}"#, Lane::Traffic),
        ("in/other", "{}", Lane::Traffic),
    ] {
        assert_eq!(split(topic, payload), [(lane, payload.into())], "{topic}");
    }
}

fn pieces(topic: &str, payload: &str) -> Vec<String> {
    let mut pieces = Vec::new();
    cut_into_pieces(topic, payload.as_bytes(), &mut |piece| {
        pieces.push(String::from_utf8(piece.into()).unwrap())
    });
    pieces
}

/// In pieces, each place would pass for ours.
#[test]
fn a_forecast_for_several_places_stays_whole() {
    let place = format!(r#"{{"utc_offset_seconds":0,"timezone":"{}"}}"#, "x".repeat(700));
    let payload = format!("[{place},{place}]");
    assert_eq!(pieces("in/weather", &payload), [payload]);
}

#[test]
fn a_long_payload_is_cut_into_short_ones_that_say_the_same() {
    let fix = |number: usize| match number % 7 {
        3 => r#""no fix]""#.to_owned(),
        5 => format!(r#"{{"id":"B{number}","lat":91,"lon":0}}"#),
        _ => format!(r#"{{"id":"[{number}}},","lat":46.5,"lon":-48.{number}}}"#),
    };
    let fixes: Vec<String> = (0..300).map(fix).collect();
    let sentences: Vec<String> =
        (0..150).map(|number| voyage(MMSI + 1 + number, "TERN").vdm()).collect();
    for (topic, payload, at_least) in [
        ("in/iceberg", format!(" [{}]", fixes.join(" ,\n")), 300),
        ("in/iceberg/radar", fixes.join("\r\n\n"), 300),
        ("in/nmea", sentences.join("\r"), 150),
    ] {
        let pieces = pieces(topic, &payload);
        assert!(pieces.iter().all(|piece| piece.len() < 1000), "{topic}");
        let mut feed = Feed::new();
        let found: Vec<_> = pieces.iter().flat_map(|piece| feed.send(topic, piece)).collect();
        assert!(found.len() >= at_least);
        assert_eq!(found, Feed::new().send(topic, &payload));
    }
}

#[test]
fn a_request_one_report_and_what_cannot_be_read_stay_whole() {
    let many = vec![r#"{"id":"A","lat":46,"lon":-48}"#; 100].join(",\n");
    for (topic, payload) in [
        ("cmd", format!("[{many}]")),
        ("in/iceberg", format!("{{\"more\":\n[{many}]}}")),
        ("in/iceberg", format!("[{many}")),
        ("in/nmea", "x\n".repeat(1 << 20)),
    ] {
        assert!(pieces(topic, &payload) == [payload], "{topic}");
    }
}

#[test]
fn each_input_knows_its_own_topic() {
    for topic in
        "in/nmea in/dp in/iceberg in/weather in/ais-catcher in/gpsd in/signalk in/evidence in/crew \
                  in/plant in/action cmd cmd/operation cmd/nmea cmd/radar cmd/move"
            .split(' ')
    {
        assert_eq!(Input::of(topic).unwrap().0.topic(), topic);
    }
}

#[test]
fn filters_match_as_in_mqtt() {
    for (filter, topic, matches) in [
        ("ais/#", "ais", true),
        ("ais/#", "ais/é/1", true),
        ("+/nmea", "é/nmea", true),
        ("+/nmea", "a/b/nmea", false),
        ("ais/+", "ais", false),
        ("ais", "ais/1", false),
        ("#", "$SYS/load", false),
    ] {
        let settings = settings(&format!("[[feed]]\nsource = \"a\"\ntopic = \"{filter}\""));
        assert_eq!(settings.feed[0].carries(topic), matches, "{filter} {topic}");
    }
}

#[test]
fn a_bad_feed_names_its_key() {
    for (key, value) in
        [("topic", "ais/#/1"), ("topic", "ais+"), ("tcp", "plotter"), ("udp", "udp://a:1")]
    {
        let text = format!("[site]\nname = \"a\"\n[[feed]]\nsource = \"a\"\n{key} = \"{value}\"");
        let error = Settings::from_toml(&text).unwrap_err().to_string();
        assert!(error.starts_with(&format!("settings:5: feed[0].{key}")), "{error}");
    }
}
