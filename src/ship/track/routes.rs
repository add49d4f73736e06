//! The routes that ships have taken, in bounded memory.
//!
//! Each ship lays a leg for every few hundred metres that she sails, linked to her legs before and
//! after. Legs live in a ring, so the oldest give way, and are chained by the square of sea in which
//! they begin. Looking up who has sailed here before then takes a fixed number of steps.

use arrayvec::ArrayVec;
use leadtime_base::{LatLon, Ne, Time, wrap_180};
use serde::{Deserialize, Serialize};

use super::ShipTrack;
use crate::tuning::TUNING;

pub const MOST_PRECEDENTS: usize = 4;
const MOST_LEGS: u64 = 16_384;
const CHAINS: usize = 4096;
/// The newest legs of a square that are looked at.
const DEEPEST: usize = 48;
const SQUARE_M: f64 = 2400.0;
const METRES_PER_DEGREE: f64 = 111_200.0;

/// Legs are numbered from 1 as they are laid, and 0 is none.
type LegNumber = u64;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(from = "StoredLeg", into = "StoredLeg")]
struct RouteLeg {
    start: LatLon,
    run: Ne,
    ship: u32,
    minute: u32,
    /// Hers at the time, as a multiple of the usual.
    restless: f64,
    /// Her leg before, her leg after, and the next older leg in the chain.
    links: [LegNumber; 3],
}

/// Field names would be most of a stored leg.
type StoredLeg = ([f64; 5], u32, u32, [LegNumber; 3]);

impl From<RouteLeg> for StoredLeg {
    fn from(RouteLeg { start, run, ship, minute, restless, links }: RouteLeg) -> StoredLeg {
        ([start.lat, start.lon, run.north, run.east, restless], ship, minute, links)
    }
}

impl From<StoredLeg> for RouteLeg {
    fn from(([lat, lon, north, east, restless], ship, minute, links): StoredLeg) -> RouteLeg {
        RouteLeg {
            start: LatLon { lat, lon },
            run: Ne::new(north, east),
            ship,
            minute,
            restless,
            links,
        }
    }
}

const BEFORE: usize = 0;
const AFTER: usize = 1;
const OLDER: usize = 2;

/// The leg that one ship is laying.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Wake {
    run: Ne,
    last: LegNumber,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Routes {
    legs: Vec<RouteLeg>,
    laid: LegNumber,
    newest_in_chain: Vec<LegNumber>,
}

/// An earlier ship that sailed where this one is, on much the same course or its opposite.
#[derive(Clone, Copy, Debug)]
pub struct Precedent {
    /// From 0 to 1.
    pub likeness: f64,
    /// Her course there, as a unit vector.
    pub course: Ne,
    ship: u32,
    leg: LegNumber,
    opposite: bool,
    /// The share of that leg that still lies ahead.
    ahead: f64,
}

impl Routes {
    /// Adds the `run` that brought a ship to where her `track` now is.
    pub fn lay(&mut self, ship: u32, wake: &mut Wake, track: &ShipTrack, run: Ne) {
        let tuning = &TUNING.routes;
        // A leg that went on round a bend would cut its corner.
        let turns = wake.run.cross(run).abs() > tuning.corner_rad * wake.run.dot(run);
        if turns && wake.run.length() >= tuning.shortest_leg_m {
            self.end_leg(ship, wake, track, -run);
        }
        wake.run += run;
        if wake.run.length() > tuning.longest_leg_m {
            *wake = Wake::default();
        } else if wake.run.length() >= tuning.leg_m {
            self.end_leg(ship, wake, track, Ne::ZERO);
        }
    }

    /// `end` is from where she now is.
    fn end_leg(&mut self, ship: u32, wake: &mut Wake, track: &ShipTrack, end: Ne) {
        self.newest_in_chain.resize(CHAINS, 0);
        self.legs.reserve_exact((MOST_LEGS as usize).saturating_sub(self.legs.len()));
        let start = track.frame.point(end - wake.run);
        let row = row_of(start.lat);
        let chain = &mut self.newest_in_chain[chain_of(row, column_of(row, start.lon).floor())];
        let links = [wake.last, 0, *chain];
        let restless = track.motion.map_or(1.0, |motion| motion.restlessness.times_usual());
        let leg =
            RouteLeg { start, run: wake.run, ship, minute: minute_of(track.time), restless, links };
        self.laid += 1;
        *chain = self.laid;
        match self.legs.get_mut(place_of(self.laid)) {
            Some(oldest) => *oldest = leg,
            None => self.legs.push(leg),
        }
        if self.leg(wake.last).is_some() {
            self.legs[place_of(wake.last)].links[AFTER] = self.laid;
        }
        *wake = Wake { run: Ne::ZERO, last: self.laid };
    }

