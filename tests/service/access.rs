//! Who may listen where, and who may publish what on the embedded broker.

use std::io::Read;

use leadtime_config::Settings;
use leadtime_config::service::Secret;
use leadtime_service::{Endpoint, Remote};
use serde_json::json;

use crate::client::{Client, evidence, iceberg, lamp};
use crate::program::{fails, succeeds};
use crate::rig::Rig;

const PASSWORD: &str = "seven-blue-herring";

fn guarded_rig() -> Rig {
    let rig = Rig::new().with(&format!(
        "mqtt.account.gateway = {{ role = 'sensor', password_file = 'password' }}\n\
         mqtt.account.mate = {{ role = 'operator', password = '{PASSWORD}' }}\n\
         mqtt.account.shore = {{ role = 'viewer', password = '{PASSWORD}' }}\n\
         web.token = '{PASSWORD}'"
    ));
    rig.write("password", format!("{PASSWORD}\r\n"));
    rig
}

fn endpoint(rig: &Rig, name: &str, password: &str) -> Endpoint {
    Endpoint::local(rig.broker, Some((name, Secret::new(password))))
}

#[test]
fn listening_beyond_loopback_needs_credentials_or_saying_so() {
    let mqtt = "mqtt.url = 'mqtt://0.0.0.0:1883'\nmqtt.embedded = true";
    let web = "web.listen = '[::]:8080'";
    let read = |lines: String| Settings::from_toml(&format!("site.name = 'ship'\n{lines}"));
    for (listens, mend) in [
        (mqtt, "mqtt.open = true"),
        (mqtt, "mqtt.account.a = { role = 'viewer', password = 'x' }"),
        (web, "web.open = true"),
        (web, "web.token = 'x'"),
    ] {
        assert!(read(listens.into()).unwrap_err().to_string().contains("beyond loopback"));
        read(format!("{listens}\n{mend}")).unwrap();
    }
    let usual = read(String::new()).unwrap();
    assert_eq!(usual.mqtt.served().unwrap().to_string(), "127.0.0.1:1883");
    assert_eq!(usual.web.address().to_string(), "127.0.0.1:8080");

    let rig = Rig::new().with("feed = [{ source = 'ais', udp = '0.0.0.0:0' }]");
    assert!(fails(&mut rig.command(&["run"])).contains("open = true"));
}

#[test]
fn a_bad_setting_is_named_without_its_secret() {
    for (lines, key) in [
        (format!("mqtt.url = 'mqtt://me:{PASSWORD}@127.0.0.1'"), "mqtt.url"),
        (format!("mqtt.password = '{PASSWORD}'"), "mqtt.username"),
        (format!("web.token = '{PASSWORD}'\nweb.token_file = 'token'"), "web.token"),
        (format!("web.token = '{PASSWORD}"), "site.toml:"),
        ("web.token = ''".into(), "web.token"),
        ("web.token_file = 'missing'".into(), "web.token_file"),
        ("mqtt.account.a.role = 'sensor'".into(), "mqtt.account.a.password"),
        ("mqtt.url = 'http://127.0.0.1'".into(), "mqtt.url"),
    ] {
        let error = fails(&mut Rig::new().with(&lines).command(&["run"]));
        assert!(error.contains(key) && !error.contains(PASSWORD), "{error}");
    }
}

#[test]
fn with_accounts_nobody_gets_in_without_one() {
    let mut rig = guarded_rig();
    rig.run();
    let anonymous = Endpoint::local(rig.broker, None);
    let wrong = [("mate", "wrong"), ("mate", ""), ("cook", PASSWORD), ("$leadtime", PASSWORD)];
    for endpoint in
        wrong.map(|(name, password)| endpoint(&rig, name, password)).iter().chain([&anonymous])
    {
        let error = Remote::connect(endpoint, None).err().unwrap();
        assert!(error.to_string().contains("refuses our account"), "{error}");
    }
}

#[test]
fn a_sensor_feeds_but_cannot_command_and_a_viewer_only_looks() {
    let mut rig = guarded_rig();
    let mut mate = rig.run();
    let [sensor, viewer] = ["gateway", "shore"]
        .map(|name| Client::connect(&endpoint(&rig, name, PASSWORD), "rig").unwrap().online());
    sensor.send("in/evidence", evidence("a", true));
    mate.alert(&lamp("a"), "unacknowledged");
    for topic in ["cmd", "cmd/", "cmd/panel", "cmd/operation", "cmd/nmea", "in/action", "in/crew/x"]
    {
        for client in [&sensor, &viewer] {
            client.send(topic, json!({"command": "ack", "alert": lamp("a")}));
        }
    }
    viewer.send("in/iceberg", iceberg("viewed"));
    viewer.remote.close().unwrap();
    sensor.send("in/iceberg", iceberg("sensed"));
    let status = mate.status(|status| status["threats"] != json!([]));
    assert_eq!((&status["threats"], &status["messages"]), (&json!(["iceberg-sensed"]), &json!(2)));
    // `ack` takes the operator's account from the settings.
    succeeds(&mut rig.command(&["ack", &lamp("a")]));
}

#[test]
fn a_sensor_may_report_on_the_plant() {
    let mut rig = guarded_rig();
    let mut mate = rig.run();
    let sensor = Client::connect(&endpoint(&rig, "gateway", PASSWORD), "rig").unwrap().online();
    sensor.send("in/plant/pms", json!({"generator-1": "failed"}));
    mate.sees("out/event", |event| event["command"] == "plant");
}

#[test]
fn nobody_but_the_daemon_writes_out_not_even_by_a_last_will() {
    for mut rig in [Rig::new(), guarded_rig()] {
        let mut client = rig.run();
        client.light("a");
        client.retain(&format!("out/alert/{}", lamp("a")), "");
        client.retain("out/alert/forged", "{}");
        client.send("sys/fault", json!({"id": "forged", "text": "forged"}));
        let will = |topic: &str| Some((format!("leadtime/rig/{topic}"), b"{}".to_vec()));
        let endpoint = Endpoint::of(&rig.loaded()).unwrap();
        assert!(Remote::connect(&endpoint, will("out/alert/forged")).is_err());
        Remote::connect(&endpoint, will("gateway/state")).unwrap();
        client.light("b");
        let mut later = rig.client().online();
        later.next_status();
        let alerts: Vec<_> =
            later.latest.keys().filter_map(|topic| topic.strip_prefix("out/alert/")).collect();
        assert_eq!(alerts, [lamp("a"), lamp("b")]);
    }
}

#[test]
fn secrets_are_never_logged_recorded_or_published() {
    let mut rig = guarded_rig();
    rig.spawn(rig.command(&["run"]).env("LEADTIME_LOG", "trace"));
    let mut client = rig.client().online();
    assert!(Remote::connect(&endpoint(&rig, PASSWORD, PASSWORD), None).is_err());
    client.light("a");
    rig.stop();
    let mut all =
        rig.read("log") + &rig.read("storage/state.json") + &json!(client.history).to_string();
    let recording = std::fs::File::open(&rig.files("storage/recordings")[0]).unwrap();
    flate2::read::GzDecoder::new(recording).read_to_string(&mut all).unwrap();
    assert!(all.contains("sys/setup") && all.contains("wrong name or password"));
    assert!(!all.contains(PASSWORD));
}
