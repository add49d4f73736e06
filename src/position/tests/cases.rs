//! Seeded units in seeded weather, with seeded sensors. The closed-loop study uses them too.

#![allow(dead_code, reason = "the tests and the study each use their own part")]

use leadtime_base::{Ne, Rng, Span, seeded};
use leadtime_simulators::unit::{
    self, CurrentSpeed, Degrees, Failure, FailureKind, Height, HullKind, Move, MoveSpeed, PerHour,
    Period, Place, Scale, SensorReading, Sensors, Share, SimulatedUnit, Swell, UnitPlan, WindSpeed,
};
use rand::RngExt;

use super::bridge::Bridge;

pub const HULLS: [(HullKind, &str); 3] = [
    (HullKind::SemiSubmersible, "semi-submersible"),
    (HullKind::Drillship, "drillship"),
    (HullKind::Supply, "supply"),
];
/// The wind at the top of Beaufort 3 to 7, in m/s.
const WINDS_MPS: [f64; 5] = [5.4, 7.9, 10.7, 13.8, 17.1];

/// Each set has all that those before it have.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Fitted {
    Position,
    Heading,
    Weather,
    Thrust,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub seed: u64,
    /// An index into `HULLS`.
    pub hull: usize,
    pub fitted: Fitted,
    pub interval_s: f64,
    pub plan: UnitPlan,
}

/// One for each of `HULLS`, with these further settings.
pub fn bridges(position: &str) -> [Bridge; 3] {
    HULLS.map(|(_, name)| Bridge::new(&format!("vessel = '{name}'\n{position}")))
}

impl Case {
    pub fn holding(seed: u64) -> Case {
        let random = &mut seeded(seed ^ 0xca5e);
        let hull = (seed % 3) as usize;
        let fitted = [Fitted::Position, Fitted::Heading, Fitted::Weather, Fitted::Thrust]
            [(seed % 4) as usize];
        let wind_from_deg = random.random_range(30.0..330.0);
        let plan = UnitPlan {
            hull: HULLS[hull].0,
            scale: Scale(random.random_range(0.85..1.15)),
            gain: Scale(random.random_range(0.55..1.1)),
            heading_deg: Some(Degrees(wind_from_deg + random.random_range(-20.0..20.0))),
            wind_mps: WindSpeed(WINDS_MPS[(seed % 5) as usize]),
            wind_from_deg: Degrees(wind_from_deg),
            current_mps: CurrentSpeed(random.random_range(0.0..0.6)),
            current_to_deg: Degrees(wind_from_deg - 180.0 + random.random_range(-100.0..100.0)),
            sensors: Sensors {
                heading: fitted >= Fitted::Heading,
                weather: fitted >= Fitted::Weather,
                thrust: fitted >= Fitted::Thrust,
                noise_m: Height(0.1 * 10f64.powf(random.random())),
                wander_m: Height(random.random_range(0.0..0.6)),
                wild_fixes_per_hour: PerHour(2.0),
                ..Sensors::default()
            },
            ..UnitPlan::default()
        };
        let interval_s = [1.0, 1.0, 1.0, 1.0, 0.2, 0.5, 2.0][(seed % 7) as usize];
        Case { seed, hull, fitted, interval_s, plan }
    }

    /// Holds for 1 to 20 min; then two in three lose power, and the rest drive off.
    pub fn failing(seed: u64) -> Case {
        let random = &mut seeded(seed ^ 0xfa11);
        let mut case = Case::holding(seed);
        let drives = random.random_range(0..3) == 0;
        case.plan.failure = Some(Failure {
            kind: if drives { FailureKind::DriveOff } else { FailureKind::Blackout },
            at: Span::from_seconds(f64::from(2 * random.random_range(30..600))),
            lasts: None,
            thrust: runaway_thrust(random),
        });
        case
    }

