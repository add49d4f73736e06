//! Each form of feed reaches the watches, and what is no fix or no position does not.

use leadtime_base::units::{KNOT_MPS, NAUTICAL_MILE_M};
use leadtime_base::{Frame, LatLon, Ne};
use leadtime_feed::ShipReport;
use leadtime_simulators::sentence;
use leadtime_simulators::ship::position_report;
use serde_json::json;

use crate::encounter::{Encounter, ID, MMSI, delta, edited, signalk_position, tagged};
use crate::site::{PLACE, Site, jitter, nmea_position};

fn gga(talker: &str, quality: u8, offset: Ne) -> String {
    format!("{talker}GGA,,{},{quality},09,0.9,9,M,,M,,", nmea_position(offset))
}

fn on_station(second: f64) -> Ne {
    Ne::new(jitter(second), 0.0)
}

#[test]
fn each_receiver_on_a_stream_has_its_own_antenna_and_health() {
    let sections = "[source.net]\nantenna_forward_m = 30\nexpected_every = '5s'\n\
                    [source.'net:GP0002']\nantenna_forward_m = -20";
    let mut site = Site::new("drilling", sections);
    site.run(100, |site, second| {
        site.nmea("net", "HEHDT,0.0,T");
        for (tag, north_m, until_s) in [("s:GP0001", 30.0, 100.0), ("s:GP0002", -20.0, 50.0)] {
            let fix = gga("GP", 2, on_station(second) + Ne::new(north_m, 0.0));
            if second < until_s {
                site.send("in/nmea/net", tagged(tag, &sentence('$', format_args!("{fix}"))));
            }
        }
        assert!(site.own_offset().length() < 1.0);
    });
    assert_eq!(site.raised(), ["feed-net:GP0002-position"]);
}

#[test]
fn a_receiver_that_changes_its_talker_has_not_stopped() {
    let mut site = Site::new("drilling", "");
    site.run(120, |site, second| {
        site.nmea("gps", &gga(if second < 50.0 { "GP" } else { "GN" }, 2, on_station(second)));
    });
    assert_eq!(site.raised(), [""; 0]);
}

