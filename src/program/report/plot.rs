//! Charts with labelled axes, as SVG.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result};
use leadtime_base::Time;
use plotters::prelude::*;

use super::land::Area;

const LAND: RGBColor = RGBColor(230, 220, 184);

/// The width of the area inside the axes, over its height.
const PLOT_ASPECT: f64 = 608.0 / 373.0;

/// Okabe and Ito's colours, which stay apart for colour-blind readers. Lines differ in dashes too.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(60, 60, 60),
];

#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
    pub x_axis: XAxis,
    /// Drawn under the series, where they are.
    pub land: Vec<Area>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum XAxis {
    #[default]
    Plain,
    /// Unix seconds, shown as times of day.
    Clock,
    /// To the same scale as the upright axis, as on a chart of the sea.
    Map,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub label: String,
    pub mark: Mark,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Line,
    Dots,
    /// A large ring, for the best point.
    Ring,
}

impl Chart {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Chart {
        Chart {
            title: title.into(),
            x_label: x_label.into(),
            y_label: y_label.into(),
            ..Chart::default()
        }
    }

    pub fn add(
        &mut self,
        label: &str,
        mark: Mark,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> &mut Chart {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        self.series.push(Series { label: label.into(), mark, points });
        self
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        std::fs::write(path, self.to_svg()?)
            .with_context(|| format!("cannot write {}", path.display()))
    }

    pub fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(&SVGBackend::with_string(&mut svg, (960, 480)).into_drawing_area())?;
        Ok(svg)
    }

    fn draw(&self, page: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>) -> Result<()> {
        page.fill(&WHITE)?;
        // The key has its own column, where it can hide no data.
        let (area, key) = page.split_horizontally(720);
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (mut across, mut upright) =
            (extent(points().map(|point| point.0)), extent(points().map(|point| point.1)));
        if self.x_axis == XAxis::Map {
            let height =
                (upright.end - upright.start).max((across.end - across.start) / PLOT_ASPECT);
            (across, upright) = (widened(across, height * PLOT_ASPECT), widened(upright, height));
        }
        let span_s = across.end - across.start;
        let mut chart = ChartBuilder::on(&area)
            .caption(&self.title, ("sans-serif", 21))
            .margin(14)
            .x_label_area_size(48)
            .y_label_area_size(84)
            .build_cartesian_2d(across.clone(), upright.clone())?;
        for area in &self.land {
            let ring = area.clipped(&across, &upright);
            let colour = if area.is_land { LAND } else { WHITE };
            chart.draw_series((ring.len() > 2).then(|| Polygon::new(ring, colour.filled())))?;
        }
        chart
            .configure_mesh()
            .max_light_lines(0)
            .x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .x_labels(if self.x_axis == XAxis::Clock { 7 } else { 10 })
            .x_label_formatter(&|x| {
                if self.x_axis == XAxis::Clock { clock_tick(*x, span_s) } else { tick(x) }
            })
            .y_label_formatter(&tick)
            .label_style(("sans-serif", 16))
            .draw()?;
        for (index, series) in self.series.iter().enumerate() {
            let colour = COLOURS[index % COLOURS.len()];
            let (pen, points) = (colour.stroke_width(2), series.points.iter().copied());
            let row = 60 + 24 * index as i32;
            let (sample, dash) = ([(0, row), (30, row)], [0, 10, 3][index % 3]);
            match series.mark {
                Mark::Line if dash == 0 => {
                    chart.draw_series(LineSeries::new(points, pen))?;
                    key.draw(&PathElement::new(sample, pen))?;
                }
                Mark::Line => {
                    chart.draw_series(DashedLineSeries::new(points, dash, 3, pen))?;
                    key.draw(&plotters::element::DashedPathElement::new(sample, dash, 3, pen))?;
                }
                Mark::Dots | Mark::Ring => {
                    let (radius, style) =
                        if series.mark == Mark::Dots { (3, colour.filled()) } else { (8, pen) };
                    chart.draw_series(points.map(|point| Circle::new(point, radius, style)))?;
                    key.draw(&Circle::new((15, row), radius, style))?;
                }
            }
            key.draw(&Text::new(series.label.as_str(), (38, row - 6), ("sans-serif", 16)))?;
        }
        Ok(page.present()?)
    }
}

/// The span of the values with a little air around it.
fn extent(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values
        .fold(None, |span, value| {
            let (low, high) = span.unwrap_or((value, value));
            Some((value.min(low), value.max(high)))
        })
        .unwrap_or((0.0, 1.0));
    let air = if high > low { (high - low) * 0.03 } else { low.abs().max(1.0) * 0.1 };
    low - air..high + air
}

fn tick(value: &f64) -> String {
    ((value * 1e9).round() / 1e9 + 0.0).to_string()
}

fn clock_tick(unix_s: f64, span_s: f64) -> String {
    let time = Time::default().plus(unix_s);
    match span_s {
        ..3600.0 => time.clock_seconds().to_string(),
        ..86_400.0 => time.clock().to_string(),
        _ => time.civil().strftime("%m-%d %H:%M").to_string(),
    }
}

fn widened(range: Range<f64>, length: f64) -> Range<f64> {
    let middle = f64::midpoint(range.start, range.end);
    middle - length / 2.0..middle + length / 2.0
}
