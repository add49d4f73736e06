//! The storage, the clock, the standby, and the faults that the daemon knows of itself.

use std::collections::BTreeMap;
use std::process::Command;

use leadtime_base::Time;
use leadtime_base::units::duration;
use leadtime_config::Settings;
use leadtime_service::{Clock, SteadyClock, TEST_ALERT_ID};
use serde::Deserialize;
use serde_json::Value;

use super::finding::Finding;
use super::session::items;
use super::sources::CLOCK_AGREES_S;
use crate::cli::output::shown;

type Alerts = BTreeMap<String, Value>;

pub fn storage(settings: &Settings, status: &Value, alerts: &Alerts) -> Finding {
    let folder = shown(&status["storage"]["dir"]);
    if alerts.contains_key("storage") {
        return Finding::fault(
            "storage",
            format!("{folder} cannot be written"),
            "Free or mend the disk, or set storage.dir.",
        );
    }
    let Some(free_bytes) = status["storage"]["free_bytes"].as_u64() else {
        return Finding::note(
            "storage",
            "the daemon tells of none",
            "A demo stores nothing. Test `leadtime run`.",
        );
    };
    let text = format!("{folder} is written, and has {} MB free", free_bytes / 1_000_000);
    if settings.storage.record && free_bytes < settings.storage.recordings_mb.bytes() {
        let advice = "That is less than storage.recordings_mb, so recordings may be kept for a shorter time. Use a larger disk, or lower that.";
        return Finding::note("storage", text, advice);
    }
    Finding::ok("storage", text)
}

/// `status` has only just come.
pub fn clock(status: &Value) -> Finding {
    let now = SteadyClock::live().system_time();
    let ahead_s = Time::deserialize(&status["time"]).unwrap_or_default().since(now);
    if ahead_s.abs() > CLOCK_AGREES_S {
        let way = if ahead_s > 0.0 { "ahead of" } else { "behind" };
        let text =
            format!("the daemon's time is {} {way} this computer's", duration(ahead_s.abs()));
        return Finding::fault(
            "clock",
            text,
            "If this computer's is right, restart leadtime. If not, see time.md.",
        );
    }
    let receivers = items(&status["feeds"]).filter(|feed| feed["kind"] == "position");
    let mut offsets_s = receivers.filter_map(|feed| feed["clock_offset_s"].as_f64());
    let agrees = offsets_s.any(|offset_s| offset_s.abs() <= CLOCK_AGREES_S);
    let time = format!(
        "{} UTC{}",
        now.clock_seconds(),
        if agrees { ", as own position's source has it" } else { "" }
    );
    let advice = "Give this computer a time source, as time.md describes. `chronyc tracking` shows whether it has one.";
    match is_synchronised() {
        Some(true) => Finding::ok("clock", format!("{time}; it is synchronised")),
        Some(false) if agrees => {
            Finding::note("clock", format!("{time}; nothing keeps it right"), advice)
        }
        Some(false) => Finding::fault("clock", format!("{time}; it is not synchronised"), advice),
        None => Finding::note(
            "clock",
            format!("{time}; timedatectl does not say whether it is synchronised"),
            advice,
        ),
    }
}

/// By the kernel's flag, which chrony, ntpd and systemd-timesyncd all set.
fn is_synchronised() -> Option<bool> {
    let told = Command::new("timedatectl")
        .args(["show", "--property=NTPSynchronized", "--value"])
        .output();
    match told.ok()?.stdout.trim_ascii() {
        b"yes" => Some(true),
        b"no" => Some(false),
        _ => None,
    }
}

/// A standby that is missing has an alert, which is listed with the others.
pub fn standby(status: &Value, alerts: &Alerts) -> Option<Finding> {
    let text = format!(
        "{} is active, and {} is ready to take over",
        shown(&status["daemon"]),
        shown(&status["standby"])
    );
    (status["standby"].is_string() && !alerts.contains_key("standby"))
        .then(|| Finding::ok("standby", text))
}

/// Each such alert's text says what to do.
pub fn standing_faults(alerts: &Alerts) -> Vec<Finding> {
    let is_fault = |(id, alert): &(&String, &Value)| {
        let is_of_installation = alert["subject"] == "system" || alert["subject"] == "feed";
        is_of_installation
            && alert["state"] != "rectified"
            && ![TEST_ALERT_ID, "flood"].contains(&id.as_str())
    };
    let finding = |(_, alert): (_, &Value)| {
        Finding::fault(
            format!("alert {}", shown(&alert["id"])),
            shown(&alert["title"]),
            shown(&alert["text"]),
        )
    };
    alerts.iter().filter(is_fault).map(finding).collect()
}
