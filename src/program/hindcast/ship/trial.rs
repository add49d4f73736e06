//! Goes through a log once a minute, forecasts from what had been received by then, and looks ahead.

use crate::hindcast::score::StraightPass;
use leadtime_picture::chart::Chart;
use std::collections::BTreeMap;

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, LatLon, Ne, Time, seeded};
use leadtime_feed::ShipDetails;
use leadtime_ship::forecast::{Approach, Closing, OwnWay, Sea, ShipForecast};
use leadtime_ship::track::{Particulars, Plot, Routes, ShipTrack, Wake};
use rand::RngExt;

use super::sailed::{SailedTrack, Stretch};

const EVERY_S: u32 = 60;
const SITES_WITHIN_M: f64 = 1500.0;
const MOVING_MPS: f64 = 2.0 * KNOT_MPS;
const OLDEST_REPORT_S: f64 = 180.0;
/// A ship is in reach if she could get to the zone within the horizon at this share of her speed.
const REACH: f64 = 1.2;
const TRACK_HORIZONS_S: [f64; 3] = [300.0, 600.0, 1200.0];

pub enum ReceivedReport {
    Position(u32, Plot),
    Details(Box<ShipDetails>),
}

pub enum ScoredCase {
    /// Of her position `ahead_s` later.
    Place { ahead_s: f64, error_m: f64, radius90_m: f64, straight_error_m: f64 },
    /// Of her entering the zone of one site, which she did or came closest to `ahead_s` later.
    Zone { ahead_s: f64, chance: f64, straight: StraightPass, happened: bool },
}

pub struct ShipTrial {
    pub chart: Chart,
    pub confined_within_m: f64,
    pub zone_m: f64,
    pub horizon_s: f64,
    pub sites: usize,
    pub seed: u64,
}

#[derive(Default)]
struct KnownShip {
    particulars: Particulars,
    track: Option<ShipTrack>,
    wake: Wake,
}

impl KnownShip {
    /// Whether the report was believed.
    fn plot(&mut self, mmsi: u32, plot: &Plot, routes: &mut Routes) -> bool {
        let Some(track) = &mut self.track else {
            self.track = Some(ShipTrack::new(plot));
            return true;
        };
        let Some(run) = track.update(plot) else { return false };
        track.judge_drift(&self.particulars);
        routes.lay(mmsi, &mut self.wake, track, run);
        true
    }
}

impl ShipTrial {
    /// `log` is in order of time.
    pub fn run(&self, log: &[(Time, ReceivedReport)], each: &mut dyn FnMut(ScoredCase)) {
        let (sailed, sites) = self.look_back(log);
        let (mut ships, mut routes) = (BTreeMap::<u32, KnownShip>::new(), Routes::default());
        let mut due = Time::default();
        for (time, heard) in log {
            while due < *time {
                let fresh = |track: &ShipTrack| due.since(track.time) <= OLDEST_REPORT_S;
                let mut idle = true;
                for (mmsi, ship) in
                    ships.iter().filter(|(_, ship)| ship.track.as_ref().is_some_and(fresh))
                {
                    self.forecast(due, (*mmsi, ship), &routes, &sailed[mmsi], &sites, each);
                    idle = false;
                }
                due = if idle { time.floor(EVERY_S) } else { due }.plus(f64::from(EVERY_S));
            }
            match heard {
                ReceivedReport::Position(mmsi, plot) => {
                    _ = ships.entry(*mmsi).or_default().plot(*mmsi, plot, &mut routes)
                }
                ReceivedReport::Details(details) => {
                    ships.entry(details.mmsi).or_default().particulars.learn(details)
                }
            }
        }
    }

