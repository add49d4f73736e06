//! Follows station keeping: where the unit means to be, how it moves there, and when it is leaving.
//!
//! The unit keeps to a footprint around some station, which need not be the site and goes with her in a
//! planned move. An excursion is told once a loss of control is likely enough to be worth a warning, or
//! once it is about to pass yellow, whatever its cause.

use leadtime_base::{Ne, Time};
use serde::{Deserialize, Serialize};

use super::excursion::Excursion;
use super::filter::{ACCELERATION, OFFSET, Oscillation, SlowMotion, VELOCITY};
use super::intent::Goal;
use super::{blend_share, direction, normal_share};
use crate::tuning::TUNING;

/// Why an excursion is told, from the weakest ground to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub enum Ground {
    NearingYellow,
    /// The motion may be that of a loss.
    Suspected,
    /// The DP system or its thrust has shown a failure.
    Failure,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    #[default]
    Holding,
    Leaving {
        ground: Ground,
        farthest_m: f64,
        farthest_at: Time,
    },
    Recovering {
        since: Time,
    },
}

pub struct Movement<'a> {
    pub time: Time,
    pub step_s: f64,
    pub motion: SlowMotion,
    /// One standard deviation along either axis, in the present group of waves.
    pub rocking_m: f64,
    pub usual_rocking_m2: f64,
    /// How far those waves carry her away from her station.
    pub crest_m: f64,

    /// The change of the measured thrust from what holding takes, in its usual changes.
    pub extra_push: Ne,
    pub goal: Option<Goal>,
    pub losses_per_year: f64,
    /// How far a place is inside yellow.
    pub inside_m: &'a dyn Fn(Ne) -> f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StationKeeping {
    pub phase: Phase,
    pub centre: Ne,
    pub excursion: Excursion,
    /// Mean squares of the departure and of the speed: up to now, and up to when the unit was last close
    /// to its station. Only the second is judged by, or a slow drift would widen its own allowance.
    learning: [f64; 2],
    learnt: [f64; 2],
    watched_s: f64,
    usual_rocking_m2: f64,
    leaving_since: Option<Time>,
    yellow_at: Option<Time>,
    /// The velocity that a plan last explained.
    planned: Ne,
}

impl StationKeeping {
    pub fn at(centre: Ne) -> StationKeeping {
        let [footprint_m, usual_mps] =
            [TUNING.station.first_footprint_m, TUNING.station.first_speed_mps];
        let first = [footprint_m, usual_mps].map(|rms| rms * rms);
        let room_m = TUNING.station.room_m[1];
        StationKeeping {
            phase: Phase::Holding,
            centre,
            excursion: Excursion { footprint_m, usual_mps, room_m, ..Excursion::default() },
            learning: first,
            learnt: first,
            watched_s: 0.0,
            usual_rocking_m2: 0.0,
            leaving_since: None,
            yellow_at: None,
            planned: Ne::ZERO,
        }
    }

    /// The root-mean-square departure while holding.
    pub fn footprint_m(&self) -> f64 {
        self.learnt[0].sqrt()
    }

    /// The slow motion under control, as it has been learnt.
    pub fn swing(&self) -> Oscillation {
        let by_waves_m2 = self.usual_rocking_m2 * TUNING.station.swing_per_rocking.powi(2);
        let footprint_m2 = self.learnt[0].max(by_waves_m2);
        let [small, wide] = TUNING.station.swing_share;
        let share =
            small + (wide - small) * blend_share(footprint_m2, TUNING.station.wide_footprint_m2);
        let [slowest, quickest] = TUNING.station.swing_rad_per_s;
        Oscillation {
            variance: share * footprint_m2 / 2.0,
            rad_per_s: (self.learnt[1] / self.learnt[0]).sqrt().clamp(slowest, quickest),
        }
    }

    pub fn within_footprint(&self, offset: Ne) -> bool {
        (offset - self.centre).length()
            <= (TUNING.station.footprint_edge * self.footprint_m())
                .max(TUNING.station.turned_back_m)
    }

