//! The report as one HTML file that loads nothing and runs no script.

use std::fmt::Write;

use anyhow::Result;

use super::incident::{Incident, Story};
use super::plot::{Chart, Mark, XAxis};
use super::trace::Sample;
use crate::base::units::{NAUTICAL_MILE_M, chance, duration};
use crate::base::{Frame, Id, LatLon, Ne, Time};
use crate::engine::Engine;

/// A reader can take in this many threats, and a chart can tell this many tracks apart.
const MOST_TOLD: usize = 20;
const MOST_TRACKS: usize = 8;
const LONGEST_LABEL: usize = 22;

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
th, td { padding: .2rem 1.5rem .2rem 0; text-align: left; border-bottom: 1px solid #dfe5ea }
</style>
"#;

/// A label, and the value that it plots.
type Line<'a> = (&'a str, &'a dyn Fn(&Sample) -> Option<f64>);

impl Incident {
    /// `summary` and `timeline` are the replay's own text.
    pub fn to_html(&self, engine: &Engine, summary: &str, timeline: &str) -> Result<String> {
        let settings = &engine.setup().settings;
        let mut stories: Vec<(&Id, &Story)> = self.stories.iter().collect();
        stories.sort_by_key(|(_, story)| std::cmp::Reverse(story.gravity()));

        let (mut page, site) = (String::from(HEAD), escaped(&settings.site.name));
        writeln!(page, "<title>Incident report: {site}</title>\n<h1>Incident report: {site}</h1>")?;
        writeln!(
            page,
            "<p>What leadtime {} makes of the logs. Times are UTC. It advises only and is not type-approved; \
             its shipped costs are illustrative.</p>",
            env!("CARGO_PKG_VERSION")
        )?;
        writeln!(page, "<h2>Summary</h2>\n<pre>{}</pre>", escaped(summary))?;
        writeln!(page, "<h2>Tracks</h2>\n{}", self.tracks(engine, &stories).to_svg()?)?;
        let timeline = if timeline.is_empty() { "No alert was raised." } else { timeline };
        writeln!(page, "<h2>Alerts and actions</h2>\n<pre>{}</pre>", escaped(timeline))?;
        for (id, story) in stories.iter().take(MOST_TOLD) {
            write_story(&mut page, engine, id, story)?;
        }
        if stories.len() > MOST_TOLD {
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

    fn tracks(&self, engine: &Engine, stories: &[(&Id, &Story)]) -> Chart {
        let own = self.own_track.points().iter().map(|(_, place)| *place);
        let centre = engine.picture().site.position.or(own.clone().next()).unwrap_or_default();
        let miles = |place: LatLon| plotted(Frame::at(centre).offset(place) / NAUTICAL_MILE_M);
        let title =
            format!("Around {:.4}, {:.4}; dots mark where each track ends", centre.lat, centre.lon);
        let mut chart = Chart { x_axis: XAxis::Map, ..Chart::new(&title, "east, NM", "north, NM") };
        let mut ends = Vec::from_iter(own.clone().next_back());
        chart.add("own unit", Mark::Line, own.map(miles));
        for (_, story) in stories.iter().filter(|(id, _)| **id != "position").take(MOST_TRACKS) {
            chart.add(
                &story.name.chars().take(LONGEST_LABEL).collect::<String>(),
                Mark::Line,
                places(story).map(miles),
            );
            ends.extend(places(story).last());
        }
        chart.add("last position", Mark::Dots, ends.into_iter().map(miles));
        chart
    }
}

fn write_story(page: &mut String, engine: &Engine, id: &Id, story: &Story) -> Result<()> {
    let urgency = story.highest_urgency.map_or("no alert", |priority| priority.name());
    writeln!(page, "<h2>{} ({})</h2>", escaped(&story.name), escaped(id))?;
    writeln!(
        page,
        "<p>At its worst: {urgency}; chance of reaching the limit {}.</p>",
        chance(story.highest_p_limit)
    )?;
    if story.highest_urgency.is_none() {
        return Ok(());
    }
    let over_time = |title: &str, unit: &str, lines: &[Line<'_>]| {
        let mut chart = Chart { x_axis: XAxis::Clock, ..Chart::new(title, "UTC", unit) };
        for (label, value) in lines {
            let point = |(time, sample): &(Time, Sample)| {
                Some((time.since(Time::default()), value(sample)?))
            };
            chart.add(label, Mark::Line, story.samples.points().iter().filter_map(point));
        }
        chart.series.retain(|series| !series.points.is_empty());
        if chart.series.is_empty() { Ok(String::new()) } else { chart.to_svg() }
    };
    let longest_s = story
        .samples
        .points()
        .iter()
        .filter_map(|(_, sample)| Some(sample.time_available_s?.p95))
        .fold(0.0, f64::max);
    let (unit, size_s) = if longest_s > 7200.0 { ("hours", 3600.0) } else { ("minutes", 60.0) };
    *page += &over_time(
        "Time available",
        unit,
        &[
            ("median", &|sample| Some(sample.time_available_s?.p50 / size_s)),
            ("at least (5 %)", &|sample| Some(sample.time_available_s?.p05 / size_s)),
            ("at most (95 %)", &|sample| Some(sample.time_available_s?.p95 / size_s)),
        ],
    )?;
    *page += &over_time(
        "Probability",
        "per cent",
        &[
            ("of an accident", &|sample| Some(100.0 * sample.p_accident?)),
            ("of reaching the limit", &|sample| Some(100.0 * sample.p_limit?)),
            ("act above", &|sample| Some(100.0 * sample.p_act_from?)),
            ("ignore below", &|sample| Some(100.0 * sample.p_wait_from?)),
        ],
    )?;
    if *id == "position" {
        *page += &offsets(engine, story).to_svg()?;
    }
    Ok(())
}

/// Own track inside the watch circles.
fn offsets(engine: &Engine, story: &Story) -> Chart {
    let (site, position) = (
        Frame::at(engine.picture().site.position.unwrap_or_default()),
        &engine.setup().settings.position,
    );
    let mut chart =
        Chart { x_axis: XAxis::Map, ..Chart::new("Offset from the site", "east, m", "north, m") };
    chart.add("own unit", Mark::Line, places(story).map(|place| plotted(site.offset(place))));
    for (label, radius) in [
        ("red", Some(position.red_m)),
        ("yellow", Some(position.yellow_m)),
        ("riser limit", position.riser_limit_m),
    ] {
        if let Some(radius) = radius {
            chart.add(
                label,
                Mark::Line,
                (0..=360).step_by(5).map(|bearing| plotted(Ne::toward(bearing.into(), radius.0))),
            );
        }
    }
    chart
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
    for (cause, count) in health.rejected.iter().filter(|(_, count)| *count > 0) {
        writeln!(
            page,
            "<p>Dropped as {}: {count} ({}).</p>",
            cause.name(),
            escaped(cause.meaning())
        )?;
    }
    Ok(())
}

fn places(story: &Story) -> impl Iterator<Item = LatLon> {
    story
        .samples
        .points()
        .iter()
        .filter_map(|(_, sample)| Some(LatLon { lat: sample.lat?, lon: sample.lon? }))
}

fn plotted(offset: Ne) -> (f64, f64) {
    (offset.east, offset.north)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
