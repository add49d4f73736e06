//! What a feed can tell us, in SI units and degrees true. Every number has passed its range check.

use leadtime_base::{LatLon, Name, Ne, Time};
use serde::{Deserialize, Serialize};

use crate::limits::{self, direction, within};
use crate::reject::Cause;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Observation {
    /// Own position.
    Fix(Fix),
    /// Own position by a transponder on the seabed.
    Acoustic {
        from_site: Ne,
        accuracy_m: Option<f64>,
    },
    /// One standard deviation of this source's fixes, from GST.
    FixAccuracy {
        accuracy_m: f64,
    },
    /// Own speed and course over the ground.
    Motion {
        speed_mps: f64,
        course_deg: Option<f64>,
    },
    /// Own heading. `magnetic` is set when no variation was known to make it true.
    Heading {
        heading_deg: f64,
        magnetic: bool,
    },
    /// Own speed through the water, from a log. Negative astern.
    WaterSpeed {
        speed_mps: f64,
    },
    /// Own rate of turn, positive to starboard.
    Turn {
        rate_deg_per_s: f64,
    },
    /// What a receiver believes the time is.
    Clock(Time),
    Wind(Wind),
    Weather(WeatherReport),
    Dp(DpReport),
    Ship(ShipReport),
    ShipDetails(ShipDetails),
    /// A transmitter that is no ship.
    Station(Station),
    Radar(RadarReport),
    Iceberg(Sighting),
}

impl Observation {
    /// Whether it tells of a target, or of the DP system. The rest is of own sensors and the weather.
    pub fn concerns_watches(&self) -> bool {
        use Observation::*;
        matches!(self, Ship(_) | ShipDetails(_) | Radar(_) | Iceberg(_) | Dp(_))
            || matches!(self, Station(station) if matches!(station.kind, StationKind::Structure(_)))
    }

    /// From the standard deviations along two axes at right angles.
    pub(super) fn fix_accuracy(one_m: f64, other_m: f64) -> Result<Observation, Cause> {
        let one_m = within(one_m, limits::ACCURACY_M)?;
        let other_m = within(other_m, limits::ACCURACY_M)?;
        match ((one_m * one_m + other_m * other_m) / 2.0).sqrt() {
            0.0 => Err(Cause::NoData),
            accuracy_m => Ok(Observation::FixAccuracy { accuracy_m }),
        }
    }

