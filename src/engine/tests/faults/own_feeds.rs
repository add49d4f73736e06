//! What own gyro, receivers and transponder send in one second of a scene.

use leadtime_base::{Frame, Ne, Time};
use leadtime_feed::ShipReport;
use leadtime_simulators::sentence;
use leadtime_simulators::ship::position_report;

use super::scene::{ANTENNA_M, OwnFault, Scene, during};
use super::traffic_feeds::as_vdo;
use crate::sea::{Way, is_due};
use crate::site::{PLACE, jitter, nmea_position};

const OWN_MMSI: u32 = 257_000_009;
/// The time stamp of an AIS position that comes from dead reckoning.
const RECKONED_SECOND: u8 = 62;

pub fn send(scene: &Scene, now: Time, second: f64, send: &mut dyn FnMut(&str, String)) {
    if during(scene.gyro_stops, second).is_none() {
        send("in/nmea/gyro", sentence('$', format_args!("HEHDT,{:.1},T", scene.heading_deg)));
    }
    let clock = now.plus(scene.own_clock_s.unwrap_or(0.0));
    let antenna = scene.own.after(second).moved(Ne::toward(scene.heading_deg, ANTENNA_M));
    let first_error = scene.bad_first_fix.filter(|_| second == 0.0).unwrap_or(Ne::ZERO);
    for (talker, error) in [("GP", Some(first_error)), ("GN", scene.second_receiver)] {
        let pauses = during(scene.receiver_pauses, second) == Some(talker == "GP");
        let Some(error) = error.filter(|_| !pauses) else { continue };
        let phase = second + error.length();
        let way = antenna.moved(error + Ne::new(jitter(phase), jitter(1.7 * phase)));
        send("in/nmea/gps", sentences(scene, way, talker, clock, second));
    }
    if let Some(OwnFault::Reckoned) = scene.own_fault.map(|spell| spell.what)
        && is_due(second, 10, 1)
    {
        let way = scene.own.after(second).moved(reckoning_error(scene, second));
        let stamp =
            during(scene.own_fault, second).map_or(second as u32 % 60, |_| RECKONED_SECOND.into());
        let report = ShipReport { second: Some(stamp as u8), ..way.report(OWN_MMSI) };
        send("in/nmea/ais", as_vdo(&position_report(&report)));
    }
}

fn reckoning_error(scene: &Scene, second: f64) -> Ne {
    let from_s =
        during(scene.own_fault, second).and(scene.own_fault).map_or(second, |spell| spell.from_s);
    Ne::new(0.8 * (second - from_s), 0.0)
}

fn sentences(scene: &Scene, way: Way, talker: &str, clock: Time, second: f64) -> String {
    let gga = |place: &str, quality: u8| {
        let time = clock.civil().strftime("%H%M%S");
        sentence('$', format_args!("{talker}GGA,{time},{place},{quality},09,0.9,9,M,,M,,"))
    };
    let dtm = |code: &str, shift: Ne| {
        let shifted = Frame::at(PLACE).point(shift);
        let (north, east) = ((shifted.lat - PLACE.lat) * 60.0, (shifted.lon - PLACE.lon) * 60.0);
        let (ns, ew) = (if north < 0.0 { 'S' } else { 'N' }, if east < 0.0 { 'W' } else { 'E' });
        sentence(
            '$',
            format_args!(
                "{talker}DTM,{code},,{:.5},{ns},{:.5},{ew},0,W84",
                north.abs(),
                east.abs()
            ),
        ) + "\n"
    };
    match (during(scene.own_fault, second), scene.own_fault.map(|spell| spell.what)) {
        (Some(OwnFault::Datum { shift, announced: true }), _) => {
            dtm("999", shift) + &way.moved(shift).rmc(talker, clock)
        }
        (None, Some(OwnFault::Datum { announced: true, .. })) => {
            dtm("W84", Ne::ZERO) + &way.rmc(talker, clock)
        }
        (Some(OwnFault::Datum { shift, .. } | OwnFault::Shifted(shift)), _) => {
            way.moved(shift).rmc(talker, clock)
        }
        (Some(OwnFault::Reckoned), _) => {
            gga(&nmea_position(way.place + reckoning_error(scene, second)), 6)
        }
        (Some(OwnFault::ZeroZero), _) => gga("0000.0000,N,00000.0000,E", 1),
        (Some(OwnFault::Circle(centre)), _) => Way::circling(centre, second).rmc(talker, clock),
        (None, _) => way.rmc(talker, clock),
    }
}
