//! `leadtime status`.

use std::cmp::Reverse;

use leadtime_advice::alert::Priority;
use leadtime_base::Time;
use serde::Deserialize;
use serde_json::Value;

use super::output::{self, shown, table};
use super::site::{Site, SiteFlags};
use crate::replay::Deadline;

/// Show a running daemon's alerts, most urgent first, and its feeds and counts
///
/// It ends with status 1 if the daemon is not online.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    site: SiteFlags,
    /// Print out/status, with the standing alerts under `alerts`
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let site = args.site.visit()?;
    let mut alerts: Vec<&Value> = site.alerts.values().collect();
    let order = site.status["alerts"].as_array().map_or(&[][..], Vec::as_slice);
    // An alert may be newer than the status, and an older daemon gives no order.
    alerts.sort_by_key(|alert| {
        let turn = order.iter().position(|id| *id == alert["id"]).unwrap_or(order.len());
        (turn, Reverse(Priority::deserialize(&alert["priority"]).ok()))
    });
    if args.json {
        let mut status = site.status.clone();
        status["alerts"] = serde_json::json!(alerts);
        output::print_json(&status)?;
    } else if site.require_online().is_ok() {
        output::print(describe(&site, &alerts))?;
    }
    site.require_online()
}

fn describe(site: &Site, alerts: &[&Value]) -> String {
    let status = &site.status;
    let training = if status["training"] == true { ", training" } else { "" };
    let (mode, time, operation) =
        (shown(&status["mode"]), shown(&status["time"]), shown(&status["operation"]));
    let mut heading =
        format!("{} is online ({mode}{training}, {operation}) at {time}\n", site.name);
    if let Some(standby) = status["standby"].as_str() {
        heading += &format!(
            "{} is active, and {} stands by.\n",
            shown(&status["daemon"]),
            shown(&standby.into())
        );
    }
    for phrase in status["blind"].as_array().into_iter().flatten() {
        heading += &format!("{}.\n", shown(phrase));
    }

    let now = Time::deserialize(&status["time"]).unwrap_or_default();
    let alert_row = |alert: &&Value| {
        let [id, priority, state, text] =
            ["id", "priority", "state", "text"].map(|key| shown(&alert[key]));
        let deadline =
            Deadline::deserialize(*alert).map_or("-".into(), |deadline| deadline.at(now));
        vec![id, priority, state, deadline, text]
    };
    let alerts = match alerts {
        [] => "No alerts.\n".into(),
        _ => table(
            &["alert", "priority", "state", "deadline", "advice"],
            alerts.iter().map(alert_row),
        ),
    };

    let feed_row = |feed: &Value| {
        let age = feed["age_s"].as_f64().map_or("-".into(), |age_s| format!("{age_s:.0} s"));
        vec![
            shown(&feed["source"]),
            shown(&feed["kind"]),
            shown(&feed["quality"]),
            age,
            shown(&feed["count"]),
        ]
    };
    let feeds = match status["feeds"].as_array().filter(|feeds| !feeds.is_empty()) {
        Some(feeds) => {
            table(&["feed", "kind", "quality", "age", "reports"], feeds.iter().map(feed_row))
        }
        None => "No feed has been heard.\n".into(),
    };

    let millis = |key: &str| {
        status["latency_s"][key].as_f64().map(|seconds| format!("{key} {:.2} ms", seconds * 1e3))
    };
    let latency = ["p50", "p99", "max"].into_iter().filter_map(millis);
    let threats = status["threats"].as_array().into_iter().flatten().map(shown);
    let totals = format!(
        "threats   {}\nmessages  {}\nrejected  {}\noverflow  {}\nlatency   {}\n",
        list(threats),
        shown(&status["messages"]),
        counts(&status["rejected"]),
        counts(&status["overflow"]),
        list(latency)
    );
    [heading, alerts, feeds, totals].join("\n")
}

fn counts(by_name: &Value) -> String {
    let counted = by_name.as_object().into_iter().flatten().filter(|(_, count)| **count != 0);
    list(
        counted.map(|(name, count)| format!("{} {}", shown(count), leadtime_base::Name::new(name))),
    )
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.reduce(|list, item| format!("{list}, {item}")).unwrap_or("none".into())
}