    /// Every ship's whole track, and the sites, each near a place where one was under way.
    fn look_back(
        &self,
        log: &[(Time, ReceivedReport)],
    ) -> (BTreeMap<u32, SailedTrack>, Vec<Frame>) {
        let (mut ships, mut routes) = (BTreeMap::<u32, KnownShip>::new(), Routes::default());
        let (mut sailed, mut places) = (BTreeMap::<u32, SailedTrack>::new(), Vec::new());
        for (_, heard) in log {
            let ReceivedReport::Position(mmsi, plot) = heard else { continue };
            let ship = ships.entry(*mmsi).or_default();
            if let (true, Some(track)) = (ship.plot(*mmsi, plot, &mut routes), &ship.track) {
                sailed.entry(*mmsi).or_default().0.push((track.time, track.frame));
                let moving =
                    track.motion.is_some_and(|motion| motion.latest.length() >= MOVING_MPS);
                places.extend(moving.then_some(plot.position));
            }
        }
        let mut rng = seeded(self.seed);
        let sites = (0..if places.is_empty() { 0 } else { self.sites }).map(|_| {
            let near = Frame::at(places[rng.random_range(0..places.len())]);
            let off_m = SITES_WITHIN_M * rng.random::<f64>().sqrt();
            Frame::at(near.point(Ne::toward(rng.random_range(0.0..360.0), off_m)))
        });
        (sailed, sites.collect())
    }

    fn forecast(
        &self,
        now: Time,
        (mmsi, ship): (u32, &KnownShip),
        routes: &Routes,
        sailed: &SailedTrack,
        sites: &[Frame],
        each: &mut dyn FnMut(ScoredCase),
    ) {
        let Some((track, motion)) =
            ship.track.as_ref().and_then(|track| Some((track, track.motion?)))
        else {
            return;
        };
        let (age_s, straight) = (now.since(track.time), motion.latest);
        let is_confined =
            self.chart.nearest(&track.frame, Ne::ZERO, self.confined_within_m).is_some();
        let sea = Sea { routes, chart: &self.chart, weather: &Default::default(), is_confined };
        let outlook =
            ShipForecast::new(mmsi, track, &ship.particulars, sea, age_s + self.horizon_s);
        let Some(outlook) = outlook.filter(|_| straight.length() >= MOVING_MPS) else { return };
        let stretch = sailed.stretch(&track.frame, now, self.horizon_s);
        self.place_cases(now, track, &outlook, &stretch, each);

        // A track that ends early can show a hit and not a miss, so the question is asked of as much as it shows.
        let horizon_s = self.horizon_s.min(stretch.known_for_s());
        if horizon_s < self.horizon_s.min(TRACK_HORIZONS_S[0]) {
            return;
        }
        let reach_m = self.zone_m + REACH * straight.length() * horizon_s;
        for site in sites {
            let place = track.frame.offset_of(site);
            let offset = straight * age_s - place;
            if !(self.zone_m..reach_m).contains(&offset.length()) {
                continue;
            }
            let (ahead_s, happened) = stretch.outcome(place, self.zone_m, horizon_s);
            let own = OwnWay { chart: Some(&self.chart), ..OwnWay::fixed(site, now) };
            let screened_out = Closing::of(track, &own).soonest_s(self.zone_m) > horizon_s;
            let chance = if screened_out {
                0.0
            } else {
                Approach::new(&outlook, &own, horizon_s).p_within(self.zone_m)
            };
            let closest_s = Closing { offset, velocity: straight, relative: straight }.tcpa_s();
            let closest_s = closest_s.clamp(0.0, horizon_s);
            let straight = StraightPass {
                zone_m: self.zone_m,
                miss_m: (offset + straight * closest_s).length(),
                run_m: straight.length() * (age_s + closest_s),
            };
            each(ScoredCase::Zone { ahead_s, chance, straight, happened });
        }
    }

    fn place_cases(
        &self,
        now: Time,
        track: &ShipTrack,
        outlook: &ShipForecast,
        stretch: &Stretch,
        each: &mut dyn FnMut(ScoredCase),
    ) {
        let straight = track.motion.map_or(Ne::ZERO, |motion| motion.latest);
        for ahead_s in TRACK_HORIZONS_S.into_iter().filter(|ahead_s| *ahead_s <= self.horizon_s) {
            let Some(truth) = stretch.at(ahead_s) else { continue };
            let point = outlook.point(now, ahead_s);
            let expected = track.frame.offset(LatLon { lat: point.lat, lon: point.lon });
            each(ScoredCase::Place {
                ahead_s,
                error_m: (expected - truth).length(),
                radius90_m: point.radius90_m,
                straight_error_m: (straight * (now.since(track.time) + ahead_s) - truth).length(),
            });
        }
    }
}
