//! `demo` shows all three threats through a real broker.

#![cfg(feature = "broker")]

use leadtime_simulators::scenario::Scenario;

use crate::program::{leadtime, succeeds};

#[test]
fn the_demo_fits_in_two_minutes() {
    let scenario = Scenario::load("all-threats").unwrap();
    assert!(scenario.duration.seconds() / scenario.demo_speed() <= 120.0);
}

#[test]
#[ignore = "runs for half a minute"]
fn the_demo_prints_its_page_and_raises_all_three_threats() {
    let on_free_ports =
        [("LEADTIME_MQTT__URL", "mqtt://127.0.0.1:0"), ("LEADTIME_WEB__LISTEN", "127.0.0.1:0")];
    let told = succeeds(
        leadtime()
            .args(["demo", "--speed", "40"])
            .envs(on_free_ports)
            .env("LEADTIME_MQTT__EMBEDDED", "true"),
    );
    for part in
        ["http://127.0.0.1:", "(iceberg-A17)", "(ship-219000001)", "Position loss (position)"]
    {
        assert!(told.contains(part), "{part}\n{told}");
    }
}