    /// With a swell of 3 to 6 m from anywhere forward of the beam.
    pub fn in_swell(mut self) -> Case {
        let random = &mut seeded(self.seed ^ 0x5e11);
        self.plan.swell = Some(Swell {
            height_m: Height(random.random_range(3.0..6.0)),
            period_s: Period(random.random_range(10.0..15.0)),
            from_deg: Degrees(
                (self.plan.wind_from_deg.0 + random.random_range(-70.0..70.0)) % 360.0,
            ),
        });
        self
    }

    /// With a move of 8 to 18 m by the set point that begins at `at_s`, and in half the cases a turn.
    pub fn moving(mut self, at_s: f64) -> Case {
        let random = &mut seeded(self.seed ^ 0x307e);
        let end = Ne::toward(random.random_range(0.0..360.0), random.random_range(8.0..18.0));
        let turned = Degrees(self.plan.wind_from_deg.0 + random.random_range(-25.0..25.0));
        self.plan.sensors.setpoint = true;
        self.plan.moves = vec![Move {
            at: Span::from_seconds(at_s),
            north_m: Place(end.north),
            east_m: Place(end.east),
            heading_deg: random.random_bool(0.5).then_some(turned),
            speed_mps: MoveSpeed(random.random_range(0.1..0.3)),
        }];
        self
    }

    pub fn failure(&self) -> Failure {
        self.plan.failure.expect("this case fails")
    }

    pub fn start(&self, bridges: &[Bridge; 3]) -> Voyage {
        let (unit, bridge) = (unit::new(&self.plan, self.seed), bridges[self.hull].clone());
        let weather = self.plan.sensors.weather;
        Voyage { unit, bridge, weather, interval_s: self.interval_s, second: 0, watched: true }
    }
}

fn runaway_thrust(random: &mut Rng) -> [Share; 3] {
    let push = Ne::toward(random.random_range(0.0..360.0), random.random_range(0.2..0.8));
    [push.north, push.east, random.random_range(-0.15..0.15)].map(Share)
}

/// A simulated unit feeding a watch.
#[derive(Clone)]
pub struct Voyage {
    pub unit: SimulatedUnit,
    pub bridge: Bridge,
    pub second: u32,
    /// Whether the watch gets the fixes.
    pub watched: bool,
    weather: bool,
    interval_s: f64,
}

impl Voyage {
    /// Moves on by a second, and gives the last reading in it.
    pub fn step(&mut self) -> Option<SensorReading> {
        if self.weather && self.second.is_multiple_of(60) {
            self.bridge.weather(&self.unit.weather_report());
        }
        self.second += 1;
        let (step_s, mut fix) = (self.interval_s.min(1.0), None);
        for _ in 0..(1.0 / step_s).round() as u32 {
            self.unit.advance(step_s);
            self.bridge.pass(step_s);
            if self.second.is_multiple_of(self.interval_s.ceil() as u32)
                && let Some(reading) = self.unit.read(self.interval_s)
            {
                if self.watched {
                    self.bridge.read(&reading);
                }
                fix = Some(reading);
            }
        }
        fix
    }

    /// The true distance from the well now and at each second to come, if nobody does anything.
    pub fn future_m(&self, seconds: u32, until_m: f64) -> Vec<f64> {
        let (mut unit, step_s) = (self.unit.clone(), self.interval_s.min(1.0));
        let mut ranges_m = vec![unit.offset().length()];
        while ranges_m.len() <= seconds as usize && unit.offset().length() < until_m {
            (0..(1.0 / step_s).round() as u32).for_each(|_| unit.advance(step_s));
            ranges_m.push(unit.offset().length());
        }
        ranges_m
    }
}

/// When distances a second apart first reach a radius.
pub fn reaches_s(ranges_m: &[f64], radius_m: f64) -> Option<f64> {
    let after = ranges_m.iter().position(|range_m| *range_m >= radius_m)?;
    let before_m = ranges_m[after.checked_sub(1)?];
    Some(after as f64 - (ranges_m[after] - radius_m) / (ranges_m[after] - before_m))
}
