//! What the unit's instruments make of the truth, and the sentences and JSON that they send.

use leadtime_base::{Frame, Ne, Rng, Time, seeded, wrap_360};
use leadtime_feed::{DpState, Thrust, WeatherReport};
use rand::RngExt;
use serde_json::json;

use super::body::RigidBody;
use super::sea::Sea;
use super::wander::Wander;
use super::{Load, SensorOutput, Sensors};
use crate::nmea::{self, sentence};
use crate::noise::{compass, normal, rounded, scatter};

pub const WEATHER_EVERY_S: u32 = 60;
const WANDER_MEMORY_S: f64 = 120.0;
const GYRO_NOISE_DEG: f64 = 0.1;
const YAW_DEG_PER_M: f64 = 0.8;
/// Motion across the waves, as a share of that along them.
const CROSS_WAVE_SHARE: f64 = 0.4;

#[derive(Clone, Copy, Debug)]
pub struct SensorReading {
    pub offset: Ne,
    pub velocity: Ne,
    pub heading_deg: Option<f64>,
    /// The air's velocity past the unit.
    pub apparent_wind: Option<Ne>,
    pub thrust: Option<Thrust>,
    pub state: Option<DpState>,
    pub set_point: Option<Ne>,
}

#[derive(Clone)]
pub struct Instruments {
    /// Apart from the sea's, so that the choice of sensors does not change the truth.
    random: Rng,
    wander: [Wander; 2],
    silent_for_s: f64,
    /// Lasting errors: factors on wind, waves and thrust, an angle on the wind, a vector on the current.
    wind_gain: f64,
    wave_gain: f64,
    thrust_gain: f64,
    vane_error_deg: f64,
    current_error: Ne,
}

impl Instruments {
    pub fn new(seed: u64) -> Instruments {
        let mut random = seeded(!seed);
        let mut error = |size: f64| size * normal(&mut random);
        Instruments {
            wander: [Wander(error(1.0)), Wander(error(1.0))],
            silent_for_s: 0.0,
            wind_gain: 1.0 + error(0.06),
            wave_gain: 1.0 + error(0.1),
            thrust_gain: 1.0 + error(0.08),
            vane_error_deg: error(4.0),
            current_error: Ne::new(error(0.05), error(0.05)),
            random,
        }
    }

    pub fn read(
        &mut self,
        sensors: &Sensors,
        interval_s: f64,
        (body, sea, thrust, state): (&RigidBody, &Sea, Load, DpState),
    ) -> Option<SensorReading> {
        let random = &mut self.random;
        let [north, east] =
            self.wander.each_mut().map(|error| error.advance(interval_s, WANDER_MEMORY_S, random));
        let happens = |per_hour: f64, random: &mut Rng| {
            random.random::<f64>() < per_hour * interval_s / 3600.0
        };
        self.silent_for_s -= interval_s;
        if happens(sensors.dropouts_per_hour.0, random) {
            self.silent_for_s = random.random_range(2.0..8.0);
        }
        if self.silent_for_s > 0.0 {
            return None;
        }
        // The elevation's standard deviation is a quarter of the significant height.
        let [along, across, yaw] =
            sea.wave_motion.map(|motion| motion * body.hull.liveliness * sea.wave_height_m / 4.0);
        let waves = sea.wave_direction;
        let mut offset = body.offset
            + waves * along
            + Ne::new(-waves.east, waves.north) * (across * CROSS_WAVE_SHARE)
            + sea.swell.map_or(Ne::ZERO, |swell| swell.excursion())
            + Ne::new(north, east) * sensors.wander_m.0
            + scatter(random, sensors.noise_m.0);
        if happens(sensors.wild_fixes_per_hour.0, random) {
            offset += Ne::toward(random.random_range(0.0..360.0), random.random_range(10.0..80.0));
        }
        let heading_deg = body.heading_deg + YAW_DEG_PER_M * yaw + GYRO_NOISE_DEG * normal(random);
        let [surge_n, sway_n, yaw_nm] = thrust.map(|load| (load * self.thrust_gain).round());
        Some(SensorReading {
            offset,
            velocity: body.velocity,
            heading_deg: sensors.heading.then_some(wrap_360(heading_deg)),
            apparent_wind: sensors.weather.then(|| self.misjudged(sea.wind - body.velocity)),
            thrust: sensors.thrust.then_some(Thrust { surge_n, sway_n, yaw_nm }),
            state: sensors.state.then_some(state),
            set_point: None,
        })
    }

