//! The report as one HTML file that loads nothing and runs no script.

use leadtime_picture::Profile;
use std::fmt::Write;

use anyhow::Result;
use leadtime_base::units::{chance, duration};
use leadtime_base::{Id, LatLon};
use leadtime_config::Settings;
use leadtime_engine::Engine;

use super::charts;
use super::incident::{Incident, ThreatHistory};
use crate::replay::Passing;

/// A reader can take in this many threats.
const MOST_TOLD: usize = 20;

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; font: 16px/1.45 system-ui, sans-serif; color: #10202c; background: #fff }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #b4c0ca }
pre { font-size: 14px; white-space: pre-wrap; overflow-wrap: anywhere }
svg { width: 100%; height: auto; break-inside: avoid }
table { border-collapse: collapse }
th, td { padding: .2rem 1.5rem .2rem 0; text-align: left; vertical-align: top; border-bottom: 1px solid #dfe5ea }
</style>
"#;

impl Incident {
    /// `summary` and `timeline` are the replay's own text.
    pub fn to_html(
        &self,
        engine: &Engine,
        summary: &str,
        timeline: &str,
        passings: &[Passing],
    ) -> Result<String> {
        let settings = &engine.setup().settings;
        // A command may have moved the site from where the settings have it.
        let site = engine.picture().site.position;
        let mut histories: Vec<(&Id, &ThreatHistory)> = self.histories.iter().collect();
        histories.sort_by_key(|(_, history)| std::cmp::Reverse(history.gravity()));

        let (mut page, name) = (String::from(HEAD), escaped(&settings.site.name));
        writeln!(page, "<title>Incident report: {name}</title>\n<h1>Incident report: {name}</h1>")?;
        writeln!(
            page,
            "<p>What leadtime {} makes of the logs. Times are UTC. It advises only and is not type-approved; \
             its shipped costs are illustrative.</p>",
            env!("CARGO_PKG_VERSION")
        )?;
        writeln!(page, "<h2>Summary</h2>\n<pre>{}</pre>", escaped(summary))?;
        write_overview(&mut page, &histories, passings)?;
        let tracks = charts::tracks(&self.own_track, site, &histories, &engine.setup().chart);
        writeln!(page, "<h2>Tracks</h2>\n{}", tracks.to_svg()?)?;
        let timeline = if timeline.is_empty() { "No alert was raised." } else { timeline };
        writeln!(page, "<h2>Alerts and actions</h2>\n<pre>{}</pre>", escaped(timeline))?;
        for (id, history) in histories.iter().take(MOST_TOLD) {
            write_history(&mut page, id, history, site, settings)?;
        }
        if histories.len() > MOST_TOLD {
            writeln!(page, "<p>Less serious threats are left out.</p>")?;
        }
        write_feeds(&mut page, engine)?;
        let models = engine.setup().models().collect::<Vec<_>>().join(", ");
        writeln!(
            page,
            "<h2>Settings</h2>\n<p>As they stood at the end. Models: {}.</p>",
            escaped(&models)
        )?;
        writeln!(page, "<pre>{}</pre>\n</html>", escaped(&toml::to_string(settings)?))?;
        Ok(page)
    }
}

/// The threats that raised an alert or passed a limit.
fn write_overview(
    page: &mut String,
    histories: &[(&Id, &ThreatHistory)],
    passings: &[Passing],
) -> Result<()> {
    let mut rows = String::new();
    for (id, history) in histories.iter().take(MOST_TOLD) {
        let passed: Vec<String> = passings
            .iter()
            .filter(|passing| passing.id == **id)
            .map(|passing| format!("{} {}", passing.time.clock_seconds(), escaped(&passing.text)))
            .collect();
        if history.highest_urgency.is_none() && passed.is_empty() {
            continue;
        }
        let urgency = history.highest_urgency.map_or("no alert", |priority| priority.name());
        let least = history
            .least_time_left_s
            .map_or("no deadline".into(), |left_s| duration(left_s).to_string());
        let passed = if passed.is_empty() { "none".into() } else { passed.join("<br>") };
        writeln!(rows, "<tr><td>{}<td>{urgency}<td>{least}<td>{passed}", escaped(&history.name))?;
    }
    if !rows.is_empty() {
        let heads = "<th>Threat<th>At its worst<th>Least time left<th>Deadlines and limits passed";
        writeln!(
            page,
            "<h2>Threats, most urgent first</h2>\n<table>\n<tr>{heads}\n{rows}</table>"
        )?;
    }
    Ok(())
}

fn write_history(
    page: &mut String,
    id: &Id,
    history: &ThreatHistory,
    site: Option<LatLon>,
    settings: &Settings,
) -> Result<()> {
    let urgency = history.highest_urgency.map_or("no alert", |priority| priority.name());
    writeln!(page, "<h2>{} ({})</h2>", escaped(&history.name), escaped(id))?;
    writeln!(
        page,
        "<p>At its worst: {urgency}; chance of reaching the limit {}.</p>",
        chance(history.highest_p_limit)
    )?;
    if history.highest_urgency.is_none() {
        return Ok(());
    }
    for chart in [charts::time_available(history), charts::probability(history)] {
        if !chart.series.is_empty() {
            *page += &chart.to_svg()?;
        }
    }
    if *id == "position" {
        let circles =
            Some(&settings.position).filter(|_| settings.site.profile != Profile::Alongside);
        *page += &charts::offsets(history, site, circles).to_svg()?;
    }
    Ok(())
}

fn write_feeds(page: &mut String, engine: &Engine) -> Result<()> {
    writeln!(
        page,
        "<h2>Feed quality</h2>\n<table>\n<tr><th>Source<th>Data<th>Reports<th>Longest gap<th>Silent at the end"
    )?;
    let health = engine.health();
    for feed in &health.feeds {
        let (gap, silent) = (duration(feed.longest_gap_s), duration(feed.age_s));
        writeln!(
            page,
            "<tr><td>{}<td>{}<td>{}<td>{gap}<td>{silent}",
            escaped(&feed.source),
            feed.kind.name(),
            feed.count
        )?;
    }
    writeln!(page, "</table>")?;
    for (cause, count) in health.rejected.iter() {
        writeln!(
            page,
            "<p>Dropped as {}: {count} ({}).</p>",
            cause.name(),
            escaped(cause.meaning())
        )?;
    }
    Ok(())
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
