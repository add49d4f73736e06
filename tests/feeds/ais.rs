//! AIS reports, and the joining of their parts.

use serde_json::json;

use crate::check::Feed;
use crate::compose::{Bits, KNOT_MPS, MMSI, base_station, class_a, sealed, ship, tag, voyage};

#[test]
fn position_reports_of_every_class() {
    let class_b = |kind| {
        Bits::of(kind, 7)
            .put(8, 0)
            .put(10, 55)
            .put(1, 0)
            .position(-1.5, 179.5)
            .put(12, 10)
            .put(9, 511)
            .put(6, 60)
    };
    let long_range = Bits::of(27, MMSI)
        .put(2, 0)
        .put(4, 5)
        .put(18, -28_950)
        .put(17, 27_900)
        .put(6, 12)
        .put(9, 45);
    let report_b = json!({"mmsi": 7, "class": "b", "lat": -1.5, "lon": 179.5, "course_deg": 1, "heading_deg": null, "second": null});
    Feed::new()
        .nmea(
            ship(MMSI).vdm(),
            json!([{
                "kind": "ship", "mmsi": MMSI, "class": "a", "lat": 46.5, "lon": -48.25, "speed_mps": 14.0 * KNOT_MPS,
                "course_deg": 225.5, "heading_deg": 224, "status": 0, "second": 42, "precise": true,
                "turn_deg_per_s": -(15.0_f64 / 4.733).powi(2) / 60.0,
            }]),
        )
        .nmea(class_b(18).padded(168).vdm(), json!([report_b]))
        .nmea(
            class_b(19).put(4, 0).text(20, "TERN").put(8, 36).hull().padded(312).vdm(),
            json!([report_b, {"name": "TERN", "ship_type": 36}]),
        )
        .nmea(
            long_range.padded(96).vdm(),
            json!([{"class": "long-range", "lat": 46.5, "lon": -48.25, "speed_mps": 12.0 * KNOT_MPS, "course_deg": 45}]),
        );
}

#[test]
fn not_available_is_unknown_and_never_a_number() {
    let unknown = json!([{"lat": null, "lon": null, "speed_mps": null, "course_deg": null, "heading_deg": null}]);
    let long_range =
        Bits::of(27, MMSI).put(6, 0).put(18, 181 * 600).put(17, 91 * 600).put(6, 63).put(9, 511);
    Feed::new()
        .nmea(class_a(MMSI, 91.0, 181.0, [1023, 3600, 511]).vdm(), unknown.clone())
        .nmea(class_a(MMSI, 99.0, 10.0, [1023, 4095, 400]).vdm(), unknown.clone())
        .nmea(long_range.padded(96).vdm(), unknown);
}

#[test]
fn a_ship_with_an_odd_mmsi_is_still_a_ship() {
    for mmsi in [0, 3_160_001, 111_316_001, 1_073_741_823] {
        Feed::new().nmea(ship(mmsi).vdm(), json!([{"kind": "ship", "mmsi": mmsi}]));
    }
}

#[test]
fn names_and_hulls() {
    let hull = json!({"to_bow_m": 120, "to_stern_m": 30, "to_port_m": 10, "to_starboard_m": 12});
    let details =
        json!([{"name": "NORTH STAR", "call_sign": "VCAB", "ship_type": 70, "hull": hull}]);
    let part_b = |mmsi| {
        Bits::of(24, mmsi).put(2, 1).put(8, 37).put(42, 0).text(7, "VCAB").hull().padded(168).vdm()
    };
    Feed::new()
        .nmea(voyage(MMSI, "NORTH STAR").vdm(), details.clone())
        .nmea(voyage(MMSI, "NORTH STAR @XY").padded(420).vdm(), details)
        .nmea(
            Bits::of(24, MMSI).put(2, 0).text(20, "TERN").vdm(),
            json!([{"name": "TERN", "hull": null}]),
        )
        .nmea(part_b(MMSI), json!([{"name": null, "ship_type": 37, "hull": hull}]))
        .nmea(part_b(983_160_001), json!([{"call_sign": "VCAB", "hull": null}]));
}

#[test]
fn base_stations_aids_and_aircraft_are_no_ships() {
    let aid = Bits::of(21, 993_160_001)
        .put(5, 1)
        .text(20, "CAPE SPEAR APPROACH.")
        .put(1, 0)
        .position(46.5, -48.25);
    let aircraft = Bits::of(9, 111_316_001).put(23, 0).position(46.5, -48.25).padded(168);
    Feed::new()
        .nmea(base_station(3_160_001).vdm(), json!([{"kind": "base-station", "lat": 46.5}]))
        .nmea(
            aid.padded(272).text(4, "EAST").vdm(),
            json!([{"kind": "aid-to-navigation", "name": "CAPE SPEAR APPROACH.EAST"}]),
        )
        .nmea(aircraft.vdm(), json!([{"kind": "aircraft", "lon": -48.25}]))
        .nmea(Bits::of(8, MMSI).padded(800).vdm(), json!([]));
}

