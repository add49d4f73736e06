//! Where one ship really went.

use leadtime_base::{Frame, Ne, Time};

/// Across a longer gap between reports the track does not show where she was.
const LONGEST_GAP_S: f64 = 400.0;

/// Her believed reports, in order of time.
#[derive(Default)]
pub struct SailedTrack(pub Vec<(Time, Frame)>);

impl SailedTrack {
    /// Her track from `from` for up to `span_s`, as seconds and metres in `frame`. It ends at a gap.
    pub fn stretch(&self, frame: &Frame, from: Time, span_s: f64) -> Stretch {
        let first = self.0.partition_point(|(time, _)| *time <= from).saturating_sub(1);
        let mut points: Vec<(f64, Ne)> = Vec::new();
        for (time, place) in &self.0[first..] {
            let in_s = time.since(from);
            if points
                .last()
                .is_some_and(|(last_s, _)| *last_s >= span_s || in_s - last_s > LONGEST_GAP_S)
            {
                break;
            }
            points.push((in_s, frame.offset_of(place)));
        }
        Stretch(points)
    }
}

pub struct Stretch(Vec<(f64, Ne)>);

impl Stretch {
    pub fn at(&self, in_s: f64) -> Option<Ne> {
        self.legs().find(|leg| leg.to_s >= in_s).map(|leg| leg.at(in_s))
    }

    /// For how long it shows where she was.
    pub fn known_for_s(&self) -> f64 {
        self.0.last().map_or(0.0, |(last_s, _)| *last_s)
    }

    /// When she first came within `radius_m` of `site` in the first `span_s`, or else when she came
    /// closest, and whether she did.
    pub fn outcome(&self, site: Ne, radius_m: f64, span_s: f64) -> (f64, bool) {
        let mut closest = (f64::INFINITY, 0.0);
        for leg in self.legs().filter(|leg| leg.to_s >= 0.0 && leg.from_s <= span_s) {
            let speed_squared = leg.velocity.dot(leg.velocity).max(1e-12);
            let abeam_s = leg.from_s + (site - leg.from).dot(leg.velocity) / speed_squared;
            let in_s = abeam_s.clamp(leg.from_s.max(0.0), leg.to_s.min(span_s));
            let distance_m = (leg.at(in_s) - site).length();
            if distance_m <= radius_m {
                let abeam_m = (leg.at(abeam_s) - site).length();
                let inside_s =
                    ((radius_m.powi(2) - abeam_m.powi(2)).max(0.0) / speed_squared).sqrt();
                return ((abeam_s - inside_s).max(0.0), true);
            }
            if distance_m < closest.0 {
                closest = (distance_m, in_s);
            }
        }
        (closest.1, false)
    }

    fn legs(&self) -> impl Iterator<Item = SailedLeg> {
        self.0.array_windows().filter(|[from, to]| to.0 > from.0).map(
            |&[(from_s, from), (to_s, to)]| SailedLeg {
                from_s,
                to_s,
                from,
                velocity: (to - from) / (to_s - from_s),
            },
        )
    }
}

struct SailedLeg {
    from_s: f64,
    to_s: f64,
    from: Ne,
    velocity: Ne,
}

impl SailedLeg {
    fn at(&self, in_s: f64) -> Ne {
        self.from + self.velocity * (in_s - self.from_s)
    }
}
