//! What each source sent between two statuses.

use std::collections::BTreeMap;

use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_feed::Cause;
use leadtime_feed::feed_settings::{FeedSettings, Format};
use leadtime_feed::source_settings::{feed_of, is_part_of};
use leadtime_picture::Profile;
use serde::Deserialize;
use serde_json::Value;

use super::finding::Finding;
use super::session::items;
use crate::cli::output::shown;

/// NMEA's times are in whole seconds, and a sentence may leave its receiver a second late.
pub const CLOCK_AGREES_S: f64 = 2.5;
/// The share of a feed's messages that may be damaged.
const TOLERATED_SHARE: f64 = 0.05;
/// These come every second or so. Any other kind may rightly be silent for minutes.
const STEADY_KINDS: [&str; 2] = ["position", "heading"];
const STEADY_WITHIN_S: f64 = 10.0;

pub fn examine(settings: &Settings, first: &Value, last: &Value) -> Vec<Finding> {
    let time = |status: &Value| Time::deserialize(&status["time"]).unwrap_or_default();
    let span_s = time(last).since(time(first)).max(f64::EPSILON);
    let mut findings: Vec<Finding> =
        items(&last["feeds"]).map(|feed| heard(feed, first, span_s)).collect();
    for (name, input) in last["inputs"].as_object().into_iter().flatten() {
        let has_reports =
            items(&last["feeds"]).any(|feed| is_part_of(&shown(&feed["source"]), name));
        findings.extend(unread(name, &first["inputs"][name], input, has_reports));
    }
    findings.extend(unheard(settings, last));
    findings.sort_by(|one, other| one.subject.cmp(&other.subject));
    findings.extend(lacking(settings, last));
    findings
}

fn heard(feed: &Value, first: &Value, span_s: f64) -> Finding {
    let is_same =
        |other: &&Value| other["source"] == feed["source"] && other["kind"] == feed["kind"];
    let before =
        items(&first["feeds"]).find(is_same).map_or(0.0, |before| number(&before["count"]));
    let rate = (number(&feed["count"]) - before).max(0.0) / span_s;
    let age_s = number(&feed["age_s"]);
    let kind = shown(&feed["kind"]);
    let offset_s = feed["clock_offset_s"].as_f64();
    let subject = format!("source {}", shown(&feed["source"]));
    let mut text = match rate {
        0.0 => format!("{kind}, last heard {age_s:.0} s ago"),
        _ => format!("{kind}, {rate:.1} a second"),
    };
    text += &offset_s
        .map_or(", no clock offset known".into(), |offset_s| format!(", clock {offset_s:+.1} s"));
    if feed["quality"] != "good"
        || (STEADY_KINDS.contains(&kind.as_str()) && age_s > STEADY_WITHIN_S)
    {
        return Finding::fault(
            subject,
            text,
            "It has stopped, or its reports come late. Check the sensor and its line.",
        );
    }
    if offset_s.is_some_and(|offset_s| offset_s.abs() > CLOCK_AGREES_S) {
        let advice = "Its clock and this computer's differ. Set the one that is wrong (time.md), and restart leadtime if it was ours.";
        return Finding::fault(subject, text, advice);
    }
    Finding::ok(subject, text)
}

/// What the feed sent and we did not use.
fn unread(name: &str, first: &Value, last: &Value, has_reports: bool) -> Vec<Finding> {
    let subject = format!("source {}", shown(&name.into()));
    let messages = number(&last["messages"]) - number(&first["messages"]);
    let mut findings = Vec::new();
    let mut rejected = gains(&first["rejected"], &last["rejected"]);
    rejected.remove(Cause::Repeat.name());
    // A feed that has never given anything may be too slow to have sent while we listened.
    if rejected.is_empty() && !has_reports {
        rejected = gains(&Value::Null, &last["rejected"]);
    }
    let commonest = rejected.iter().max_by_key(|(_, count)| **count);
    if let Some(cause) =
        commonest.and_then(|(name, _)| Cause::ALL.into_iter().find(|it| it.name() == name))
    {
        let text = format!("dropped {}: {}", listed(&rejected), cause.meaning());
        let is_rare = rejected.values().sum::<u64>() as f64 <= TOLERATED_SHARE * messages;
        let is_excused = has_reports && (is_rare || cause == Cause::NoData);
        let judged = if is_excused { Finding::note } else { Finding::fault };
        findings.push(judged(&subject, text, advice_on(cause)));
    }
    let skipped = gains(&first["skipped"], &last["skipped"]);
    if !skipped.is_empty() {
        let text = format!("unread sentences: {}", listed(&skipped));
        findings.push(match has_reports {
            true => Finding::ok(&subject, text),
            false => Finding::fault(
                &subject,
                text,
                "It sends nothing that we read. Switch on sentences that feeds.md lists.",
            ),
        });
    }
    findings
}

