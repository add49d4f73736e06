//! The devices that share a feed are told apart.

use leadtime_feed::source_settings::SourceSettings;
use serde_json::json;

use crate::check::{Feed, settings};
use crate::compose::{gga, hdt, sealed, ship, tag};

/// 18 m north of `gga`.
fn other_gga(talker: &str, hhmmss: &str) -> String {
    sealed(&format!("${talker}GGA,{hhmmss},4630.010,N,04815.000,W,1,09,1.2,20.0,M,,M,,"))
}

#[test]
fn a_feed_with_one_device_of_each_kind_keeps_its_plain_name() {
    let plain = json!({"source": "mux"});
    Feed::new().check(
        "in/nmea/mux",
        [gga("014500"), hdt(), ship(7).vdm()].join("\n"),
        json!([plain, plain, plain]),
    );
}

#[test]
fn a_second_receiver_is_named_by_its_talker_or_its_tag() {
    let accuracy = sealed("$GNGST,014500,1,1,1,0,1,1,1");
    Feed::new()
        .check("in/nmea/mux", gga("014500"), json!([{"source": "mux"}]))
        .check("in/nmea/mux", other_gga("GN", "014500"), json!([{"source": "mux:GN"}]))
        .check("in/nmea/mux", accuracy, json!([{"source": "mux:GN"}]))
        .check("in/nmea/mux", gga("014501"), json!([{"source": "mux"}]))
        .check("in/nmea/net", tag("s:GP0001") + &gga("014500"), json!([{"source": "net"}]))
        .check("in/nmea/net", tag("s:GP0002") + &gga("014500"), json!([{"source": "net:GP0002"}]))
        .check(
            "in/nmea/net",
            tag("s:GP0002") + &other_gga("GL", "014500"),
            json!([{"source": "net:GP0002:GL"}]),
        );
}

#[test]
fn two_talkers_are_one_receiver_while_they_state_the_same_fixes() {
    let same = sealed("$GNRMC,014500,A,4630.000,N,04815.000,W,10.0,90.0,290326,,,A");
    let plain = json!({"source": "nmea"});
    Feed::new()
        .nmea(gga("014500"), json!([plain]))
        .nmea(same, json!([plain, plain, plain]))
        .nmea(gga("014501"), json!([plain]))
        .nmea(other_gga("GN", "014501"), json!([{"source": "nmea:GN"}]));
}

#[test]
fn gpsd_devices_and_signal_k_sources_are_told_apart() {
    let tpv = |device| json!({"class": "TPV", "device": device, "mode": 3, "lat": 1, "lon": 2});
    let values = json!([{"path": "navigation.position", "value": {"latitude": 1, "longitude": 2}}]);
    let delta = json!({"updates": [
        {"$source": "can0.3", "values": values},
        {"$source": "can0.7", "values": values},
        {"source": {"label": "serial", "talker": "GP"}, "values": values},
    ]});
    let names = ["signalk", "signalk:can0.7", "signalk:serial.GP"];
    Feed::new()
        .check("in/gpsd", tpv("/dev/ttyS0"), json!([{"source": "gpsd"}]))
        .check("in/gpsd", tpv("/dev/ttyUSB1"), json!([{"source": "gpsd:ttyUSB1"}]))
        .check("in/signalk", delta, json!(names.map(|name| json!({"source": name}))));
}

#[test]
fn a_device_with_a_section_always_bears_its_own_name() {
    Feed::with("[source.\"mux:GP\"]\nrank = 2")
        .check("in/nmea/mux", gga("014500"), json!([{"source": "mux:GP"}]))
        .check("in/nmea/mux", hdt(), json!([{"source": "mux"}]));
}

#[test]
fn a_section_falls_back_on_its_feed_key_by_key() {
    let sections = settings(
        "[source.boat]\nantenna_forward_m = 40\nantenna_starboard_m = 3\n\
         [source.\"boat:Can0.7\"]\nantenna_starboard_m = 0\nrank = 2",
    )
    .source;
    let of = |name| SourceSettings::of(&sections, name).map(|it| (it.antenna_m(), it.rank()));
    assert_eq!(of("boat:Can0.7"), Some(((40.0, 0.0), 2)));
    assert_eq!(of("boat:Can0.3"), Some(((40.0, 3.0), 1)));
    assert_eq!(of("boathook"), None);
}
