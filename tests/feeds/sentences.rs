//! Each NMEA sentence that we use, and what real talkers do to them.

use serde_json::{Value, json};

use crate::check::Feed;
use crate::compose::{KNOT_MPS, hdt, sealed, tag};

#[track_caller]
fn check(sentence: &str, expected: Value) {
    Feed::new().nmea(sealed(sentence), expected);
}

#[test]
fn positions_come_from_four_sentences() {
    let fix = |accuracy_m: Option<f64>| json!({"kind": "fix", "lat": -46.505, "lon": 8.25, "accuracy_m": accuracy_m});
    check("$GPGGA,014500.00,4630.300,S,00815.000,E,1,09,1.2,20.0,M,,M,,", json!([fix(Some(3.0))]));
    check("$GPGGA,014500,4630.300,S,815.000,E,2,,,,,,,", json!([fix(Some(0.8))]));
    check("$GNGNS,014500,4630.300,S,00815.000,E,NARN,14,2.0,20.0,,,", json!([fix(Some(0.1))]));
    check("$GPGLL,4630.300,S,00815.000,E,014500,A,D", json!([fix(None)]));
    check("$GPGLL,4630.300,S,00815.000,E", json!([fix(None)]));
    check(
        "$GPRMC,014500.25,A,4630.300,S,00815.000,E,4.95,140.48,290326,,A",
        json!([
            fix(None),
            {"kind": "motion", "speed_mps": 4.95 * KNOT_MPS, "course_deg": 140.48},
            {"kind": "clock", "time": "2026-03-29T01:45:00.250Z"},
        ]),
    );
}

#[test]
fn a_reading_marked_invalid_is_no_reading() {
    for sentence in [
        "$GPGGA,014500,4630.000,N,04815.000,W,0,00,,,,,,,",
        "$GPGGA,014500,4630.000,N,04815.000,W,6,00,,,,,,,",
        "$GPGGA,014500,4630.000,N,04815.000,W,8,09,1.0,,,,,,",
        "$GPGGA,,,,,,0,,,,,,,,",
        "$GPRMC,014500,V,4630.000,N,04815.000,W,,,290326,,,N",
        "$GPRMC,014500,A,4630.000,N,04815.000,W,,,290326,,,E",
        "$GPGLL,4630.000,N,04815.000,W,014500,V",
        "$GNGNS,014500,4630.000,N,04815.000,W,NN,00,,,,,",
        "$GPVTG,90.0,T,,M,5.0,N,,K,N",
        "$HETHS,90.0,V",
        "$HEHDT,,T",
        "$TIROT,3.0,V",
        "$WIMWV,10.0,R,5.0,N,V",
    ] {
        check(sentence, json!(["no-data"]));
    }
    let simulated = sealed("$GPGGA,014500,4630.000,N,04815.000,W,8,09,1.0,,,,,,");
    Feed::with("training = true").nmea(simulated, json!([{"kind": "fix"}]));
}

#[test]
fn a_valid_checksum_does_not_prove_valid_content() {
    for sentence in [
        "$GPGGA,014500,9945.000,N,04815.000,W,1,09,1.0,,,,,,",
        "$GPGGA,014500,4675.000,N,04815.000,W,1,09,1.0,,,,,,",
        "$GPGLL,9100.000,N,18100.000,E,014500,A",
        "$GPGLL,NaN,N,04815.000,W,014500,A",
        "$HEHDT,NaN,T",
        "$HEHDT,511,T",
        "$GPVTG,90.0,T,,M,-5.0,N,,K",
        "$WIMWV,10.0,R,inf,N,A",
    ] {
        check(sentence, json!(["out-of-range"]));
    }
    check("$GPGLL,4630.000,X,04815.000,W,014500,A", json!(["bad-sentence"]));
    check("$GPZDA,014500,30,02,2026,,", json!(["bad-time"]));
}

#[test]
fn motion_accuracy_and_time() {
    check("$GPVTG,,T,,M,0.0,N,0.0,K,A", json!([{"speed_mps": 0, "course_deg": null}]));
    check(
        "$GPVTG,360.0,T,,M,,N,18.52,K",
        json!([{"speed_mps": 10.0 * KNOT_MPS, "course_deg": null}]),
    );
    check("$GPGST,014500,1.0,,,,1.0,7.0,9.0", json!([{"kind": "fix-accuracy", "accuracy_m": 5}]));
    check("$GPZDA,235959.5,31,12,2025,+01,00", json!([{"time": "2025-12-31T23:59:59.500Z"}]));
    check("$TIROT,-30.0,A", json!([{"kind": "turn", "turn_deg_per_s": -0.5}]));
}

#[test]
fn a_magnetic_heading_is_made_true_once_the_variation_is_known() {
    let heading = |degrees: f64, magnetic| json!([{"heading_deg": degrees, "magnetic": magnetic}]);
    Feed::new()
        .nmea(sealed("$HCHDG,10.0,2.0,E,,"), heading(12.0, true))
        .nmea(sealed("$HCHDG,10.0,2.0,E,17.0,W"), heading(355.0, false))
        .nmea(sealed("$HCHDM,20.0,M"), heading(3.0, false))
        .nmea(sealed("$GPRMC,014500,A,4630.0,N,04815.0,W,,,,1.5,E"), json!([{"kind": "fix"}]))
        .nmea(sealed("$HCHDG,10.0,,,,"), heading(11.5, false));
}

