//! A ship's ways as own unit sees them.
//!
//! Each way has a closest approach. She enters a circle around us if her error across the line of
//! relative motion brings her within its radius there, and her error along that line does not make
//! her too late. Both errors are those of `scatter`, with her straying and ours added as squares.

use super::detour::Detours;
use arrayvec::ArrayVec;
use leadtime_advice::forecast::Quantiles;
use leadtime_base::{Frame, Ne, Time};
use leadtime_picture::chart::Chart;

use super::outlook::{MOST_WAYS, ShipForecast};
use super::scatter;
use super::way::{Leg, Straying, Way, barred_s};
use crate::track::ShipTrack;
use crate::tuning::TUNING;

/// Relative motion slower than this has no direction.
const CREEPING_MPS: f64 = 1e-3;

/// One for each way, and one for an alteration that nothing foretold.
const MOST_PASSAGES: usize = MOST_WAYS + 1;

/// Own unit at the instant of a forecast.
#[derive(Clone, Copy, Debug)]
pub struct OwnWay<'a> {
    pub now: Time,
    pub frame: &'a Frame,
    /// From the frame's origin.
    pub place: Ne,
    pub velocity: Ne,
    pub straying: Straying,
    pub accuracy_m: f64,
    /// Seconds after which land bars this way.
    pub barred_in_s: f64,
    pub chart: Option<&'a Chart>,
}

impl<'a> OwnWay<'a> {
    pub fn fixed(frame: &'a Frame, now: Time) -> OwnWay<'a> {
        let (place, velocity) = (Ne::ZERO, Ne::ZERO);
        OwnWay {
            now,
            frame,
            place,
            velocity,
            straying: Straying::NONE,
            accuracy_m: 0.0,
            barred_in_s: f64::INFINITY,
            chart: None,
        }
    }
}

/// Plain dead reckoning of a ship against own unit, both brought to one instant, in own frame.
#[derive(Clone, Copy, Debug)]
pub struct Closing {
    /// From us to her.
    pub offset: Ne,
    /// Hers over the ground.
    pub velocity: Ne,
    /// Hers less ours.
    pub relative: Ne,
}

impl Closing {
    pub fn of(track: &ShipTrack, own: &OwnWay<'_>) -> Closing {
        Closing::at(&track.frame, track.time, track.velocity(), own)
    }

    fn at(frame: &Frame, time: Time, velocity: Ne, own: &OwnWay<'_>) -> Closing {
        let velocity = own.frame.vector_from(frame, velocity);
        let offset = own.frame.offset_of(frame) + velocity * own.now.since(time) - own.place;
        Closing { offset, velocity, relative: velocity - own.velocity }
    }

    /// Seconds to the closest approach: negative once it is past, and zero without relative motion.
    pub fn tcpa_s(&self) -> f64 {
        let speed_squared = self.relative.dot(self.relative);
        if speed_squared < CREEPING_MPS * CREEPING_MPS {
            0.0
        } else {
            -self.offset.dot(self.relative) / speed_squared
        }
    }

    /// The least distance from now on.
    pub fn cpa_m(&self) -> f64 {
        (self.offset + self.relative * self.tcpa_s().max(0.0)).length()
    }

    /// How fast the range falls.
    pub fn closing_mps(&self) -> f64 {
        -self.offset.dot(self.relative) / self.offset.length().max(1.0)
    }

    /// The screen: about the soonest that she could reach the zone, even with a bold alteration.
    pub fn soonest_s(&self, zone_m: f64) -> f64 {
        let (range_m, speed_mps) = (self.offset.length(), self.velocity.length());
        let toward = -self.offset / range_m.max(1.0);
        let hers_mps = (self.velocity.dot(toward) + TUNING.screen.alteration * speed_mps)
            .min(TUNING.screen.faster * speed_mps);
        let ours = self.velocity - self.relative;
        let ours_mps = (TUNING.screen.faster - 1.0) * ours.length() - ours.dot(toward);
        (range_m - zone_m).max(0.0) / ((hers_mps + ours_mps).max(0.0) + TUNING.screen.faster_mps)
    }
}

/// The closest approach of one way.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub weight: f64,
    /// Seconds from now: zero if she is already drawing away.
    pub in_s: f64,
    pub miss_m: f64,
    /// The unit vector from us to her at that moment, in her frame.
    pub side: Ne,
    /// Her velocity then, over the ground and less ours.
    pub velocity: Ne,
    pub relative_mps: f64,
    /// Scales of the errors of relative velocity, toward that side and along her relative motion.
    pub across_mps: f64,
    pub along_mps: f64,
}

