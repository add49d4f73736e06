//! A second daemon stands by, and takes over.

use leadtime_service::storage::JournalEntry;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::cable::Cut;
use crate::client::{Client, evidence, iceberg, lamp};
use crate::pair::{Pair, alert_in, check_no_revision_goes_back, confirms};
use crate::recording::check_replays_to_the_journal;
use crate::rig::{eventually, side_by_side};
use crate::web::page_shows;

const ICEBERG: &str = "out/threat/iceberg-A17";

fn ack(name: &str) -> Value {
    json!({"command": "ack", "alert": lamp(name), "by": "mate"})
}

fn tow() -> Value {
    json!({"threat": "iceberg-A17", "action": "tow", "status": "started"})
}

fn is_towed(threat: &Value) -> bool {
    let mut options = threat["advice"]["options"].as_array().into_iter().flatten();
    options.any(|option| option["action"] == "tow" && option["status"] == "started")
}

fn sight_iceberg(client: &mut Client) {
    client.send("in/iceberg", iceberg("A17"));
    client.sees(ICEBERG, |_| true);
}

/// Waits for the daemon after this one, and for its engine to have published the iceberg.
fn await_successor(client: &mut Client, of: &Value) -> Value {
    let status = client.status(|it| it["state"] == "online" && it["daemon"] != of["daemon"]);
    let began = client.history.len();
    let threat =
        client.until(|it| it.history[began..].iter().rfind(|(topic, _)| topic == ICEBERG).cloned());
    assert_eq!(status["role"], "active");
    client.next_status();
    client.next_status();
    client.latest.get(ICEBERG).cloned().unwrap_or(threat.1)
}

#[test]
#[ignore = "needs mosquitto and faketime"]
fn a_pair_keeps_one_watch() {
    side_by_side(&[
        a_standby_takes_over_with_all_that_was_done_before_it_started,
        one_that_starts_after_the_other_has_died_finds_it_all_on_the_broker,
        a_command_on_either_page_reaches_both,
        a_standby_publishes_nothing_and_its_loss_is_a_caution,
        what_a_daemon_confirmed_while_cut_off_is_not_lost_when_it_stands_down,
        a_command_that_a_frozen_daemon_never_answered_is_obeyed_by_its_successor,
        both_outlast_their_broker_and_two_that_start_together_agree,
        what_changed_in_the_gap_is_published_and_what_only_the_other_knew_is_cleared,
        a_standby_that_is_expected_or_whose_clock_is_behind_is_a_caution,
    ]);
}

fn a_standby_takes_over_with_all_that_was_done_before_it_started() {
    let mut pair = Pair::new("");
    pair.rigs[0].start();
    let mut client = pair.client().online();
    sight_iceberg(&mut client);
    client.order("in/action", tow());
    client.order("in/crew", json!({"stress": "high"}));
    client.light("a");
    client.acknowledge(&lamp("a"));
    pair.rigs[1].start();
    assert_eq!(pair.settled(), 0);
    let sounding = client.light("b");
    let acknowledged = client.alert(&lamp("a"), "acknowledged");
    let first = client.next_status();

    pair.rigs[0].kill();
    assert!(is_towed(&await_successor(&mut client, &first)));
    page_shows(&pair.rigs[1], "the crew", |it| it["picture"]["crew"]["stress"] == "high");
    assert_eq!(
        client.alert(&lamp("a"), "acknowledged"),
        acknowledged,
        "even its revision is the same"
    );
    assert_eq!(client.alert(&lamp("b"), "unacknowledged"), sounding);
    assert!(client.caution("standby").contains("no standby"));

    pair.rigs[0].start();
    assert_eq!(pair.settled(), 1);
    client.sees_cleared("out/alert/standby");
    client.order(
        "cmd",
        json!({"command": "ack", "alert": lamp("b"), "revision": sounding["revision"]}),
    );
    check_no_revision_goes_back(&client.history);
    pair.rigs[1].stop();
    check_replays_to_the_journal(&pair.rigs[1], &["standby", &lamp("b")]);
}

fn one_that_starts_after_the_other_has_died_finds_it_all_on_the_broker() {
    let mut pair = Pair::new("");
    pair.rigs[0].start();
    let mut client = pair.client().online();
    client.remote.subscribe("leadtime/rig/pair/state").unwrap();
    client.sees("pair/state", |_| true);
    sight_iceberg(&mut client);
    client.light("a");
    let first = client.next_status();
    client.acknowledge(&lamp("a"));
    client.order("in/action", tow());
    pair.rigs[0].kill();
    pair.rigs[1].start();
    assert!(is_towed(&await_successor(&mut client, &first)));
    page_shows(&pair.rigs[1], "the alert", |it| {
        alert_in(it, &lamp("a"))["state"] == "acknowledged"
    });
}

