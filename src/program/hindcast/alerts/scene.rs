//! One log's traffic, held whole so that it can be played from any bridge.

use std::collections::BTreeMap;

use anyhow::Result;
use leadtime_base::limits::Limit;
use leadtime_base::{Name, Ne, Time};
use leadtime_config::Settings;
use leadtime_feed::{
    AisClass, Decoded, Decoder, Observation, ShipDetails, ShipReport, StationKind,
};
use leadtime_logs::own_ship::{LONGEST_GAP_S, TrackPoint};
use leadtime_logs::{Logs, Record};

use crate::hindcast::allowance::Allowance;

const HELD_BYTES: Limit = Limit::bytes(192 << 20);
/// It is held in her track, and again in the watch from her bridge.
const POINT_BYTES: usize = 2 * size_of::<TrackPoint>() + size_of::<Ne>();
/// Her entry, and the room that her lists have from the start.
const SHIP_BYTES: usize = 2048;
/// Stands for the ship that made the log, if her MMSI is not known.
const LOGGING_SHIP: u32 = 200_000_000;
/// Her receiver's fixes are thinned to a transponder's pace.
const LOGGING_SHIP_EVERY_S: f64 = 5.0;
/// A speed from positions alone is taken over at least this long, since they scatter.
const SPEED_OVER_S: f64 = 30.0;

#[derive(Clone, Default)]
pub struct Ship {
    pub mmsi: u32,
    /// In order of time, without copies.
    pub points: Vec<TrackPoint>,
    /// At each point: as she reported it, or else from her earlier positions.
    pub velocities: Vec<Ne>,
    pub details: Vec<(Time, ShipDetails)>,
}

impl Ship {
    pub fn add(&mut self, point: TrackPoint) {
        if self.points.last().is_some_and(|last| point.time <= last.time) {
            return;
        }
        let from_positions = || {
            let earlier = self
                .points
                .iter()
                .rev()
                .find(|earlier| point.time.since(earlier.time) >= SPEED_OVER_S)?;
            earlier
                .joins(&point)
                .then(|| earlier.frame.offset_of(&point.frame) / point.time.since(earlier.time))
        };
        self.velocities.push(point.velocity().or_else(from_positions).unwrap_or_default());
        self.points.push(point);
    }

    /// The index of her last report at or before `time`.
    pub fn heard_by(&self, time: Time) -> Option<usize> {
        self.points.partition_point(|point| point.time <= time).checked_sub(1)
    }

    /// Her track in unbroken parts, without wild positions.
    pub fn stretches(&self) -> Vec<Vec<TrackPoint>> {
        let mut stretches: Vec<Vec<TrackPoint>> = Vec::new();
        for point in &self.points {
            match stretches.last_mut() {
                Some(open) if open[open.len() - 1].joins(point) => open.push(*point),
                Some(open)
                    if open.len() > 1
                        && point.time.since(open[open.len() - 1].time) <= LONGEST_GAP_S => {}
                _ => stretches.push(vec![*point]),
            }
        }
        stretches
    }

    /// Her length and beam, as far as she gave them.
    pub fn size_m(&self) -> (Option<f64>, Option<f64>) {
        let hull = self.details.iter().find_map(|(_, details)| details.hull).unwrap_or_default();
        let given = |metres: f64| (metres > 0.0).then_some(metres);
        (given(hull.to_bow_m + hull.to_stern_m), given(hull.to_port_m + hull.to_starboard_m))
    }
}

#[derive(Default)]
pub struct Scene {
    /// In order of MMSI.
    pub ships: Vec<Ship>,
    /// The messages of platforms and wind turbines.
    pub structures: Vec<(Time, Vec<u8>)>,
    /// How many reports it holds.
    pub reports: usize,
    /// What to tell the user if the log did not fit.
    pub cut: Option<String>,
    pub rejected: u64,
}

