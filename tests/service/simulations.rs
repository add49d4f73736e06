//! A simulation cannot overwrite a live site.

use leadtime_engine::message::{Mode, Published};
use leadtime_service::{Publisher, Status};

use crate::client::iceberg;
use crate::rig::Rig;

fn publish(publisher: &mut Publisher, topic: &str) -> anyhow::Result<()> {
    publisher.publish(Published {
        topic,
        payload: iceberg("A17").to_string().as_bytes(),
        retained: false,
    })
}

#[test]
fn a_live_site_is_refused_whatever_the_simulations_own_settings_say() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    rig.set("site.training = true");
    let error = Publisher::connect(&rig.loaded()).err().unwrap().to_string();
    assert!(error.contains("site rig is online and live"), "{error}");
    assert_eq!(client.next_status()["messages"], 0);
}

#[test]
fn a_training_site_takes_inputs_and_keeps_its_outputs_to_itself() {
    let mut rig = Rig::new().with("site.training = true");
    let mut client = rig.run();
    let mut publisher = Publisher::connect(&rig.loaded()).unwrap();
    assert!(publisher.daemon_is_online());
    assert!(publish(&mut publisher, "out/threat/forged").is_err());
    publish(&mut publisher, "in/iceberg").unwrap();
    publisher.finish().unwrap();
    client.sees("out/threat/iceberg-A17", |_| true);
}

#[test]
fn without_a_daemon_a_replay_serves_the_broker_and_ends_offline() {
    let rig = Rig::new();
    let mut publisher = Publisher::connect(&rig.loaded()).unwrap();
    let mut client = rig.client();
    publisher.publish_status(&Status::offline(Mode::Replay, 10.0, false)).unwrap();
    publish(&mut publisher, "out/threat/iceberg-A17").unwrap();
    client.sees("out/threat/iceberg-A17", |_| true);
    client.latest.clear();
    publisher.finish().unwrap();
    client.status(|status| status["state"] == "offline" && status["mode"] == "replay");
}