    pub fn ground(&self) -> Option<Ground> {
        match self.phase {
            Phase::Leaving { ground, .. } => Some(ground),
            _ => None,
        }
    }

    pub fn is_leaving(&self) -> bool {
        self.ground().is_some()
    }

    pub fn declare_leaving(&mut self, ground: Ground, time: Time, offset: Ne) {
        let ground = self.ground().filter(|known| *known > ground).unwrap_or(ground);
        let farthest_m = (offset - self.centre).length();
        self.phase = Phase::Leaving { ground, farthest_m, farthest_at: time };
        self.leaving_since = None;
        self.yellow_at = None;
    }

    /// Fixes that cannot be believed neither start an excursion nor end one.
    pub fn doubt(&mut self, movement: &Movement<'_>) {
        self.leaving_since = None;
        if let Phase::Leaving { farthest_m, farthest_at, .. } = &mut self.phase {
            *farthest_m = farthest_m.min((movement.motion.mean[OFFSET] - self.centre).length());
            *farthest_at = movement.time;
        }
    }

    pub fn follow(&mut self, movement: &Movement<'_>) {
        let [offset, velocity, _] = movement.motion.mean;
        let goal = movement.goal.filter(|_| !self.is_leaving());
        let velocity = velocity - goal.map_or(Ne::ZERO, |goal| self.make_for(goal, movement));
        self.excursion = self.measure(movement, velocity);
        let p_lost = self.excursion.p_lost(movement.losses_per_year);
        let is_suspect = p_lost >= TUNING.excursion.warn_from;
        let is_moving = goal.is_some_and(|goal| goal.is_new);
        if p_lost < TUNING.station.learnt_below
            && !is_moving
            && self.ground() != Some(Ground::Failure)
        {
            self.learn(movement);
        }
        if self.is_leaving() {
            return self.follow_excursion(movement, is_suspect);
        }
        let is_homing = self.is_homing(movement, velocity);
        self.yellow_at = self.passes_yellow(movement, velocity).filter(|_| !is_homing);
        if !is_homing && is_suspect {
            let since = *self.leaving_since.get_or_insert(movement.time);
            // Thrust and fixes are two witnesses, so neither needs to wait for the next fix.
            if self.excursion.pushed_on > 1.0
                || movement.time.since(since) >= TUNING.station.persistence_s
                || movement.step_s > 3.0 * TUNING.station.persistence_s
            {
                self.declare_leaving(Ground::Suspected, movement.time, offset);
            }
            return;
        }
        self.leaving_since = None;
        let recovering = self.phase != Phase::Holding;
        let is_nearer = movement.goal.is_none() && offset.length() < self.centre.length();
        if is_nearer && (is_suspect || recovering || !self.within_footprint(offset)) {
            // On its way back to the site, the unit takes its station with it.
            self.centre = offset;
        }
        if matches!(self.phase, Phase::Recovering { since } if movement.time.since(since) >= TUNING.station.recovery_s)
        {
            self.phase = Phase::Holding;
        }
    }

    /// The station goes towards the goal as the unit does, and never back. Returns the part of the unit's
    /// velocity that the plan explains.
    fn make_for(&mut self, goal: Goal, movement: &Movement<'_>) -> Ne {
        let [offset, velocity, _] = movement.motion.mean;
        let along = |vector: Ne, way: Ne, most: f64| {
            direction(way) * vector.dot(direction(way)).clamp(0.0, most)
        };
        let way = goal.place - self.centre;
        let closing_mps = (goal.speed_mps * f64::from(goal.is_new))
            .min((2.0 * TUNING.moves.braking_mps2 * way.length()).sqrt());
        let fastest_mps = TUNING.moves.speed_slack * (goal.speed_mps + goal.velocity.length());
        self.centre +=
            along(offset - self.centre, way, way.length().min(fastest_mps * movement.step_s));
        let carried =
            along(velocity, goal.velocity, TUNING.moves.speed_slack * goal.velocity.length());
        let planned =
            carried + along(velocity - carried, way, TUNING.moves.speed_slack * closing_mps);
        // She takes a while to lose her way, and the filter to see it.
        let remaining_mps =
            self.planned.length() * (1.0 - blend_share(movement.step_s, TUNING.moves.stopping_s));
        let remaining = along(velocity, self.planned, remaining_mps);
        self.planned = if remaining.length() > planned.length() { remaining } else { planned };
        self.planned
    }

