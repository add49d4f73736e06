//! An observation as `leadtime decode` prints it. Users' scripts rely on these kinds and fields.

use leadtime_base::LatLon;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::observation::{DpPlace, Observation, RadarPlace, RadarStatus, StationKind};

pub struct Printed {
    observation: Observation,
    is_withheld: bool,
}

impl Printed {
    pub fn new(observation: Observation, is_withheld: bool) -> Printed {
        Printed { observation, is_withheld }
    }

    fn kind(&self) -> &'static str {
        match &self.observation {
            Observation::Ship(_) if self.is_withheld => "transponder",
            Observation::ShipDetails(_) if self.is_withheld => "transponder-details",
            Observation::Heading { .. } if self.is_withheld => "spare-heading",
            Observation::Fix(_) => "fix",
            Observation::Acoustic { .. } => "acoustic-fix",
            Observation::FixAccuracy { .. } => "fix-accuracy",
            Observation::Motion { .. } => "motion",
            Observation::Heading { .. } => "heading",
            Observation::WaterSpeed { .. } => "water-speed",
            Observation::Turn { .. } => "turn",
            Observation::Clock(_) => "clock",
            Observation::Wind(_) => "wind",
            Observation::Weather(_) => "weather",
            Observation::Dp(_) => "dp",
            Observation::Ship(_) => "ship",
            Observation::ShipDetails(_) => "ship-details",
            Observation::Station(station) => match station.kind {
                StationKind::Base => "base-station",
                StationKind::AidToNavigation | StationKind::Structure(_) => "aid-to-navigation",
                StationKind::Aircraft => "aircraft",
            },
            Observation::Radar(_) => "radar",
            Observation::Iceberg(_) => "iceberg",
        }
    }
}

impl Serialize for Printed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        /// `put!(report: a, b)` writes fields under their own names, `put!(a = value)` any value.
        macro_rules! put {
            ($from:ident: $($field:ident),+) => { put!($($field = $from.$field),+) };
            ($($key:ident = $value:expr),+) => {{ $(map.serialize_entry(stringify!($key), &$value)?;)+ }};
            (@ $position:expr) => {{
                let position: Option<LatLon> = $position.into();
                put!(lat = position.map(|at| at.lat), lon = position.map(|at| at.lon))
            }};
        }
        put!(kind = self.kind());
        match self.observation {
            Observation::Fix(fix) => {
                put!(@ fix.position);
                put!(fix: accuracy_m, from_transponder);
            }
            Observation::Acoustic { from_site, accuracy_m } => {
                put!(north_m = from_site.north, east_m = from_site.east, accuracy_m = accuracy_m)
            }
            Observation::FixAccuracy { accuracy_m } => put!(accuracy_m = accuracy_m),
            Observation::Motion { speed_mps, course_deg } => {
                put!(speed_mps = speed_mps, course_deg = course_deg)
            }
            Observation::Heading { heading_deg, magnetic } => {
                put!(heading_deg = heading_deg, magnetic = magnetic)
            }
            Observation::WaterSpeed { speed_mps } => put!(speed_mps = speed_mps),
            Observation::Turn { rate_deg_per_s } => put!(turn_deg_per_s = rate_deg_per_s),
            Observation::Clock(time) => put!(time = time),
            Observation::Wind(wind) => put!(wind: speed_mps, from_deg, reference),
            Observation::Weather(weather) => {
                put!(weather: wind_mps, wind_from_deg, current_mps, current_to_deg, wave_height_m, wave_period_s);
            }
            Observation::Dp(dp) => {
                match dp.place {
                    DpPlace::At(position) => put!(@ position),
                    DpPlace::FromSite(offset) => put!(north_m = offset.north, east_m = offset.east),
                }
                put!(dp: heading_deg, accuracy_m, thrust, state);
            }
            Observation::Ship(ship) => {
                put!(ship: mmsi);
                put!(@ ship.position);
                put!(ship: speed_mps, course_deg, heading_deg, turn_deg_per_s, status, second, precise, class);
            }
            Observation::ShipDetails(details) => {
                put!(details: mmsi, name, call_sign, ship_type, hull)
            }
            Observation::Station(station) => {
                put!(station: mmsi, name);
                put!(@ station.position);
            }
            Observation::Radar(echo) => {
                put!(echo: number, name);
                match echo.place {
                    RadarPlace::At(position) => put!(@ position),
                    RadarPlace::Polar { range_m, bearing_deg, relative } => {
                        put!(
                            range_m = range_m,
                            bearing_deg = bearing_deg,
                            bearing_relative = relative
                        );
                    }
                }
                put!(
                    speed_mps = echo.motion.map(|motion| motion.speed_mps),
                    course_deg = echo.motion.map(|motion| motion.course_deg),
                    course_relative = echo.motion.map(|motion| motion.relative),
                    status = match echo.status {
                        RadarStatus::Acquiring => "acquiring",
                        RadarStatus::Tracking => "tracking",
                        RadarStatus::Lost => "lost",
                    }
                );
            }
            Observation::Iceberg(sighting) => {
                put!(sighting: id);
                put!(@ sighting.position);
                put!(sighting: length_m, size, accuracy_m);
            }
        }
        map.end()
    }
}
