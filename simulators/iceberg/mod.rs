//! An iceberg as it really drifts, and the fixes and weather reports that tell of it.

mod drift;
mod reports;
mod sea;

use serde::Deserialize;
use serde_json::json;

pub use drift::Drift;
pub use reports::{Report, reports};

use super::Actor;
use crate::base::{Frame, Name, Span, Time};
use crate::checked_number;
use crate::config::number::{Metres, Probability, Speed};

checked_number!(Bearing(f64), 0, 360, "a direction from 0 to 360 degrees");
checked_number!(Miss(f64), -1e5, 1e5, "a distance from -100,000 to 100,000 m");
checked_number!(Length(f64), 1, 5000, "a length from 1 to 5,000 m");

/// One `[[iceberg]]` of a scenario. The seed changes the weather and the track, but not the outcome.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Plan {
    pub name: Name,
    /// At the waterline. Observers misjudge it by about a fifth.
    pub length_m: Length,
    /// From the start of the scenario to when it is abreast of the site: at most 240h.
    pub arrives_after: Span,
    /// Its closest approach: 0 hits, and a positive one passes to the right of the site, looking down its course.
    pub miss_m: Miss,
    /// The mean current. Wind, tide and eddies add to it.
    pub current_mps: Speed,
    pub current_to_deg: Bearing,
    /// The mean wind, about which it gusts and veers.
    pub wind_mps: Speed,
    pub wind_from_deg: Bearing,
    /// The peak of the main tidal stream.
    pub tide_mps: Speed,
    /// The root mean square of the eddies.
    pub eddy_mps: Speed,
    /// Fixes from this long before the start are sent at the start: at most 240h.
    pub history: Span,
    /// At least 1s.
    pub fix_every: Span,
    /// One standard deviation of a fix, north and east.
    pub accuracy_m: Metres,
    /// The share of fixes that are lost, in runs.
    pub dropout: Probability,
    /// Whether to send measured and forecast wind and waves.
    pub weather: bool,
}

impl Default for Plan {
    fn default() -> Plan {
        Plan {
            name: Name::new("A17"),
            length_m: Length(90.0),
            arrives_after: Span::from_seconds(18.0 * 3600.0),
            miss_m: Miss(0.0),
            current_mps: Speed(0.25),
            current_to_deg: Bearing(170.0),
            wind_mps: Speed(8.0),
            wind_from_deg: Bearing(315.0),
            tide_mps: Speed(0.1),
            eddy_mps: Speed(0.06),
            history: Span::from_seconds(24.0 * 3600.0),
            fix_every: Span::from_seconds(1800.0),
            accuracy_m: Metres(40.0),
            dropout: Probability(0.05),
            weather: true,
        }
    }
}

pub struct Iceberg {
    plan: Plan,
    seed: u64,
    /// The start, and the reports still to send. Made on the first step, which tells the latitude.
    voyage: Option<(Time, std::iter::Peekable<std::vec::IntoIter<Report>>)>,
}

impl Iceberg {
    pub fn new(plan: &Plan, seed: u64) -> Iceberg {
        Iceberg { plan: plan.clone(), seed, voyage: None }
    }
}

impl Actor for Iceberg {
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str)) {
        let (start, unsent) = self.voyage.get_or_insert_with(|| {
            let drift = Drift::new(&self.plan, self.seed, site.origin().lat);
            (now, reports(&self.plan, &drift, self.seed).into_iter().peekable())
        });
        let rounded = |value: f64, parts: f64| (value * parts).round() / parts;
        while let Some(report) = unsent.next_if(|report| report.sent_s() <= now.since(*start)) {
            let (topic, payload) = match report {
                Report::Fix { at_s, offset, length_m } => {
                    let position = site.point(offset);
                    let payload = json!({
                        "id": self.plan.name, "time": start.plus(at_s),
                        "lat": rounded(position.lat, 1e6), "lon": rounded(position.lon, 1e6),
                        "length_m": length_m, "accuracy_m": self.plan.accuracy_m,
                    });
                    ("in/iceberg", payload)
                }
                Report::Weather { valid_s, wind, wave_height_m, .. } => {
                    let payload = json!({
                        "time": start.plus(valid_s), "wind_mps": rounded(wind.length(), 10.0),
                        "wind_from_deg": (-wind).bearing_deg().floor(),
                        "wave_height_m": rounded(wave_height_m, 10.0),
                    });
                    ("in/weather", payload)
                }
            };
            send(topic, &payload.to_string());
        }
    }
}
