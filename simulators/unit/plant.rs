//! The unit's plant: parts that fail on cue, the thrust that they leave, and the system that reports them.

use std::collections::BTreeMap;

use leadtime_base::Span;
use leadtime_base::number::Probability;
use leadtime_feed::PartState;
use serde::Deserialize;

const TOPIC: &str = "in/plant/pms";
const POLL_EVERY_S: u32 = 10;

/// One of `[[unit.plant]]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PlantChange {
    /// From the start of the scenario.
    pub at: Span,
    pub parts: BTreeMap<String, PartState>,
    /// The share of the full thrust that the unit really has from then on. Left out, it stays.
    pub thrust: Option<Probability>,
}

fn past(changes: &[PlantChange], elapsed_s: f64) -> Vec<&PlantChange> {
    let mut past: Vec<_> =
        changes.iter().filter(|change| change.at.seconds() <= elapsed_s).collect();
    past.sort_by(|a, b| a.at.seconds().total_cmp(&b.at.seconds()));
    past
}

pub(super) fn thrust_share(changes: &[PlantChange], elapsed_s: f64) -> f64 {
    past(changes, elapsed_s)
        .iter()
        .rev()
        .find_map(|change| change.thrust)
        .map_or(1.0, |share| share.0)
}

/// Every part that the plan names, at each change and at each poll.
pub(super) fn report(changes: &[PlantChange], second: u32, send: &mut dyn FnMut(&str, &str)) {
    let is_new = changes.iter().any(|change| change.at.seconds().ceil() == f64::from(second));
    if changes.is_empty() || !(is_new || second.is_multiple_of(POLL_EVERY_S)) {
        return;
    }
    let named = changes.iter().flat_map(|change| change.parts.keys());
    let mut states: BTreeMap<&String, PartState> =
        named.map(|part| (part, PartState::Ok)).collect();
    for change in past(changes, second.into()) {
        states.extend(change.parts.iter().map(|(part, state)| (part, *state)));
    }
    send(TOPIC, &serde_json::json!(states).to_string());
}
