//! `[unit]` in a scenario: the hull, its weather, its sensors and what goes wrong.

use std::path::PathBuf;

use leadtime_base::particulars::MainParticulars;
use leadtime_base::{Span, checked_number};
use serde::Deserialize;

use super::RecordedMotion;
use super::plant::PlantChange;

checked_number!(Degrees(f64), -360, 360, "an angle from -360 to 360 degrees");
checked_number!(Scale(f64), 0.5, 2, "a scale from 0.5 to 2");
checked_number!(Share(f64), -1, 1, "a share from -1 to 1");
checked_number!(WindSpeed(f64), 0, 50, "a wind speed from 0 to 50 m/s");
checked_number!(CurrentSpeed(f64), 0, 3, "a current from 0 to 3 m/s");
checked_number!(Height(f64), 0, 20, "a length from 0 to 20 m");
checked_number!(Period(f64), 6, 25, "a period from 6 to 25 s");
checked_number!(Place(f64), -1000, 1000, "an offset from -1,000 to 1,000 m");
checked_number!(MoveSpeed(f64), 0.01, 2, "a speed from 0.01 to 2 m/s");
checked_number!(PerHour(f64), 0, 3600, "a rate from 0 to 3,600 an hour");

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UnitPlan {
    pub hull: HullKind,
    /// A file of main particulars, beside the scenario. It takes the place of `hull`.
    pub hull_file: Option<String>,
    /// What that file holds.
    #[serde(skip)]
    pub particulars: Option<MainParticulars>,
    /// Multiplies every length of the hull.
    pub scale: Scale,
    /// Multiplies the DP loop's natural frequency: below 1 the unit holds more loosely.
    pub gain: Scale,
    /// Left out, the bow points into the wind.
    pub heading_deg: Option<Degrees>,
    /// The mean; gusts come on top.
    pub wind_mps: WindSpeed,
    pub wind_rises: Option<WindRise>,
    pub wind_from_deg: Degrees,
    pub current_mps: CurrentSpeed,
    pub current_to_deg: Degrees,
    /// The strength of a rotary tide, added to the current.
    pub tide_mps: CurrentSpeed,
    /// Left out, the sea that the wind raises.
    pub wave_height_m: Option<Height>,
    pub swell: Option<Swell>,
    /// In the order of their times.
    #[serde(rename = "move")]
    pub moves: Vec<Move>,
    /// A log of real station keeping, whose motion is added to every fix.
    pub motion: Option<PathBuf>,
    /// That log, once the program has read it.
    #[serde(skip)]
    pub recorded: Option<RecordedMotion>,
    pub sensors: Sensors,
    pub failure: Option<Failure>,
    pub plant: Vec<PlantChange>,
}

impl Default for UnitPlan {
    fn default() -> UnitPlan {
        UnitPlan {
            hull: HullKind::SemiSubmersible,
            hull_file: None,
            particulars: None,
            scale: Scale(1.0),
            gain: Scale(1.0),
            heading_deg: None,
            wind_mps: WindSpeed(10.0),
            wind_rises: None,
            wind_from_deg: Degrees(270.0),
            current_mps: CurrentSpeed(0.3),
            current_to_deg: Degrees(120.0),
            tide_mps: CurrentSpeed(0.1),
            wave_height_m: None,
            swell: None,
            moves: Vec::new(),
            motion: None,
            recorded: None,
            sensors: Sensors::default(),
            failure: None,
            plant: Vec::new(),
        }
    }
}

impl UnitPlan {
    pub(super) fn heading_deg(&self) -> f64 {
        self.heading_deg.unwrap_or(self.wind_from_deg).0
    }
}

/// Long waves from another storm. They come in groups, which rock the unit and set it off.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Swell {
    pub height_m: Height,
    pub period_s: Period,
    pub from_deg: Degrees,
}

/// The DP operator moves the set point, or turns the unit.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Move {
    pub at: Span,
    /// From the site.
    pub north_m: Place,
    pub east_m: Place,
    /// Left out, the heading stays.
    pub heading_deg: Option<Degrees>,
    #[serde(default = "Move::usual_speed")]
    pub speed_mps: MoveSpeed,
}

impl Move {
    fn usual_speed() -> MoveSpeed {
        MoveSpeed(0.2)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum HullKind {
    Supply,
    SemiSubmersible,
    Drillship,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Sensors {
    pub output: SensorOutput,
    /// Between fixes, in whole seconds.
    pub every: Span,
    pub heading: bool,
    /// MWV with the NMEA output, and `in/weather` once a minute.
    pub weather: bool,
    /// Delivered thrust in `in/dp`.
    pub thrust: bool,
    /// The DP system's own state in `in/dp`.
    pub state: bool,
    /// Its set point in `in/dp`.
    pub setpoint: bool,
    /// One standard deviation of the error that is new in each fix.
    pub noise_m: Height,
    /// One standard deviation of the error that lasts for minutes.
    pub wander_m: Height,
    /// Gaps of 2 to 8 s.
    pub dropouts_per_hour: PerHour,
    /// Single fixes that are tens of metres out.
    pub wild_fixes_per_hour: PerHour,
}

impl Default for Sensors {
    fn default() -> Sensors {
        Sensors {
            output: SensorOutput::Nmea,
            every: Span::from_seconds(1.0),
            heading: true,
            weather: true,
            thrust: false,
            state: false,
            setpoint: false,
            noise_m: Height(0.15),
            wander_m: Height(0.3),
            dropouts_per_hour: PerHour(1.0),
            wild_fixes_per_hour: PerHour(0.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SensorOutput {
    Nmea,
    Dp,
    Both,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Failure {
    pub kind: FailureKind,
    /// From the start of the scenario.
    pub at: Span,
    /// Control comes back after this long. Left out, it never does.
    pub lasts: Option<Span>,
    /// For a drive-off: the shares of full thrust ahead, to starboard and clockwise that are added to
    /// the thrust of that moment.
    #[serde(default = "Failure::usual_thrust")]
    pub thrust: [Share; 3],
}

impl Failure {
    fn usual_thrust() -> [Share; 3] {
        [Share(0.3), Share(0.0), Share(0.0)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FailureKind {
    Blackout,
    DriveOff,
}

/// The mean wind goes evenly from `wind_mps` to this, from the start of the scenario.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WindRise {
    pub to_mps: WindSpeed,
    pub over: Span,
}

impl WindRise {
    pub(super) fn wind_mps(self, plan: &UnitPlan, elapsed_s: f64) -> f64 {
        let share = (elapsed_s / self.over.seconds().max(1.0)).clamp(0.0, 1.0);
        plan.wind_mps.0 + share * (self.to_mps.0 - plan.wind_mps.0)
    }
}
