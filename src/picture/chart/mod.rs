//! Land and structures, and how near they are.
//!
//! An edge is straight in latitude and longitude, as GeoJSON defines it. A query maps both to metres by their scales at
//! its frame's origin. That is exact there, and good to some 30 m at 10 km in latitude 60.

mod read;

use std::ops::ControlFlow;

use leadtime_base::{FileError, Files, Frame, LatLon, Name, Ne};
use rstar::{AABB, Envelope, ParentNode, RTree, RTreeNode, RTreeObject};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const ROUNDING_M2: f64 = 1.0;

/// `[chart]`.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChartSettings {
    /// A GeoJSON file whose polygons are land or structures. A feature's `name` is used in advice.
    pub file: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Chart {
    polygons: Vec<Polygon>,
    /// `None` without a chart.
    edges: Option<RTree<Edge>>,
    edition: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Polygon {
    pub name: Option<Name>,
    /// Closed lines of longitude and latitude: the outline, then any holes. Land lies to the left of each.
    pub rings: Vec<Vec<[f64; 2]>>,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    from: [f64; 2],
    to: [f64; 2],
    polygon: u32,
}

impl RTreeObject for Edge {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.from, self.to)
    }
}

/// A piece of a shore, in metres from a frame's origin. Land lies to port on the way from `from` to `to`.
#[derive(Clone, Copy, Debug)]
pub struct Shore<'a> {
    pub from: Ne,
    pub to: Ne,
    pub name: Option<&'a Name>,
}

/// A point on a shore, in metres from a frame's origin.
#[derive(Clone, Copy, Debug)]
pub struct Landfall<'a> {
    pub place: Ne,
    /// From where the query began.
    pub distance_m: f64,
    pub name: Option<&'a Name>,
}

impl Chart {
    pub fn load(settings: &ChartSettings, files: &mut Files) -> Result<Chart, FileError> {
        match &settings.file {
            Some(name) => read::parse(&files.read(name)?).map(Chart::of),
            None => Ok(Chart::default()),
        }
    }

    /// Rings may be open or closed, and run either way.
    pub fn of(mut polygons: Vec<Polygon>) -> Chart {
        let mut edges = Vec::new();
        for (polygon, Polygon { rings, .. }) in (0..).zip(&mut polygons) {
            for (index, ring) in rings.iter_mut().enumerate() {
                if ring.first() != ring.last() {
                    ring.push(ring[0]);
                }
                if is_anticlockwise(ring) != (index == 0) {
                    ring.reverse();
                }
                let pairs = ring.array_windows().filter(|[from, to]| from != to);
                edges.extend(pairs.map(|&[from, to]| Edge { from, to, polygon }));
            }
        }
        let bits = edges.iter().flat_map(|edge| edge.from).map(f64::to_bits);
        let edition =
            bits.fold(0, |sum: u32, bits| sum.rotate_left(7) ^ (bits ^ bits >> 32) as u32);
        Chart { polygons, edges: Some(RTree::bulk_load(edges)), edition: Some(edition) }
    }

    pub fn is_empty(&self) -> bool {
        self.polygons.is_empty()
    }

    /// A number that changes with the chart. `None` without one.
    pub fn edition(&self) -> Option<u32> {
        self.edition
    }

    pub fn polygons(&self) -> &[Polygon] {
        &self.polygons
    }

    /// Visits every shore that may lie within `margin_m` of the line between two places, and some that do not.
    pub fn shores_near<'a>(
        &'a self,
        frame: &Frame,
        [one, other]: [Ne; 2],
        margin_m: f64,
        mut visit: impl FnMut(Shore<'a>),
    ) {
        let Some(edges) = &self.edges else { return };
        let scale = DegreeScale::at(frame);
        let (run, margin) = (other - one, Ne::new(margin_m, margin_m));
        let south_west = Ne::new(one.north.min(other.north), one.east.min(other.east)) - margin;
        let north_east = Ne::new(one.north.max(other.north), one.east.max(other.east)) + margin;
        // Beyond the date line the longitudes begin again.
        for turn_deg in [0.0, -360.0, 360.0] {
            let scale = DegreeScale { origin_lon: scale.origin_lon + turn_deg, ..scale };
            let area = AABB::from_corners(scale.degrees(south_west), scale.degrees(north_east));
            // The box around a long run holds much that lies far from the run itself.
            let is_near = |bounds: &AABB<[f64; 2]>| {
                let [low, high] =
                    [bounds.lower(), bounds.upper()].map(|corner| scale.metres(corner));
                let reach = (high - low) * 0.5 + margin;
                let aside = run.cross((low + high) * 0.5 - one).abs();
                area.intersects(bounds)
                    && aside
                        <= run.north.abs() * reach.east + run.east.abs() * reach.north + ROUNDING_M2
            };
            each_edge(edges.root(), &is_near, &mut |edge| {
                let name = self.polygons[edge.polygon as usize].name.as_ref();
                visit(Shore { from: scale.metres(edge.from), to: scale.metres(edge.to), name });
            });
        }
    }

