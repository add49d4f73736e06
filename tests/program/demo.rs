//! `demo` shows all three threats through a real broker, where it is told to, however busy the computer is.

#![cfg(feature = "broker")]

use std::net::TcpListener;
use std::process::Command;

use leadtime_simulators::scenario::Scenario;

use crate::program::{fails, leadtime, succeeds};

#[test]
fn the_demo_fits_in_two_minutes() {
    let scenario = Scenario::load("all-threats").unwrap();
    assert!(scenario.duration.seconds() / scenario.demo_speed() <= 120.0);
}

fn on_free_ports(scenario: &str, speed: &str) -> Command {
    let mut command = leadtime();
    command.args(["demo", scenario, "--speed", speed]);
    command.args(["--listen", "127.0.0.1:0", "--url", "mqtt://127.0.0.1:0"]);
    command
}

/// A quiet rig, with more settings.
fn scenario(duration: &str, settings: &str) -> tempfile::NamedTempFile {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    let text = format!(
        "title = 'Quiet'\nduration = '{duration}'\nunit.wind_mps = 8\ntraffic.ships = 10\n[settings]\n\
         site = {{ name = 'rig', profile = 'drilling', latitude = 46.8, longitude = -48.0 }}\n\
         position.riser_limit_m = 90\n{settings}"
    );
    std::fs::write(&file, text).unwrap();
    file
}

#[test]
fn the_demo_prints_its_page_and_raises_all_three_threats() {
    let told = succeeds(&mut on_free_ports("all-threats", "600"));
    for part in
        ["http://127.0.0.1:", "(iceberg-A17)", "(ship-219000001)", "Position loss (position)"]
    {
        assert!(told.contains(part), "{part}\n{told}");
    }
}

#[test]
fn a_pace_that_no_computer_can_keep_raises_no_alert() {
    let quiet = scenario("10min", "");
    let told = succeeds(&mut on_free_ports(quiet.path().to_str().unwrap(), "100000"));
    assert!(told.ends_with("Ctrl-C stops it\n\n"), "{told}");
}

#[test]
fn an_address_is_obeyed_however_it_is_given_and_refused_if_it_is_taken() {
    for (key, flag, variable, scheme, other) in [
        ("web.listen", "--listen", "LEADTIME_WEB__LISTEN", "", ["--url", "mqtt://127.0.0.1:0"]),
        ("mqtt.url", "--url", "LEADTIME_MQTT__URL", "mqtt://", ["--listen", "127.0.0.1:0"]),
    ] {
        let holder = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = holder.local_addr().unwrap();
        let value = format!("{scheme}{address}");
        let plain = scenario("2s", "");
        let naming = scenario("2s", &format!("{key} = '{value}'"));
        let mut ways = [&plain, &plain, &naming].map(|file| {
            let mut command = leadtime();
            command.arg("demo").arg(file.path()).args(["--speed", "100"]).args(other);
            command
        });
        ways[0].args([flag, &value]);
        ways[1].env(variable, &value);

        for command in &mut ways {
            let error = fails(command);
            assert!(error.contains(&format!("{key}: port {} is taken", address.port())), "{error}");
        }
        drop(holder);
        for command in &mut ways {
            let told = succeeds(command);
            assert!(told.contains(&format!("://{address}")), "{told}");
        }
    }
}
