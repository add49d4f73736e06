//! Where the traffic is watched from: a ship of the log, or an imagined installation.

use std::sync::Arc;

use leadtime_base::units::{DAY_S, KNOT_MPS, NAUTICAL_MILE_M};
use leadtime_base::{Frame, LatLon, Ne, Time, seeded};
use leadtime_feed::ShipReport;
use leadtime_logs::own_ship::{FIX_EVERY_S, TrackPoint};
use rand::RngExt;
use serde::Serialize;

use super::scene::{Scene, Ship};

/// A ship makes way from this speed.
pub const MAKING_WAY_MPS: f64 = 2.0 * KNOT_MPS;
/// A shorter track is over before a warning could be of use.
const SHORTEST_WATCH_S: f64 = 300.0;
/// A watch holds a fix for every moment of it. A log of a week stays whole.
const LONGEST_WATCH_S: f64 = 8.0 * DAY_S;
/// A sentence as a record, with the room to sort it.
pub const RECORD_BYTES: usize = 200;
/// Installations are imagined within this distance of where a ship made way.
const SITES_WITHIN_M: f64 = NAUTICAL_MILE_M;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// Ships that made way at some time
    UnderWay,
    /// Ships that lay still throughout
    Still,
    /// Imagined installations
    Installation,
}

pub struct Vantage<'a> {
    pub role: Role,
    pub from: Time,
    pub to: Time,
    pub own: Own<'a>,
}

#[derive(Clone)]
pub enum Own<'a> {
    Ship(&'a Ship, Arc<[TrackPoint]>),
    Site(Frame),
}

/// Own unit at one instant.
pub struct OwnFix {
    pub time: Time,
    pub frame: Frame,
    pub velocity: Ne,
    /// What her transponder tells the bridge. An installation has none.
    pub report: Option<ShipReport>,
}

impl<'a> Vantage<'a> {
    /// One for each unbroken stretch of her track.
    pub fn aboard(ship: &'a Ship) -> impl Iterator<Item = Vantage<'a>> {
        let vantages = ship.stretches().into_iter().map(move |track| {
            let (from, to) = (track[0].time, track[track.len() - 1].time);
            let mut speeds = ship.points.iter().zip(&ship.velocities);
            let makes_way = speeds.any(|(point, velocity)| {
                (from..=to).contains(&point.time) && velocity.length() >= MAKING_WAY_MPS
            });
            let role = if makes_way { Role::UnderWay } else { Role::Still };
            Vantage { role, from, to, own: Own::Ship(ship, track.into()) }
        });
        vantages.filter(|vantage| vantage.to.since(vantage.from) >= SHORTEST_WATCH_S)
    }

    /// `count` imagined ones, after the user's own if there is one.
    pub fn installations(
        scene: &Scene,
        own: Option<LatLon>,
        count: usize,
        seed: u64,
    ) -> Vec<Vantage<'a>> {
        let Some((from, to)) = scene.span() else { return Vec::new() };
        let reports = scene.ships.iter().flat_map(|ship| ship.points.iter().zip(&ship.velocities));
        let places: Vec<&Frame> = reports
            .filter(|(_, velocity)| velocity.length() >= MAKING_WAY_MPS)
            .map(|(point, _)| &point.frame)
            .collect();
        let mut rng = seeded(seed);
        let imagined = (0..if places.is_empty() { 0 } else { count }).map(|_| {
            let near = places[rng.random_range(0..places.len())];
            let off_m = SITES_WITHIN_M * rng.random::<f64>().sqrt();
            near.point(Ne::toward(rng.random_range(0.0..360.0), off_m))
        });
        let vantage =
            |site| Vantage { role: Role::Installation, from, to, own: Own::Site(Frame::at(site)) };
        own.into_iter().chain(imagined).map(vantage).collect()
    }

    /// Itself or, if it is too long to be held at once, equal parts of it.
    pub fn in_parts(self) -> impl Iterator<Item = Vantage<'a>> {
        let Vantage { role, from, to, own } = self;
        let parts = (to.since(from) / LONGEST_WATCH_S).ceil().max(1.0);
        let at = move |part: u32| from.plus(to.since(from) * f64::from(part) / parts).min(to);
        (0..parts as u32).map(move |part| Vantage {
            role,
            from: at(part),
            to: at(part + 1),
            own: own.clone(),
        })
    }

    /// About what own fixes take while the watch is played, with their records.
    pub fn bytes(&self) -> usize {
        let fixes = self.to.since(self.from) / f64::from(FIX_EVERY_S);
        fixes as usize * (size_of::<OwnFix>() + self.ship().map_or(0, |_| RECORD_BYTES))
    }

    pub fn ship(&self) -> Option<&'a Ship> {
        match self.own {
            Own::Ship(ship, _) => Some(ship),
            Own::Site(_) => None,
        }
    }

    /// Her MMSI, or its place as `--site` takes it.
    pub fn name(&self) -> String {
        match &self.own {
            Own::Ship(ship, _) => format!("{:09}", ship.mmsi),
            Own::Site(frame) => format!("{:.5},{:.5}", frame.origin().lat, frame.origin().lon),
        }
    }

    pub fn fix(&self, time: Time) -> OwnFix {
        match &self.own {
            Own::Site(frame) => OwnFix { time, frame: *frame, velocity: Ne::ZERO, report: None },
            Own::Ship(_, track) => {
                let next =
                    track.partition_point(|point| point.time <= time).clamp(1, track.len() - 1);
                let report = track[next - 1].towards(&track[next], time);
                let point =
                    TrackPoint::new(time, &report).expect("a place between two places is known");
                OwnFix {
                    time,
                    frame: point.frame,
                    velocity: point.velocity().unwrap_or_default(),
                    report: Some(report),
                }
            }
        }
    }

    /// At the pace of own fixes.
    pub fn fixes(&self, from: Time, to: Time) -> Vec<OwnFix> {
        let times = std::iter::successors(Some(from), |time| Some(time.plus(FIX_EVERY_S.into())));
        times.take_while(|time| *time <= to).map(|time| self.fix(time)).collect()
    }
}

/// The fix nearest before `time`, of those that [`Vantage::fixes`] gave.
pub fn fix_at(fixes: &[OwnFix], time: Time) -> &OwnFix {
    let index = time.since(fixes[0].time) / f64::from(FIX_EVERY_S);
    &fixes[(index as usize).min(fixes.len() - 1)]
}

impl OwnFix {
    /// Her place and velocity relative to ours, by dead reckoning from her report at `index`.
    pub fn reckon(&self, ship: &Ship, index: usize) -> (Ne, Ne) {
        let point = &ship.points[index];
        let velocity = self.frame.vector_from(&point.frame, ship.velocities[index]);
        let offset = self.frame.offset_of(&point.frame) + velocity * self.time.since(point.time);
        (offset, velocity - self.velocity)
    }
}

/// The seconds to the closest approach, which are negative once she is past.
pub fn closest_in_s(offset: Ne, velocity: Ne) -> f64 {
    -offset.dot(velocity) / velocity.dot(velocity).max(1e-9)
}
