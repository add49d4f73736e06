//! Two sites, each with a broker of its own, bridged to a third ashore by the shipped configuration.

use leadtime_service::Endpoint;
use serde_json::json;

use crate::client::{Client, lamp};
use crate::mosquitto::Mosquitto;
use crate::outages::check_has_the_journal;
use crate::program::succeeds;
use crate::rig::{Rig, eventually};

/// The shipped file, with what it tells the integrator to change. TLS is left out.
fn bridge(site: &str, shore: &Mosquitto) -> String {
    let shipped = include_str!("../../config/mosquitto-bridge.conf");
    let lines = shipped.lines().filter(|line| !line.starts_with("bridge_cafile"));
    let text = lines.collect::<Vec<_>>().join("\n");
    text.replace("rig-1", site).replace("shore.example:8883", &shore.address.to_string())
}

#[test]
#[ignore = "needs mosquitto and mosquitto-clients"]
fn both_sites_reach_the_shore_and_an_outage_loses_no_change() {
    let mut shore = Mosquitto::started("persistence true");
    let address = shore.address;
    // A session that the shore's broker keeps for a subscriber who is away.
    let office = |more: &[&str]| {
        succeeds(
            Mosquitto::tool("mosquitto_sub", address, "leadtime/+/out/event")
                .args(["-c", "-q", "1", "-i", "office"])
                .args(more),
        )
    };
    let ashore = |site| Client::connect(&Endpoint::local(address, None), site).unwrap();
    let mut sites = ["north", "south"].map(|name| {
        let broker = Mosquitto::started(&bridge(name, &shore));
        let mut rig = Rig::on(name, broker.address);
        let (mut aboard, mut ashore) = (rig.run(), ashore(name).online());
        aboard.light("a");
        // Nothing travels the other way.
        ashore.send("cmd", json!({"command": "ack", "alert": lamp("a")}));
        aboard.light("b");
        aboard.acknowledge(&lamp("b"));
        check_has_the_journal(&mut ashore, &rig);
        ashore.alert(&lamp("a"), "unacknowledged");
        (broker, rig, aboard)
    });
    office(&["-E"]);

    shore.stop();
    for (_, _, aboard) in &mut sites {
        aboard.acknowledge(&lamp("a"));
        aboard.light("c");
    }
    // The queue aboard is on disk, and outlasts a restart of that broker too.
    eventually("the broker to have it", || sites[0].1.journal().get(4).cloned());
    sites[0].0.stop();
    sites[0].0.start();
    shore.start();
    for (_, rig, _) in &sites {
        ashore(rig.name).alert(&lamp("c"), "unacknowledged");
    }
    let heard = office(&["-v", "-C", "8", "-W", "60"]);
    for (_, rig, _) in &sites {
        let events = heard
            .lines()
            .filter_map(|line| line.strip_prefix(&format!("leadtime/{}/out/event ", rig.name)));
        let events = events.map(|json| serde_json::from_str::<serde_json::Value>(json).unwrap());
        let changes: Vec<_> = events
            .filter(|event| event["event"] == "alert")
            .map(|event| json!([event["id"], event["change"]]))
            .collect();
        assert_eq!(changes, [json!([lamp("a"), "acknowledged"]), json!([lamp("c"), "raised"])]);
    }
}