    /// The earlier ships most like this one, whose course is the unit vector `course`.
    pub fn precedents(
        &self,
        ship: u32,
        track: &ShipTrack,
        course: Ne,
    ) -> ArrayVec<Precedent, MOST_PRECEDENTS> {
        let mut found = ArrayVec::<Precedent, MOST_PRECEDENTS>::new();

        let here = track.frame.origin();
        let east_m_per_degree = METRES_PER_DEGREE * libm::cos(here.lat.to_radians());
        let own_until = minute_of(track.time).saturating_sub(TUNING.routes.own_wake_minutes);
        for (number, leg) in self.legs_around(here) {
            let length_m = leg.run.length();
            let (along, askew) = (course.dot(leg.run) / length_m, course.cross(leg.run) / length_m);
            let opposite = along < 0.0;
            if askew.abs() > TUNING.routes.most_askew_rad
                || (leg.ship == ship && !opposite && leg.minute > own_until)
            {
                continue;
            }
            let from_start = Ne::new(
                (here.lat - leg.start.lat) * METRES_PER_DEGREE,
                wrap_180(here.lon - leg.start.lon) * east_m_per_degree,
            );
            let abreast = from_start.dot(leg.run) / (length_m * length_m);
            let done = abreast.clamp(0.0, 1.0);
            let aside = (from_start - leg.run * done) / TUNING.routes.half_aside_m;
            // Beyond the leg's end she has passed the place where the earlier ship went on to the next.
            let beyond_m = length_m * if opposite { done - abreast } else { abreast - done };
            let beside_m = from_start.cross(leg.run).abs() / length_m;
            let overrun = beyond_m.max(0.0) / (TUNING.routes.half_overrun_m + beside_m / 2.0);
            let unlike = aside.dot(aside)
                + overrun * overrun
                + askew * askew / (TUNING.routes.half_askew_rad * TUNING.routes.half_askew_rad);
            let likeness = if opposite { TUNING.routes.opposite } else { 1.0 }
                / (1.0 + unlike * (1.0 + unlike) / 2.0);
            let ahead = if opposite { done } else { 1.0 - done };
            let course = leg.run * (along.signum() / length_m);
            let precedent =
                Precedent { likeness, course, ship: leg.ship, leg: number, opposite, ahead };
            if likeness >= TUNING.routes.least_likeness {
                keep_best(&mut found, precedent);
            }
        }
        found
    }

    /// How restless ships have been hereabouts, as a multiple of the usual.
    pub fn restlessness_around(&self, place: LatLon) -> f64 {
        let usual_legs = TUNING.routes.usual_counts_legs;
        let add =
            |(sum, legs): (f64, f64), (_, leg): (_, &RouteLeg)| (sum + leg.restless, legs + 1.0);
        let (sum, legs) = self.legs_around(place).fold((usual_legs, usual_legs), add);
        sum / legs
    }

    /// The runs that the earlier ship made from here on, for as far as they are remembered.
    pub fn onward(&self, precedent: &Precedent) -> impl Iterator<Item = Ne> {
        let (link, sign) = if precedent.opposite { (BEFORE, -1.0) } else { (AFTER, 1.0) };
        let shares = std::iter::once(precedent.ahead).chain(std::iter::repeat(1.0));
        std::iter::successors(self.leg(precedent.leg), move |leg| self.leg(leg.links[link]))
            .zip(shares)
            .map(move |(leg, share)| leg.run * (sign * share))
    }

    /// The legs that begin in the four squares nearest to a place.
    fn legs_around(&self, place: LatLon) -> impl Iterator<Item = (LegNumber, &RouteLeg)> {
        let south = row_of(place.lat - 0.5 * SQUARE_M / METRES_PER_DEGREE);
        let chains = [south, south + 1.0].into_iter().flat_map(move |row| {
            let west = (column_of(row, place.lon) - 0.5).floor();
            [chain_of(row, west), chain_of(row, west + 1.0)]
        });
        let numbered = |number: LegNumber| Some((number, self.leg(number)?));
        chains.flat_map(move |chain| {
            let newest = self.newest_in_chain.get(chain).copied().and_then(numbered);
            std::iter::successors(newest, move |(_, leg)| numbered(leg.links[OLDER])).take(DEEPEST)
        })
    }

    fn leg(&self, number: LegNumber) -> Option<&RouteLeg> {
        let remembered = number > self.laid.saturating_sub(MOST_LEGS) && number <= self.laid;
        remembered.then(|| self.legs.get(place_of(number)))?
    }
}

/// Keeps the likest legs, at most one of each ship.
fn keep_best(found: &mut ArrayVec<Precedent, MOST_PRECEDENTS>, precedent: Precedent) {
    let rival = match found.iter().position(|known| known.ship == precedent.ship) {
        None if !found.is_full() => return found.push(precedent),
        None => found.iter_mut().min_by(|a, b| a.likeness.total_cmp(&b.likeness)),
        Some(index) => found.get_mut(index),
    };
    if let Some(rival) = rival.filter(|rival| rival.likeness < precedent.likeness) {
        *rival = precedent;
    }
}

fn place_of(number: LegNumber) -> usize {
    ((number - 1) % MOST_LEGS) as usize
}

fn minute_of(time: Time) -> u32 {
    (time.millis() / 60_000) as u32
}

fn row_of(lat: f64) -> f64 {
    (lat * METRES_PER_DEGREE / SQUARE_M).floor()
}

fn column_of(row: f64, lon: f64) -> f64 {
    let lat = row * SQUARE_M / METRES_PER_DEGREE;
    lon * METRES_PER_DEGREE * libm::cos(lat.to_radians()) / SQUARE_M
}

/// Squares share a chain only if they lie 64 rows or columns apart.
fn chain_of(row: f64, column: f64) -> usize {
    let side = CHAINS.isqrt() as i64;
    ((row as i64).rem_euclid(side) * side + (column as i64).rem_euclid(side)) as usize
}
