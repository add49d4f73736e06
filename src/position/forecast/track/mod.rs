//! Joins fixes, weather and the DP system's reports into a diagnosis and a starting point for the ensemble.

mod failure;

use serde::{Deserialize, Serialize};

pub use failure::reported_fault;

use leadtime_base::{Ne, Time};
use leadtime_feed::{DpState, Thrust};
use leadtime_picture::weather::Conditions;

use super::cause::{self, Diagnosis};
use super::excursion::Belief;
use super::filter::{ACCELERATION, OFFSET, Oscillation, SlowMotion, VELOCITY};
use super::hull::HullModel;
use super::inputs::{MeanWeather, OffsetFix};
use super::intent::Goal;
use super::observer::{Measurement, Observer};
use super::situation::{Guess, InitialState, ObservedAcceleration};
use super::station::{Ground, Movement, Phase, StationKeeping};
use super::{blend_share, direction};
use crate::tuning::TUNING;

/// All that comes with a fix.
pub struct FixContext<'a> {
    pub hull: &'a HullModel,
    /// How far a place is inside yellow.
    pub inside_m: &'a dyn Fn(Ne) -> f64,
    pub goal: Option<Goal>,
    pub losses_per_year: f64,
    pub weather: Conditions,
    pub thrust: Option<Thrust>,
    pub state: Option<DpState>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UnitTrack {
    position: Observer,
    bow: Option<Observer>,
    station: StationKeeping,
    weather: MeanWeather,
    usual_accuracy_m: f64,
    thrust: Option<Thrust>,
    /// The mean acceleration that thrust gave on station, and for how long it has been watched.
    holding_push: Option<(Ne, f64)>,
    /// The mean square of its changes from that mean.
    #[serde(default)]
    push_variance: f64,
    thrust_dead_s: f64,
    /// A failure that the DP system reports, or that its thrust shows.
    fault: Option<Diagnosis>,
    drive_signs: f64,
    driven: bool,
}

impl UnitTrack {
    pub fn start(fix: &OffsetFix, weather: Conditions) -> UnitTrack {
        let station = StationKeeping::at(fix.offset);
        let mut track = UnitTrack {
            position: Observer::start(fix.time, fix.offset, station.swing()),
            bow: None,
            station,
            weather: MeanWeather::default(),
            usual_accuracy_m: fix.accuracy_m,
            thrust: None,
            holding_push: None,
            push_variance: 0.0,
            thrust_dead_s: 0.0,
            fault: None,
            drive_signs: 0.0,
            driven: false,
        };
        track.weather.follow(weather, 0.0);
        track.follow_heading(fix, 0.0);
        track
    }

    /// Takes at most about one fix a second.
    pub fn follow(&mut self, fix: &OffsetFix, around: &FixContext<'_>) {
        let (hull, step_s) =
            (around.hull, fix.time.since(self.time()).clamp(0.0, TUNING.inputs.thrust_memory_s));
        self.weather.follow(around.weather, step_s);
        let thrust = around.thrust.filter(|thrust| {
            cause::thrust_push(hull, *thrust, 0.0).length() < TUNING.inputs.absurd_push_mps2
        });
        let (known_change, yaw_change) =
            self.known_change(hull, thrust, step_s.min(TUNING.observer.longest_model_step_s));
        self.thrust = thrust;
        self.follow_heading(fix, yaw_change);

        let worse_m = (fix.accuracy_m - self.usual_accuracy_m).max(0.0);
        self.usual_accuracy_m += (fix.accuracy_m - self.usual_accuracy_m)
            * blend_share(step_s, TUNING.inputs.accuracy_memory_s);
        let verdict = self.position.observe(&Measurement {
            time: fix.time,
            point: fix.offset,
            extra_variance: worse_m * worse_m,
            known_change,
            steady: self.station.phase == Phase::Holding,
            swing: self.station.swing(),
        });
        let movement = Movement {
            time: fix.time,
            step_s,
            motion: self.position.motion,
            rocking_m: self.position.noise.rocking().variance.sqrt(),
            usual_rocking_m2: self.position.noise.usual_rocking_m2(),
            crest_m: self.position.crest_m(direction(self.offset() - self.station.centre)),
            extra_push: self.extra_push(hull),
            goal: around.goal,
            losses_per_year: around.losses_per_year,
            inside_m: around.inside_m,
        };
        self.station.centre += verdict.slipped;
        if verdict.sound {
            self.station.follow(&movement);
        } else {
            self.station.doubt(&movement);
        }
        self.station.reckon(fix.time, self.offset());
        self.follow_thrust(hull, step_s);
        self.follow_fault(hull, around.state);
        self.weigh_cause(hull, step_s);
    }

