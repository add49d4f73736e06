//! Own transponder is never a target, and another's never moves own position.

use serde_json::json;

use crate::check::Feed;
use crate::compose::{MMSI, base_station, class_a, gga, hdt, rmc, ship, voyage};

const OTHER: u32 = 257_000_001;

#[test]
fn own_mmsi_as_vdm_is_no_target() {
    Feed::with(&format!("mmsi = {MMSI}"))
        .nmea(ship(MMSI).vdm(), json!([]))
        .nmea(voyage(MMSI, "US").vdm(), json!([]))
        .nmea(ship(OTHER).vdm(), json!([{"kind": "ship"}]));
}

#[test]
fn vdo_with_another_mmsi_does_not_move_own_position() {
    Feed::with(&format!("mmsi = {MMSI}")).nmea(ship(OTHER).vdo(), json!(["foreign-vdo"])).nmea(
        ship(MMSI).vdo(),
        json!([{"kind": "fix", "lat": 46.5, "from_transponder": true}, {"course_deg": 225.5}, {"heading_deg": 224}]),
    );
}

#[test]
fn without_a_setting_the_first_plausible_vdo_is_own_ship() {
    Feed::new()
        .nmea(base_station(3_160_001).vdo(), json!([{"kind": "base-station"}]))
        .nmea(ship(3_160_001).vdo(), json!(["foreign-vdo"]))
        .nmea(gga("014500"), json!([{"kind": "fix"}]))
        .nmea(class_a(OTHER, 46.6, -48.25, [0; 3]).vdo(), json!(["foreign-vdo"]))
        .nmea(ship(MMSI).vdo(), json!([{"kind": "fix"}, {}, {}]))
        .nmea(ship(OTHER).vdo(), json!(["foreign-vdo"]))
        .nmea(ship(MMSI).vdm(), json!([]))
        .nmea(ship(OTHER).vdm(), json!([{"kind": "ship"}]));
}

#[test]
fn the_transponder_gives_way_to_receiver_and_gyro() {
    Feed::new()
        .nmea(rmc("014500", "290326") + &hdt(), json!([{}, {}, {}, {}]))
        .nmea(ship(MMSI).vdo(), json!([{"kind": "fix"}]));
}
