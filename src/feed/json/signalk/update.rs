//! One update of a delta: values by path, with their stamp and source.

use leadtime_base::{LatLon, Time, wrap_360};
use serde::Deserialize;
use serde_json::Value;

use crate::reject::Cause;
use crate::sources::Origin;

pub(super) const SPEED: &str = "navigation.speedOverGround";
pub(super) const COURSE: &str = "navigation.courseOverGroundTrue";

#[derive(Deserialize)]
pub(super) struct Update {
    #[serde(rename = "$source", default)]
    source_ref: Value,
    #[serde(default)]
    source: Value,
    timestamp: Option<String>,
    #[serde(default)]
    values: Vec<PathValue>,
}

#[derive(Deserialize)]
pub(super) struct PathValue {
    path: String,
    #[serde(default)]
    value: Value,
}

impl Update {
    /// One path's value, bare or wrapped with its stamp and source.
    pub fn of_path(path: String, mut payload: Value) -> Update {
        let mut take = |key: &str| payload.get_mut(key).map(Value::take);
        let timestamp = take("timestamp").and_then(|stamp| stamp.as_str().map(String::from));
        let source_ref = take("$source").unwrap_or_default();
        let source = take("source").unwrap_or_default();
        let value = take("value").unwrap_or(payload);
        Update { source_ref, source, timestamp, values: vec![PathValue { path, value }] }
    }

    /// Takes over the values of an update of the same instant and source, and says whether it did.
    pub fn absorb(&mut self, later: &mut Update) -> bool {
        let is_same = later.timestamp == self.timestamp && later.origin() == self.origin();
        if is_same {
            self.values.append(&mut later.values);
        }
        is_same
    }

    /// `$source`, or else what a server would make it from the `source` object.
    pub fn origin(&self) -> Origin {
        if let Some(label) = self.source_ref.as_str() {
            return Origin::labelled(label);
        }
        let mut origin = Origin::labelled(self.source["label"].as_str().unwrap_or(""));
        let device = ["canName", "src", "talker"].iter().find_map(|key| self.source[key].as_str());
        if let Some(device) = device {
            origin.label.append(format_args!(".{device}"));
        }
        origin
    }

    pub fn time(&self) -> Result<Option<Time>, Cause> {
        self.timestamp.as_ref().map(|text| text.parse().map_err(|_| Cause::BadTime)).transpose()
    }

    pub fn get(&self, path: &str) -> Option<&Value> {
        self.values.iter().find(|item| item.path == path).map(|item| &item.value)
    }

    pub fn number(&self, path: &str) -> Option<f64> {
        self.get(path)?.as_f64()
    }

    pub fn degrees(&self, path: &str) -> Option<f64> {
        self.number(path).map(f64::to_degrees)
    }

    /// Names come as an object under the empty path.
    pub fn text(&self, path: &str, pointer: &str) -> &str {
        let roots = self.values.iter().filter(|item| item.path.is_empty());
        let mut found = roots.filter_map(|item| item.value.pointer(pointer)).chain(self.get(path));
        found.next().and_then(Value::as_str).unwrap_or("")
    }

    /// Gateways pass on the 360 and 511 degrees that mean unknown, rounded in radians.
    pub fn angle(&self, path: &str) -> Option<f64> {
        self.degrees(path).filter(|angle_deg| (-180.5..359.97).contains(angle_deg)).map(wrap_360)
    }

    /// Whether it holds anything that is measured as it goes, and so should be stamped with this moment.
    pub fn is_measured(&self) -> bool {
        let is_measured =
            |path: &str| path.starts_with("navigation.") || path.starts_with("environment.");
        self.values.iter().any(|item| is_measured(&item.path))
    }

    pub fn position(&self) -> Option<Result<LatLon, Cause>> {
        let value = self.get("navigation.position")?;
        let (lat, lon) = value["latitude"].as_f64().zip(value["longitude"].as_f64())?;
        Some(LatLon::checked(lat, lon).ok_or(Cause::OutOfRange))
    }
}
