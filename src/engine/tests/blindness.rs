//! The status says what we cannot see.

use leadtime_base::Time;
use leadtime_engine::Engine;
use serde_json::json;

use crate::site::{Seen, Site, jitter, setup};

const WIND: &str = "WIMWD,270.0,T,,M,20.0,N,10.3,M";
/// A ship 2.5 km north of the site.
const AIS: &str = "AIVDM,1,1,,A,13@ndh@02<tT=IPJjA@G25aqP000,0";

fn live(profile: &str) -> Site {
    let mut seen = Seen::default();
    let start: Time = "2026-03-29T02:00:00Z".parse().unwrap();
    let engine = Engine::resume(setup(profile, ""), None, [], start, &mut seen);
    Site { engine, seen }
}

fn hear(site: &mut Site, body: &str) {
    site.send("in/nmea/mast", leadtime_simulators::sentence('!', format_args!("{body}")));
}

fn hold_station(site: &mut Site, second: f64) {
    site.dp("dp", jitter(second), 0.0);
}

#[test]
fn a_platform_that_hears_only_its_wind_says_that_it_cannot_see_ships() {
    for mut site in [Site::new("production", ""), live("production")] {
        site.run(290, |site, _| site.nmea("wind", WIND));
        assert!(site.engine.health().blind.is_empty());
        site.run(900, |site, _| site.nmea("wind", WIND));
        assert_eq!(site.raised(), ["no-traffic"]);
        assert_eq!(site.state_of("no-traffic").0, "caution");
        assert_eq!(site.engine.health().blind, ["Cannot see ships"]);
        hear(&mut site, AIS);
        site.wait(1);
        assert!(site.engine.health().blind.is_empty());
    }
}

#[test]
fn a_receiver_that_has_worked_may_lie_in_an_empty_sea_for_days() {
    let mut site = live("production");
    hear(&mut site, AIS);
    site.engine.advance(site.engine.now().plus(3.0 * 86_400.0), &mut site.seen);
    assert!(!site.raised().contains(&"no-traffic"));
}

#[test]
fn own_transponder_shows_that_the_receiver_is_there() {
    let mut site = live("production");
    hear(&mut site, &AIS.replace("VDM", "VDO"));
    site.wait(400);
    assert!(site.raised().is_empty());
}

#[test]
fn a_log_of_own_position_or_of_icebergs_needs_no_ships_but_a_live_site_does() {
    let mut log = Site::new("drilling", "");
    log.run(310, hold_station);
    assert!(log.raised().is_empty());

    let mut table = Site::new("production", "");
    table.send("in/iceberg", json!({"id": "A17", "lat": 48.0, "lon": -48.0}));
    table.wait(310);
    assert!(!table.raised().contains(&"no-traffic"));

    let mut rig = live("drilling");
    rig.run(310, hold_station);
    assert_eq!(rig.engine.health().blind, ["Cannot see ships"]);
}

#[test]
fn an_answered_alert_leaves_us_as_blind_and_a_rectified_one_does_not() {
    let mut site = Site::new("drilling", "[source.gyro]\nexpected_every = '5s'");
    site.wait(31);
    site.command("shelve", "feed-gyro");
    assert_eq!(site.engine.health().blind, ["Nothing from gyro", "No own position"]);
    site.run(5, hold_station);
    assert_eq!(site.state_of("own-position").1, "rectified");
    assert_eq!(site.engine.health().blind, ["Nothing from gyro"]);
}