    /// `velocity` is the part that no plan explains.
    fn measure(&self, movement: &Movement<'_>, velocity: Ne) -> Excursion {
        let Movement { motion, rocking_m, inside_m, .. } = *movement;
        let [offset, _, acceleration] = motion.mean;
        let departure = offset - self.centre;
        let velocity_error = motion.error(VELOCITY);
        let ahead = departure + velocity * TUNING.station.look_ahead_s;
        let way = direction(ahead);
        let outward_mps = velocity.dot(way);
        // A speed that may be noise is not carried ahead.
        let doubt_mps = TUNING.station.sure_deviations * velocity_error;
        let speed_mps = (outward_mps.max(0.0).powi(2) - doubt_mps * doubt_mps).max(0.0).sqrt();
        // Thrust also changes to meet the weather or a plan, so it counts only once she goes with it.
        let is_planned = movement.goal.is_some_and(|goal| goal.is_new);
        let driven_mps = if is_planned {
            TUNING.station.driven_in_a_move_mps
        } else {
            TUNING.station.driven_mps
        };
        let goes_with_it =
            speed_mps > driven_mps && !matches!(self.phase, Phase::Recovering { .. });
        let leeway_m = movement.goal.map_or(0.0, |goal| goal.leeway_m);
        let unseen = (1.0
            - self.watched_s / movement.step_s.max(1.0) / TUNING.station.sea_seen_fixes)
            .max(0.0);
        let rocking_m = rocking_m.max(unseen * TUNING.station.unseen_rocking_m);
        // The waves' push goes with the square of their height, until the DP system's limits set in.
        let by_waves_m = rocking_m
            * (1.0 + TUNING.station.footprint_per_m2 * rocking_m)
                .min(TUNING.station.footprint_per_rocking);
        let footprint_m = leeway_m + self.footprint_m().max(motion.error(OFFSET)).max(by_waves_m);
        let acceleration_mps2 = acceleration.dot(way)
            - TUNING.station.gathering_deviations * motion.error(ACCELERATION);
        let [least_room_m, most_room_m] = TUNING.station.room_m;
        Excursion {
            gone_m: departure.dot(way).max(0.0),
            speed_mps,
            acceleration_mps2,
            lasting_mps2: acceleration_mps2.min(self.excursion.acceleration_mps2).max(0.0),
            footprint_m,
            usual_mps: self.learnt[1].sqrt().max(TUNING.station.speed_per_footprint * footprint_m),
            room_m: (inside_m(self.centre + ahead) + ahead.length())
                .clamp(least_room_m, most_room_m),
            pushed_on: if goes_with_it { movement.extra_push.dot(way).max(0.0) } else { 0.0 },
            evidence: normal_share(outward_mps / velocity_error - 1.0),
        }
    }

    /// Whether the unit is on its way back to the site, with nothing else planned. It may overshoot a little.
    fn is_homing(&self, movement: &Movement<'_>, velocity: Ne) -> bool {
        let offset = movement.motion.mean[OFFSET];
        let ahead = offset + velocity * TUNING.station.look_ahead_s;
        let overshoots = self.phase != Phase::Holding
            && ahead.length() < TUNING.station.overshoot_share * self.excursion.room_m;
        let outward_mps = velocity.dot(direction(offset));
        overshoots || movement.goal.is_none() && outward_mps <= movement.motion.error(VELOCITY)
    }

