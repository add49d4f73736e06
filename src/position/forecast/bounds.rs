//! Where the unit must not go: beyond circles around a well, or against a structure.
//!
//! Both are told by one number, the range, which grows towards the danger. Over a well it is the distance from
//! the site. Alongside it is the hull's clearance, with a minus sign: so contact is at a range of 0.

use arrayvec::ArrayVec;
use leadtime_base::{Name, Ne};

use super::direction;
use super::hull::HullModel;
use super::lanes::{Pair, Real};
use super::outlook::Circles;

/// A structure farther off than this, in metres, is beyond the forecast's reach.
pub const STRUCTURE_REACH_M: f64 = 1000.0;
const SECTORS: usize = 24;

#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    /// As ranges.
    pub circles: &'a Circles,
    pub structure: Option<&'a Structure>,
}

impl Bounds<'_> {
    pub fn range_m(&self, offset: Ne, heading_deg: Option<f64>) -> f64 {
        self.structure
            .map_or(offset.length(), |structure| -structure.clearance_m(offset, heading_deg))
    }
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    middle: Ne,
    /// A unit vector.
    along: Ne,
    half_m: f64,
}

impl Edge {
    fn ends(&self) -> [Ne; 2] {
        [-self.half_m, self.half_m].map(|reach_m| self.middle + self.along * reach_m)
    }

    /// From `place` to the nearest point of the edge.
    fn from(&self, place: Ne) -> Ne {
        let reach_m = (place - self.middle).dot(self.along).clamp(-self.half_m, self.half_m);
        self.middle + self.along * reach_m - place
    }
}

/// Chooses the edges that matter from any number: in each direction, the nearest and the widest in view.
pub struct StructureSurvey {
    place: Ne,
    /// Each with its score, the least winning.
    chosen: [[Option<(f64, Edge)>; 2]; SECTORS],
    nearest: Option<(f64, Edge, Option<Name>)>,
}

impl StructureSurvey {
    pub fn around(place: Ne) -> StructureSurvey {
        StructureSurvey { place, chosen: [[None; 2]; SECTORS], nearest: None }
    }

    pub fn add(&mut self, from: Ne, to: Ne, name: Option<&Name>) {
        let half_m = (to - from).length() / 2.0;
        let edge = Edge { middle: (from + to) / 2.0, along: direction(to - from), half_m };
        let toward = edge.from(self.place);
        let distance_m = toward.length();
        if distance_m > STRUCTURE_REACH_M || half_m == 0.0 {
            return;
        }
        let sector = (toward.bearing_deg() / 360.0 * SECTORS as f64) as usize % SECTORS;
        for (chosen, score) in self.chosen[sector].iter_mut().zip([distance_m, distance_m / half_m])
        {
            if chosen.is_none_or(|(best, _)| score < best) {
                *chosen = Some((score, edge));
            }
        }
        if self.nearest.is_none_or(|(nearest_m, ..)| distance_m < nearest_m) {
            self.nearest = Some((distance_m, edge, name.copied()));
        }
    }

    pub fn finish(self, hull: &HullModel) -> Structure {
        let mut edges: ArrayVec<Edge, { 2 * SECTORS }> = ArrayVec::new();
        for (_, edge) in self.chosen.into_iter().flatten().flatten() {
            if edges.last().is_none_or(|last| last.middle != edge.middle) {
                edges.push(edge);
            }
        }
        Structure {
            edges,
            half_hull_m: hull.size_m().map(|size_m| size_m / 2.0),
            name: self.nearest.and_then(|(.., name)| name),
            face_deg: self.nearest.map_or(0.0, |(_, edge, _)| edge.along.bearing_deg()),
        }
    }
}

/// What lies around the unit, in metres from the site. Her hull is a rectangle around her reference point.
#[derive(Clone, Debug)]
pub struct Structure {
    edges: ArrayVec<Edge, { 2 * SECTORS }>,
    /// Ahead and abeam.
    half_hull_m: [f64; 2],
    /// Of the nearest.
    pub name: Option<Name>,
    /// Without a heading, she is taken to lie along the nearest face.
    pub face_deg: f64,
}

impl Structure {
    pub fn is_in_reach(&self) -> bool {
        !self.edges.is_empty()
    }

