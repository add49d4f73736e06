//! What has failed: from the DP system's state, from its thrust, or else from the motion.

use leadtime_base::Ne;
use leadtime_feed::DpState;

use super::UnitTrack;
use crate::forecast::blend_share;
use crate::forecast::cause::{self, Diagnosis};
use crate::forecast::filter::ACCELERATION;
use crate::forecast::hull::HullModel;
use crate::forecast::station::{Ground, Phase};
use crate::tuning::TUNING;

impl UnitTrack {
    fn push(&self, hull: &HullModel) -> Option<Ne> {
        Some(cause::thrust_push(hull, self.thrust?, self.heading_deg()?))
    }

    /// The change of thrust since the unit held, in the changes that are usual while she does.
    pub(super) fn extra_push(&self, hull: &HullModel) -> Ne {
        let Some((push, (held, _))) = self.push(hull).zip(self.holding_push) else {
            return Ne::ZERO;
        };
        // A group of high waves takes more thrust before any has been seen.
        let for_swings = TUNING.cause.change_per_footprint * self.station.excursion.footprint_m;
        let least =
            TUNING.cause.least_change_mps2 + TUNING.cause.least_change_share * held.length();
        (push - held) / self.push_variance.sqrt().max(for_swings).max(least)
    }

    pub(super) fn follow_thrust(&mut self, hull: &HullModel, step_s: f64) {
        let Some(push) = self.push(hull) else {
            (self.holding_push, self.thrust_dead_s) = (None, 0.0);
            return;
        };
        let (mean, watched_s) = self.holding_push.get_or_insert((push, 0.0));
        // Under control the force may pass through zero, but hardly while the moment does too.
        let turning = self.thrust.map_or(0.0, |thrust| cause::turning_push(hull, thrust));
        let dead = mean.length() > TUNING.cause.faint_mps2
            && push.length().max(turning) < TUNING.cause.dead_thrust_share * mean.length();
        self.thrust_dead_s = if dead { self.thrust_dead_s + step_s } else { 0.0 };
        if self.station.phase == Phase::Holding {
            *watched_s = (*watched_s + step_s).min(TUNING.inputs.thrust_memory_s);
            let change = push - *mean;
            let share = blend_share(step_s, watched_s.max(1.0));
            *mean += change * share;
            // Thrust that runs away must not widen its own allowance.
            let most = TUNING.station.largest_square
                * self.push_variance.max(TUNING.cause.least_change_mps2.powi(2));
            self.push_variance += (change.dot(change).min(most) - self.push_variance) * share;
        }
    }

    /// Takes in what the DP system says of itself, which counts even while no fixes come.
    pub fn follow_fault(&mut self, hull: &HullModel, state: Option<DpState>) {
        // Dead thrust only starts a loss. If the unit then stays put, it was the feed that died.
        let dead = TUNING.cause.dead_thrust_s.contains(&self.thrust_dead_s);
        let fault = reported_fault(state).or(dead.then_some(Diagnosis::DriftOff));
        if let Some(fault) = fault {
            // Measured thrust has told the observer already, and so has a departure.
            let news = !self.station.is_leaving() && self.push(hull).is_none();
            if news && fault == Diagnosis::DriveOff {
                self.position.expect(
                    self.position.motion.mean[ACCELERATION],
                    TUNING.cause.unknown_drive_mps2,
                );
            } else if news {
                let push = cause::modelled(hull, &self.adrift()).0;
                let least = if self.weather_is_known() {
                    TUNING.cause.faint_mps2
                } else {
                    TUNING.cause.unknown_push_mps2
                };
                self.position
                    .expect(push, TUNING.cause.modelled_push_error * push.length() + least);
            }
            self.station.declare_leaving(Ground::Failure, self.time(), self.offset());
            self.driven = fault == Diagnosis::DriveOff;
            self.drive_signs = self.driven.into();
        }
        self.fault = fault;
    }

    /// The crew has found that the excursion in progress is a loss.
    pub fn confirm_loss(&mut self) {
        if self.station.is_leaving() {
            self.station.declare_leaving(Ground::Failure, self.time(), self.offset());
        }
    }

    /// Goes on with a loss that began before this track did, from the velocity last known.
    pub fn take_up_loss(&mut self, driven: bool, velocity: Ne, in_doubt: bool) {
        self.position.assume_velocity(velocity);
        let ground = if in_doubt { Ground::Suspected } else { Ground::Failure };
        self.station.declare_leaving(ground, self.time(), self.offset());
        self.driven = driven;
        self.drive_signs = driven.into();
    }

    pub(super) fn weigh_cause(&mut self, hull: &HullModel, step_s: f64) {
        if self.fault.is_some() {
            return;
        }
        if self.station.phase != Phase::Holding || !self.station.within_footprint(self.offset()) {
            let estimate = &self.position.motion;
            let sign = match (self.push(hull), self.holding_push) {
                (Some(push), Some((held, _))) => cause::thrust_drives(push, held, self.velocity()),
                _ => {
                    let (seen, error) = (estimate.mean[ACCELERATION], estimate.error(ACCELERATION));
                    cause::beyond_weather(hull, &self.adrift(), seen, error)
                }
            };
            // Thrust that brakes the unit is no drive-off, and no reason to change the diagnosis.
            let braking = estimate.mean[ACCELERATION].dot(self.velocity()) < 0.0;
            if !braking {
                self.drive_signs += (f64::from(sign) - self.drive_signs)
                    * blend_share(step_s, TUNING.cause.signs_memory_s);
            }
        } else {
            self.drive_signs = 0.0;
        }
        let needed = if self.driven {
            TUNING.cause.stays_driven_above
        } else {
            TUNING.cause.becomes_driven_above
        };
        self.driven = self.drive_signs > needed;
    }
}

pub fn reported_fault(state: Option<DpState>) -> Option<Diagnosis> {
    match state? {
        DpState::Normal | DpState::Degraded => None,
        DpState::Blackout => Some(Diagnosis::DriftOff),
        DpState::DriveOff => Some(Diagnosis::DriveOff),
    }
}