    /// When the crest of a wave would carry the unit over yellow, if she goes on as she does.
    fn passes_yellow(&self, movement: &Movement<'_>, velocity: Ne) -> Option<Time> {
        let Movement { motion, crest_m, inside_m, .. } = *movement;
        let (offset, ahead_s) = (motion.mean[OFFSET], TUNING.station.look_ahead_s);
        let outward_mps = (inside_m(offset) - inside_m(offset + velocity * ahead_s)) / ahead_s;
        let has_left = self.excursion.gone_m > self.footprint_m().max(TUNING.station.turned_back_m);
        let is_closing = outward_mps > TUNING.station.closing_deviations * motion.error(VELOCITY);
        let to_go_m = inside_m(offset) - TUNING.station.crest_times * crest_m;
        (has_left && is_closing && inside_m(self.centre) > 0.0)
            .then(|| movement.time.plus(to_go_m.max(0.0) / outward_mps))
    }

    /// The notice of passing yellow does not wait for a fix that is late.
    pub fn reckon(&mut self, now: Time, offset: Ne) {
        if self.yellow_at.take_if(|at| at.since(now) <= TUNING.station.yellow_notice_s).is_some() {
            self.declare_leaving(Ground::NearingYellow, now, offset);
        }
    }

    fn follow_excursion(&mut self, movement: &Movement<'_>, is_suspect: bool) {
        let Phase::Leaving { ground, farthest_m, farthest_at } = &mut self.phase else { return };
        let [offset, velocity, _] = movement.motion.mean;
        if is_suspect && *ground < Ground::Suspected {
            *ground = Ground::Suspected;
        }
        let departure = offset - self.centre;
        let back_m = *farthest_m - departure.length();
        let turned_back = back_m > TUNING.station.turned_back_m.max(self.learnt[0].sqrt())
            && -velocity.dot(direction(departure)) > movement.motion.error(VELOCITY);
        let is_slowing = movement.motion.mean[ACCELERATION].dot(departure) < 0.0;
        let stopped_s = if is_suspect || *ground == Ground::Failure || !is_slowing {
            TUNING.station.stopped_s
        } else {
            TUNING.station.arrested_s
        };
        if back_m < -TUNING.station.farther_m {
            *farthest_m = departure.length();
            *farthest_at = movement.time;
        } else if turned_back || movement.time.since(*farthest_at) > stopped_s {
            // A swing comes back to the old station. Anything else has left the unit somewhere new.
            if !turned_back
                || *farthest_m > TUNING.station.largest_swing * self.excursion.footprint_m
            {
                self.centre = offset;
            }
            self.phase = Phase::Recovering { since: movement.time };
            self.excursion.evidence = 0.0;
        }
    }

    fn learn(&mut self, &Movement { step_s, motion, goal, usual_rocking_m2, .. }: &Movement<'_>) {
        let [offset, velocity, _] = motion.mean;
        self.watched_s += step_s;
        self.usual_rocking_m2 = usual_rocking_m2;
        let departure = offset - self.centre;
        // Soon after the start the station must settle, but not so fast that it follows a drift.
        let memory_s = if self.watched_s < TUNING.station.first_station_s {
            self.watched_s
        } else {
            4.0 * self.watched_s
        };
        if self.phase == Phase::Holding {
            self.centre += departure * blend_share(step_s, memory_s.min(TUNING.station.memory_s));
        }
        // Most units keep station on the site. A mean that few swings stand behind is no proof of another.
        let swings = 1.0 + self.watched_s / TUNING.station.swing_s;
        if goal.is_none() && self.centre.length() < 2.0 * self.excursion.footprint_m / swings.sqrt()
        {
            self.centre = self.centre * (1.0 - blend_share(step_s, TUNING.station.to_site_s));
        }
        for (mean, vector) in self.learning.iter_mut().zip([departure, velocity]) {
            let square = vector
                .dot(vector)
                .min(TUNING.station.largest_square * *mean + TUNING.station.least_square);
            let settling_s =
                if square > *mean { TUNING.station.widening_s } else { TUNING.station.narrowing_s };
            *mean += (square - *mean)
                * blend_share(step_s, (self.watched_s + settling_s).min(TUNING.station.memory_s));
        }
        if departure.dot(departure) <= self.learning[0] {
            self.learnt = self.learning;
        }
    }
}
