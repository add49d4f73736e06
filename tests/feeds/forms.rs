//! The rarer sentences, Signal K in topics, and the logs of other programs.

use serde_json::json;

use crate::check::{Feed, read, read_files, settings};
use crate::compose::{Bits, KNOT_MPS, gga, hdt, rmc, sealed, ship};

/// Number, bearing, speed, course, status, test target, distance, relative, through the water.
fn target(fields: [i64; 9]) -> String {
    let head = Bits::default().put(2, 0).put(10, fields[0]).put(12, fields[1]).put(12, fields[2]);
    let bits = head.put(12, fields[3]).put(12, 4095).put(3, fields[4]).put(1, fields[5]);
    let bits = bits.put(14, fields[6]).put(1, fields[7]).put(1, fields[8]).padded(90);
    bits.vdm().split(',').nth(5).unwrap().into()
}

fn ttd(targets: &[String]) -> String {
    sealed(&format!("!RATTD,02,01,3,{},0", targets.concat()))
}

#[test]
fn ttd_gives_each_of_its_targets() {
    let tracked = target([1023, 3599, 125, 2700, 6, 0, 1234, 1, 0]);
    let approach = "CUwwowt".to_owned();
    Feed::new()
        .nmea(
            ttd(&[tracked.clone(), approach, target([2, 10, 4095, 4095, 1, 0, 50, 0, 0])]),
            json!([
                {"number": 1023, "bearing_deg": 359.9, "range_m": 12.34 * 1852.0, "course_deg": 270,
                 "speed_mps": 12.5 * KNOT_MPS, "course_relative": true, "status": "tracking"},
                {"number": 2, "speed_mps": null, "status": "acquiring"},
            ]),
        )
        .nmea(ttd(&[target([3, 4095, 4095, 4095, 2, 0, 16383, 0, 0])]), json!([{"status": "lost"}]))
        .nmea(ttd(&[target([4, 10, 50, 50, 4, 0, 50, 0, 1])]), json!([{"speed_mps": null}]))
        .nmea(ttd(&[target([5, 10, 50, 50, 4, 1, 50, 0, 0]), target([0; 9])]), json!([]))
        .nmea(ttd(&[target([6, 4095, 50, 50, 4, 0, 50, 0, 0])]), json!(["no-data"]))
        .nmea(ttd(&[tracked, "012".into()]), json!([{"number": 1023}, "bad-sentence"]));
}

#[test]
fn osd_serves_when_gyro_and_receiver_do_not() {
    let osd = |reference| sealed(&format!("$RAOSD,35.1,A,36.0,{reference},18.0,{reference},,,K"));
    Feed::new()
        .nmea(osd("P"), json!([{"heading_deg": 35.1}, {"speed_mps": 5, "course_deg": 36}]))
        .nmea(osd("W"), json!([{"kind": "heading"}]))
        .nmea(sealed("$RAOSD,35.1,V,,,,,,,N"), json!([]))
        .nmea(hdt() + &rmc("014500", "290326"), json!([{}, {}, {}, {}]))
        .nmea(osd("P"), json!([]));
}

#[test]
fn a_local_datum_is_undone_or_else_its_fixes_are_refused() {
    Feed::new()
        .nmea(sealed("$GPDTM,999,A,0.6,N,1.2,W,0,W84"), json!([]))
        .nmea(gga("014500"), json!([{"lat": 46.49, "lon": -48.23}]))
        .check("in/nmea/other", gga("014500"), json!([{"lat": 46.5}]))
        .nmea(sealed("$GPDTM,EUR,,,,,,,W84") + &gga("014501"), json!(["unknown-datum"]))
        .nmea(sealed("$GPDTM,W84,C") + &gga("014502"), json!([{"lat": 46.5}]));
}

