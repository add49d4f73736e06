//! `run`, `status`, `ack`, `journal` and `manual` as a user meets them.

use std::net::{TcpListener, UdpSocket};

use serde_json::json;

use crate::client::{iceberg, inbound_ship, lamp};
use crate::program::{fails, leadtime, succeeds};
use crate::rig::Rig;

#[test]
fn status_lists_an_alert_and_ack_acknowledges_it() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.send("in/iceberg/radar", iceberg("A17"));
    client.light("a");
    let table = succeeds(&mut rig.command(&["status"]));
    for part in ["rig is online (live", "network-lamp-a  warning", "radar", "iceberg-A17"] {
        assert!(table.contains(part), "{part} is not in {table}");
    }
    let mend = fails(&mut rig.command(&["ack", "network-lamp-x"]));
    assert!(mend.contains("did you mean `network-lamp-a`"), "{mend}");
    succeeds(&mut rig.command(&["ack", &lamp("a"), "--by", "master"]));
    client.alert(&lamp("a"), "acknowledged");
    let answer =
        client.until(|client| client.events().find(|event| event["command"] == "ack").cloned());
    assert!(answer["by"] == "master" && answer["request_id"].is_string(), "{answer}");

    // Without settings, the only site on the broker is the one meant.
    let status = crate::program::json(leadtime().args([
        "status",
        "--url",
        &format!("mqtt://{}", rig.broker),
    ]));
    assert_eq!((&status["state"], &status["speed"]), (&json!("online"), &json!(1.0)));
    assert_eq!(status["alerts"][0]["state"], "acknowledged");
    assert!(status["latency_s"]["p99"].as_f64().unwrap() > 0.0);
}

#[test]
fn status_puts_the_most_urgent_first_with_its_deadline_and_says_what_cannot_be_seen() {
    let mut rig = Rig::new().with("source.mast.expected_every = '1s'");
    let mut client = rig.run();
    let is_ready = (0..60).any(|second| {
        // By id, the ship that is further off would come first.
        for (mmsi, range_m) in [(219_000_001, 4000.0), (219_000_002, 1500.0)] {
            client.send("in/nmea/ais", inbound_ship(mmsi, range_m - 7.2 * f64::from(second)));
        }
        let status = client.next_status();
        status["alerts"][2].is_string() && status["blind"][0] == "Nothing from mast"
    });
    assert!(is_ready);
    let table = succeeds(&mut rig.command(&["status"]));
    assert_eq!(table.lines().nth(1), Some("Nothing from mast."), "{table}");
    let ships: Vec<&str> = table.lines().filter(|line| line.starts_with("ship-")).collect();
    assert!(ships[0].starts_with("ship-219000002") && ships.len() == 2, "{table}");
    let (_, clock) = ships[1].split_once(" by ").unwrap();
    let (clock, rest) = clock.split_once(", ").unwrap();
    assert!(rest.contains(" left ") && rest.contains(&format!("by {clock} UTC")), "{table}");
}

#[test]
fn a_refused_command_ends_with_the_reason() {
    let mut rig = Rig::new();
    rig.run().light("a");
    let refusal = fails(&mut rig.command(&["ack", &lamp("a"), "--shelve", "5d"]));
    assert!(refusal.contains("the daemon refused"), "{refusal}");
}

#[test]
fn status_fails_without_a_daemon() {
    let rig = Rig::new();
    let error = fails(&mut rig.command(&["status"]));
    assert!(
        error.contains("found no daemon") && error.contains(&rig.broker.to_string()),
        "{error}"
    );
}

#[test]
fn a_taken_port_is_named() {
    let check = |rig: &Rig, key: &str, port: u16| {
        let error = fails(&mut rig.command(&["run"]));
        assert!(error.contains(&format!("{key}: port {port} is taken")), "{error}");
    };
    let rig = Rig::new();
    for (key, address) in [("mqtt.url", rig.broker), ("web.listen", rig.web)] {
        let _taken = TcpListener::bind(address).unwrap();
        check(&rig, key, address.port());
    }
    let taken = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap();
    rig.set(&format!("feed = [{{ source = 'ais', udp = '{address}' }}]"));
    check(&rig, "feed[0].udp", address.port());
}

#[test]
fn storage_is_in_systemds_folder_or_else_the_users() {
    for (variable, expected) in [
        ("STATE_DIRECTORY", "home/state.json"),
        ("XDG_STATE_HOME", "home/leadtime/rig/state.json"),
        ("HOME", "home/.local/state/leadtime/rig/state.json"),
    ] {
        let mut rig = Rig::new().with("storage.dir");
        rig.spawn(rig.command(&["run"]).env_clear().env(variable, rig.path("home")));
        rig.stop();
        assert!(rig.path(expected).is_file(), "{expected}");
    }
}

#[test]
fn two_daemons_cannot_share_their_storage() {
    let mut first = Rig::new();
    first.run();
    let second = Rig::new().with(&format!("storage.dir = {:?}", first.path("storage")));
    assert!(fails(&mut second.command(&["run"])).contains("another leadtime is using"));
}

#[test]
fn the_journal_tells_who_did_what_and_no_name_becomes_a_formula() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.light("a");
    client.order(
        "cmd",
        json!({"command": "ack", "alert": lamp("a"), "by": "=1+1;@A1,\"x\"\u{1b}[2J"}),
    );
    client.order("cmd/operation", json!({"state": "transit", "by": "master"}));

    let csv = succeeds(&mut rig.command(&["journal", "--csv"]));
    let rows: Vec<_> =
        csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    let told: Vec<_> = rows.iter().map(|row| (&row[2], &row[5])).collect();
    assert_eq!(
        told[..3],
        [("raised", ""), ("acknowledged", "'=1+1;'@A1,\"x\" [2J"), ("operation", "master")]
    );
    let table = succeeds(&mut rig.command(&["journal", "--alert", &lamp("a")]));
    assert_eq!(table.lines().count(), 3, "{table}");
    assert!(!(table + &rig.read("log")).contains('\u{1b}'));
    assert_eq!(
        succeeds(&mut rig.command(&["journal", "--json", "--until", "2000-01-01T00:00:00Z"])),
        ""
    );
}

#[test]
fn the_manual_and_the_completions_cover_the_commands() {
    assert!(succeeds(leadtime().arg("manual")).contains(".TH leadtime 1"));
    assert!(succeeds(leadtime().args(["manual", "--completions", "bash"])).contains("--shelve"));
    let folder = tempfile::tempdir().unwrap();
    succeeds(leadtime().args(["manual", "--out"]).arg(folder.path()));
    assert!(folder.path().join("leadtime-analyze-tree.1").is_file());
}

#[test]
fn a_retained_command_to_a_running_daemon_is_refused() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.light("a");
    client.retain("cmd", json!({"command": "ack", "alert": lamp("a"), "request_id": "kept"}));
    let answer =
        client.until(|client| client.events().find(|event| event["request_id"] == "kept").cloned());
    assert!(answer["reason"].as_str().unwrap().contains("retained"), "{answer}");
    client.alert(&lamp("a"), "unacknowledged");
}
