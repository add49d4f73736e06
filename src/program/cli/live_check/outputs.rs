//! Raises the test alert, and follows it to every output.

use std::time::Duration;

use leadtime_config::Loaded;
use leadtime_engine::message::PANEL_TOPIC;
use leadtime_service::{HORN_TOPIC, TEST_ALERT_ID, TEST_ALERT_TOPIC, local_snapshot};
use serde_json::{Value, json};

use super::finding::Finding;
use super::session::{PATIENCE, Session, items};
use crate::cli::output::{remark, shown};

/// Long enough to be heard, and for a page to have drawn it.
const SOUNDS_FOR: Duration = Duration::from_secs(3);

pub fn examine(loaded: &Loaded, session: &mut Session) -> anyhow::Result<Vec<Finding>> {
    // An earlier test's alert may wait for an acknowledgement.
    end_test(session)?;
    let before = session.next_status()?;
    let was_sounding = session.horn["sounding"] == true;
    session.sentences.clear();
    remark("Raising a test alert. The horn sounds, and every panel shows \"Test\".");
    session.command(TEST_ALERT_TOPIC, json!({"on": true}))?;
    let is_published =
        session.wait_until(PATIENCE, |it| it.site.alerts.contains_key(TEST_ALERT_ID))?;
    let sounds = session
        .wait_until(PATIENCE, |it| items(&it.horn["alerts"]).any(|id| id == TEST_ALERT_ID))?;
    let is_sent = session.wait_until(PATIENCE, |it| it.sentences.contains(",Test*"))?;
    let is_on_page = local_snapshot(loaded)
        .is_some_and(|it| items(&it["alerts"]).any(|it| it["id"] == TEST_ALERT_ID));
    session.listen_for(SOUNDS_FOR)?;
    let has_reached = |output: &Value| {
        let is_same =
            |other: &&Value| other["name"] == output["name"] && other["kind"] == output["kind"];
        let earlier = items(&before["outputs"]).find(is_same).and_then(|it| it["sent"].as_u64());
        let is_held_on = was_sounding && output["kind"] == "horn";
        output["connected"] == true && (is_held_on || output["sent"].as_u64() > earlier)
    };
    let is_settled = |output: &Value| has_reached(output) || output["connected"] == false;
    session.wait_until(PATIENCE, |it| items(&it.site.status["outputs"]).all(is_settled))?;
    let after = session.site.status.clone();
    end_test(session)?;

    let mut findings = Vec::new();
    for (topic, has_come) in
        [("out/alert", is_published), (HORN_TOPIC, sounds), (PANEL_TOPIC, is_sent)]
    {
        findings.push(match has_come {
            true => Finding::ok(topic, "the test alert came"),
            false => Finding::fault(
                topic,
                "the test alert did not come",
                "Let the daemon write all of out/#, and this account read it.",
            ),
        });
    }
    if loaded.settings.web.enabled {
        let page = format!("http://{}/", loaded.settings.web.address());
        findings.push(match is_on_page {
            true => Finding::ok("page", format!("{page} showed the test alert")),
            false => Finding::fault(
                "page",
                format!("{page} did not show the test alert"),
                "Run this test on the daemon's computer, and check web.listen.",
            ),
        });
    }
    findings.extend(items(&after["outputs"]).map(|output| judge(output, has_reached(output))));
    if !items(&after["outputs"]).any(|output| output["kind"] != "heartbeat") {
        let advice =
            "Add a [[panel]] or a horn_coil, unless something listens to out/horn or out/nmea.";
        findings.push(Finding::note(
            "horn",
            "none is set, so only an open page makes a sound",
            advice,
        ));
    }
    Ok(findings)
}

fn judge(output: &Value, has_reached: bool) -> Finding {
    let kind = shown(&output["kind"]);
    let subject = format!("{kind} {}", shown(&output["name"]));
    let coil_advice = "Check that the Modbus server answers, and lets us write this coil.";
    match (kind.as_str(), has_reached) {
        ("panel", true) => {
            Finding::ok(subject, "the test alert was sent; see that the panel showed it")
        }
        ("panel", false) => Finding::fault(
            subject,
            "the test alert could not be sent",
            "Check the panel's port or address, and that it is connected.",
        ),
        ("horn", true) => {
            Finding::ok(subject, "the server took the coil; see that the horn sounded")
        }
        ("horn", false) => Finding::fault(subject, "the coil could not be set", coil_advice),
        (_, true) => Finding::ok(subject, "the coil is changing"),
        (_, false) => Finding::fault(subject, "the coil is not changing", coil_advice),
    }
}

/// Acknowledged first, it is gone as soon as it ends.
fn end_test(session: &mut Session) -> anyhow::Result<()> {
    if session.site.alerts.contains_key(TEST_ALERT_ID) {
        session.command("cmd", json!({"command": "ack", "alert": TEST_ALERT_ID}))?;
    }
    session.command(TEST_ALERT_TOPIC, json!({"on": false}))?;
    session.wait_until(PATIENCE, |it| !it.site.alerts.contains_key(TEST_ALERT_ID)).map(drop)
}