#[derive(Clone, Debug)]
pub struct Approach {
    /// Holding on comes first, and an alteration that nothing foretold last.
    pub passages: ArrayVec<Passage, MOST_PASSAGES>,
    /// If she holds on.
    pub closing: Closing,
    /// Of her last report.
    pub age_s: f64,
    accuracy_m: f64,
    growth_s: f64,
    detours: Detours,
    horizon_s: f64,
}

impl Approach {
    pub fn new(outlook: &ShipForecast, own: &OwnWay<'_>, horizon_s: f64) -> Approach {
        let age_s = own.now.since(outlook.time).max(0.0);
        let ours = Leg {
            start_s: age_s,
            start: outlook.frame.offset_of(own.frame)
                + outlook.frame.vector_from(own.frame, own.place),
            velocity: outlook.frame.vector_from(own.frame, own.velocity),
        };
        let mut passages: ArrayVec<Passage, MOST_PASSAGES> =
            outlook.ways.iter().map(|way| passage(way, &ours, own, horizon_s)).collect();
        let holding = &mut passages[0];
        let run_s = age_s + holding.in_s.min(horizon_s);
        let altering = Passage {
            weight: holding.weight * outlook.p_altered(run_s),
            across_mps: holding.across_mps + TUNING.forecast.alteration * holding.velocity.length(),

            ..*holding
        };
        holding.weight -= altering.weight;
        passages.push(altering);
        let closing = Closing::at(&outlook.frame, outlook.time, outlook.velocity(), own);
        let is_open_from = |in_s: f64| {
            let (way, run_s) = (&outlook.ways[0], age_s + in_s);
            let (from, to) = (way.at(run_s), ours.at(run_s));
            let short_of_us_m = (to - from).length() - TUNING.forecast.chart_accuracy_m;
            let landfall = own.chart.and_then(|chart| chart.landfall(&outlook.frame, from, to));
            way.landfall_s.is_none_or(|landfall_s| run_s < landfall_s)
                && landfall.is_none_or(|it| it.distance_m > short_of_us_m)
        };
        Approach {
            passages,
            closing,
            detours: Detours::new(
                closing.offset,
                closing.velocity,
                own.velocity,
                outlook.detour_rate(),
                horizon_s,
                is_open_from,
            ),
            age_s,
            accuracy_m: (outlook.accuracy_m.powi(2) + own.accuracy_m.powi(2)).sqrt(),
            growth_s: outlook.growth_s(),
            horizon_s,
        }
    }

    /// Those on which she does as an earlier ship did.
    pub fn routes(&self) -> &[Passage] {
        &self.passages[1..self.passages.len() - 1]
    }

    /// The scale of an error of position, `run_s` after a report, from one of velocity.
    pub fn scale_m(&self, scale_mps: f64, run_s: f64) -> f64 {
        ((scale_mps * Straying::grown_s(run_s, self.growth_s)).powi(2) + self.accuracy_m.powi(2))
            .sqrt()
    }

    /// The scale of the error of a passage's miss distance.
    pub fn miss_scale_m(&self, passage: &Passage) -> f64 {
        self.scale_m(passage.across_mps, self.age_s + passage.in_s.min(self.horizon_s))
    }

    /// The chance that a passage, if it comes within `radius_m`, does so by the horizon.
    pub fn in_time(&self, passage: &Passage, radius_m: f64) -> f64 {
        self.arrived(passage, radius_m, self.horizon_s)
    }

    fn arrived(&self, passage: &Passage, radius_m: f64, by_s: f64) -> f64 {
        let chord_m = (radius_m.powi(2) - passage.miss_m.powi(2))
            .max(0.0)
            .sqrt()
            .max(TUNING.forecast.shortest_chord * radius_m);
        let to_go_m = passage.relative_mps * (passage.in_s - by_s) - chord_m;
        // Where she crosses the circle's edge depends on her miss distance too.
        let edge_m = self.miss_scale_m(passage).min(radius_m) * passage.miss_m.min(radius_m)
            / (4.0 * chord_m);
        scatter::below(-to_go_m / (self.scale_m(passage.along_mps, self.age_s + by_s) + edge_m))
    }

