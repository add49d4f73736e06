//! Seeded properties of each parser: sound input round-trips, and damaged input harms nothing else.

use leadtime_base::Source;
use leadtime_config::Settings;
use leadtime_feed::split_by_lane;
use leadtime_logs::Record;
use leadtime_test_support::seeded_cases;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::{Value, json};

use crate::check::{Feed, holds, read, read_with, time};
use crate::compose::{KNOT_MPS, MMSI, class_a, gga, hdt, rmc, sealed, ship, tag, voyage};
use crate::recordings::{record, written};

const ODD_VALUES: [&str; 14] = [
    "",
    "0",
    "-1",
    "NaN",
    "inf",
    "1e308",
    "99999999999999999999",
    "é",
    "null",
    "[",
    "{}",
    "\"",
    "\n",
    "361",
];

/// One of these texts, with a few of its words and numbers replaced.
fn damaged(samples: Vec<String>) -> impl Strategy<Value = String> {
    let value =
        prop_oneof![select(&ODD_VALUES[..]).prop_map(String::from), "[ -~]{0,6}", "[0-9]{1,6}"];
    (select(samples), vec((any::<Index>(), value), 0..4)).prop_map(|(sample, changes)| {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'.';
        let mut runs: Vec<&[u8]> =
            sample.as_bytes().chunk_by(|a, b| in_word(a) && in_word(b)).collect();
        for (index, value) in &changes {
            *index.get_mut(&mut runs) = value.as_bytes();
        }
        String::from_utf8_lossy(&runs.concat()).into()
    })
}

fn sentences() -> Vec<String> {
    let sound = [rmc("014500", "290326"), gga("014500"), hdt(), ship(MMSI).vdm(), ship(7).vdo()];
    let bodies = sound.iter().map(|line| &line[..line.len() - 3]).chain([
        "$GNGNS,014500,4630.3,S,00815.0,E,AN,14,2.0,20.0,,,",
        "$GPGLL,4630.3,S,00815.0,E,014500,A,D",
        "$GPVTG,10.0,T,,M,5.0,N,9.2,K,A",
        "$GPZDA,014500,29,03,2026,,",
        "$GPGST,014500,1.0,2.0,1.0,9.0,1.0,7.0,9.0",
        "$HCHDG,10.0,2.0,E,17.0,W",
        "$HETHS,10.0,A",
        "$TIROT,-30.0,A",
        "$WIMWV,300.0,R,36.0,K,A",
        "$WIMWD,23.5,T,22.5,M,3.0,N,7.0,M",
        "$IIVDR,170.0,T,171.0,M,2.0,N",
        "$RATTM,07,2.0,10.0,T,36.0,20.0,T,1.0,2.0,K,TUG,T,,014500.00,A",
        "$RATLL,120,4630.0,N,04815.0,W,TUG,014500,T,",
        "$BNACN,014500,LTM,10001,1,A,C",
    ]);
    bodies.map(String::from).collect()
}

/// Each holds the fields of every topic that it is sent to.
fn objects() -> Vec<String> {
    let position =
        json!({"path": "navigation.position", "value": {"latitude": 1.5, "longitude": 2.5}});
    let values = json!([position, {"path": "design.beam", "value": 9}, {"path": "design.length", "value": {"overall": 50}}]);
    [
        json!({"id": "A", "time": "2026-03-29T01:45:00Z", "lat": 1.5, "lon": 2.5, "heading_deg": 9, "wind_mps": 3, "size": "small"}),
        json!({"class": "TPV", "mode": 3, "time": "2026-03-29T01:45:00Z", "lat": 1.5, "lon": 2.5, "speed": 3, "track": 4}),
        json!({"class": "AIS", "type": 19, "mmsi": 7, "lat": 1.5, "lon": 2.5, "speed": 3, "course": 4, "nmea": [ship(7).vdm()], "rxtime": "20260329014500"}),
        json!({"context": "vessels.urn:mrn:imo:mmsi:7", "updates": [{"timestamp": "2026-03-29T01:45:00Z", "values": values}]}),
        json!({"command": "shelve", "for": "1h", "alert": "a", "state": "transit", "number": 1, "network": "n", "node": "a"}),
    ]
    .map(|object| object.to_string())
    .into()
}

fn logs() -> Vec<String> {
    let (fix, vdm) = (rmc("014500", "290326"), ship(7).vdm());
    vec![
        format!("{fix}\n{}\n{}{vdm}\n{vdm},r1,1774748790\n29/03/2026 01:47:00 {vdm}", gga("014501"), tag("c:1774748702")),
        format!("leadtime/a/in/nmea {fix}\n{vdm}\n2026-03-29T01:45:09Z ais/1 {}", objects()[2]),
        objects().join("\n"),
        include_str!("recording-v1.jsonl").into(),
        "id;date;time;lat;lon;length\nA;29 Mar 2026;1:05 pm;46 30 N;-48,25;80\nA;30/03/26;130;46,5;48W;".into(),
    ]
}

/// NaN would print as null, so the fields that are never unknown must be numbers.
fn is_sound(line: &Value) -> bool {
    let within = |key, range: std::ops::RangeInclusive<f64>| {
        line[key].as_f64().is_none_or(|value| range.contains(&value))
    };
    let required = match line["kind"].as_str() {
        Some("fix" | "iceberg") => line["lat"].is_number() && line["lon"].is_number(),
        Some("heading") => line["heading_deg"].is_number(),
        Some("motion" | "wind") => line["speed_mps"].is_number(),
        _ => true,
    };
    required
        && within("lat", -90.0..=90.0)
        && within("lon", -180.0..=180.0)
        && within("speed_mps", 0.0..=500.0)
        && ["course_deg", "heading_deg", "from_deg", "bearing_deg"]
            .iter()
            .all(|key| within(key, 0.0..=360.0))
}

