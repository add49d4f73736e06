//! Land on a chart of the sea.

use std::ops::Range;

use leadtime_base::units::NAUTICAL_MILE_M;
use leadtime_base::{Frame, wrap_180};
use leadtime_picture::chart::Chart;

type Point = (f64, f64);

/// An outline, or the water of a hole in one, in nautical miles east and north.
#[derive(Clone, Debug)]
pub struct Area {
    pub is_land: bool,
    pub ring: Vec<Point>,
}

pub fn areas(chart: &Chart, centre: &Frame) -> Vec<Area> {
    let (origin, miles) = (centre.origin(), centre.metres_per_degree() / NAUTICAL_MILE_M);
    let rings = chart.polygons().iter().flat_map(|polygon| polygon.rings.iter().enumerate());
    let area = |(index, ring): (usize, &Vec<[f64; 2]>)| {
        // The whole ring stays on one side of the date line.
        let origin_lon = ring[0][0] - wrap_180(ring[0][0] - origin.lon);
        let point = |&[lon, lat]: &[f64; 2]| {
            ((lon - origin_lon) * miles.east, (lat - origin.lat) * miles.north)
        };
        Area { is_land: index == 0, ring: ring.iter().map(point).collect() }
    };
    rings.map(area).collect()
}

impl Area {
    /// The part inside a rectangle, by Sutherland and Hodgman's method.
    pub fn clipped(&self, across: &Range<f64>, upright: &Range<f64>) -> Vec<Point> {
        let insides: [&dyn Fn(Point) -> f64; 4] = [
            &|point| point.0 - across.start,
            &|point| across.end - point.0,
            &|point| point.1 - upright.start,
            &|point| upright.end - point.1,
        ];
        insides.into_iter().fold(self.ring.clone(), |ring, inside| {
            let mut kept = Vec::new();
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                if inside(from) >= 0.0 {
                    kept.push(from);
                }
                if (inside(from) >= 0.0) != (inside(to) >= 0.0) {
                    let share = inside(from) / (inside(from) - inside(to));
                    kept.push((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)));
                }
            }
            kept
        })
    }
}