    /// The chance that she comes within `radius_m` by the horizon.
    pub fn p_within(&self, radius_m: f64) -> f64 {
        if self.closing.offset.length() <= radius_m {
            1.0
        } else {
            self.p_within_by(radius_m, self.horizon_s)
        }
    }

    /// The chance that she passes within `radius_m`, if she keeps to her course or to a known route.
    pub fn p_passing_within(&self, radius_m: f64) -> f64 {
        if self.closing.offset.length() <= radius_m {
            return 1.0;
        }
        let ways = || self.passages[..self.passages.len() - 1].iter();
        let near = |passage: &Passage| {
            passage.weight * scatter::within(passage.miss_m, radius_m, self.miss_scale_m(passage))
        };
        ways().map(near).sum::<f64>() / ways().map(|passage| passage.weight).sum::<f64>()
    }

    /// The time until she comes within `radius_m`, given that she does. `None` if there is no such chance.
    pub fn time_to(&self, radius_m: f64) -> Option<Quantiles> {
        if self.closing.offset.length() <= radius_m {
            return Some(Quantiles { p05: 0.0, p50: 0.0, p95: 0.0 });
        }
        let chance = |by_s| self.p_within_by(radius_m, by_s);
        let total = chance(self.horizon_s);
        let [p05, p50, p95] = [0.05, 0.5, 0.95]
            .map(|share| scatter::reaches(share * total, 0.0, self.horizon_s, chance));
        (total > 0.0).then_some(Quantiles { p05, p50, p95 })
    }

    fn p_within_by(&self, radius_m: f64, by_s: f64) -> f64 {
        let each = self.passages.iter().map(|passage| {
            let near = scatter::within(passage.miss_m, radius_m, self.miss_scale_m(passage));
            // A detour saves us only if it comes before she is upon the circle.
            let upon_s = passage.in_s - radius_m / passage.relative_mps.max(CREEPING_MPS);
            let keeps_way = 1.0 - self.detours.p_left_by(upon_s.clamp(0.0, self.horizon_s));
            passage.weight * keeps_way * near * self.arrived(passage, radius_m, by_s)
        });
        (each.sum::<f64>() + self.detours.p_within_by(radius_m, by_s)).min(1.0)
    }
}

fn passage(way: &Way, ours: &Leg, own: &OwnWay<'_>, horizon_s: f64) -> Passage {
    let (now_s, end_s) = (ours.start_s, ours.start_s + horizon_s);
    let hers_s = way.landfall_s.map(|at_s| barred_s(at_s, way.leg_at(at_s).velocity));
    let last_s = hers_s.unwrap_or(f64::INFINITY).min(now_s + own.barred_in_s);
    let mut closest = (now_s, way.leg_at(now_s));
    let apart = |(run_s, leg): (f64, &Leg)| leg.at(run_s) - ours.at(run_s);
    for (index, leg) in
        way.legs.iter().enumerate().filter(|(_, leg)| leg.start_s < end_s.min(last_s))
    {
        // The leg that she is on at the horizon runs on, since she may be early.
        let until_s =
            way.legs.get(index + 1).map(|next| next.start_s).filter(|start_s| *start_s < end_s);
        let relative = leg.velocity - ours.velocity;
        let nearest_s = now_s
            - apart((now_s, leg)).dot(relative) / relative.dot(relative).max(CREEPING_MPS.powi(2));
        let run_s = nearest_s.max(leg.start_s).min(until_s.unwrap_or(f64::INFINITY)).min(last_s);
        if run_s > now_s && apart((run_s, leg)).length() < apart(closest).length() {
            closest = (run_s, leg);
        }
    }
    let (miss, leg) = (apart(closest), closest.1);
    let relative = leg.velocity - ours.velocity;
    let abeam = if miss.length() > 0.01 {
        miss
    } else {
        Ne::new(-relative.east, relative.north + CREEPING_MPS)
    };
    let side = abeam / abeam.length();
    let scale_mps = |line: Ne| {
        (way.straying.squared_along(leg.velocity, line)
            + own.straying.squared_along(ours.velocity, line))
        .sqrt()
    };
    Passage {
        weight: way.weight,
        in_s: closest.0 - now_s,
        miss_m: miss.length(),
        side,
        velocity: leg.velocity,
        relative_mps: relative.length(),
        across_mps: scale_mps(side),
        along_mps: scale_mps(Ne::new(-side.east, side.north)),
    }
}
