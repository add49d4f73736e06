//! The ways that a ship may sail from her last report, and their weights.
//!
//! She may hold on, or alter for reasons of her own. Where earlier ships have sailed, she may turn as each of them did, with a weight
//! that goes with their likeness and with how much of their route is known.

use super::detour::p_left_by;
use super::drift::drifting;
use arrayvec::ArrayVec;
use leadtime_advice::forecast::{ForecastPoint, ForecastTrack};
use leadtime_base::{Frame, Ne, Time};
use leadtime_picture::chart::Chart;
use leadtime_picture::weather::Weather;

use super::scatter;
use super::way::{Leg, Straying, Way};
use crate::track::{MOST_PRECEDENTS, Particulars, Routes, ShipTrack};
use crate::tuning::TUNING;

pub(super) const MOST_WAYS: usize = MOST_PRECEDENTS + 1;
const PATH_POINTS: u32 = 10;

/// What shapes a ship's way, besides her own motion.
#[derive(Clone, Copy)]
pub struct Sea<'a> {
    pub routes: &'a Routes,
    pub chart: &'a Chart,
    pub weather: &'a Weather,
    pub is_confined: bool,
}

#[derive(Clone, Debug)]
pub struct ShipForecast {
    /// Centred on her last report.
    pub(super) frame: Frame,
    pub(super) time: Time,
    pub(super) accuracy_m: f64,
    is_adrift: bool,
    /// She is steered, and the forecast is more than holding on.
    may_detour: bool,
    /// How often she alters for reasons of her own, as a multiple of the usual.
    restlessness: f64,

    /// Holding on comes first. The weights add up to one.
    pub(super) ways: ArrayVec<Way, MOST_WAYS>,
}

impl ShipForecast {
    /// Holding on alone. `None` while her motion is not known.
    pub fn holding_on(track: &ShipTrack, particulars: &Particulars) -> Option<ShipForecast> {
        let (velocity, straying) = if track.is_at_rest() {
            (Ne::ZERO, Straying::AT_REST)
        } else {
            Straying::of(track.motion.as_ref()?, particulars.keeps_course(track.sensor))
        };

        let ways = [Way::straight(1.0, velocity, straying)].into_iter().collect();
        Some(ShipForecast {
            frame: track.frame,
            time: track.time,
            accuracy_m: track.accuracy_m,
            is_adrift: track.is_adrift,
            may_detour: false,
            restlessness: 1.0,
            ways,
        })
    }

    /// Out to `run_s` after her last report.
    pub fn new(
        ship: u32,
        track: &ShipTrack,
        particulars: &Particulars,
        sea: Sea<'_>,
        run_s: f64,
    ) -> Option<ShipForecast> {
        let mut outlook = ShipForecast::holding_on(track, particulars)?;
        if track.is_adrift {
            outlook.ways[0] = drifting(track.velocity(), track.time, run_s, sea.weather);
        } else if outlook.velocity() != Ne::ZERO {
            let odds = if particulars.keeps_course(track.sensor) {
                TUNING.routes.passage_precedent
            } else {
                TUNING.routes.craft_precedent
            };
            let odds = if sea.is_confined { TUNING.routes.confined * odds } else { odds };
            outlook.may_detour = true;
            let hers = track.motion?.restlessness.times_usual();
            let around = sea.routes.restlessness_around(track.frame.origin());
            let confined = if sea.is_confined { TUNING.forecast.confined_restless } else { 1.0 };
            outlook.restlessness =
                confined * libm::pow(hers * around, TUNING.forecast.restless_power);
            outlook.add_routes(ship, track, sea.routes, odds, run_s);
        }
        for way in &mut outlook.ways {
            way.find_landfall(sea.chart, &track.frame, run_s);
        }
        Some(outlook)
    }

    /// `odds` are those of following a perfect precedent, against holding on.
    fn add_routes(&mut self, ship: u32, track: &ShipTrack, routes: &Routes, odds: f64, run_s: f64) {
        let velocity = self.velocity();
        for precedent in routes.precedents(ship, track, velocity / velocity.length()) {
            let mut way =
                following(&self.ways[0], run_s, precedent.course, routes.onward(&precedent));
            way.weight *= precedent.likeness * odds;
            self.ways.push(way);
        }
        let total: f64 = self.ways.iter().map(|way| way.weight).sum();
        self.ways.iter_mut().for_each(|way| way.weight /= total);
    }

    /// If she holds on.
    pub fn velocity(&self) -> Ne {
        self.ways[0].legs[0].velocity
    }

    /// The chance that she alters within `run_s`, with no route to foretell it.
    pub(super) fn p_altered(&self, run_s: f64) -> f64 {
        let run_s = run_s * self.restlessness;
        run_s / (run_s + TUNING.forecast.holds_for_s)
    }