    /// The nearest shore, if there is one within `within_m`.
    pub fn nearest(&self, frame: &Frame, place: Ne, within_m: f64) -> Option<Landfall<'_>> {
        let mut nearest: Option<Landfall<'_>> = None;
        self.shores_near(frame, [place, place], within_m, |shore| {
            let point = shore.nearest_to(place);
            let distance_m = (point - place).length();
            if distance_m <= nearest.map_or(within_m, |known| known.distance_m) {
                nearest = Some(Landfall { place: point, distance_m, name: shore.name });
            }
        });
        nearest
    }

    /// Where a straight run first passes from water onto land. One that begins on land may leave it:
    /// on a coarse chart, a ship at a quay lies there.
    pub fn landfall(&self, frame: &Frame, from: Ne, to: Ne) -> Option<Landfall<'_>> {
        let mut first: Option<Landfall<'_>> = None;
        self.shores_near(frame, [from, to], 0.0, |shore| {
            let Some(share) = shore.entered_at(from, to) else { return };
            let run = (to - from) * share;
            if first.is_none_or(|known| run.length() < known.distance_m) {
                first = Some(Landfall {
                    place: from + run,
                    distance_m: run.length(),
                    name: shore.name,
                });
            }
        });
        first
    }

    /// Whether a straight run stays off the land, and `margin_m` from every shore.
    pub fn is_clear(&self, frame: &Frame, from: Ne, to: Ne, margin_m: f64) -> bool {
        let mut is_clear = true;
        self.shores_near(frame, [from, to], margin_m, |shore| {
            is_clear = is_clear
                && shore.entered_at(from, to).is_none()
                && shore.distance_from_run_m(from, to) >= margin_m;
        });
        is_clear
    }

    pub fn is_on_land(&self, place: LatLon) -> bool {
        let Some(edges) = &self.edges else { return false };
        // Going north, each shore that is left counts one, and each that is entered takes one away.
        let mut depth = 0;
        let meridian = AABB::from_corners([place.lon, place.lat], [place.lon, 90.0]);
        let _ =
            edges.locate_in_envelope_intersecting_int(meridian, |&Edge { from, to, .. }| {
                let share = (place.lon - from[0]) / (to[0] - from[0]);
                let crosses = (from[0] <= place.lon) != (to[0] <= place.lon);
                if crosses && from[1] + share * (to[1] - from[1]) > place.lat {
                    depth += if to[0] < from[0] { 1 } else { -1 };
                }
                ControlFlow::<()>::Continue(())
            });
        depth > 0
    }
}

impl Shore<'_> {
    pub fn nearest_to(&self, place: Ne) -> Ne {
        nearest_on_line(self.from, self.to, place)
    }

    /// The share of a straight run after which it passes onto land here.
    pub fn entered_at(&self, from: Ne, to: Ne) -> Option<f64> {
        let (run, shore, gap) = (to - from, self.to - self.from, self.from - from);
        let inward = run.cross(shore);
        let shares = [gap.cross(shore) / inward, gap.cross(run) / inward];
        (inward > 0.0 && shares.iter().all(|share| (0.0..=1.0).contains(share)))
            .then_some(shares[0])
    }

    /// For a run that does not cross it.
    fn distance_from_run_m(&self, from: Ne, to: Ne) -> f64 {
        let of_run = [from, to].map(|end| self.nearest_to(end) - end);
        let of_shore = [self.from, self.to].map(|end| nearest_on_line(from, to, end) - end);
        of_run.into_iter().chain(of_shore).map(Ne::length).fold(f64::INFINITY, f64::min)
    }
}

fn each_edge(
    node: &ParentNode<Edge>,
    is_near: &impl Fn(&AABB<[f64; 2]>) -> bool,
    visit: &mut impl FnMut(&Edge),
) {
    if !is_near(&node.envelope()) {
        return;
    }
    for child in node.children() {
        match child {
            RTreeNode::Leaf(edge) => visit(edge),
            RTreeNode::Parent(node) => each_edge(node, is_near, visit),
        }
    }
}