#[test]
fn every_talker_and_channel_and_one_field_too_many() {
    let payload = ship(MMSI).vdm().split(',').nth(5).unwrap().to_owned();
    for (talker, channel, tail) in
        [("BS", "1", "0"), ("--", "", "0,0"), ("AB", "2", "2"), ("SS", "B", "0")]
    {
        Feed::new().nmea(
            sealed(&format!("!{talker}VDM,1,1,7,{channel},{payload},{tail}")),
            json!([{"mmsi": MMSI}]),
        );
    }
}

#[test]
fn a_broken_sentence_is_counted_and_the_stream_goes_on() {
    let payload = ship(MMSI).vdm().split(',').nth(5).unwrap().to_owned();
    for (fields, cause) in [
        (format!("0,1,,A,{payload},0"), "bad-sentence"),
        (format!("2,0,,A,{payload},0"), "bad-sentence"),
        (format!("1,1,,A,{payload},7"), "bad-sentence"),
        (format!("1,1,,A,{},0", &payload[..20]), "bad-ais"),
        (format!("1,1,,A,{payload}{payload},0"), "bad-ais"),
        (format!("1,1,,A,{}~,0", &payload[..27]), "bad-ais"),
        ("1,1,,A,,0".into(), "bad-ais"),
    ] {
        let lines = sealed(&format!("!AIVDM,{fields}")) + "\n" + &ship(MMSI).vdm();
        Feed::new().nmea(lines, json!([cause, {"mmsi": MMSI}]));
    }
}

fn parts(name: &str, sequence: &str) -> Vec<String> {
    voyage(MMSI, name).parts("AIVDM", sequence)
}

#[test]
fn a_lost_fragment_does_not_spoil_the_next_with_its_id() {
    let (lost, whole) = (parts("LOST", "1"), parts("WHOLE", "1"));
    Feed::new()
        .nmea(&lost[0], json!([]))
        .nmea(whole.join("\n"), json!(["lost-fragment", {"name": "WHOLE"}]))
        .nmea(&lost[1], json!(["lost-fragment"]));
}

#[test]
fn stale_parts_expire() {
    let (old, new) = (parts("OLD", "1"), parts("NEW", "1"));
    Feed::new()
        .nmea(&old[0], json!([]))
        .wait(11.0)
        .nmea(&new[1], json!(["lost-fragment", "lost-fragment"]));
}

#[test]
fn interleaved_messages_both_decode() {
    let both = json!([{"name": "ONE"}, {"name": "TWO"}]);
    let (one, two, same_id) = (parts("ONE", "1"), parts("TWO", "2"), parts("TWO", "1"));
    let interleaved = |two: &[String], dress: &dyn Fn(&str, u8, u8) -> String| {
        [dress(&one[0], 1, 1), dress(&two[0], 1, 2), dress(&one[1], 2, 1), dress(&two[1], 2, 2)]
            .join("\n")
    };
    Feed::new()
        .nmea(interleaved(&two, &|line, _, _| line.into()), both.clone())
        .nmea(
            interleaved(&same_id, &|line, part, group| tag(&format!("g:{part}-2-{group}")) + line),
            both.clone(),
        )
        .nmea(interleaved(&same_id, &|line, _, station| format!("{line},r{station}")), both)
        .nmea(one.join("\n") + ",r1", json!([{"name": "ONE"}]))
        .check("in/nmea/fore", &one[0], json!([]))
        .check("in/nmea/aft", &same_id[0], json!([]))
        .check("in/nmea/fore", &one[1], json!([{"name": "ONE"}]))
        .check("in/nmea/aft", &same_id[1], json!([{"name": "TWO"}]));
}

#[test]
fn pending_parts_are_bounded_and_survive_a_restart() {
    let (mut feed, message) = (Feed::new(), parts("KEPT", "1"));
    for source in 0..300 {
        let expected = if source < 256 { json!([]) } else { json!(["too-many-fragments"]) };
        feed.check(&format!("in/nmea/{source}"), &message[0], expected);
    }
    let mut saved = Vec::new();
    ciborium::into_writer(&feed.decoder, &mut saved).unwrap();
    feed.decoder = ciborium::from_reader(&saved[..]).unwrap();
    feed.check("in/nmea/299", &message[1], json!([{"name": "KEPT"}]));
}