proptest! {
    #![proptest_config(seeded_cases(1000))]

    #[test]
    fn a_damaged_sentence_gives_sound_numbers_and_spares_the_next(body in damaged(sentences())) {
        let line = sealed(&format!("${}", body.get(1..).unwrap_or("")));
        let mut feed = Feed::new();
        let found = feed.send("in/nmea", format!("{line}\n{}", hdt()));
        prop_assert!(found.iter().all(is_sound), "{found:?}");
        prop_assert_eq!(&found.last().unwrap()["heading_deg"], 90.0);
        prop_assert!(feed.send("cmd/nmea", &line).iter().all(Value::is_string));
    }

    #[test]
    fn damaged_json_gives_sound_numbers(object in damaged(objects())) {
        let mut feed = Feed::new();
        for kind in ["dp", "iceberg", "weather", "gpsd", "signalk", "ais-catcher"] {
            let found = feed.send(&format!("in/{kind}"), &object);
            prop_assert!(found.iter().all(is_sound), "{found:?}");
        }
        let topics = ["cmd", "cmd/operation", "cmd/radar", "in/action", "in/crew", "in/evidence"];
        topics.iter().for_each(|topic| drop(feed.send(topic, &object)));
        prop_assert_eq!(feed.requests.len(), topics.len());
    }

    #[test]
    fn an_ais_report_round_trips(
        mmsi in 0..1_u32 << 30, lat in -54_000_000..=54_000_000, lon in -108_000_000..=108_000_000,
        motion in [0..1023_u16, 0..3600, 0..360], name in "[A-Z0-9]{1,20}",
    ) {
        let (lat, lon) = (f64::from(lat) / 6e5, f64::from(lon) / 6e5);
        let [speed, course, heading] = motion.map(f64::from);
        Feed::new()
            .nmea(
                class_a(mmsi, lat, lon, motion).vdm(),
                json!([{"mmsi": mmsi, "lat": lat, "lon": lon, "speed_mps": speed / 10.0 * KNOT_MPS, "course_deg": course / 10.0, "heading_deg": heading}]),
            )
            .nmea(voyage(mmsi, &name).vdm(), json!([{"name": name}]));
    }

    #[test]
    fn splitting_into_lanes_changes_nothing(lines in vec(select(sentences()), 0..12)) {
        let payload: String = lines.iter().map(|line| sealed(line) + "\r\n").collect();
        let mut feed = Feed::new();
        let pieces = split_by_lane("in/nmea", payload.as_bytes(), None);
        let found: Vec<Value> = pieces.flat_map(|(_, piece)| feed.send("in/nmea", piece)).collect();
        prop_assert_eq!(found, Feed::new().send("in/nmea", &payload));
    }
}

proptest! {
    #![proptest_config(seeded_cases(300))]

    #[test]
    fn a_damaged_log_is_read_in_order_or_refused_by_name(text in damaged(logs())) {
        match read_with("", &text) {
            Ok(log) => prop_assert!(log.records.is_sorted_by_key(|record| record.time)),
            Err(error) => prop_assert!(error.contains("log.txt"), "{error}"),
        }
    }

    #[test]
    fn any_payload_round_trips_through_a_recording(
        messages in vec(
            (0..100_000_u32, "in/[a-z\"é/]{1,9}", any::<bool>(),
             prop_oneof![vec(any::<u8>(), 0..40), ".{0,20}".prop_map(Vec::from), damaged(objects()).prop_map(Vec::from)]),
            1..6,
        )
    ) {
        let mut records: Vec<Record> = messages.into_iter()
            .map(|(second, topic, retained, payload)| Record { retained, ..record(second, &topic, payload) })
            .collect();
        records.sort_by_key(|record| record.time);
        prop_assert_eq!(read(written(&records)).records, records);
    }

    #[test]
    fn a_table_row_round_trips(
        minute in 0..20_000_000, lat in -90.0..90.0, lon in -180.0..180.0, mark in select(vec![".", ","]),
        spelling in select(vec!["%F %R", "%d.%m.%Y %R:%S", "%-d %B %Y %-I:%M %p", "%d-%b-%y %R", "%Y%m%d%H%M"]),
    ) {
        let at = time("1995-01-01T00:00:00Z").plus(f64::from(minute) * 60.0);
        let position = format!("{lat};{lon}").replace('.', mark);
        let table = format!("id;time;lat;lon\nA;{};{position}", at.civil().strftime(spelling));
        let found = read_with("--date-order day-first", table).unwrap().decoded();
        prop_assert!(holds(&found, &json!([{"t": at, "lat": lat, "lon": lon}])), "{found}");
    }

    #[test]
    fn damaged_settings_are_sound_or_refused_by_name(
        text in damaged(vec!["[site]\nname = \"a\"\nlatitude = 46.5\nlongitude = -48\n[ship]\nhorizon = \"30min\"\n\
                              [[feed]]\nsource = \"b\"\ntopic = \"c/#\"\n[source.b]\naccuracy_m = 2\n".into()])
    ) {
        match Settings::parse(&Source::new("site.toml", text), Vec::new()) {
            Ok(settings) => prop_assert!(settings.site.position().is_none_or(|site| site.lat.abs() <= 90.0)),
            Err(error) => prop_assert_eq!(error.file, "site.toml"),
        }
    }
}
