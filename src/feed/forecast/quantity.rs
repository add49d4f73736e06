//! The six quantities of a forecast, by the names and in the units that providers use.

use leadtime_base::units::{HOUR_S, KNOT_MPS, STATUTE_MILE_M};

use super::step::Unreadable;
use crate::observation::WeatherReport;
use crate::reject::Cause;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    WindSpeed,
    WindFrom,
    CurrentSpeed,
    CurrentTo,
    WaveHeight,
    WavePeriod,
}

/// Each unit's spellings, and its size in SI.
type Units = &'static [(&'static [&'static str], f64)];

const SPEEDS: Units = &[
    (&["mps", "ms", "ms1"], 1.0),
    (&["kn", "kt", "kts", "knot", "knots"], KNOT_MPS),
    (&["kmh", "kph", "kmph"], 1000.0 / HOUR_S),
    (&["mph"], STATUTE_MILE_M / HOUR_S),
    (&["cms"], 0.01),
];
const DIRECTIONS: Units = &[(&["", "deg", "degrees", "degt", "t", "true"], 1.0)];
const HEIGHTS: Units =
    &[(&["m", "meter", "meters", "metre", "metres"], 1.0), (&["ft", "feet"], 0.3048)];
const PERIODS: Units = &[(&["", "s", "sec", "seconds"], 1.0)];

/// Only letters and digits tell names and units apart.
pub fn plain(text: &str) -> String {
    text.chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|letter| letter.to_ascii_lowercase())
        .collect()
}

impl Quantity {
    pub const ALL: [Quantity; 6] = [
        Quantity::WindSpeed,
        Quantity::WindFrom,
        Quantity::CurrentSpeed,
        Quantity::CurrentTo,
        Quantity::WaveHeight,
        Quantity::WavePeriod,
    ];

    /// Each speed with its direction.
    pub const VECTORS: [(Quantity, Quantity); 2] =
        [(Quantity::WindSpeed, Quantity::WindFrom), (Quantity::CurrentSpeed, Quantity::CurrentTo)];

    /// As `in/weather` calls it.
    pub fn field(self) -> &'static str {
        match self {
            Quantity::WindSpeed => "wind_mps",
            Quantity::WindFrom => "wind_from_deg",
            Quantity::CurrentSpeed => "current_mps",
            Quantity::CurrentTo => "current_to_deg",
            Quantity::WaveHeight => "wave_height_m",
            Quantity::WavePeriod => "wave_period_s",
        }
    }

    /// Plain names. Where a forecast has several, the first here is used.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Quantity::WindSpeed => &["windspeed10m", "windspeed", "wind", "ws"],
            Quantity::WindFrom => &[
                "winddirection10m",
                "windfromdirection",
                "windfrom",
                "winddirection",
                "winddir",
                "wd",
            ],
            Quantity::CurrentSpeed => {
                &["oceancurrentvelocity", "seawaterspeed", "currentspeed", "current"]
            }
            Quantity::CurrentTo => &[
                "oceancurrentdirection",
                "seawatertodirection",
                "currentto",
                "currentdirection",
                "currentdir",
                "currentset",
            ],
            Quantity::WaveHeight => {
                &["seasurfacewaveheight", "significantwaveheight", "waveheight", "waves", "hs"]
            }
            Quantity::WavePeriod => &["wavepeakperiod", "peakperiod", "tp", "waveperiod"],
        }
    }

    /// What one of a plain `unit` is in SI.
    pub fn size_of(self, unit: &str) -> Option<f64> {
        let units = match self {
            Quantity::WindSpeed | Quantity::CurrentSpeed => SPEEDS,
            Quantity::WindFrom | Quantity::CurrentTo => DIRECTIONS,
            Quantity::WaveHeight => HEIGHTS,
            Quantity::WavePeriod => PERIODS,
        };
        units.iter().find(|(spellings, _)| spellings.contains(&unit)).map(|(_, size)| *size)
    }

    /// The one of `keys` that names this quantity.
    pub fn find<'a>(self, keys: impl Iterator<Item = &'a String> + Clone) -> Option<&'a String> {
        self.names().iter().find_map(|name| keys.clone().find(|key| plain(key) == *name))
    }

    /// The size of the unit that a forecast states for `key`.
    pub fn stated_size(self, key: &str, unit: Option<&str>) -> Result<f64, Unreadable> {
        let unit = unit.unwrap_or_default();
        let why = || format!("the unit \"{unit:.20}\" of {key} is not known");
        self.size_of(&plain(unit)).ok_or_else(|| Unreadable::new(Cause::UnknownUnit, why()))
    }

    pub fn of(self, report: &mut WeatherReport) -> &mut Option<f64> {
        match self {
            Quantity::WindSpeed => &mut report.wind_mps,
            Quantity::WindFrom => &mut report.wind_from_deg,
            Quantity::CurrentSpeed => &mut report.current_mps,
            Quantity::CurrentTo => &mut report.current_to_deg,
            Quantity::WaveHeight => &mut report.wave_height_m,
            Quantity::WavePeriod => &mut report.wave_period_s,
        }
    }
}