    /// Between the hull and the nearest edge; 0 if they touch.
    pub fn clearance_m(&self, offset: Ne, heading_deg: Option<f64>) -> f64 {
        let bow = Ne::toward(heading_deg.unwrap_or(self.face_deg), 1.0);
        let pair = |vector: Ne| Pair(vector.north as f32, vector.east as f32);
        if self.gap(pair(offset), pair(bow)) <= 0.0 {
            return 0.0;
        }
        // Two shapes that lie apart are nearest at a corner of one of them.
        let ([ahead_m, abeam_m], starboard) = (self.half_hull_m, Ne::new(-bow.east, bow.north));
        let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]]
            .map(|[fore, side]| offset + bow * (fore * ahead_m) + starboard * (side * abeam_m));
        let from_hull = |point: Ne| {
            let beyond =
                |axis: Ne, half_m: f64| ((point - offset).dot(axis).abs() - half_m).max(0.0);
            Ne::new(beyond(bow, ahead_m), beyond(starboard, abeam_m))
        };
        let gaps = |edge: &Edge| {
            corners.map(|corner| edge.from(corner)).into_iter().chain(edge.ends().map(from_hull))
        };
        self.edges.iter().flat_map(gaps).map(Ne::length).fold(STRUCTURE_REACH_M, f64::min)
    }

    /// The widest gap along any axis of the hull or an edge. It is the clearance where a face is nearest, a
    /// little less between two corners, and negative once they overlap.
    #[inline(always)]
    pub(super) fn gap<T: Real>(&self, offset: Pair<T>, bow: Pair<T>) -> T {
        let fixed =
            |vector: Ne| Pair(bow.0.all(vector.north as f32), bow.0.all(vector.east as f32));
        let [ahead_m, abeam_m] = self.half_hull_m.map(|half_m| half_m as f32);
        let mut least = bow.0.all(STRUCTURE_REACH_M as f32);
        for edge in &self.edges {
            let middle = fixed(edge.middle).minus(offset).aboard(bow);
            let along = fixed(edge.along).aboard(bow);
            let (fore, side, half_m) = (along.0.abs(), along.1.abs(), edge.half_m as f32);
            let ahead = middle.0.abs() - fore * half_m + -ahead_m;
            let abeam = middle.1.abs() - side * half_m + -abeam_m;
            let across =
                (middle.0 * along.1 - middle.1 * along.0).abs() - side * ahead_m - fore * abeam_m;
            least = least.least(ahead.most(abeam).most(across));
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use leadtime_base::files::shipped;

    use super::*;

    /// Around a hull of 76.2 by 18.8 m.
    fn structure(outline: &[Ne]) -> Structure {
        let mut survey = StructureSurvey::around(Ne::ZERO);
        for (from, to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            survey.add(*from, *to, None);
        }
        survey.finish(&HullModel::parse(&shipped("supply").unwrap()).unwrap())
    }

    #[test]
    fn the_clearance_is_that_of_the_hull_on_her_heading() {
        let square = [(40.0, -60.0), (40.0, 60.0), (140.0, 60.0), (140.0, -60.0)];
        let platform = structure(&square.map(|(north, east)| Ne::new(north, east)));
        let clearance_m =
            |east_m, heading_deg| platform.clearance_m(Ne::new(0.0, east_m), heading_deg);
        for (got_m, expected_m) in [
            (clearance_m(0.0, Some(90.0)), 40.0 - 9.4),
            (clearance_m(0.0, None), 40.0 - 9.4),
            (clearance_m(0.0, Some(0.0)), 40.0 - 38.1),
            (clearance_m(0.0, Some(45.0)), 40.0 - (38.1 + 9.4) / 2f64.sqrt()),
            // Corner to corner: 30.6 m south and 40.8 m east.
            (clearance_m(60.0 + 38.1 + 40.8, Some(90.0)), 51.0),
            (platform.clearance_m(Ne::new(35.0, 0.0), Some(90.0)), 0.0),
        ] {
            assert!((got_m - expected_m).abs() < 1e-6, "{got_m} for {expected_m}");
        }
    }

    #[test]
    fn a_round_tower_of_many_edges_keeps_its_distance() {
        let rim = (0..720).map(|step| Ne::new(30.0, 0.0) + Ne::toward(f64::from(step) / 2.0, 4.0));
        let tower = structure(&rim.collect::<Vec<_>>());
        assert!((tower.clearance_m(Ne::ZERO, Some(90.0)) - (26.0 - 9.4)).abs() < 0.01);
    }
}
