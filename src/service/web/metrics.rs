//! `/metrics`, in Prometheus's text format.

use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use leadtime_advice::alert::{AlertState, Priority};
use leadtime_feed::Cause;
use serde::Deserialize;

use crate::status::Role;
use crate::{Handle, Snapshot};

const LATENCY: &str = "latency_seconds";

pub async fn serve(State(handle): State<Handle>) -> impl IntoResponse {
    let (mut page, snapshot) = (Page::default(), handle.snapshot());
    let up = snapshot.as_ref().is_some_and(|snapshot| !snapshot.is_stale());
    page.single("up", "Whether the engine has reported in the last 3 s.", f64::from(up));
    if let Some(snapshot) = snapshot {
        page.describe(&snapshot);
    }
    ([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], page.0)
}

#[derive(Deserialize)]
struct AlertFields {
    priority: Priority,
    state: AlertState,
}

#[derive(Default)]
struct Page(String);

impl Page {
    fn describe(&mut self, snapshot: &Snapshot) {
        let Some(running) = &snapshot.status.running else { return };
        let health = &running.health;
        if let Some(connected) = running.connected {
            self.single(
                "broker_connected",
                "Whether the broker is connected.",
                f64::from(connected),
            );
        }
        let is_active = snapshot.status.role == Role::Active;
        self.single("active", "Whether this daemon is the active one.", f64::from(is_active));
        let is_ready = running.standby.is_some();
        self.single(
            "standby_ready",
            "Whether a standby is ready to take over.",
            f64::from(is_ready),
        );
        self.single("messages_total", "Messages handled.", running.messages as f64);
        self.single("observations_total", "Observations taken in.", health.observations as f64);
        self.single(
            "targets_dropped_total",
            "Targets dropped at the limit.",
            health.targets_dropped as f64,
        );
        self.single("threats", "Published threats.", health.threats.len() as f64);
        let (ships, icebergs) = (snapshot.picture.ships.len(), snapshot.picture.icebergs.len());
        let targets = [("ship", ships), ("iceberg", icebergs)];
        self.family(
            "targets",
            "Tracked targets.",
            targets.map(|(kind, n)| (label("kind", kind), n as f64)),
        );
        let rejected = Cause::ALL
            .map(|cause| (label("cause", cause.name()), health.rejected.count(cause) as f64));
        self.family("rejected_total", "Input that was counted and dropped.", rejected);
        let overflow =
            running.overflow.by_queue().map(|(queue, n)| (label("queue", queue), n as f64));
        self.family("overflow_total", "Messages lost to a full queue.", overflow);
        let ages = health.feeds.iter().map(|feed| {
            let kind = serde_json::json!(feed.kind);
            let kind = label("kind", kind.as_str().unwrap_or_default());
            (format!("{},{kind}", label("source", &feed.source)), feed.age_s)
        });
        self.family("feed_age_seconds", "Time since each feed was last heard.", ages);
        let latency =
            running.latency_s.iter().flat_map(|s| [("0.5", s.p50), ("0.99", s.p99), ("1", s.max)]);
        let latency = latency.map(|(quantile, seconds)| (label("quantile", quantile), seconds));
        self.family(
            LATENCY,
            "From an input's arrival until its results leave the engine.",
            latency,
        );
        self.describe_alerts(snapshot);
    }

    fn describe_alerts(&mut self, snapshot: &Snapshot) {
        let alerts = snapshot.retained.iter().filter(|(topic, _)| topic.starts_with("out/alert/"));
        let alerts: Vec<AlertFields> =
            alerts.filter_map(|(_, json)| serde_json::from_slice(json).ok()).collect();
        let by_priority = |counts: fn(AlertState) -> bool| {
            [Priority::Caution, Priority::Warning, Priority::Alarm, Priority::Emergency].map(
                |priority| {
                    let count = alerts
                        .iter()
                        .filter(|alert| alert.priority == priority && counts(alert.state))
                        .count();
                    (label("priority", priority.name()), count as f64)
                },
            )
        };
        self.family("alerts", "Standing alerts.", by_priority(|_| true));
        let waiting =
            by_priority(|state| !matches!(state, AlertState::Acknowledged | AlertState::Shelved));
        self.family("alerts_unacknowledged", "Alerts that wait for an acknowledgement.", waiting);
    }

    fn single(&mut self, name: &str, help: &str, value: f64) {
        self.family(name, help, [(String::new(), value)]);
    }

    fn family(&mut self, name: &str, help: &str, samples: impl IntoIterator<Item = (String, f64)>) {
        let kind = match name {
            // Only a summary may have quantiles.
            LATENCY => "summary",
            _ if name.ends_with("_total") => "counter",
            _ => "gauge",
        };
        self.0 += &format!("# HELP leadtime_{name} {help}\n# TYPE leadtime_{name} {kind}\n");
        for (labels, value) in samples {
            let labels = if labels.is_empty() { labels } else { format!("{{{labels}}}") };
            self.0 += &format!("leadtime_{name}{labels} {value}\n");
        }
    }
}

/// Names hold no control characters, so only these two need escaping.
fn label(name: &str, value: &str) -> String {
    format!("{name}=\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""))
}
