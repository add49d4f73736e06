//! How a ship moves, and how steadily.
//!
//! The velocity is averaged over a short and a long time. The mean size of the gap between a report and
//! the long average is her wander, kept apart for course and speed as a share of her speed. Every
//! average is weighted by time, so that a burst of reports says no more than one.

use super::restless::Restlessness;
use leadtime_base::{Frame, Ne, Time};
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct MotionEstimate {
    time: Time,
    /// As last reported.
    pub latest: Ne,
    pub recent: Ne,
    pub settled: Ne,

    /// Positive to starboard.
    pub turn_deg_per_s: f64,
    pub course_wander: f64,
    pub speed_wander: f64,
    /// How long she has been watched, up to the memory of the wander.
    pub watched_s: f64,
    /// When she last altered course or speed.
    pub manoeuvred: Option<Time>,
    pub restlessness: Restlessness,
}

impl MotionEstimate {
    pub fn new(time: Time, velocity: Ne) -> MotionEstimate {
        MotionEstimate {
            time,
            latest: velocity,
            recent: velocity,
            settled: velocity,

            turn_deg_per_s: 0.0,
            course_wander: 0.0,
            speed_wander: 0.0,
            watched_s: 0.0,
            manoeuvred: None,
            restlessness: Restlessness::default(),
        }
    }

    /// Meridians converge, so a straight way changes its course by the compass as she goes.
    pub(super) fn carry(&mut self, from: &Frame, to: &Frame) {
        for velocity in [&mut self.latest, &mut self.recent, &mut self.settled] {
            *velocity = to.vector_from(from, *velocity);
        }
    }

    pub fn update(&mut self, time: Time, velocity: Ne, turn_deg_per_s: Option<f64>) {
        let step_s = time.since(self.time).max(0.0);
        // Until she has been watched for a whole memory, an average is the plain mean so far.
        let share = |memory_s: f64| step_s / (step_s + memory_s.min(self.watched_s + 1.0));
        let speed_mps = self.settled.length().max(TUNING.motion.slow_mps);
        let gap = (velocity - self.settled) / speed_mps;
        let speed_gap = (velocity.length() - self.settled.length()).abs() / speed_mps;
        let course_gap = (gap.dot(gap) - speed_gap * speed_gap).max(0.0).sqrt();

        let usual = TUNING.motion.manoeuvre
            + TUNING.motion.manoeuvre_wanders * self.course_wander.max(self.speed_wander);
        let manoeuvring = gap.length() > usual;
        let swing = self.latest.cross(velocity) / (speed_mps * speed_mps);
        let turn = turn_deg_per_s
            .unwrap_or(swing.to_degrees() / step_s.max(1.0))
            .clamp(-TUNING.motion.fastest_turn_deg_per_s, TUNING.motion.fastest_turn_deg_per_s);

        self.turn_deg_per_s +=
            (turn - self.turn_deg_per_s) * step_s / (step_s + TUNING.motion.turn_memory_s);
        // One alteration does not make a steady ship a wanderer.
        self.course_wander +=
            (course_gap.min(usual) - self.course_wander) * share(TUNING.motion.wander_memory_s);
        self.speed_wander +=
            (speed_gap.min(usual) - self.speed_wander) * share(TUNING.motion.wander_memory_s);
        if manoeuvring {
            self.manoeuvred = Some(time);
            self.recent = velocity;
            self.settled = velocity + (self.settled - velocity) * (usual / gap.length());
        }
        self.recent += (velocity - self.recent) * share(TUNING.motion.recent_s);
        self.settled += (velocity - self.settled) * share(TUNING.motion.settled_s);

        self.restlessness.update(self.settled, step_s);
        self.latest = velocity;
        self.watched_s = (self.watched_s + step_s).min(TUNING.motion.wander_memory_s);
        self.time = time;
    }
}