fn advice_on(cause: Cause) -> &'static str {
    match cause {
        Cause::NotNmea | Cause::LineTooLong => {
            "Check the baud rate, that wires A and B are not swapped, and the feed's format."
        }
        Cause::BadChecksum | Cause::BadAis | Cause::LostFragment => {
            "Check the cable and its screen, and that the line is fast enough for all that is sent on it."
        }
        Cause::MissingChecksum => {
            "Switch checksums on at the sensor, or set allow_missing_checksum for this source."
        }
        Cause::NoData => "The sensor itself has no reading. Check it and its antenna.",
        Cause::Retained => "Publish it without the retain flag, or give it a time.",
        Cause::BadTime | Cause::FutureTime | Cause::OldForecast => {
            "Check the sender's clock and ours (time.md)."
        }
        Cause::UnknownWord => {
            "Check the names of its states, and that the plant's model has each part that it names."
        }
        Cause::OutOfRange => {
            "Check the sender's units. In a Modbus table, check type, scale and word_order."
        }
        _ => {
            "Compare what it sends with feeds.md. `leadtime decode` on a recording shows what is understood."
        }
    }
}

/// Sources that the settings name, and that have sent nothing since the daemon started.
fn unheard(settings: &Settings, status: &Value) -> Vec<Finding> {
    let is_heard = |source: &str| !status["inputs"][feed_of(source)].is_null();
    let mut findings = BTreeMap::new();
    let mut add = |source: &str, is_rare: bool, advice: String| {
        let judged = if is_rare { Finding::note } else { Finding::fault };
        let finding = judged(format!("source {source}"), "nothing heard", advice);
        findings.entry(source.to_owned()).or_insert(finding);
    };
    for feed in settings.feed.iter().filter(|feed| !is_heard(&feed.source)) {
        add(&feed.source, feed.format == Format::Weather, where_to_look(feed));
    }
    for server in settings.modbus.iter().filter(|it| !it.read.is_empty() && !is_heard(&it.source)) {
        add(
            &server.source,
            false,
            format!("Check that {} answers Modbus TCP as unit {}.", server.tcp, server.unit.0),
        );
    }
    for (source, known) in settings.source.iter().filter(|(source, _)| !is_heard(source)) {
        let advice =
            format!("Check that it is on, and that its topic ends in /{}.", feed_of(source));
        add(source, known.expected_every.is_none(), advice);
    }
    findings.into_values().collect()
}

fn where_to_look(feed: &FeedSettings) -> String {
    match feed {
        FeedSettings { serial: Some(port), .. } => {
            format!(
                "Check that the sensor is on and wired to {}, and that the service may open that port.",
                port.display()
            )
        }
        FeedSettings { tcp: Some(server), .. } => {
            format!("Check that {server} takes a connection from this computer, and sends.")
        }
        FeedSettings { udp: Some(address), .. } => {
            format!("Check that the sender is set to {address}, and the firewall.")
        }
        FeedSettings { topic, .. } => {
            format!(
                "Check that something publishes on {}, and that the daemon may read it.",
                topic.as_deref().unwrap_or_default()
            )
        }
    }
}

/// What no source gives.
fn lacking(settings: &Settings, status: &Value) -> Vec<Finding> {
    let has = |kind: &str| items(&status["feeds"]).any(|feed| feed["kind"] == kind);
    let mut findings = Vec::new();
    if settings.site.profile != Profile::Production && !has("position") {
        findings.push(Finding::fault(
            "own position",
            "no source gives it",
            "Connect a GNSS receiver or the DP system.",
        ));
    }
    if !has("ais") && !has("radar") {
        let advice =
            "Connect AIS or a radar. Own transponder is heard within 3 min, even in an empty sea.";
        findings.push(Finding::note("traffic", "no AIS or radar has been heard", advice));
    }
    findings
}

fn gains(before: &Value, after: &Value) -> BTreeMap<String, u64> {
    let counts = after.as_object().into_iter().flatten();
    let gained =
        counts.map(|(name, count)| (name.clone(), (number(count) - number(&before[name])) as u64));
    gained.filter(|(_, gain)| *gain > 0).collect()
}

fn listed(counts: &BTreeMap<String, u64>) -> String {
    counts.iter().map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}

fn number(field: &Value) -> f64 {
    field.as_f64().unwrap_or(0.0)
}
