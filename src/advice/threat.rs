//! The assessment of one threat at one instant.

use leadtime_base::{Id, Name, Quality, Time};
use schemars::JsonSchema;
use serde::Serialize;

use crate::alert::{Priority, Subject};
use crate::forecast::{ForecastTrack, Quantiles};
use crate::{Advice, Stance};

const SHORT_TIME_S: f64 = 300.0;

#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Threat<D> {
    /// `position`, `ship-<nine-digit MMSI>`, `radar-<number>` or `iceberg-<id>`.
    pub id: Id,
    pub name: Name,
    /// Every duration counts from here.
    pub time: Time,
    pub quality: Quality,
    /// When its position was last observed.
    pub fix_time: Option<Time>,
    pub lat: Option<f64>,
    pub lon: Option<f64>,
    /// From own unit; for `position`, the offset from the site.
    pub range_m: Option<f64>,
    pub bearing_deg: Option<f64>,
    /// Distance at closest approach.
    pub cpa_m: Option<f64>,
    pub tcpa_s: Option<f64>,
    /// The chance of reaching the zone, or the red circle, within the horizon if we do nothing.
    pub p_limit: Option<f64>,
    /// The chance of the collision or damage itself.
    pub p_accident: Option<f64>,
    /// The time until that limit, given that it is reached.
    pub time_available_s: Option<Quantiles>,
    pub forecast: ForecastTrack,
    pub advice: Advice,
    /// The priority that the advice calls for, after persistence and hysteresis. `null` raises no alert.
    pub urgency: Option<Priority>,
    #[serde(flatten)]
    pub detail: D,
}

/// What one kind of threat publishes besides the fields that all have.
pub trait ThreatDetail {
    fn subject(&self) -> Subject;

    /// Of its alert: at most 16 characters.
    fn title(&self, urgency: Priority, quality: Quality) -> &'static str;
}

impl<D> Threat<D> {
    /// Whether only minutes are left to act: to the deadline or, once that has passed, to the limit.
    pub fn time_is_short(&self) -> bool {
        let to_deadline_s = self.advice.decide_in_s.filter(|left_s| *left_s > 0.0);
        let left_s = to_deadline_s.or(self.time_available_s.map(|time| time.p05));
        self.advice.stance != Stance::Wait && left_s.is_none_or(|left_s| left_s <= SHORT_TIME_S)
    }

    pub fn map_detail<E>(self, change: impl FnOnce(D) -> E) -> Threat<E> {
        Threat {
            id: self.id,
            name: self.name,
            time: self.time,
            quality: self.quality,
            fix_time: self.fix_time,
            lat: self.lat,
            lon: self.lon,
            range_m: self.range_m,
            bearing_deg: self.bearing_deg,
            cpa_m: self.cpa_m,
            tcpa_s: self.tcpa_s,
            p_limit: self.p_limit,
            p_accident: self.p_accident,
            time_available_s: self.time_available_s,
            forecast: self.forecast,
            advice: self.advice,
            urgency: self.urgency,
            detail: change(self.detail),
        }
    }

    /// A threat of which nothing is known yet.
    pub fn unknown(id: Id, name: Name, time: Time, detail: D) -> Threat<D> {
        Threat {
            id,
            name,
            time,
            quality: Quality::Unknown,
            fix_time: None,
            lat: None,
            lon: None,
            range_m: None,
            bearing_deg: None,
            cpa_m: None,
            tcpa_s: None,
            p_limit: None,
            p_accident: None,
            time_available_s: None,
            forecast: ForecastTrack::new(),
            advice: Advice::default(),
            urgency: None,
            detail,
        }
    }
}
