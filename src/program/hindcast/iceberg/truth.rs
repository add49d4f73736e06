//! What a whole track shows: where the iceberg went, and what the simple rules would have said.

use leadtime_base::units::{DAY_S, HOUR_S};
use leadtime_base::{Frame, LatLon, Ne, Time};

/// A fix stands for a horizon if it is within this share of it.
const HORIZON_TOLERANCE: f64 = 0.15;
/// The rules need an earlier fix: not so recent that the errors swamp the drift, nor this old.
const LEAST_GAP_S: f64 = 0.75 * HOUR_S;
const LONGEST_GAP_S: f64 = 30.0 * HOUR_S;
/// A fix that no drift could reach from its neighbours is no truth to score against.
const FASTEST_MPS: f64 = 2.5;
const WORST_ERROR_M: f64 = 5000.0;
/// Between fixes this close the track is taken to be straight. In a longer gap it may stray at this speed.
const STRAIGHT_S: f64 = 3.0 * HOUR_S;
const STRAY_MPS: f64 = 0.05;
/// An outcome counts only if this share of the horizon is seen that closely.
const SEEN_SHARE: f64 = 0.6;

pub const RULES: [&str; 3] = ["stays put", "last two fixes", "mean of last 24 h"];

/// One iceberg's fixes, in order of time.
#[derive(Default)]
pub struct TrueTrack(pub Vec<(Time, LatLon)>);

/// How an iceberg passed a site.
pub struct TrueOutcome {
    pub reached: bool,
    /// To the zone, or to the closest approach.
    pub in_s: f64,
}

impl TrueTrack {
    pub fn drop_wild_fixes(&mut self) {
        let apart = |a: &(Time, LatLon), b: &(Time, LatLon)| {
            Frame::at(a.1).offset(b.1).length() > WORST_ERROR_M + FASTEST_MPS * b.0.since(a.0).abs()
        };
        let fixes = std::mem::take(&mut self.0);
        let wild = |index: usize| {
            let mut neighbours =
                [index.wrapping_sub(1), index + 1].into_iter().filter_map(|index| fixes.get(index));
            neighbours.all(|other| apart(&fixes[index], other))
        };
        self.0 = (0..fixes.len()).filter(|index| !wild(*index)).map(|index| fixes[index]).collect();
    }

    fn nearest(fixes: &[(Time, LatLon)], time: Time) -> Option<(Time, LatLon)> {
        let after = fixes.partition_point(|fix| fix.0 < time);
        let near = fixes.iter().skip(after.saturating_sub(1)).take(2);
        near.min_by_key(|fix| (fix.0.millis() - time.millis()).abs()).copied()
    }

    /// The fix that stands for this horizon.
    pub fn after(&self, now: Time, horizon_s: f64) -> Option<(Time, LatLon)> {
        TrueTrack::nearest(&self.0, now.plus(horizon_s))
            .filter(|fix| (fix.0.since(now) - horizon_s).abs() <= HORIZON_TOLERANCE * horizon_s)
    }

    /// The velocity that each of [`RULES`] takes at the fix of this time and place, from earlier fixes alone.
    pub fn rules(&self, now: Time, frame: &Frame) -> Option<[Ne; 3]> {
        self.0.binary_search_by_key(&now, |fix| fix.0).ok()?;
        let earlier = &self.0[..self.0.partition_point(|fix| now.since(fix.0) >= LEAST_GAP_S)];
        let last = *earlier.last().filter(|fix| now.since(fix.0) <= LONGEST_GAP_S)?;
        let since = |(time, position): (Time, LatLon)| -frame.offset(position) / now.since(time);
        Some([Ne::ZERO, since(last), since(TrueTrack::nearest(earlier, now.plus(-DAY_S))?)])
    }

    /// The fixes from now until the horizon is passed, if they are close enough to show outcomes.
    pub fn onward(&self, now: Time, horizon_s: f64) -> Option<&[(Time, LatLon)]> {
        let first = self.0.partition_point(|fix| fix.0 < now);
        let onward =
            self.0.get(first..=self.0.partition_point(|fix| fix.0.since(now) < horizon_s))?;
        let gaps = onward.windows(2).map(|leg| leg[1].0.since(leg[0].0));
        (gaps.filter(|gap_s| *gap_s <= STRAIGHT_S).sum::<f64>() >= SEEN_SHARE * horizon_s)
            .then_some(onward)
    }
}

/// `None` if it may have reached the zone unseen.
pub fn outcome(
    onward: &[(Time, LatLon)],
    site: &Frame,
    zone_m: f64,
    horizon_s: f64,
) -> Option<TrueOutcome> {
    let now = onward.first()?.0;
    let (mut nearest, mut doubtful) = ((f64::INFINITY, 0.0), false);
    for leg in onward.windows(2) {
        let (from, gap_s) = (site.offset(leg[0].1), leg[1].0.since(leg[0].0));
        let velocity = (site.offset(leg[1].1) - from) / gap_s.max(f64::MIN_POSITIVE);
        let (miss_m, after_s) = closest(from, velocity, gap_s.min(horizon_s - leg[0].0.since(now)));
        let in_s = leg[0].0.since(now) + after_s;
        if gap_s > STRAIGHT_S {
            doubtful |= miss_m <= zone_m + STRAY_MPS * gap_s;
        } else if miss_m <= zone_m {
            return Some(TrueOutcome { reached: true, in_s });
        }
        if miss_m < nearest.0 {
            nearest = (miss_m, in_s);
        }
    }
    (!doubtful).then_some(TrueOutcome { reached: false, in_s: nearest.1 })
}

/// The distance and the time of a straight line's closest approach.
pub fn closest(from: Ne, velocity: Ne, within_s: f64) -> (f64, f64) {
    let in_s = (-from.dot(velocity) / velocity.dot(velocity)).min(within_s).max(0.0);
    ((from + velocity * in_s).length(), in_s)
}