    /// What the passing of time shows by itself, while the fixes are only late.
    pub fn reckon(&mut self, now: Time) {
        if !self.is_stale(now) {
            self.station.reckon(now, self.offset());
        }
    }

    pub fn time(&self) -> Time {
        self.position.time
    }

    pub fn is_stale(&self, now: Time) -> bool {
        self.overdue_s(now) > 0.0
    }

    /// For how much longer no fix has been followed than the feed's own rate can explain.
    fn overdue_s(&self, now: Time) -> f64 {
        let usual_s = TUNING.inputs.stale_after_intervals * self.position.noise.interval_s();
        now.since(self.time()) - TUNING.inputs.stale_after_s.max(usual_s)
    }

    /// Whether control is lost. `to_limit_m` is how much farther the unit may go.
    pub fn belief(&self, now: Time, losses_per_year: f64, to_limit_m: f64) -> Belief {
        let mut excursion = self.station.excursion;
        match self.station.ground() {
            Some(Ground::Failure) => return Belief::LOST,
            // Fixes that stop in the middle of an excursion, and stay away, are a sign of their own.
            Some(_) if self.is_stale(now) => {
                let silences = (self.overdue_s(now) / TUNING.excursion.usual_silence_s).min(100.0);
                excursion.evidence = excursion.evidence.max(0.5) * libm::exp(silences);
            }
            _ => {}
        }
        excursion.belief(losses_per_year, to_limit_m)
    }

    /// Whether the excursion is told only because it is about to pass yellow.
    pub fn is_only_nearing_yellow(&self) -> bool {
        self.station.ground() == Some(Ground::NearingYellow)
    }

    /// Where the unit keeps station.
    pub fn station(&self) -> Ne {
        self.station.centre
    }

    /// Whether the weather's push is known, from the wind on a known heading or from the thrust against it.
    pub fn weather_is_known(&self) -> bool {
        self.holding_push.is_some()
            || (self.bow.is_some() && self.weather.conditions().wind.is_some())
    }

    pub fn offset(&self) -> Ne {
        self.position.motion.mean[OFFSET]
    }

    pub fn velocity(&self) -> Ne {
        self.position.motion.mean[VELOCITY]
    }

    pub fn heading_deg(&self) -> Option<f64> {
        self.bow.as_ref().map(|bow| bow.motion.mean[OFFSET].bearing_deg())
    }

    /// Where a unit that holds is to be found, and its root-mean-square distance from there.
    pub fn footprint(&self) -> (Ne, f64) {
        let on_station = !self.station.is_leaving() && self.station.within_footprint(self.offset());
        (if on_station { self.station.centre } else { self.offset() }, self.station.footprint_m())
    }

    pub fn diagnosis(&self) -> Diagnosis {
        match self.station.phase {
            Phase::Holding => Diagnosis::Holding,
            Phase::Recovering { .. } => Diagnosis::Recovering,
            Phase::Leaving { .. } if self.driven => Diagnosis::DriveOff,
            Phase::Leaving { .. } => Diagnosis::DriftOff,
        }
    }

    /// The motion if control is lost, with the swing averaged over the time that it takes to go `to_go_m`.
    fn motion_if_lost(&self, to_go_m: f64) -> SlowMotion {
        let lost = self.position.if_control_is_lost(self.station.centre);
        let way = direction(self.offset() - self.station.centre);
        let speed_mps = lost.motion().mean[VELOCITY].dot(way).max(0.0);
        let gain_mps2 = lost.mean[ACCELERATION].dot(way).max(0.0);
        let final_mps = (speed_mps * speed_mps + 2.0 * gain_mps2 * to_go_m.max(0.0)).sqrt();
        let [soonest_s, latest_s] = TUNING.ensemble.swing_averaged_s;
        let takes_s = 2.0 * to_go_m / (speed_mps + final_mps).max(f64::EPSILON);
        lost.motion_over(takes_s.clamp(soonest_s, latest_s), self.station.swing())
    }

    /// The start of a forecast in which control is lost, and the forces go on as they are. `to_limit_m` is
    /// how much farther the unit may go.
    pub fn if_nothing_is_done(&self, to_limit_m: f64) -> InitialState {
        let motion = self.motion_if_lost(to_limit_m);
        let [offset, velocity, acceleration] = motion.mean;
        let departure = self.offset() - self.station.centre;
        let yaw_seen = (departure.length() / TUNING.ensemble.yaw_seen_after_m).min(1.0);
        let may_stop = self.fault.is_none() && !self.station.within_footprint(self.offset());
        InitialState {
            offset,
            velocity,
            errors: motion.errors(),
            thrust: self.heading_deg().and(self.thrust).unwrap_or_default(),
            observed: Some(ObservedAcceleration {
                acceleration,
                trust: 1.0,
                yaw: self.yaw(ACCELERATION).unwrap_or_default(),
                yaw_trust: if self.bow.is_some() { yaw_seen } else { 0.0 },
                driven: self.driven,
                downwind: (!self.driven && yaw_seen > 0.5).then_some(departure),
            }),
            unrest: TUNING.ensemble.change_per_unrest * self.position.unrest(self.station.swing())
                + TUNING.ensemble.change_per_acceleration * acceleration.length()
                + TUNING.ensemble.change_per_speed * velocity.length(),
            onward: if may_stop { departure } else { Ne::ZERO },
            ..self.adrift()
        }
    }