#[test]
fn a_compass_gives_way_to_a_gyro() {
    let compass = sealed("$HCHDG,10.0,,,0.0,E");
    Feed::new()
        .nmea(sealed("$HETHS,360.0,A"), json!([{"heading_deg": 0, "magnetic": false}]))
        .nmea(&compass, json!([]))
        .wait(6.0)
        .nmea(&compass, json!([{"heading_deg": 10}]));
}

#[test]
fn wind_and_current() {
    check(
        "$WIMWV,300.0,R,36.0,K,A",
        json!([{"speed_mps": 10, "from_deg": 300, "reference": "apparent"}]),
    );
    check("$WIMWV,30.0,T,010.0,N,A", json!([{"speed_mps": 10.0 * KNOT_MPS, "reference": "bow"}]));
    check(
        "$WIMWD,23.5,T,22.5,M,,N,7.0,M",
        json!([{"speed_mps": 7, "from_deg": 23.5, "reference": "north"}]),
    );
    check("$WIMWD,,T,22.5,M,,N,7.0,M", json!(["no-data"]));
    check(
        "$IIVDR,170.0,T,,M,2.0,N",
        json!([{"current_mps": 2.0 * KNOT_MPS, "current_to_deg": 170}]),
    );
}

#[test]
fn radar_targets_as_real_radars_send_them() {
    check(
        "$RATTM,1023, 2.50,045.0,R, 12.0,270.0,R,0.1,5.0,N,BERG  ,Q,",
        json!([{
            "number": 1023, "name": "BERG", "range_m": 4630, "bearing_deg": 45, "bearing_relative": true,
            "speed_mps": 12.0 * KNOT_MPS, "course_deg": 270, "course_relative": true, "status": "acquiring",
        }]),
    );
    check(
        "$RATTM,07,2.0,10.0,T,36.0,20.0,T,,,K,,T,,014500.00,A",
        json!([{"range_m": 2000, "bearing_relative": false, "speed_mps": 10, "course_relative": false, "name": null}]),
    );
    check(
        "$RATTM,07,1.0,10.0,T,,,,,,S,,L,",
        json!([{"range_m": 1609.344, "speed_mps": null, "status": "lost"}]),
    );
    check(
        "$RATLL,120,4630.000,N,04815.000,W,TUG,014500,T,",
        json!([{"number": 120, "lat": 46.5, "lon": -48.25}]),
    );
}

#[test]
fn sentences_are_found_among_whatever_surrounds_them() {
    let (gyro, heading) = (hdt(), json!({"kind": "heading"}));
    Feed::new()
        .nmea(
            format!("{}{gyro},r003669987,1774748700", tag("s:bridge,c:1774748700")),
            json!([heading]),
        )
        .nmea(
            format!("\u{feff}# note\r\n\r\n{gyro}{gyro}\r{gyro}"),
            json!([heading, heading, heading]),
        )
        .nmea("$HEHDT,218.57,T*16\n$HEHDT,1.0,T*2e", json!([heading, heading]))
        .nmea(
            format!("Logger ready!\n$GPRMC,0145{gyro}"),
            json!(["not-nmea", "missing-checksum", heading]),
        )
        .nmea(
            sealed("$GPGSV,1,1,00") + &sealed("$PGRMC,1") + &sealed("$GPTXT,01,01,02,Hot! 5$"),
            json!([]),
        )
        .nmea(sealed("$IIACN,014500,,10001,1,A,C"), json!([]));
}

#[test]
fn a_bad_checksum_costs_only_its_own_line() {
    let payload = format!("$HEHDT,91.0,T*16\n$HEHDT,92.0,T\n$HEHDT,93.0,T*1\n{}", hdt());
    let strict =
        json!(["bad-checksum", "missing-checksum", "missing-checksum", {"heading_deg": 90}]);
    let lenient =
        json!(["bad-checksum", {"heading_deg": 92, "source": "old"}, "missing-checksum", {}]);
    Feed::with("[source.old]\nallow_missing_checksum = true")
        .check("in/nmea/new", &payload, strict)
        .check("in/nmea/old", &payload, lenient);
}

#[test]
fn past_a_limit_comes_a_counted_refusal() {
    let mut feed = Feed::new();
    feed.nmea(format!("{}\n{}", "$".repeat(5000), hdt()), json!(["line-too-long", {}]))
        .nmea((hdt() + "\n").repeat(70_000), json!(["too-large"]))
        .check(
            "in/dp",
            format!("{{\"a\":{}{}}}", "[".repeat(40), "]".repeat(40)),
            json!(["too-deep"]),
        )
        .check("in/nmeas", hdt(), json!(["unknown-topic"]));
    feed.retained = true;
    feed.nmea(hdt(), json!(["retained"])).nmea("", json!([]));
}

#[test]
fn the_manual_explains_every_cause() {
    let manual = include_str!("../../docs/feeds.md");
    for cause in leadtime_feed::Cause::ALL {
        assert!(manual.contains(&format!("`{cause}`")), "{cause}");
    }
}