    pub(super) fn wind(
        speed_mps: f64,
        from_deg: f64,
        reference: WindReference,
    ) -> Result<Observation, Cause> {
        let speed_mps = within(speed_mps, limits::WIND_MPS)?;
        Ok(Observation::Wind(Wind { speed_mps, from_deg: direction(from_deg)?, reference }))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fix {
    pub position: LatLon,
    /// One standard deviation, from the fix's kind and dilution; `None` if the sentence gives neither.
    pub accuracy_m: Option<f64>,
    /// Seconds into the UTC day by the receiver: tells a repeat of one fix from a new one.
    pub time_of_day_s: Option<f64>,
    /// From own AIS transponder (VDO): coarser and older than the receiver's own output.
    pub from_transponder: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wind {
    pub speed_mps: f64,
    pub from_deg: f64,
    pub reference: WindReference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum WindReference {
    /// As the anemometer feels it: from the bow, with own motion in it.
    Apparent,
    /// From the bow, with own motion taken out.
    Bow,
    North,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WeatherReport {
    pub wind_mps: Option<f64>,
    pub wind_from_deg: Option<f64>,
    pub current_mps: Option<f64>,
    pub current_to_deg: Option<f64>,
    pub wave_height_m: Option<f64>,
    pub wave_period_s: Option<f64>,
}

impl WeatherReport {
    /// Refuses an impossible value, and brings the directions into 0 to 360 degrees.
    pub(crate) fn checked(self) -> Result<WeatherReport, Cause> {
        Ok(WeatherReport {
            wind_mps: limits::if_given(self.wind_mps, limits::WIND_MPS)?,
            wind_from_deg: self.wind_from_deg.map(limits::direction).transpose()?,
            current_mps: limits::if_given(self.current_mps, limits::CURRENT_MPS)?,
            current_to_deg: self.current_to_deg.map(limits::direction).transpose()?,
            wave_height_m: limits::if_given(self.wave_height_m, limits::WAVE_HEIGHT_M)?,
            wave_period_s: limits::if_given(self.wave_period_s, limits::WAVE_PERIOD_S)?,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DpReport {
    pub place: DpPlace,
    pub heading_deg: Option<f64>,
    pub accuracy_m: Option<f64>,
    pub thrust: Option<Thrust>,
    pub state: Option<DpState>,
    /// Where the DP system means the unit to be now, from the site.
    pub set_point: Option<Ne>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DpPlace {
    At(LatLon),
    FromSite(Ne),
}

/// What the thrusters deliver: `thrust_surge_n`, `thrust_sway_n` (to starboard), `thrust_yaw_nm` (clockwise).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Thrust {
    pub surge_n: f64,
    pub sway_n: f64,
    pub yaw_nm: f64,
}

/// What the DP system says of itself, in `state`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum DpState {
    Normal,
    /// Redundancy is lost, but position is held.
    Degraded,
    Blackout,
    DriveOff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AisClass {
    A,
    B,
    /// Type 27, whose position is good to a tenth of a minute of arc.
    LongRange,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShipReport {
    /// The receiver or feed that heard it.
    pub source: Name,
    pub mmsi: u32,
    pub class: AisClass,
    /// `None` for 91 / 181, "not available".
    pub position: Option<LatLon>,
    pub speed_mps: Option<f64>,
    pub course_deg: Option<f64>,
    pub heading_deg: Option<f64>,
    pub turn_deg_per_s: Option<f64>,
    /// The navigational status of ITU-R M.1371: 1 at anchor, 5 moored, and so on.
    pub status: Option<u8>,
    /// The UTC second in which the position was taken.
    pub second: Option<u8>,
    /// Better than 10 m.
    pub precise: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ShipDetails {
    pub mmsi: u32,
    pub name: Option<Name>,
    pub call_sign: Option<Name>,
    /// The ship and cargo type of ITU-R M.1371: 30 fishing, 36 sailing, 70 cargo, and so on.
    pub ship_type: Option<u8>,
    pub hull: Option<HullSize>,
}

/// Metres from the antenna to each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HullSize {
    pub to_bow_m: f64,
    pub to_stern_m: f64,
    pub to_port_m: f64,
    pub to_starboard_m: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Station {
    pub mmsi: u32,
    pub kind: StationKind,
    pub position: Option<LatLon>,
    pub name: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StationKind {
    Base,
    AidToNavigation,
    /// An aid to navigation that is a platform or a wind turbine. Its bow is to the north.
    Structure(Option<HullSize>),
    Aircraft,
}

/// A tracked radar target as TTM or TLL gives it. Own position, heading and motion make it absolute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RadarReport {
    /// The radar. Each numbers its own targets.
    pub source: Name,
    pub number: u32,
    pub name: Option<Name>,
    pub place: RadarPlace,
    pub motion: Option<RadarMotion>,
    pub status: RadarStatus,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RadarPlace {
    At(LatLon),
    /// `relative`: the bearing counts from the bow.
    Polar {
        range_m: f64,
        bearing_deg: f64,
        relative: bool,
    },
}

/// `relative`: the target's motion less our own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RadarMotion {
    pub speed_mps: f64,
    pub course_deg: f64,
    pub relative: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RadarStatus {
    Acquiring,
    Tracking,
    Lost,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sighting {
    pub id: Name,
    pub position: LatLon,
    pub length_m: Option<f64>,
    pub size: Option<IcebergSize>,
    pub accuracy_m: Option<f64>,
}

/// The International Ice Patrol's classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum IcebergSize {
    Growler,
    BergyBit,
    Small,
    Medium,
    Large,
    VeryLarge,
}