    /// The start of a forecast in which all thrust ends now.
    pub fn if_power_is_lost(&self) -> InitialState {
        let unrest = TUNING.ensemble.push_change_mps2;
        if self.station.is_leaving() {
            return InitialState { errors: self.position.motion.errors(), unrest, ..self.adrift() };
        }
        let (offset, footprint_m) = self.footprint();
        let push = self.weather_push();
        let mut errors = [[0.0; 3]; 3];
        errors[OFFSET][OFFSET] = footprint_m / std::f64::consts::SQRT_2;
        errors[ACCELERATION][ACCELERATION] =
            TUNING.ensemble.held_push_error * push.unwrap_or_default().length();
        let observed = push.map(|acceleration| ObservedAcceleration {
            acceleration,
            trust: if self.weather.conditions().wind.is_some() {
                TUNING.ensemble.held_push_trust
            } else {
                1.0
            },
            downwind: Some(acceleration),
            ..ObservedAcceleration::default()
        });
        let (velocity, turn) = Default::default();
        InitialState { offset, velocity, turn, errors, observed, unrest, ..self.adrift() }
    }

    /// The weather's push, as the thrust that holds against it shows.
    fn weather_push(&self) -> Option<Ne> {
        self.holding_push.map(|(push, _)| -push)
    }

    /// The present motion, without thrust.
    fn adrift(&self) -> InitialState {
        InitialState {
            offset: self.offset(),
            velocity: self.velocity(),
            heading_deg: self.heading_deg(),
            turn: self
                .yaw(VELOCITY)
                .unwrap_or(Guess { mean: 0.0, error: TUNING.ensemble.unknown_turn_rad_per_s }),
            weather: self.weather.conditions(),
            ..InitialState::default()
        }
    }

    /// The rate of turn for `VELOCITY`, and its own rate for `ACCELERATION`.
    fn yaw(&self, state: usize) -> Option<Guess> {
        let estimate = &self.bow.as_ref()?.motion;
        let mean = estimate.mean[OFFSET].cross(estimate.mean[state])
            / (TUNING.observer.bow_lever_m * TUNING.observer.bow_lever_m);
        Some(Guess { mean, error: estimate.error(state) / TUNING.observer.bow_lever_m })
    }

    /// How the accelerations change over a step, as the unit gathers way, swings and alters its thrust.
    fn known_change(&self, hull: &HullModel, thrust: Option<Thrust>, step_s: f64) -> (Ne, f64) {
        let acceleration = self.position.motion.mean[ACCELERATION];
        let (mut before, mut after) = (self.adrift(), self.adrift());
        let swing_deg = (before.turn.mean * step_s).to_degrees();
        after.velocity += acceleration * step_s;
        after.heading_deg = before.heading_deg.map(|heading_deg| heading_deg + swing_deg);
        after.turn.mean += self.yaw(ACCELERATION).unwrap_or_default().mean * step_s;
        if let (Some(was), Some(is), Some(_)) = (self.thrust, thrust, before.heading_deg) {
            (before.thrust, after.thrust) = (was, is);
        }
        let (before, after) = (cause::modelled(hull, &before), cause::modelled(hull, &after));
        let lacking = if self.driven { acceleration - before.0 } else { Ne::ZERO };
        (after.0 - before.0 + lacking.turned(swing_deg) - lacking, after.1 - before.1)
    }

    fn follow_heading(&mut self, fix: &OffsetFix, yaw_change: f64) {
        let Some(heading_deg) = fix.heading_deg else {
            self.bow.take_if(|bow| fix.time.since(bow.time).abs() > TUNING.inputs.heading_holds_s);
            return;
        };
        let (time, point) = (fix.time, Ne::toward(heading_deg, TUNING.observer.bow_lever_m));
        let Some(bow) = &mut self.bow else {
            self.bow = Some(Observer::start(time, point, Oscillation::NONE));
            return;
        };
        let known_change = Ne::new(-point.east, point.north) * yaw_change;
        let steady = self.station.phase == Phase::Holding;
        let swing = Oscillation::NONE;
        bow.observe(&Measurement { time, point, extra_variance: 0.0, known_change, steady, swing });
    }
}