impl Scene {
    pub fn read(logs: &mut Logs, settings: &Settings) -> Result<Scene> {
        let mut scene = Scene::default();
        let mut ships = BTreeMap::<u32, Ship>::new();
        let mut logger = LoggingShip::default();
        let mut decoder = Decoder::default();
        let mut allowance = Allowance::new(HELD_BYTES);
        while scene.cut.is_none()
            && let Some(record) = logs.next()?
        {
            if record.is_system() {
                continue;
            }
            decoder.decode_all(
                &record.message(),
                settings.for_decoding(),
                &mut |decoded, is_withheld| {
                    let Decoded::Observed { time, observation, .. } = decoded else {
                        scene.rejected += u64::from(matches!(decoded, Decoded::Rejected(_)));
                        return;
                    };
                    let mut hold = |bytes, mmsi: Option<u32>| {
                        let is_new = mmsi.is_some_and(|mmsi| !ships.contains_key(&mmsi));
                        let has_room = allowance.take(bytes + if is_new { SHIP_BYTES } else { 0 });
                        scene.reports += usize::from(has_room);
                        has_room
                    };
                    match observation {
                        Observation::Ship(report) => {
                            if is_withheld {
                                logger.transponder = Some(report);
                            }
                            if let Some(point) = TrackPoint::new(time, &report)
                                && hold(POINT_BYTES, Some(report.mmsi))
                            {
                                ships.entry(report.mmsi).or_default().add(point);
                            }
                        }
                        Observation::ShipDetails(details) => {
                            if hold(size_of::<(Time, ShipDetails)>(), Some(details.mmsi)) {
                                ships
                                    .entry(details.mmsi)
                                    .or_default()
                                    .details
                                    .push((time, details));
                            }
                        }
                        Observation::Station(station)
                            if matches!(station.kind, StationKind::Structure(_))
                                && record.topic.starts_with("in/nmea") =>
                        {
                            // Each watch makes a record of it too.
                            if hold(2 * (size_of::<Record>() + record.payload.len()), None) {
                                scene.structures.push((time, record.payload.clone()));
                            }
                        }
                        _ if is_withheld => {}
                        _ => {
                            let before = logger.points.len();
                            logger.observe(time, &observation);
                            if logger.points.len() > before && !hold(POINT_BYTES, None) {
                                logger.points.pop();
                            }
                        }
                    }
                },
            );
            scene.cut = allowance.note(scene.reports);
        }
        logger.join(&mut ships, settings.site.own_mmsi());
        let named = ships.into_iter().map(|(mmsi, ship)| Ship { mmsi, ..ship });
        scene.ships = named.filter(|ship| !ship.points.is_empty()).collect();
        scene.rejected += logs.rejects().total();
        Ok(scene)
    }

    /// The first and last report.
    pub fn span(&self) -> Option<(Time, Time)> {
        let times = || self.ships.iter().flat_map(|ship| &ship.points).map(|point| point.time);
        times().min().zip(times().max())
    }
}

/// The ship on which the log was made, from her own sensors.
#[derive(Default)]
struct LoggingShip {
    transponder: Option<ShipReport>,
    motion: Option<(f64, Option<f64>)>,
    heading_deg: Option<f64>,
    points: Vec<TrackPoint>,
}

impl LoggingShip {
    fn observe(&mut self, time: Time, observation: &Observation) {
        let is_due =
            self.points.last().is_none_or(|last| time.since(last.time) >= LOGGING_SHIP_EVERY_S);
        match *observation {
            Observation::Motion { speed_mps, course_deg } => {
                self.motion = Some((speed_mps, course_deg))
            }
            Observation::Heading { heading_deg, magnetic: false } => {
                self.heading_deg = Some(heading_deg)
            }
            Observation::Fix(fix) if is_due && !fix.from_transponder => {
                let motion = self.motion.take();
                let report = ShipReport {
                    source: Name::default(),
                    mmsi: LOGGING_SHIP,
                    class: AisClass::A,
                    position: Some(fix.position),
                    speed_mps: motion.map(|(speed_mps, _)| speed_mps),
                    course_deg: motion.and_then(|(_, course_deg)| course_deg),
                    heading_deg: self.heading_deg.take(),
                    turn_deg_per_s: None,
                    status: self.transponder.and_then(|report| report.status),
                    second: None,
                    precise: true,
                };
                self.points.extend(TrackPoint::new(time, &report));
            }
            _ => {}
        }
    }

    /// Her receiver's track takes the place of her transponder's.
    fn join(self, ships: &mut BTreeMap<u32, Ship>, known_mmsi: Option<u32>) {
        if self.points.is_empty() {
            return;
        }
        let mmsi =
            known_mmsi.or(self.transponder.map(|report| report.mmsi)).unwrap_or(LOGGING_SHIP);
        let ship = ships.entry(mmsi).or_default();
        ship.points.clear();
        ship.velocities.clear();
        for point in self.points {
            ship.add(TrackPoint { report: ShipReport { mmsi, ..point.report }, ..point });
        }
    }
}
