//! Takes one of a log's ships as own ship.
//!
//! The log holds her reports, seconds or minutes apart, but her own bridge knew her place all the time. So
//! the time between two reports is filled with what her transponder would have told it.

use std::collections::VecDeque;

use anyhow::{Result, bail};
use leadtime_base::limits::Limit;
use leadtime_base::{Frame, Ne, Time, wrap_180, wrap_360};
use leadtime_feed::{DecodeSettings, Decoded, Decoder, HullSize, Observation, ShipReport};

use crate::ais::{Sender, Transmission};
use crate::{Logs, Record};

pub const TOPIC: &str = "in/nmea/transponder";
pub const FIX_EVERY_S: u32 = 2;
/// Of the records that wait for her next report.
const HELD_BYTES: Limit = Limit::bytes(96 << 20);
/// Her details come in a few parts. Only the latest wait to be sent.
const MOST_DETAILS: usize = 8;
/// Across a longer gap between reports, a track does not show where she was.
pub const LONGEST_GAP_S: f64 = 400.0;
/// No ship is faster, and no two reports of one place lie farther apart.
const TOP_SPEED_MPS: f64 = 30.0;
const SCATTER_M: f64 = 100.0;
/// Tables write 0 for a heading that they lack. One this far from her course under way is left out.
const WIDEST_DRIFT_DEG: f64 = 45.0;
const UNDER_WAY_MPS: f64 = 1.0;

/// A report that has a position.
#[derive(Clone, Copy, Debug)]
pub struct TrackPoint {
    pub time: Time,
    pub frame: Frame,
    pub report: ShipReport,
}

impl TrackPoint {
    pub fn new(time: Time, report: &ShipReport) -> Option<TrackPoint> {
        Some(TrackPoint { time, frame: Frame::at(report.position?), report: *report })
    }

    pub fn velocity(&self) -> Option<Ne> {
        match (self.report.speed_mps?, self.report.course_deg) {
            (speed_mps, Some(course_deg)) => Some(Ne::toward(course_deg, speed_mps)),
            (speed_mps, None) => (speed_mps < UNDER_WAY_MPS).then_some(Ne::ZERO),
        }
    }

    /// Whether a ship can have sailed from here to there.
    pub fn can_reach(&self, next: &TrackPoint) -> bool {
        self.frame.offset_of(&next.frame).length()
            <= SCATTER_M + TOP_SPEED_MPS * next.time.since(self.time)
    }

    /// Whether the two show where she was in between.
    pub fn joins(&self, next: &TrackPoint) -> bool {
        next.time > self.time && next.time.since(self.time) <= LONGEST_GAP_S && self.can_reach(next)
    }

    /// What she would have reported at a time between this report and the `next`.
    pub fn towards(&self, next: &TrackPoint, time: Time) -> ShipReport {
        let leg = self.frame.offset_of(&next.frame);
        let leg_s = next.time.since(self.time);
        let share = time.since(self.time) / leg_s;
        let velocity = match self.velocity().zip(next.velocity()) {
            Some((from, to)) => from + (to - from) * share,
            None => leg / leg_s,
        };
        let course_deg = velocity.bearing_deg();
        let headings = self.report.heading_deg.zip(next.report.heading_deg);
        let is_credible = |heading_deg: &f64| {
            velocity.length() < UNDER_WAY_MPS
                || wrap_180(heading_deg - course_deg).abs() <= WIDEST_DRIFT_DEG
        };
        ShipReport {
            position: Some(self.frame.point(leg * share)),
            speed_mps: Some(velocity.length()),
            course_deg: Some(course_deg),
            heading_deg: headings
                .map(|(from, to)| wrap_360(from + wrap_180(to - from) * share))
                .filter(is_credible),
            second: Some((time.millis() / 1000 % 60) as u8),
            ..self.report
        }
    }
}

/// Plays logs from the bridge of one ship in them. The time in which she is not heard is left out.
pub struct OwnShip {
    mmsi: u32,
    decoder: Decoder,
    last: Option<TrackPoint>,
    /// The records since her last report.
    held: VecDeque<Record>,
    ready: VecDeque<Record>,
    lent: Record,
    details: Vec<Transmission>,
    hull: Option<HullSize>,
    /// How often her track has broken.
    breaks: u64,
    has_sailed: bool,
    /// Of the records that were taken in since all were last weighed.
    unweighed_bytes: usize,
}