    /// The chance in each second that she leaves all of her ways. The better the routes are known, the less.
    pub(super) fn detour_rate(&self) -> f64 {
        if !self.may_detour {
            return 0.0;
        }
        self.ways[0].weight * self.restlessness / TUNING.forecast.detour_every_s
    }

    /// After this her rate of straying has doubled.
    pub(super) fn growth_s(&self) -> f64 {
        if self.is_adrift { TUNING.drift.growth_s } else { TUNING.forecast.growth_s }
    }

    /// Where she is expected `in_s` after `now`.
    pub fn point(&self, now: Time, in_s: f64) -> ForecastPoint {
        let run_s = (now.since(self.time) + in_s).max(0.0);
        let grown_s = Straying::grown_s(run_s, self.growth_s());
        let places: ArrayVec<Ne, MOST_WAYS> =
            self.ways.iter().map(|way| way.afloat_at(run_s)).collect();
        let ways = || self.ways.iter().zip(&places);
        // The way nearest to all the others: a mean could lie where no ship would go.
        let apart =
            |from: &Ne| ways().map(|(way, at)| way.weight * (*at - *from).length()).sum::<f64>();
        let nearest = places.iter().map(|at| (apart(at), *at)).min_by(|a, b| a.0.total_cmp(&b.0));
        let middle = nearest.map_or(Ne::ZERO, |(_, at)| at);

        let mut errors: ArrayVec<(f64, f64, f64), { MOST_WAYS + 2 }> = ways()
            .map(|(way, at)| {
                let mean_mps = (way.straying.squared_along(Ne::ZERO, Ne::ZERO)).sqrt();
                let scale_m =
                    (mean_mps * grown_s + self.accuracy_m) / TUNING.forecast.circle_as_band;
                (way.weight, (*at - middle).length(), scale_m)
            })
            .collect();
        let (weight, off_m, scale_m) = errors[0];
        let altering = weight * self.p_altered(run_s);
        errors[0].0 -= altering;
        errors.push((
            altering,
            off_m,
            scale_m + TUNING.forecast.alteration * self.velocity().length() * grown_s,
        ));
        let left = p_left_by(self.detour_rate(), run_s);
        errors.iter_mut().for_each(|(weight, ..)| *weight *= 1.0 - left);
        errors.push((
            left,
            off_m,
            scale_m + TUNING.forecast.detour_strays * self.velocity().length() * run_s,
        ));
        let held = |radius_m: f64| {
            errors
                .iter()
                .map(|&(weight, off_m, scale_m)| weight * scatter::within(off_m, radius_m, scale_m))
                .sum()
        };
        let scales = scatter::quantile(0.95);
        let widest = errors.iter().map(|(_, off_m, scale_m)| off_m + scales * scale_m);
        let radius90_m = scatter::reaches(0.9, 0.0, widest.fold(0.0, f64::max), held);
        let place = self.frame.point(middle);
        ForecastPoint { in_s, lat: place.lat, lon: place.lon, radius90_m }
    }

    pub fn path(&self, now: Time, horizon_s: f64) -> ForecastTrack {
        let in_s = |point| horizon_s * f64::from(point) / f64::from(PATH_POINTS);
        (1..=PATH_POINTS).map(|point| self.point(now, in_s(point))).collect()
    }
}

/// The way of a ship that keeps her speed, and turns where and as the earlier one did from `course`.
fn following(holding: &Way, run_s: f64, course: Ne, route: impl Iterator<Item = Ne>) -> Way {
    let velocity = holding.legs[0].velocity;
    let speed_mps = velocity.length();
    let mut way = holding.clone();
    let (mut place, mut sailed_m) = (Ne::ZERO, 0.0);
    let (askew, mut turned) = (velocity - course * speed_mps, 0.0_f64);
    for run in route.filter(|run| *run != Ne::ZERO) {
        let length_m = run.length();
        let theirs = run * (speed_mps / length_m);

        let hers =
            theirs + askew * (TUNING.routes.falls_in_m / (TUNING.routes.falls_in_m + sailed_m));
        let leg = Leg { start_s: sailed_m / speed_mps, start: place, velocity: hers };
        sailed_m += length_m;
        let end_s = sailed_m / speed_mps;
        place = leg.at(end_s);
        turned = turned.max((hers - velocity).length() / speed_mps);
        let strays = (way.at(end_s) - place).length() > TUNING.routes.straight_m;
        if strays && way.legs.try_push(leg).is_err() || end_s > run_s {
            break;
        }
    }
    way.weight = sailed_m / (sailed_m + TUNING.routes.half_known_m);
    way.straying.across_mps += TUNING.routes.per_turn * turned * speed_mps;
    way
}