#[test]
fn a_feed_of_which_nothing_is_usable_says_so_until_it_mends() {
    for (topic, payload, words) in [
        ("in/nmea/mast", "$HEHDT,90.0,T", "allow_missing_checksum"),
        ("in/nmea/mast", "\u{7f}x~~\u{1}", "no NMEA sentence"),
        ("in/dp/mast", r#"{"x": 1, "y": 2}"#, "field is missing"),
    ] {
        let mut site = Site::new("production", "");
        site.run(70, |site, _| site.send(topic, payload));
        let alert = site.alert("unusable-mast");
        assert_eq!(alert["priority"], "warning");
        assert!(alert["text"].as_str().unwrap().contains(words), "{alert}");
        site.run(2, |site, _| site.nmea("mast", "HEHDT,90.0,T"));
        assert_eq!(site.state_of("unusable-mast").1, "rectified");
    }
}

#[test]
fn sentences_that_are_not_read_are_counted_and_are_no_fault() {
    let mut site = Site::new("production", "");
    site.run(100, |site, _| {
        site.nmea("sounder", "SDDPT,80.0,0.0");
        site.nmea("sounder", "PSKPDPT,80.0");
        site.send("in/nmea/sounder", "$SDDPT,80.0,0.0*00");
    });
    assert_eq!(json!(site.engine.health().skipped), json!({"DPT": 100, "PSKPDPT": 100}));
    assert_eq!(site.raised(), [""; 0]);
}

#[test]
fn a_ship_whose_report_once_came_as_vdo_is_still_a_target() {
    for (profile, ship, strays) in [
        ("vessel", Encounter::under_way(280.0, 12.0), 1.0),
        ("production", Encounter::new(45.0, 14.0), 1.0),
        ("production", Encounter::new(190.0, 10.0), 4.0),
    ] {
        let mut site = Site::new(profile, "");
        let warned = Encounter::is_warned(&mut site, [ID], |site, second| {
            if second % 10.0 == 0.0 {
                let kind = if second < 10.0 * strays { "VDO" } else { "VDM" };
                site.send("in/nmea/ais", edited(&ship.vdm(second), "VDM", kind));
            }
            if profile == "vessel" {
                site.nmea("gps", &ship.own_rmc(second));
            }
        });
        assert_eq!(warned, [true], "{profile} {strays}");
    }
}

/// GNSS serves for a minute. Then `reckon` goes on with a position that is no fix.
fn assert_is_no_fix(mut reckon: impl FnMut(&mut Site, LatLon, bool)) {
    let mut site = Site::new("drilling", "");
    let position = |second| Frame::at(PLACE).point(on_station(second));
    site.run(60, |site, second| reckon(site, position(second), true));
    assert!(site.alert("own-position").is_null());
    site.run(20, |site, second| reckon(site, position(second), false));
    assert_eq!(site.state_of("own-position"), ("warning", "unacknowledged"));
    site.run(20, |site, second| reckon(site, position(second), true));
    assert_eq!(site.state_of("own-position").1, "rectified");
}

#[test]
fn a_transponder_that_reckons_gives_no_fix() {
    for stamp in 61..=63 {
        assert_is_no_fix(|site, position, has_fix| {
            let second = Some(if has_fix { 7 } else { stamp });
            let still = Encounter::new(0.0, 0.0).report(0.0);
            let report = position_report(&ShipReport { position: Some(position), second, ..still });
            site.send("in/nmea/ais", edited(&report, "VDM", "VDO"));
        });
    }
}

#[test]
fn signal_k_that_reckons_gives_no_fix() {
    for quality in ["Estimated (DR) mode", "Manual Input", "no GPS", "Simulator mode"] {
        assert_is_no_fix(|site, position, has_fix| {
            let quality = json!(if has_fix { "GNSS Fix" } else { quality });
            for value in [
                ("navigation.position", signalk_position(position)),
                ("navigation.gnss.methodQuality", quality),
            ] {
                site.send("in/signalk", delta("vessels.self", site.engine.now(), &[value]));
            }
        });
    }
}

#[test]
fn gpsd_and_an_old_receiver_that_reckon_give_no_fix() {
    for (status, quality) in [(5, 6), (7, 7)] {
        assert_is_no_fix(|site, LatLon { lat, lon }, has_fix| {
            let status = if has_fix { 2 } else { status };
            let fix = json!({"class": "TPV", "mode": 3, "status": status, "lat": lat, "lon": lon});
            site.send("in/gpsd", fix);
        });
        assert_is_no_fix(|site, position, has_fix| {
            let offset = Frame::at(PLACE).offset(position);
            site.nmea("gps", &gga("GP", if has_fix { 1 } else { quality }, offset));
            site.nmea("gps", &format!("GPRMC,,A,{},0.0,,,,", nmea_position(offset)));
        });
    }
}

#[test]
fn a_target_at_latitude_and_longitude_0_is_reckoned_on() {
    let (ship, mut site) = (Encounter::new(305.0, 15.0), Site::new("production", ""));
    let warned = Encounter::is_warned(&mut site, [ID], |site, second| {
        let position = Some(if second < 350.0 { ship.position(second) } else { LatLon::default() });
        if second % 10.0 == 0.0 {
            site.send("in/nmea", position_report(&ShipReport { position, ..ship.report(second) }));
        }
    });
    assert_eq!(warned, [true]);
    assert!(ship.error_m(&site, 590.0) < 30.0);
}

#[test]
fn a_change_of_datum_does_not_move_the_rig() {
    for (offsets, north_min, east_min) in
        [("0.05,S,0.09,E", -0.05, 0.09), ("0.2,N,0.3,W", 0.2, -0.3)]
    {
        let mut site = Site::new("drilling", "");
        let local = LatLon { lat: PLACE.lat + north_min / 60.0, lon: PLACE.lon + east_min / 60.0 };
        site.run(150, |site, second| {
            let is_local = (50.0..100.0).contains(&second);
            let datum = if is_local { format!("999,,{offsets}") } else { "W84,,0,N,0,E".into() };
            if second % 10.0 == 0.0 {
                site.nmea("gps", &format!("GPDTM,{datum},0,W84"));
            }
            let shift = if is_local { Frame::at(PLACE).offset(local) } else { Ne::ZERO };
            site.nmea("gps", &gga("GP", 2, on_station(second) + shift));
            assert!(site.own_offset().length() < 1.0);
        });
        assert_eq!(site.raised(), [""; 0]);
    }
}

#[test]
fn a_ttm_without_a_reference_is_true() {
    let (ship, mut site) = (Encounter::under_way(250.0, 11.0), Site::new("vessel", ""));
    let warned = Encounter::is_warned(&mut site, [ID, "radar-7"], |site, second| {
        site.nmea("gps", &ship.own_rmc(second));
        site.nmea("gyro", "HEHDT,20.0,T");
        if second % 3.0 == 0.0 {
            site.nmea("radar", &ship.ttm(second));
        }
    });
    assert_eq!(warned, [false, true]);
}

#[test]
fn a_radar_that_sends_only_ttd_warns_of_her() {
    let (ship, mut site) = (Encounter::new(123.0, 17.0), Site::new("production", ""));
    let warned = Encounter::is_warned(&mut site, ["radar-300"], |site, second| {
        let place = ship.relative(second);
        let fields = [
            (12, 300.0),
            (12, place.bearing_deg() * 10.0),
            (12, ship.velocity.length() / KNOT_MPS * 10.0),
            (12, 1230.0),
            (12, 4095.0),
            (4, 8.0),
            (14, place.length() / NAUTICAL_MILE_M * 100.0),
            (12, 0.0),
        ];
        let bits = fields.iter().fold(0, |bits, (width, it)| bits << width | it.round() as u128);
        let sixes = (0..15).rev().map(|index| (bits >> (6 * index) & 63) as u8);
        let text: String =
            sixes.map(|six| char::from(six + if six < 40 { 48 } else { 56 })).collect();
        if second % 3.0 == 0.0 {
            site.send("in/nmea/radar", sentence('!', format_args!("RATTD,01,01,,{text},0")));
        }
    });
    assert_eq!(warned, [true]);
}

#[test]
fn signal_k_with_one_path_in_each_message_gives_speed_course_and_hull() {
    for (in_topic, course_deg) in [(false, 75.0_f64), (true, 215.0)] {
        let (ship, mut site) = (Encounter::new(course_deg, 13.0), Site::new("production", ""));
        let name = format!("urn:mrn:imo:mmsi:{MMSI}");
        for value in [
            ("design.beam", json!(32)),
            ("navigation.speedOverGround", json!(ship.velocity.length())),
            ("navigation.courseOverGroundTrue", json!(course_deg.to_radians())),
            ("navigation.position", signalk_position(ship.position(0.0))),
            ("design.length", json!({"overall": 190})),
        ] {
            if in_topic {
                let path = value.0.replace('.', "/");
                site.send(&format!("in/signalk/boat/vessels/{name}/{path}"), value.1);
            } else {
                let payload = delta(&format!("vessels.{name}"), site.engine.now(), &[value]);
                site.send("in/signalk/boat", payload);
            }
        }
        let seen = json!(site.engine.picture().ships[0]);
        let number = |key: &str| seen[key].as_f64().unwrap();
        assert!((number("speed_mps") - 13.0 * KNOT_MPS).abs() < 0.01, "{seen}");
        assert!((number("course_deg") - course_deg).abs() < 0.1, "{seen}");
        assert_eq!(number("length_m"), 190.0);
        assert_eq!(site.engine.health().feeds[0].source, "boat");
    }
}

#[test]
fn a_seabed_transponder_gives_own_position() {
    let section = "[source.'hipap:B12']\ntransponder_north_m = 100\ntransponder_east_m = -40";
    let mut site = Site::new("drilling", section);
    site.run(40, |site, second| {
        // Heading east, 3 m north and 5 m east of the site: it lies 97 m to port and 45 m astern.
        site.nmea("hipap", "PSIMSNS,,B12,1,1,0.1,0.2,,90.0,,40,0.0,,M121");
        let starboard_m = -97.0 + jitter(second);
        site.nmea("hipap", &format!("PSIMSSB,,B12,A,,C,H,M,{starboard_m:.2},-45.0,900,1.5,N,,"));
        site.nmea("hipap", &format!("PSIMSSB,,M44,A,,C,H,M,{second},20.0,500,1.5,N,,"));
    });
    assert!((site.own_offset() - Ne::new(3.0, 5.0)).length() < 0.5);
    assert_eq!(site.raised(), [""; 0]);
}