impl OwnShip {
    /// Reads on until her track begins, and far enough to have heard her size.
    pub fn find(mmsi: u32, logs: &mut Logs) -> Result<OwnShip> {
        let mut own = OwnShip {
            mmsi,
            decoder: Decoder::default(),
            last: None,
            held: VecDeque::new(),
            ready: VecDeque::new(),
            lent: Record::default(),
            details: Vec::new(),
            hull: None,
            breaks: 0,
            has_sailed: false,
            unweighed_bytes: 0,
        };
        let span_s = |ready: &VecDeque<Record>| Some(ready.back()?.time.since(ready.front()?.time));
        while span_s(&own.ready).is_none_or(|span_s| span_s < LONGEST_GAP_S) && own.read(logs)? {}
        match (own.has_sailed, own.last) {
            (true, _) => Ok(own),
            (false, Some(_)) => bail!(
                "ship {mmsi} never reports twice within {LONGEST_GAP_S} s, so her track is not known; choose another"
            ),
            (false, None) => bail!(
                "the logs hold no position of ship {mmsi}; `leadtime decode` shows the ships in them"
            ),
        }
    }

    pub fn hull(&self) -> Option<HullSize> {
        self.hull
    }

    pub fn note(&self) -> Option<String> {
        (self.breaks > 0).then(|| {
            format!(
                "gaps or jumps in the track of ship {}, during which nothing was judged: {}",
                self.mmsi, self.breaks
            )
        })
    }

    pub fn next(&mut self, logs: &mut Logs) -> Result<Option<&Record>> {
        while self.ready.is_empty() && self.read(logs)? {}
        let Some(record) = self.ready.pop_front() else { return Ok(None) };
        self.lent = record;
        Ok(Some(&self.lent))
    }

    /// Whether there was another record.
    fn read(&mut self, logs: &mut Logs) -> Result<bool> {
        let Some(record) = logs.next()? else { return Ok(false) };
        let mut point = None;
        // A recording's state and a logging ship's sensors are those of another bridge.
        let mut is_foreign = record.is_system();
        self.decoder.decode_all(&record.message(), DecodeSettings::default(), &mut |decoded, _| {
            let Decoded::Observed { observation, .. } = decoded else { return };
            match observation {
                Observation::Ship(report) if report.mmsi == self.mmsi => {
                    point = TrackPoint::new(record.time, &report);
                }
                Observation::ShipDetails(details) if details.mmsi == self.mmsi => {
                    let transmission = Transmission::details(&details);
                    self.details.retain(|known| *known != transmission);
                    self.details.drain(..usize::from(self.details.len() == MOST_DETAILS));
                    self.details.push(transmission);
                    self.hull = details.hull.or(self.hull);
                }
                Observation::Ship(_)
                | Observation::ShipDetails(_)
                | Observation::Station(_)
                | Observation::Iceberg(_)
                | Observation::Weather(_) => {}
                _ => is_foreign = true,
            }
        });
        while self.held.front().is_some_and(|oldest| record.time.since(oldest.time) > LONGEST_GAP_S)
        {
            self.held.pop_front();
        }
        if !is_foreign {
            self.held.push_back(record.clone());
            self.weigh(record)?;
        }
        if let Some(point) = point {
            self.follow(point);
        }
        Ok(true)
    }

    fn weigh(&mut self, latest: &Record) -> Result<()> {
        let weight = |record: &Record| size_of::<Record>() + record.held_bytes();
        self.unweighed_bytes += weight(latest);
        if self.unweighed_bytes < HELD_BYTES.get() / 8 {
            return Ok(());
        }
        self.unweighed_bytes = 0;
        let complaint = "the traffic between two reports of own ship takes more than {}; keep only the waters around her";
        let bytes = self.held.iter().chain(&self.ready).map(weight).sum();
        HELD_BYTES.check(bytes, complaint).map_err(anyhow::Error::msg)
    }

    fn follow(&mut self, point: TrackPoint) {
        match self.last {
            Some(last) if last.joins(&point) => self.sail(&last, &point),
            // A copy, or a wild position.
            Some(last) if point.time.since(last.time) <= LONGEST_GAP_S && self.has_sailed => return,
            Some(last) if point.time == last.time => return,
            _ => {
                self.breaks += u64::from(self.has_sailed);
                self.held.retain(|record| record.time >= point.time);
            }
        }
        self.last = Some(point);
    }

    fn sail(&mut self, from: &TrackPoint, to: &TrackPoint) {
        let mut time = from.time;
        while time < to.time {
            while let Some(record) = self.held.pop_front_if(|record| record.time < time) {
                self.ready.push_back(record);
            }
            let mut payload = Vec::new();
            Transmission::position(&from.towards(to, time)).write(Sender::Own, &mut payload);
            for details in self.details.drain(..) {
                payload.push(b'\n');
                details.write(Sender::Own, &mut payload);
            }
            self.ready.push_back(Record { time, topic: TOPIC.into(), payload, retained: false });
            time = time.floor(FIX_EVERY_S).plus(FIX_EVERY_S.into());
        }
        self.ready.append(&mut self.held);
        self.has_sailed = true;
    }
}
