//! An iceberg as it really drifts, and the fixes and weather reports that tell of it.

mod drift;
mod plan;
mod reports;
mod sea;

use serde_json::json;

pub use drift::Drift;
pub use plan::{IcebergPlan, Length, Miss};
pub use reports::{IceReport, reports};

use leadtime_base::{Frame, Time};

use crate::Actor;
use crate::noise::rounded;

pub struct SimulatedIceberg {
    plan: IcebergPlan,
    seed: u64,
    /// The start, and the reports still to send. Made on the first step, which tells the latitude.
    voyage: Option<(Time, std::iter::Peekable<std::vec::IntoIter<IceReport>>)>,
}

impl SimulatedIceberg {
    pub fn new(plan: &IcebergPlan, seed: u64) -> SimulatedIceberg {
        SimulatedIceberg { plan: plan.clone(), seed, voyage: None }
    }
}

impl Actor for SimulatedIceberg {
    fn step(&mut self, now: Time, site: &Frame, send: &mut dyn FnMut(&str, &str)) {
        let (start, unsent) = self.voyage.get_or_insert_with(|| {
            let drift = Drift::new(&self.plan, self.seed, site.origin().lat);
            (now, reports(&self.plan, &drift, self.seed).into_iter().peekable())
        });
        while let Some(report) = unsent.next_if(|report| report.sent_s() <= now.since(*start)) {
            let (topic, payload) = match report {
                IceReport::Fix { at_s, offset, length_m } => {
                    let position = site.point(offset);
                    let payload = json!({
                        "id": self.plan.name, "time": start.plus(at_s),
                        "lat": rounded(position.lat, 6), "lon": rounded(position.lon, 6),
                        "length_m": length_m, "accuracy_m": self.plan.accuracy_m,
                    });
                    ("in/iceberg", payload)
                }
                IceReport::Weather { valid_s, wind, wave_height_m, .. } => {
                    let payload = json!({
                        "time": start.plus(valid_s), "wind_mps": rounded(wind.length(), 1),
                        "wind_from_deg": (-wind).bearing_deg().floor(),
                        "wave_height_m": rounded(wave_height_m, 1),
                    });
                    ("in/weather", payload)
                }
            };
            send(topic, &payload.to_string());
        }
    }
}