fn nearest_on_line(from: Ne, to: Ne, place: Ne) -> Ne {
    let line = to - from;
    let share = (place - from).dot(line) / line.dot(line).max(f64::MIN_POSITIVE);
    from + line * share.clamp(0.0, 1.0)
}

fn is_anticlockwise(ring: &[[f64; 2]]) -> bool {
    let strips = ring.array_windows().map(|[from, to]| (from[0] - to[0]) * (from[1] + to[1]));
    strips.sum::<f64>() > 0.0
}

#[derive(Clone, Copy)]
struct DegreeScale {
    origin_lat: f64,
    origin_lon: f64,
    per_degree_m: Ne,
}

impl DegreeScale {
    fn at(frame: &Frame) -> DegreeScale {
        let LatLon { lat, lon } = frame.origin();
        DegreeScale { origin_lat: lat, origin_lon: lon, per_degree_m: frame.metres_per_degree() }
    }

    fn metres(self, [lon, lat]: [f64; 2]) -> Ne {
        Ne::new(
            (lat - self.origin_lat) * self.per_degree_m.north,
            (lon - self.origin_lon) * self.per_degree_m.east,
        )
    }

    fn degrees(self, place: Ne) -> [f64; 2] {
        [
            self.origin_lon + place.east / self.per_degree_m.east,
            self.origin_lat + place.north / self.per_degree_m.north,
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HERE: LatLon = LatLon { lat: 60.0, lon: 5.0 };

    /// From its south-west corner.
    fn square(frame: &Frame, north_m: f64, east_m: f64, side_m: f64) -> Vec<[f64; 2]> {
        let corner = |[up, right]: [f64; 2]| {
            let point = frame.point(Ne::new(north_m + up * side_m, east_m + right * side_m));
            [point.lon, point.lat]
        };
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner).to_vec()
    }

    fn island(rings: Vec<Vec<[f64; 2]>>) -> Chart {
        Chart::of(vec![Polygon { name: Some(Name::new("Holm")), rings }])
    }

    #[test]
    fn distances_are_those_of_the_plane_whichever_way_a_ring_runs() {
        let frame = Frame::at(HERE);
        let ring = square(&frame, 300.0, 400.0, 1000.0);
        for ring in [ring.iter().rev().copied().collect(), ring] {
            let chart = island(vec![ring]);
            let nearest = chart.nearest(&frame, Ne::ZERO, 600.0).unwrap();
            assert!((nearest.distance_m - 500.0).abs() < 0.5 && *nearest.name.unwrap() == "Holm");
            assert!(chart.nearest(&frame, Ne::ZERO, 490.0).is_none());
            let landfall = chart.landfall(&frame, Ne::ZERO, Ne::new(3000.0, 3000.0)).unwrap();
            assert!((landfall.distance_m - 400.0 * 2f64.sqrt()).abs() < 0.5);
            let northward =
                |margin_m| chart.is_clear(&frame, Ne::ZERO, Ne::new(2e3, 0.0), margin_m);
            assert!(northward(395.0) && !northward(405.0));
        }
    }

    #[test]
    fn a_hole_is_water_and_a_run_may_leave_the_land() {
        let frame = Frame::at(HERE);
        let chart =
            island(vec![square(&frame, -2e3, -2e3, 4e3), square(&frame, -500.0, -500.0, 1e3)]);
        let is_on_land = |north_m| chart.is_on_land(frame.point(Ne::new(north_m, 0.0)));
        assert_eq!([-3e3, -1e3, 0.0, 1e3, 3e3].map(is_on_land), [false, true, false, true, false]);
        let run = |from_m, to_m| chart.landfall(&frame, Ne::new(from_m, 0.0), Ne::new(to_m, 0.0));
        assert!(run(1e3, 3e3).is_none());
        assert!((run(-1e3, 3e3).unwrap().distance_m - 1500.0).abs() < 0.5);
    }

    #[test]
    fn land_beyond_the_date_line_is_found() {
        let frame = Frame::at(LatLon { lat: -17.0, lon: 179.999 });
        let chart = island(vec![square(&frame, -500.0, 800.0, 1000.0)]);
        assert!((chart.nearest(&frame, Ne::ZERO, 1e3).unwrap().distance_m - 800.0).abs() < 0.5);
    }
}
