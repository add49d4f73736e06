//! The charts of an incident report.

use leadtime_advice::trace::{Sample, Trace};
use leadtime_base::units::{HOUR_S, NAUTICAL_MILE_M};
use leadtime_base::{Frame, Id, LatLon, Ne, Time};
use leadtime_position::settings::PositionSettings;

use super::incident::ThreatHistory;
use super::plot::{Chart, Mark, XAxis};

/// A chart can tell this many tracks apart.
const MOST_TRACKS: usize = 8;
const LONGEST_LABEL: usize = 22;

/// A label, and the value that it plots.
type PlottedValue<'a> = (&'a str, &'a dyn Fn(&Sample) -> Option<f64>);

pub fn tracks(
    own_track: &Trace<LatLon>,
    site: Option<LatLon>,
    histories: &[(&Id, &ThreatHistory)],
    sea_chart: &leadtime_picture::chart::Chart,
) -> Chart {
    let own = own_track.points().iter().map(|(_, place)| *place);
    let centre = site.or(own.clone().next()).unwrap_or_default();
    let miles = |place: LatLon| plotted(Frame::at(centre).offset(place) / NAUTICAL_MILE_M);
    let title =
        format!("Around {:.4}, {:.4}; dots mark where each track ends", centre.lat, centre.lon);
    let mut chart = Chart { x_axis: XAxis::Map, ..Chart::new(&title, "east, NM", "north, NM") };
    chart.land = super::land::areas(sea_chart, &Frame::at(centre));
    let mut ends = Vec::from_iter(own.clone().next_back());
    chart.add("own unit", Mark::Line, own.map(miles));
    for (_, history) in histories.iter().filter(|(id, _)| **id != "position").take(MOST_TRACKS) {
        chart.add(
            &history.name.chars().take(LONGEST_LABEL).collect::<String>(),
            Mark::Line,
            places(history).map(miles),
        );
        ends.extend(places(history).last());
    }
    chart.add("last position", Mark::Dots, ends.into_iter().map(miles));
    chart
}

/// Own track inside the watch circles, if there are any.
pub fn offsets(
    history: &ThreatHistory,
    site: Option<LatLon>,
    position: Option<&PositionSettings>,
) -> Chart {
    let site = Frame::at(site.unwrap_or_default());
    let mut chart =
        Chart { x_axis: XAxis::Map, ..Chart::new("Offset from the site", "east, m", "north, m") };
    chart.add("own unit", Mark::Line, places(history).map(|place| plotted(site.offset(place))));
    let Some(position) = position else { return chart };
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

pub fn time_available(history: &ThreatHistory) -> Chart {
    let samples = history.samples.points().iter();
    let longest_s =
        samples.filter_map(|(_, sample)| Some(sample.time_available_s?.p95)).fold(0.0, f64::max);
    let (unit, size_s) =
        if longest_s > 2.0 * HOUR_S { ("hours", HOUR_S) } else { ("minutes", 60.0) };
    let mut chart = over_time(
        history,
        "Time available",
        unit,
        &[
            ("to the limit, median", &|sample| Some(sample.time_available_s?.p50 / size_s)),
            ("at least (5 %)", &|sample| Some(sample.time_available_s?.p05 / size_s)),
            ("at most (95 %)", &|sample| Some(sample.time_available_s?.p95 / size_s)),
        ],
    );
    let left = history.time_left_s.points();
    if !left.is_empty() {
        let point = |(time, left_s): &(Time, f64)| (time.since(Time::default()), left_s / size_s);
        // Dots, since the deadline jumps from one step of the plan to the next.
        chart.add("left to act", Mark::Dots, left.iter().map(point));
    }
    chart
}

pub fn probability(history: &ThreatHistory) -> Chart {
    over_time(
        history,
        "Probability",
        "per cent",
        &[
            ("of an accident", &|sample| Some(100.0 * sample.p_accident?)),
            ("of reaching the limit", &|sample| Some(100.0 * sample.p_limit?)),
            ("act above", &|sample| Some(100.0 * sample.p_act_from?)),
            ("ignore below", &|sample| Some(100.0 * sample.p_wait_from?)),
        ],
    )
}

/// A line that never has a value is left out.
fn over_time(
    history: &ThreatHistory,
    title: &str,
    unit: &str,
    lines: &[PlottedValue<'_>],
) -> Chart {
    let mut chart = Chart { x_axis: XAxis::Clock, ..Chart::new(title, "UTC", unit) };
    for (label, value) in lines {
        let point =
            |(time, sample): &(Time, Sample)| Some((time.since(Time::default()), value(sample)?));
        chart.add(label, Mark::Line, history.samples.points().iter().filter_map(point));
    }
    chart.series.retain(|series| !series.points.is_empty());
    chart
}

fn places(history: &ThreatHistory) -> impl Iterator<Item = LatLon> {
    history
        .samples
        .points()
        .iter()
        .filter_map(|(_, sample)| Some(LatLon { lat: sample.lat?, lon: sample.lon? }))
}

fn plotted(offset: Ne) -> (f64, f64) {
    (offset.east, offset.north)
}
