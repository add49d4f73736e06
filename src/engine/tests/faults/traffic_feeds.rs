//! What the AIS receivers and radars send in one second of a scene.

use leadtime_base::{LatLon, Ne, Time};
use leadtime_feed::ShipReport;
use leadtime_simulators::sentence;
use leadtime_simulators::ship::position_report;
use serde_json::json;

use super::scene::{Jamming, OwnFault, Scene, SeenBy, during};
use crate::sea::{MMSI, Way, is_due};

const NUMBER: u32 = 5;
/// Until then her radar number may belong to an iceberg.
const ICEBERG_UNTIL_S: f64 = 30.0;

pub fn send(scene: &Scene, now: Time, second: f64, send: &mut dyn FnMut(&str, String)) {
    if scene.seen_by != SeenBy::Radar {
        ais(scene, now, second, send);
    }
    if scene.seen_by != SeenBy::Ais {
        radars(scene, second, send);
    }
}

pub fn as_vdo(vdm: &str) -> String {
    let body = vdm[1..vdm.len() - 3].replacen("VDM", "VDO", 1);
    sentence('!', format_args!("{body}"))
}

/// What her transponder sent at this second.
fn her_report(scene: &Scene, second: f64) -> String {
    let way = scene.hitter.after(second);
    let stamped =
        |way: Way| ShipReport { second: Some(second.rem_euclid(60.0) as u8), ..way.report(MMSI) };
    position_report(&match (during(scene.own_fault, second), during(scene.jamming, second)) {
        (Some(OwnFault::Circle(centre)), _) => stamped(Way::circling(centre, second - 3.0)),
        (_, Some(Jamming::Shifted(shift))) => stamped(way.moved(shift)),
        (_, Some(Jamming::Scattered)) => {
            stamped(way.moved(Ne::toward(13.7 * second, 20_000.0 + 90.0 * second)))
        }
        (_, Some(Jamming::ZeroZero)) => {
            ShipReport { position: Some(LatLon::default()), ..stamped(way) }
        }
        (_, None) => stamped(way),
    })
}

fn ais(scene: &Scene, now: Time, second: f64, send: &mut dyn FnMut(&str, String)) {
    let mut heard = |line: String| match scene.sender_clock_s {
        Some(ahead_s) => {
            let stamp = now.plus(ahead_s).millis() / 1000;
            send(
                "in/ais-catcher/mast",
                json!({"class": "AIS", "rxuxtime": stamp, "nmea": [line]}).to_string(),
            );
        }
        None => send("in/nmea/ais", line),
    };
    if let Some(way) = during(scene.namesake, second).filter(|_| is_due(second, 6, 0)) {
        heard(way.after(second).vdm(MMSI));
    }
    if second >= scene.heard_from_s && is_due(second, 10, 0) {
        let line = her_report(scene, second);
        heard(if scene.stray_vdo_s == Some(second) { as_vdo(&line) } else { line });
    }
    if let Some((late_s, stamped)) = scene.late_copies
        && (second - late_s).rem_euclid(10.0) == 0.0
    {
        let tag = sentence('\\', format_args!("c:{}", now.plus(-late_s).millis() / 1000)) + "\\";
        send(
            "in/nmea/internet",
            if stamped { tag } else { String::new() } + &her_report(scene, second - late_s),
        );
    }
}

fn radars(scene: &Scene, second: f64, send: &mut dyn FnMut(&str, String)) {
    let own = scene.own.after(second).place;
    let reference = if scene.empty_reference { "" } else { "T" };
    let hitter = scene.hitter.after(second);
    if is_due(second, 5, 0) {
        if let Some(way) = scene.same_number {
            send("in/nmea/s-band", way.after(second).ttm(NUMBER, own, reference));
        }
        if scene.second_echo {
            send(
                "in/nmea/s-band",
                hitter.moved(Ne::new(30.0, 20.0)).ttm(NUMBER + 6, own, reference),
            );
        }
    }
    if is_due(second, 5, 2) {
        let is_iceberg = scene.number_was_iceberg && second < ICEBERG_UNTIL_S;
        let way = if is_iceberg { Way::new(200.0, 18_000.0, 190.0, 0.4) } else { hitter };
        send("in/nmea/x-band", way.ttm(NUMBER, own, reference));
    }
    if scene.number_was_iceberg && second == 15.0 {
        send(
            "cmd/radar",
            json!({"number": NUMBER, "radar": "x-band", "iceberg": "B1"}).to_string(),
        );
    }
}
