//! A Mosquitto whose access list denies the daemon something, and never says so.

use std::thread::{scope, sleep};
use std::time::Duration;

use leadtime_config::service::Secret;
use leadtime_service::Endpoint;
use serde_json::json;

use crate::client::{Client, evidence, lamp};
use crate::feeds::HEADING;
use crate::mosquitto::Mosquitto;
use crate::rig::{Rig, eventually};
use crate::web::http;

const ALL: &str = "topic readwrite leadtime/rig/#";

fn site(rules: &str) -> (Mosquitto, Rig) {
    let broker = Mosquitto::with_access_list(rules);
    let mut rig = Rig::on("rig", broker.address).with("mqtt.username = 'daemon'");
    rig.start();
    (broker, rig)
}

fn anybody(broker: &Mosquitto) -> Client {
    Client::connect(&Endpoint::local(broker.address, None), "rig").unwrap()
}

fn await_health(rig: &Rig, code: u16, words: &str) {
    eventually(words, || {
        let (given, text) = http(rig.web, "GET /healthz", &[]);
        (given == code && text.contains(words)).then_some(())
    });
}

/// They wait side by side, since each takes real time.
fn check_each<T: Sync>(cases: &[T], check: impl Fn(&T) + Sync) {
    scope(|threads| cases.iter().for_each(|case| drop(threads.spawn(|| check(case)))));
}

#[test]
#[ignore = "needs mosquitto"]
fn a_denial_is_a_warning_that_names_it_and_fails_the_health_check_until_it_is_lifted() {
    let write_all = "topic write leadtime/rig/#";
    let cases = [
        (write_all.into(), "broker-read", "in/#"),
        ("topic read leadtime/rig/#".into(), "broker-write", "out/#"),
        (format!("{write_all}\ntopic read leadtime/rig/in/#"), "broker-read", "cmd/#"),
        (format!("topic deny leadtime/rig/in/#\n{ALL}"), "broker-read", "in/#"),
        (format!("topic deny leadtime/rig/cmd/#\n{ALL}"), "broker-read", "cmd/#"),
        (format!("topic deny leadtime/rig/out/#\n{ALL}"), "broker-write", "out/#"),
    ];
    check_each(&cases, |(rules, id, branch)| {
        let (broker, rig) = site(rules);
        let alert = rig.raised(id);
        assert_eq!(alert.priority.name(), "warning");
        let names = |what: &str| alert.text.contains(what);
        assert!(names(branch) && names(&broker.address.to_string()), "{rules}: {}", alert.text);
        await_health(&rig, 503, "denies");
        broker.set_access_list(ALL);
        await_health(&rig, 200, "ok");
        anybody(&broker).alert(id, "rectified");
        assert_eq!(rig.alerts_raised().len(), 1, "{rules}");
    });
}

#[test]
#[ignore = "needs mosquitto"]
fn a_list_that_is_closed_while_we_run_is_noticed_and_what_was_lost_is_published_again() {
    let (broker, rig) = site(ALL);
    let mut client = anybody(&broker).online();
    client.send("in/nmea", HEADING);
    broker.set_access_list("topic read leadtime/rig/#");
    rig.raised("broker-write");
    client.send("in/evidence", evidence("a", true));
    rig.raised("network-lamp-a");
    broker.set_access_list(ALL);
    client.alert("network-lamp-a", "unacknowledged");
}

#[test]
#[ignore = "needs mosquitto"]
fn an_account_with_only_the_rights_that_it_needs_raises_nothing() {
    let inputs = "topic read leadtime/rig/in/#\ntopic read leadtime/rig/cmd/#";
    let cases = [
        ALL.into(),
        "topic read #\ntopic write leadtime/rig/out/#\ntopic write leadtime/rig/cmd".into(),
        format!("{inputs}\ntopic readwrite leadtime/rig/out/#"),
        format!("{inputs}\ntopic write leadtime/rig/out/#"),
    ];
    check_each(&cases, |rules: &String| {
        let (broker, rig) = site(rules);
        let mut client = anybody(&broker).online();
        client.send("in/nmea", HEADING);
        // The same lists without a right that is needed are warned of in half this time.
        sleep(Duration::from_secs(12));
        while client.listen(std::time::Instant::now()) {}
        let status = client.next_status();
        assert_eq!(json!([status["messages"], status["rejected"]]), json!([1, {}]), "{rules}");
        assert_eq!(rig.alerts_raised(), [], "{rules}");
        await_health(&rig, 200, "ok");
    });
}

#[test]
#[ignore = "needs mosquitto"]
fn the_shipped_list_serves_a_pair_and_gives_each_account_only_its_part() {
    let shipped = include_str!("../../config/mosquitto.acl").replace("rig-1", "rig");
    let broker = Mosquitto::with_access_list(&shipped);
    let mut rigs =
        [(); 2].map(|()| Rig::on("rig", broker.address).with("mqtt.username = 'leadtime'"));
    rigs[0].start();
    let account = |name: &str| {
        let endpoint = Endpoint::local(broker.address, Some((name, Secret::new("not asked for"))));
        Client::connect(&endpoint, "rig").unwrap()
    };
    let mut viewer = account("viewer").online();
    rigs[1].start();
    viewer.status(|status| status["standby"].is_string());
    let mut everything = anybody(&broker);
    everything.remote.subscribe("leadtime/rig/#").unwrap();
    let feeds = [
        "in/nmea",
        "in/nmea/gyro",
        "in/dp",
        "in/weather",
        "in/plant",
        "in/iceberg",
        "in/gpsd",
        "in/evidence",
    ];
    let commands = ["cmd", "cmd/nmea", "cmd/operation", "in/action", "in/crew"];
    let daemons = ["out/alert/x", "out/horn", "pair/command", "pair/state"];
    for (name, allowed) in [
        ("sensor", feeds.to_vec()),
        ("operator", [&feeds[..], &commands].concat()),
        ("viewer", vec![]),
    ] {
        let client = account(name);
        feeds.iter().chain(&commands).chain(&daemons).for_each(|topic| client.send(topic, name));
        client.remote.close().unwrap();
        everything.send("done", name);
        everything.sees("done", |it| it == name);
        let passed = everything.history.iter().filter(|(topic, it)| it == name && topic != "done");
        assert_eq!(passed.map(|(topic, _)| topic).collect::<Vec<_>>(), allowed, "{name}");
    }
    let sensor = account("sensor");
    sensor.send("in/evidence", evidence("a", true));
    viewer.alert(&lamp("a"), "unacknowledged");
    account("operator").acknowledge(&lamp("a"));
    viewer.alert(&lamp("a"), "acknowledged");
    await_health(&rigs[0], 200, "ok");
}