#[test]
fn an_acoustic_fix_is_read_in_each_frame() {
    let ssb = |rest: &str| sealed(&format!("$PSIMSSB,014500.00,B01,{rest},800.0,1.4,N,,"));
    let fix = json!([{"source": "nmea:B01", "north_m": 10, "east_m": -40, "accuracy_m": 1.4}]);
    let sns = sealed("$PSIMSNS,014500.00,B01,1,1,0.0,0.0,,90.0,,40,0.0,,");
    Feed::with("[source.\"nmea:B01\"]\ntransponder_north_m = 10")
        .nmea(ssb("A,,C,N,M,0,40"), fix.clone())
        .nmea(ssb("A,,C,E,F,40,0"), fix.clone())
        .nmea(ssb("A,,C,H,M,0,40"), json!(["no-data"]))
        .nmea(sns, json!([{"heading_deg": 90}]))
        .nmea(ssb("A,,C,H,M,0,40"), fix.clone())
        .nmea(ssb("A,,P,H,M,40,0"), fix)
        .nmea(ssb("A,NRy,C,N,F,0,0"), json!(["no-data"]))
        .nmea(ssb("A,,C,N,P,0,40"), json!(["no-data"]))
        .nmea(ssb("A,,U,N,M,0,40"), json!(["bad-sentence"]));
    Feed::new().nmea(ssb("A,,C,N,M,0,40"), json!(["unknown-transponder"]));
}

#[test]
fn a_signal_k_path_may_stand_in_the_topic() {
    let position = json!({"latitude": 46.5, "longitude": -48.25});
    let wrapped = json!({"value": position, "timestamp": "2026-03-29T01:44:58Z"});
    let fix = |source| json!([{"kind": "fix", "lat": 46.5, "source": source}]);
    Feed::new()
        .check("in/signalk/vessels/self/navigation/position", &position, fix("signalk"))
        .check("in/signalk/sensors/navigation.position", &position, fix("sensors"))
        .check("in/signalk/navigation/position", wrapped, json!([{"t": "2026-03-29T01:44:58Z"}]))
        .check("in/signalk/vessels/urn:mrn:imo:mmsi:7/name", "TERN", json!([{"name": "TERN"}]))
        .check("in/signalk/navigation/position", "{", json!(["bad-json"]));

    let log =
        format!("2026-03-29T01:45:00Z N/signalk/ab12/vessels/self/navigation/position {position}");
    let mapped = settings("[[feed]]\nsource = 'boat'\nformat = 'signalk'\ntopic = 'N/#'");
    let known = read_files(&[("log", log.as_bytes())], "", &mapped).unwrap();
    assert_eq!(known.topics(), ["in/signalk/boat/vessels/self/navigation/position"]);
    assert_eq!(read(log).decoded()[0]["lat"], 46.5);
}

#[test]
fn opencpn_logs_signal_k_rows_beside_its_nmea_rows() {
    let delta = json!({"updates": [{"values": [{"path": "navigation.headingTrue", "value": 0}]}]});
    let log = format!(
        "received_at,protocol,source,msg_type,raw_data\n\
         1774748700000,NMEA0183,COM3,HEHDT,\"{}\"\n\
         1774748702000,SignalK,pi:3000,\"vessels.self\",\"{}\"\n",
        hdt(),
        delta.to_string().replace('"', "\"\"")
    );
    let log = read(log);
    assert_eq!(log.topics(), ["in/nmea", "in/signalk"]);
    assert_eq!(log.seconds("2026-03-29T01:45:00Z"), [0.0, 2.0]);
    assert_eq!((log.decoded()[1]["heading_deg"].as_f64(), log.rejects.total()), (Some(0.0), 0));
}

#[test]
fn a_loggers_step_is_a_pause_only_if_the_receiver_shares_it() {
    let last_second = |logger_step_s: i64, receiver_step_s: i64, first_after: i64| {
        let lines = (0..80).map(|second| {
            let stepped = |step_s| second + if second >= first_after { step_s } else { 0 };
            let clock_s = stepped(receiver_step_s);
            let fix = rmc(&format!("02{:02}{:02}", clock_s / 60, clock_s % 60), "290326");
            let line = if second % 2 == 0 { fix } else { ship(7).vdm() };
            format!("{} {line}\n", 1_774_749_600 + stepped(logger_step_s))
        });
        *read(lines.collect::<String>()).seconds("2026-03-29T02:00:00Z").last().unwrap()
    };
    for first_after in [30, 31] {
        assert_eq!(last_second(200_000, 0, first_after), 79.0);
        assert_eq!(last_second(90, 0, first_after), 79.0);
        assert_eq!(last_second(900, 900, first_after), 979.0);
    }
}
