//! From a report in to an alert out.

use std::fs::File;
use std::time::{Duration, Instant};

use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::client::{Client, FOURTEEN_KNOTS_MPS, STATUS, inbound_ship};
use crate::mosquitto::Mosquitto;
use crate::program::succeeds;
use crate::rig::{Process, Rig, eventually};

const ALERT: &str = "out/alert/ship-219000001";
const A_FEW_REPORTS: u32 = 5;
const REPORT_EVERY: Duration = Duration::from_secs(2);

/// Reports a ship that starts 2.5 km off, until `alert` has one that calls for action.
fn check(send: impl Fn(&str), mut alert: impl FnMut(Instant) -> Option<Value>) {
    let started = Instant::now();
    let alert = (1..=A_FEW_REPORTS).find_map(|_| {
        send(&inbound_ship(
            219_000_001,
            2500.0 - FOURTEEN_KNOTS_MPS * started.elapsed().as_secs_f64(),
        ));
        alert(Instant::now() + REPORT_EVERY)
    });
    let alert = alert.expect("no warning or alarm within a few reports");
    assert!(alert["action"].is_string() && alert["mode"] == "live", "{alert}");
}

fn is_urgent(alert: &Value) -> bool {
    alert["priority"] == "warning" || alert["priority"] == "alarm"
}

fn check_with_mosquitto_tools(mut rig: Rig) {
    rig.run();
    let mut sub = Mosquitto::tool("mosquitto_sub", rig.broker, &format!("leadtime/rig/{ALERT}"));
    sub.args(["-t", &format!("leadtime/rig/{STATUS}")])
        .stdout(File::create(rig.path("seen")).unwrap());
    let _sub = Process(sub.spawn().expect("install Debian's mosquitto-clients"));
    eventually("the status", || rig.read("seen").contains("online").then_some(()));
    let send = |line: &str| {
        succeeds(
            Mosquitto::tool("mosquitto_pub", rig.broker, "leadtime/rig/in/nmea").args(["-m", line]),
        );
    };
    check(send, |deadline| {
        std::thread::sleep(deadline - Instant::now());
        rig.read("seen").lines().filter_map(|line| serde_json::from_str(line).ok()).find(is_urgent)
    });
}

#[test]
fn a_ship_heading_straight_in_raises_an_alert_with_an_action() {
    let mut rig = Rig::new();
    let (sender, mut client) = (rig.run(), rig.client());
    let urgent =
        |client: &Client| client.latest.get(ALERT).filter(|alert| is_urgent(alert)).cloned();
    check(
        |line| sender.send("in/nmea/ais", line),
        |deadline| {
            while urgent(&client).is_none() && client.listen(deadline) {}
            urgent(&client)
        },
    );
    let threat = client.sees("out/threat/ship-219000001", |_| true);
    assert_near(threat["range_m"].as_f64().unwrap(), 2500.0, 200.0);
    client.sees("out/nmea", |lines| lines.as_str().unwrap().contains("ALF,"));
}

#[test]
#[ignore = "needs mosquitto-clients"]
fn mosquitto_sub_shows_it_on_the_embedded_broker() {
    check_with_mosquitto_tools(Rig::new());
}

#[test]
#[ignore = "needs mosquitto and mosquitto-clients"]
fn mosquitto_sub_shows_it_on_mosquitto() {
    let broker = Mosquitto::started("");
    check_with_mosquitto_tools(Rig::on("rig", broker.address));
}

/// The values are those of Eleye-Datubo et al. (2006).
#[test]
fn evidence_changes_the_beliefs_the_decision_and_the_alert() {
    let alert = "[{ node = 'evacuation', state = 'yes', above = 0.8 }]";
    let mut rig =
        Rig::new().with(&format!("network.evac = {{ model = 'evacuation', alert = {alert} }}"));
    let mut client = rig.run();
    let belief = |network: &Value| network["marginals"]["evacuation"]["yes"].as_f64().unwrap();
    assert_near(belief(&client.sees("out/network/evac", |_| true)), 0.3554, 5e-5);
    client.order("in/evidence", json!({"network": "evac", "node": "flooding", "state": "yes"}));
    assert_near(belief(&client.latest["out/network/evac"]), 0.8566, 5e-5);
    client.order("in/evidence", json!({"network": "evac", "node": "collision", "state": "yes"}));
    assert_eq!(client.latest["out/network/evac"]["decision"], "RCO2");
    client.sees("out/alert/network-evac-evacuation", |alert| alert["action"] == "RCO2");
}
