//! Two daemons of one site on one Mosquitto, each behind a cable of its own.

use leadtime_service::Endpoint;
use serde_json::Value;

use crate::cable::Cable;
use crate::client::Client;
use crate::mosquitto::Mosquitto;
use crate::rig::{PATIENCE, Rig, eventually};
use crate::web::api;

pub struct Pair {
    pub rigs: [Rig; 2],
    pub cables: [Cable; 2],
    pub broker: Mosquitto,
}

impl Pair {
    /// Neither daemon is started yet.
    pub fn new(settings: &str) -> Pair {
        let broker = Mosquitto::started("");
        let cables = [(); 2].map(|()| Cable::to(broker.address));
        let rigs = cables.each_ref().map(|cable| Rig::on("rig", cable.address).with(settings));
        Pair { rigs, cables, broker }
    }

    /// The first is active, and the second stands by.
    pub fn running(settings: &str) -> (Pair, Client) {
        let mut pair = Pair::new(settings);
        pair.rigs[0].start();
        let client = pair.client().online();
        pair.rigs[1].start();
        assert_eq!(pair.settled(), 0);
        (pair, client)
    }

    /// Straight on the broker.
    pub fn client(&self) -> Client {
        let endpoint = Endpoint::local(self.broker.address, None);
        eventually("the broker", || Client::connect(&endpoint, "rig").ok())
    }

    /// Waits until one is active and the other is ready to take over. Gives the active one.
    #[track_caller]
    pub fn settled(&self) -> usize {
        eventually("one active daemon and one standby", || {
            std::thread::sleep(std::time::Duration::from_millis(200));
            let status = |rig: &Rig| {
                Some(api(rig.web, "GET /api/snapshot", "", PATIENCE)?.1["status"].take())
            };
            let statuses = [status(&self.rigs[0])?, status(&self.rigs[1])?];
            (0..2).find(|index| {
                let [active, standby] = [&statuses[*index], &statuses[1 - index]];
                let is_ready = |status: &Value| {
                    status["connected"] == true && status["standby"] == standby["daemon"]
                };
                active["role"] == "active"
                    && standby["role"] == "standby"
                    && is_ready(active)
                    && is_ready(standby)
            })
        })
    }
}

/// Gives a command on a daemon's page. Whether it was confirmed there.
pub fn confirms(page: std::net::SocketAddr, topic: &str, command: &Value) -> bool {
    api(page, &format!("POST /api/{topic}"), &command.to_string(), PATIENCE)
        .is_some_and(|(code, _)| code == 200)
}

pub fn alert_in<'a>(snapshot: &'a Value, id: &str) -> &'a Value {
    let mut alerts = snapshot["alerts"].as_array().into_iter().flatten();
    alerts.find(|alert| alert["id"] == id).unwrap_or(&Value::Null)
}

/// QoS 1 may deliver one again.
#[track_caller]
pub fn check_no_revision_goes_back(history: &[(String, Value)]) {
    let mut last = std::collections::BTreeMap::new();
    for (topic, alert) in history.iter().filter(|(topic, _)| topic.starts_with("out/alert/")) {
        let Some(revision) = alert["revision"].as_u64() else { continue };
        let before = last.insert(topic, revision);
        assert!(before <= Some(revision), "{topic} went from {before:?} back to {alert}");
    }
}
