//! Real logs: how well ships are forecast, and how seldom the watch is disturbed.

use std::collections::BTreeMap;

use leadtime_base::{Frame, LatLon, Ne, Time};
use leadtime_test_support::{assert_near, data};
use serde_json::Value;

use crate::program::{json, leadtime, succeeds};

const LOGS: [&str; 3] =
    ["avnav-20160815.nmea", "avnav-20130801.nmea", "signalk-gofree-merrimac.log"];

fn lines(command: &[&str], log: &str) -> Vec<Value> {
    let text = succeeds(leadtime().args(command).arg(data(&format!("nmea/{log}"))));
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn time(line: &Value) -> Time {
    line["t"].as_str().unwrap().parse().unwrap()
}

/// Each time that a ship's alert rose to a warning or more.
fn warnings(log: &str) -> Vec<Value> {
    let mut standing = BTreeMap::new();
    let mut raised = lines(&["replay", "--json"], log);
    raised.retain(|line| {
        let topic = line["topic"].as_str().unwrap_or("");
        let alert = &line["payload"];
        let warns = (alert["priority"] == "warning" || alert["priority"] == "alarm")
            && alert["state"] != "rectified";
        topic.contains("out/alert/ship-")
            && standing.insert(topic.to_owned(), warns) != Some(true)
            && warns
    });
    raised
}

/// Alarms of the usual rule: closest approach inside a radius within 10 minutes, with a return within 2 counted once.
fn fixed_rule_alarms(log: &str, radius_m: f64) -> usize {
    let (mut own, mut own_velocity, mut alarms) = (None, Ne::ZERO, 0);
    let mut last_crossed = BTreeMap::new();
    for line in lines(&["decode"], log) {
        let number = |key: &str| line[key].as_f64();
        let place = number("lat").zip(number("lon")).map(|(lat, lon)| LatLon { lat, lon });
        let velocity = number("course_deg")
            .zip(number("speed_mps"))
            .map(|(course, speed)| Ne::toward(course, speed));
        match (line["kind"].as_str().unwrap(), own, place) {
            ("fix", _, Some(place)) => own = Some(Frame::at(place)),
            ("motion", ..) => own_velocity = velocity.unwrap_or(Ne::ZERO),
            ("ship", Some(own), Some(place)) => {
                let (offset, relative) =
                    (own.offset(place), velocity.unwrap_or(Ne::ZERO) - own_velocity);
                let tcpa_s = -offset.dot(relative) / relative.dot(relative);
                if (0.0..=600.0).contains(&tcpa_s)
                    && (offset + relative * tcpa_s).length() < radius_m
                {
                    let before = last_crossed.insert(line["mmsi"].as_u64(), time(&line));
                    alarms +=
                        usize::from(before.is_none_or(|before| time(&line).since(before) > 120.0));
                }
            }
            _ => {}
        }
    }
    alarms
}

#[test]
#[ignore = "needs the public data"]
fn a_third_of_the_fixed_rules_alarms_still_warn_of_the_close_pass() {
    let (ours, fixed) = (LOGS.map(warnings), LOGS.map(|log| fixed_rule_alarms(log, 1852.0)));
    let of_our_zone: usize = LOGS.iter().map(|log| fixed_rule_alarms(log, 500.0)).sum();
    assert_eq!(of_our_zone, 7, "as counted independently");
    let counts = ours.each_ref().map(Vec::len);
    println!("ours {counts:?}, the fixed rule {fixed:?}");
    assert_eq!(fixed, [15, 9, 2], "as counted independently");
    assert!(counts.iter().sum::<usize>() <= 26 / 3 && counts[2] == 0, "{counts:?}");

    let close = ours[0].iter().find(|line| line["payload"]["id"] == "ship-244615899").unwrap();
    let ahead_s = "2016-08-15T12:10:16Z".parse::<Time>().unwrap().since(time(close));
    println!("the close pass is warned of {ahead_s} s ahead");
    assert!(ahead_s >= 498.0, "no later than the first release");
    assert!(!close["payload"]["text"].as_str().unwrap().contains("to port"), "she is met head-on");
}

#[test]
#[ignore = "needs the public data"]
fn no_real_log_is_taken_for_spoofing_or_warns_of_a_ship_twice() {
    let aboard = LOGS.into_iter().chain([
        "rob-shipmodul-20251120.nmea",
        "nbp1406-s330.log",
        "nbp1406-seap.log",
    ]);
    // Each site lies among the traffic of its log.
    let ashore = [
        ("nmea/dma-stream_example.txt", "55.6754,11.0895"),
        ("nmea/aisparser-SAR.log", "46.2243,-123.4263"),
        ("nmea/kystverket-1000.nm4", "62.9662,8.4809"),
        ("nmea/noaadata-uscg-test.ais", "38.048,-122.123"),
        ("ais/drifting-ship.nmea.gz", "57.8127,11.3247"),
    ];
    let aboard = aboard.map(|log| (format!("nmea/{log}"), None));
    let ashore = ashore.map(|(log, site)| (log.to_owned(), Some(format!("--site={site}"))));
    for (log, site) in aboard.chain(ashore) {
        let mut replay = leadtime();
        replay.args(["replay", "--json"]).args(site).arg(data(&log));
        // This log has no times of its own.
        if log.ends_with("SAR.log") {
            replay.args(["--start=2026-03-29T01:45:00Z", "--rate=10"]);
        }
        let text = succeeds(&mut replay);

        for line in text.lines().filter(|line| line.contains("out/alert/")) {
            let line: Value = serde_json::from_str(line).unwrap();
            let id = line["topic"].as_str().unwrap().rsplit('/').next().unwrap();
            let is_namesake = id.starts_with("ship-") && id.matches('-').count() > 1;
            let is_offset = line["payload"]["title"] == "Position offset";
            assert!(id != "gnss-untrusted" && !is_namesake && !is_offset, "{log}: {line}");
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn in_crowded_water_the_order_is_seamanlike_and_seldom_changes() {
    let mut orders: BTreeMap<String, Vec<(f64, f64)>> = BTreeMap::new();
    let mut is_ordered = Vec::new();
    for line in lines(&["replay", "--json"], LOGS[0]) {
        if line["topic"].as_str().is_some_and(|topic| topic.ends_with("out/manoeuvre")) {
            is_ordered.push(line["payload"]["phase"] == "act");
        }
        let (threat, alteration) = (&line["payload"], &line["payload"]["alteration"]);
        let Some(turn_deg) = alteration["turn_deg"].as_f64() else { continue };
        let speed_share = alteration["speed_share"].as_f64().unwrap();
        assert!(turn_deg.abs() <= 90.0, "{threat}");
        assert!(threat["role"] != "overtaking-stand-on" || speed_share == 1.0, "{threat}");
        orders.entry(threat["id"].to_string()).or_default().push((turn_deg, speed_share));
    }
    assert!(orders.len() >= 3);
    is_ordered.dedup();
    let spells = is_ordered.iter().filter(|is_ordered| **is_ordered).count();
    assert!(spells <= orders.len(), "an order does not come and go: {spells} times");
    for (ship, mut orders) in orders {
        // Each encounter lasts some 15 minutes, and own ship follows none of the orders.
        orders.dedup();
        assert!(orders.len() <= 7, "{ship}: {orders:?}");
    }
}

#[test]
#[ignore = "needs the public data"]
fn the_forecast_beats_a_straight_line_by_a_fifth_and_still_beats_it_blurred() {
    for (log, straight_brier) in [(LOGS[0], 0.0602), (LOGS[1], 0.014)] {
        let card = &json(leadtime().arg("hindcast").arg(data(&format!("nmea/{log}"))))["ship"];
        // An independent count with other sites gave the straight line's score.
        let score = |key: &str| card["chance"][key].as_f64().unwrap();
        assert_near(score("unblurred_brier"), straight_brier, 0.25 * straight_brier);
        assert!(score("brier") <= 0.8 * score("unblurred_brier"), "{log}: {}", card["chance"]);
        assert!(score("skill") > 0.0, "{log}: {}", card["chance"]);
        for row in card["tracks"].as_array().unwrap() {
            assert!((0.8..=0.97).contains(&row["coverage90"].as_f64().unwrap()), "{log}: {row}");
        }
    }
}