    pub fn weather(&self, sea: &Sea) -> WeatherReport {
        let (wind, current) = (self.misjudged(sea.mean_wind), sea.current() + self.current_error);
        WeatherReport {
            wind_mps: Some(wind.length()),
            wind_from_deg: Some((-wind).bearing_deg()),
            current_mps: Some(current.length()),
            current_to_deg: Some(current.bearing_deg()),
            wave_height_m: Some(sea.wave_height_m * self.wave_gain),
            wave_period_s: Some(sea.wave_period_s),
        }
    }

    fn misjudged(&self, wind: Ne) -> Ne {
        wind.turned(self.vane_error_deg) * self.wind_gain
    }
}

impl SensorReading {
    pub(super) fn send(
        &self,
        output: SensorOutput,
        now: Time,
        site: &Frame,
        send: &mut dyn FnMut(&str, &str),
    ) {
        if output != SensorOutput::Dp {
            self.send_nmea(now, site, send);
        }
        if output != SensorOutput::Nmea {
            let mut report = json!({
                "time": now,
                "north_m": hundredths(self.offset.north),
                "east_m": hundredths(self.offset.east),
            });
            if let Some(heading_deg) = self.heading_deg {
                report["heading_deg"] = json!(wrap_360(hundredths(heading_deg)));
            }
            if let Some(thrust) = self.thrust {
                report["thrust_surge_n"] = json!(thrust.surge_n);
                report["thrust_sway_n"] = json!(thrust.sway_n);
                report["thrust_yaw_nm"] = json!(thrust.yaw_nm);
            }
            if let Some(set_point) = self.set_point {
                report["setpoint_north_m"] = json!(hundredths(set_point.north));
                report["setpoint_east_m"] = json!(hundredths(set_point.east));
            }
            if let Some(state) = self.state {
                report["state"] = json!(state);
            }
            send("in/dp", &report.to_string());
        }
    }

    fn send_nmea(&self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str)) {
        let (clock, place) = (nmea::clock(now), nmea::place(site.point(self.offset), 6));
        let gga =
            sentence('$', format_args!("GPGGA,{clock},{place},2,12,0.8,32.0,M,12.0,M,2.0,0001"));
        let rmc = nmea::rmc(now, &place, self.velocity, 'D');
        send("in/nmea/gnss", &format!("{gga}\r\n{rmc}"));
        let Some(heading_deg) = self.heading_deg else { return };
        send("in/nmea/gyro", &nmea::hdt(heading_deg));
        if let Some(wind) = self.apparent_wind {
            let (from_deg, speed) = (compass((-wind).bearing_deg() - heading_deg), wind.length());
            send(
                "in/nmea/wind",
                &sentence('$', format_args!("WIMWV,{from_deg:.1},R,{speed:.1},M,A")),
            );
        }
    }
}

pub fn send_weather(report: &WeatherReport, now: Time, send: &mut dyn FnMut(&str, &str)) {
    let report = json!({
        "time": now,
        "wind_mps": report.wind_mps.map(hundredths),
        "wind_from_deg": report.wind_from_deg.map(compass),
        "current_mps": report.current_mps.map(hundredths),
        "current_to_deg": report.current_to_deg.map(compass),
        "wave_height_m": report.wave_height_m.map(hundredths),
        "wave_period_s": report.wave_period_s.map(hundredths),
    });
    send("in/weather", &report.to_string());
}

fn hundredths(value: f64) -> f64 {
    rounded(value, 2)
}
