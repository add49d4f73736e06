//! One ship's track: which reports to believe, her velocity when they give none, and when she is lost.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, LatLon, Ne, Time};
use serde::{Deserialize, Serialize};

use super::{MotionEstimate, NetMovement, Plot, Sensor, Status};
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShipTrack {
    /// Centred on her last position.
    pub frame: Frame,
    pub time: Time,
    pub accuracy_m: f64,
    pub heading_deg: Option<f64>,
    pub sensor: Sensor,
    /// `None` until a report gives it or two positions show it.
    pub motion: Option<MotionEstimate>,
    /// A radar has said that it lost her.
    pub given_up: bool,
    pub status: Status,
    pub net: NetMovement,
    pub is_adrift: bool,
    /// She lay still at the report before the last.
    was_still: bool,
    /// The baselines in a row over which she moved although she reported no speed.
    false_stops: u8,
    /// Her run since the baseline began, and when that was.
    baseline: (Ne, Time),
    /// The last report refused as a jump, and how many were in a row.
    jump: Option<(LatLon, Time, u8)>,
}

impl ShipTrack {
    pub fn new(plot: &Plot) -> ShipTrack {
        ShipTrack {
            frame: Frame::at(plot.position),
            time: plot.time,
            accuracy_m: plot.accuracy_m,
            heading_deg: plot.heading_deg,
            sensor: plot.sensor,
            motion: plot.velocity.map(|velocity| MotionEstimate::new(plot.time, velocity)),
            given_up: false,
            status: plot.status,
            net: NetMovement::default(),
            is_adrift: false,
            was_still: false,
            false_stops: 0,
            baseline: (Ne::ZERO, plot.time),
            jump: None,
        }
    }

    /// Returns her run since the last report, or `None` if this one is not believed.
    /// A jump that the next report bears out starts the track anew, with a run of zero.
    pub fn update(&mut self, plot: &Plot) -> Option<Ne> {
        let coarse = plot.sensor == Sensor::LongRange && self.sensor != Sensor::LongRange;
        if plot.time < self.time || (coarse && !self.is_lost(plot.time)) {
            return None;
        }
        let frame = Frame::at(plot.position);
        let run = -frame.offset_of(&self.frame);
        if !self.could_sail(run, self.time, plot) {
            let jumps = self.jump.map_or(1, |(.., jumps)| jumps + 1);
            let borne_out = self.jump.is_some_and(|(position, time, _)| {
                self.could_sail(frame.offset(position), time, plot)
            });
            if borne_out || jumps >= TUNING.track.most_jumps {
                *self = ShipTrack::new(plot);
                return Some(Ne::ZERO);
            }
            self.jump = Some((plot.position, plot.time, jumps));
            return None;
        }

        self.was_still = self.motion.is_some() && self.is_slower_than(self.still_mps());
        if let Some(motion) = &mut self.motion {
            motion.carry(&self.frame, &frame);
        }
        if let Some(velocity) = self.velocity_from(plot, run) {
            match &mut self.motion {
                Some(motion) => motion.update(plot.time, velocity, plot.turn_deg_per_s),
                None => self.motion = Some(MotionEstimate::new(plot.time, velocity)),
            }
        }
        self.net.update(run, plot.time.since(self.time), plot.heading_deg);
        self.frame = frame;
        self.time = plot.time;
        self.accuracy_m = plot.accuracy_m;
        self.heading_deg = plot.heading_deg;
        self.sensor = plot.sensor;
        self.status = plot.status;
        self.given_up = false;
        self.jump = None;
        Some(run)
    }

    pub(super) fn could_sail(&self, run: Ne, from: Time, to: &Plot) -> bool {
        let known = [self.motion.map(|motion| motion.latest), to.velocity];
        let speed_mps = known.into_iter().flatten().map(Ne::length).reduce(f64::max);
        let (speed_mps, run_s) =
            (speed_mps.unwrap_or(TUNING.track.fastest_ship_mps), to.time.since(from).abs());
        run.length()
            <= TUNING.track.jump_m
                + speed_mps * (run_s + TUNING.track.bunching_s)
                + TUNING.track.speeding_up_mps * run_s
    }

    /// The reported velocity, unless there is none or the positions belie it.
    fn velocity_from(&mut self, plot: &Plot, run: Ne) -> Option<Ne> {
        self.baseline.0 += run;
        let (run, run_s) = (self.baseline.0, plot.time.since(self.baseline.1));
        let far = run.length() >= TUNING.track.baseline_accuracies * plot.accuracy_m;
        let mut measured = None;
        if run_s >= TUNING.track.baseline_s || (far && run_s >= TUNING.track.shortest_baseline_s) {
            self.baseline = (Ne::ZERO, plot.time);
            measured = Some(run / run_s)
                .filter(|velocity| velocity.length() < TUNING.track.fastest_ship_mps);
        }
        let says_stopped =
            plot.velocity.is_some_and(|velocity| velocity.length() < TUNING.track.stopped_mps);
        if measured.is_some() || !says_stopped {
            let moves = measured
                .is_some_and(|velocity| far && velocity.length() > TUNING.track.swinging_mps);
            self.false_stops =
                if says_stopped && moves { self.false_stops.saturating_add(1) } else { 0 };
        }
        // One stray position of a ship at rest makes two false baselines, out and back, but not three.
        if self.false_stops >= 3 { measured } else { plot.velocity.or(measured) }
    }

    /// Whether she lies still, as far as her reports can tell. It takes two to show a slow start.
    pub fn is_at_rest(&self) -> bool {
        let limit_mps = if self.was_still { TUNING.track.under_way_mps } else { self.still_mps() };
        !self.is_adrift && self.is_slower_than(limit_mps)
    }

    fn still_mps(&self) -> f64 {
        let may_be_swinging = self.status.is_made_fast() || !self.net.is_going_somewhere();
        if may_be_swinging { TUNING.track.swinging_mps } else { TUNING.track.stopped_mps }
    }

    fn is_slower_than(&self, limit_mps: f64) -> bool {
        self.motion.map_or(self.status.is_made_fast(), |motion| motion.recent.length() < limit_mps)
    }

    /// Her velocity for dead reckoning: zero if she is at rest, or it is not known.
    pub fn velocity(&self) -> Ne {
        if self.is_adrift {
            return self.net.velocity;
        }
        self.motion.filter(|_| !self.is_at_rest()).map_or(Ne::ZERO, |motion| motion.recent)
    }

    /// Whether some six of her reports in a row have been missed.
    pub fn is_lost(&self, now: Time) -> bool {
        let knots = self.motion.map_or(0.0, |motion| motion.latest.length()) / KNOT_MPS;
        let after_s = match (self.sensor, knots) {
            (Sensor::Radar, _) => 30.0,
            (Sensor::LongRange | Sensor::AidToNavigation, _) | (Sensor::ClassB, ..2.0) => 1080.0,
            (Sensor::ClassB, _) => 180.0,
            (Sensor::ClassA, ..3.0)
                if self.status.is_made_fast() || self.is_at_rest() || self.is_adrift =>
            {
                1080.0
            }
            (Sensor::ClassA, ..=14.0) => 60.0,
            (Sensor::ClassA, ..=23.0) => 36.0,
            (Sensor::ClassA, _) => 30.0,
        };
        self.given_up || now.since(self.time) > after_s
    }
}