fn a_command_on_either_page_reaches_both() {
    let (pair, mut client) = Pair::running("");
    sight_iceberg(&mut client);
    for (rig, name) in pair.rigs.iter().zip(["a", "b"]) {
        client.light(name);
        let shown = page_shows(rig, "the alert", |it| alert_in(it, &lamp(name)).is_object());
        let mut command = ack(name);
        command["revision"] = alert_in(&shown, &lamp(name))["revision"].clone();
        assert!(confirms(rig.web, "cmd", &command));
        client.alert(&lamp(name), "acknowledged");
    }
    assert!(confirms(pair.rigs[1].web, "in/action", &tow()));
    assert!(confirms(pair.rigs[0].web, "in/crew", &json!({"stress": "high"})));
    for rig in &pair.rigs {
        page_shows(rig, "all of it", |it| {
            let are_acknowledged =
                ["a", "b"].iter().all(|name| alert_in(it, &lamp(name))["state"] == "acknowledged");
            are_acknowledged
                && is_towed(&it["threats"][0])
                && it["picture"]["crew"]["stress"] == "high"
        });
        let is_a_persons = |entry: &&JournalEntry| match entry {
            JournalEntry::Alert(change) => change.by.is_some(),
            JournalEntry::Command(_) => true,
        };
        eventually("the journal", || {
            (rig.journal().iter().filter(is_a_persons).count() == 4).then_some(())
        });
    }
}

fn a_standby_publishes_nothing_and_its_loss_is_a_caution() {
    let (mut pair, mut client) = Pair::running("");
    client.light("a");
    client.send("in/nmea", crate::feeds::HEADING);
    page_shows(&pair.rigs[1], "the standby's own count", |it| {
        it["status"]["inputs"]["nmea"]["messages"] == 1
    });
    pair.rigs[1].stop();
    client.caution("standby");
    pair.rigs[1].start();
    client.sees_cleared("out/alert/standby");
    pair.rigs[1].kill();
    client.caution("standby");
    let active = client.next_status();
    for (_, status) in client.history.iter().filter(|(topic, _)| topic == "out/status") {
        assert!(status["state"] == "online" && status["daemon"] == active["daemon"], "{status}");
    }
    assert_eq!(client.events().filter(|event| event["id"] == lamp("a")).count(), 1);
}

fn what_a_daemon_confirmed_while_cut_off_is_not_lost_when_it_stands_down() {
    let (pair, mut client) = Pair::running("");
    sight_iceberg(&mut client);
    client.light("a");
    let first = client.next_status();
    pair.cables[0].cut(Cut::Delays);
    assert!(confirms(pair.rigs[0].web, "cmd", &ack("a")));
    assert!(confirms(pair.rigs[0].web, "in/action", &tow()));
    assert!(!is_towed(&await_successor(&mut client, &first)));
    client.light("b");
    pair.cables[0].mend();
    client.alert(&lamp("a"), "acknowledged");
    client.sees(ICEBERG, is_towed);
    assert_eq!(pair.settled(), 1);
    client.alert(&lamp("b"), "unacknowledged");
    check_no_revision_goes_back(&client.history);
}

fn a_command_that_a_frozen_daemon_never_answered_is_obeyed_by_its_successor() {
    let (pair, mut client) = Pair::running("");
    let revision = client.light("a")["revision"].clone();
    pair.rigs[0].signal(Signal::STOP);
    client.send("in/evidence", evidence("b", true));
    client.order("cmd", json!({"command": "ack", "alert": lamp("a"), "revision": revision}));
    client.alert(&lamp("b"), "unacknowledged");
    pair.rigs[0].signal(Signal::CONT);
    assert_eq!(pair.settled(), 1);
    client.next_status();
    client.alert(&lamp("a"), "acknowledged");
    check_no_revision_goes_back(&client.history);
}

fn both_outlast_their_broker_and_two_that_start_together_agree() {
    let mut pair = Pair::new("");
    pair.broker.stop();
    pair.rigs.iter_mut().for_each(|rig| rig.start());
    pair.broker.start();
    pair.settled();
    let mut client = pair.client();
    client.light("a");
    client.acknowledge(&lamp("a"));
    pair.broker.stop();
    for rig in &pair.rigs {
        page_shows(rig, "a watch alone", |it| {
            it["status"]["role"] == "active" && it["status"]["connected"] == false
        });
    }
    pair.broker.start();
    pair.settled();
    pair.client().alert(&lamp("a"), "acknowledged");
}

fn a_standby_that_is_expected_or_whose_clock_is_behind_is_a_caution() {
    let mut pair = Pair::new("mqtt.expects_standby = true");
    pair.rigs[0].start();
    let mut client = pair.client().online();
    client.light("a");
    assert!(client.caution("standby").contains("no standby"));
    crate::clock_faults::start(&mut pair.rigs[1], -3600);
    client.sees("out/alert/standby", |it| {
        it["text"].as_str().unwrap().contains("The clock of the standby")
    });
    pair.rigs[0].kill();
    client.sees("out/alert/standby", |it| it["text"].as_str().unwrap().contains("no standby"));
    client.acknowledge(&lamp("a"));
    check_no_revision_goes_back(&client.history);
}

fn what_changed_in_the_gap_is_published_and_what_only_the_other_knew_is_cleared() {
    let (pair, mut client) = Pair::running("site.profile = 'drilling'");
    let unheard = "out/threat/radar-7";
    client.retain(unheard, json!({"id": "radar-7"}));
    client.sees(unheard, |_| true);
    pair.rigs[0].signal(Signal::STOP);
    client.send("in/plant", json!({"generator-2": "failed"}));
    client.sees("out/plant", |plant| plant["best_repair"] == "generator-2");
    client.sees_cleared(unheard);
    client.next_status();
    assert!(
        ["out/plant", "out/network/lamp", "out/horn"]
            .iter()
            .all(|it| client.latest.contains_key(*it))
    );
}
