//! A dynamically positioned unit: it holds station in gusts and waves until its plan makes it fail.

mod body;
mod control;
mod guidance;
mod hull;
mod plan;
mod plant;
mod recorded;
mod sea;
mod sensors;
mod wander;

pub use plan::*;
pub use plant::PlantChange;
pub use recorded::RecordedMotion;
pub use sensors::SensorReading;

use leadtime_base::{Frame, Ne, Rng, Time, seeded};
use leadtime_feed::{DpState, WeatherReport};

use crate::Actor;
use body::RigidBody;
use control::Controller;
use guidance::Guidance;
use sea::Sea;
use sensors::Instruments;

const LONGEST_STEP_S: f64 = 0.5;
/// Run before the start, so that the controller has found its balance.
const SETTLING_S: f64 = 400.0;

/// Surge and sway in newtons, yaw in newton metres.
type Load = [f64; 3];

pub fn new(plan: &UnitPlan, seed: u64) -> SimulatedUnit {
    let mut random = seeded(seed);
    let mut unit = SimulatedUnit {
        plan: plan.clone(),
        body: RigidBody::new(plan),
        sea: Sea::new(plan, &mut random),
        controller: Controller::default(),
        guidance: Guidance::new(plan),
        instruments: Instruments::new(seed),
        random,
        elapsed_s: -SETTLING_S,
    };
    unit.controller.balance(unit.body.weather_load(&unit.sea), &unit.body, &unit.sea);
    unit.advance(SETTLING_S);
    unit.elapsed_s = 0.0;
    unit
}

#[derive(Clone)]
pub struct SimulatedUnit {
    plan: UnitPlan,
    body: RigidBody,
    sea: Sea,
    controller: Controller,
    guidance: Guidance,
    instruments: Instruments,
    random: Rng,
    elapsed_s: f64,
}

impl SimulatedUnit {
    pub fn advance(&mut self, seconds: f64) {
        let steps = (seconds / LONGEST_STEP_S).ceil();
        let step_s = seconds / steps;
        for _ in 0..steps as u32 {
            if let Some(rise) = self.plan.wind_rises {
                self.sea.follow_wind(&self.plan, rise.wind_mps(&self.plan, self.elapsed_s));
            }
            self.sea.advance(step_s, &mut self.random);
            self.guidance.advance(step_s, self.elapsed_s, &self.plan);
            let demand = match self.failure() {
                Some(failure) => self.controller.failed(&failure, &self.body),
                None => self.controller.demand(
                    step_s,
                    &self.plan,
                    &self.guidance,
                    &self.body,
                    &self.sea,
                ),
            };
            let left = plant::thrust_share(&self.plan.plant, self.elapsed_s);
            let thrust = self.controller.deliver(step_s, demand, left, &self.body);
            self.body.advance(step_s, thrust, &self.sea);
            self.elapsed_s += step_s;
        }
    }

    /// The true offset from the site, without the to and fro of each wave.
    pub fn offset(&self) -> Ne {
        self.body.offset
    }

    /// Ends the failure, as a crew that regains control does.
    pub fn recover(&mut self) {
        self.plan.failure = None;
    }

    /// What the sensors show, `interval_s` after they were last read; `None` in a dropout.
    pub fn read(&mut self, interval_s: f64) -> Option<SensorReading> {
        let state = match self.failure().map(|failure| failure.kind) {
            None => DpState::Normal,
            Some(FailureKind::Blackout) => DpState::Blackout,
            Some(FailureKind::DriveOff) => DpState::DriveOff,
        };
        let truth = (&self.body, &self.sea, self.controller.thrust, state);
        let mut reading = self.instruments.read(&self.plan.sensors, interval_s, truth)?;
        reading.offset +=
            self.plan.recorded.as_ref().map_or(Ne::ZERO, |motion| motion.at(self.elapsed_s));
        reading.set_point = self.plan.sensors.setpoint.then_some(self.guidance.place);
        Some(reading)
    }

    /// The mean weather, as the unit's instruments misjudge it.
    pub fn weather_report(&self) -> WeatherReport {
        self.instruments.weather(&self.sea)
    }

    fn failure(&self) -> Option<Failure> {
        self.plan.failure.filter(|failure| {
            let since_s = self.elapsed_s - failure.at.seconds();
            since_s >= 0.0 && failure.lasts.is_none_or(|lasts| since_s < lasts.seconds())
        })
    }
}

impl Actor for SimulatedUnit {
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str)) {
        self.advance(1.0);
        let second = self.elapsed_s.round() as u32 - 1;
        let every = self.plan.sensors.every.seconds().round().max(1.0);
        if second.is_multiple_of(every as u32)
            && let Some(reading) = self.read(every)
        {
            reading.send(self.plan.sensors.output, now, site, send);
        }
        plant::report(&self.plan.plant, second, send);
        if self.plan.sensors.weather && second.is_multiple_of(sensors::WEATHER_EVERY_S) {
            sensors::send_weather(&self.weather_report(), now, send);
        }
    }
}
