//! `[plant]`: the model of the generators, thrusters, references and disconnect system.

use leadtime_base::number::Amount;
use leadtime_base::{Conflict, checked_number, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

checked_number!(Newtons(f64), 1e3, 1e9, "a force from 1e3 to 1e9 N");

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PlantSettings {
    /// A plant file, or a fault tree in MEF or TOML. By default the shipped plant of the hull.
    pub model: Option<String>,
    /// The thrust of the sound plant, in newtons, in place of the model's.
    pub full_thrust_n: Option<Newtons>,
    /// Events of the plant's or the disconnection's tree that follow a feed or the weather.
    pub bind: Vec<EventBinding>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EventBinding {
    pub event: String,
    pub to: EventCause,
    /// For a feed: its source.
    pub source: Option<String>,
    /// For the weather: the event holds above this value, and does not at or below it.
    pub above: Option<Amount>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum EventCause {
    /// The part has failed while the source is silent or faulty.
    Feed,
    WindMps,
    CurrentMps,
    WaveHeightM,
}

impl PlantSettings {
    pub fn binding(&self, event: &str) -> Option<&EventBinding> {
        self.bind.iter().find(|binding| binding.event == event)
    }

    pub(super) fn check(&self) -> Result<(), Conflict> {
        for (index, binding) in self.bind.iter().enumerate() {
            let key = format!("plant.bind[{index}]");
            let is_first = self.bind[..index].iter().all(|other| other.event != binding.event);
            require(is_first, &key, format_args!("`{}` is bound twice; keep one", binding.event))?;
            let is_feed = binding.to == EventCause::Feed;
            require(
                binding.source.is_some() == is_feed && binding.above.is_some() != is_feed,
                &key,
                "give `source` with to = \"feed\", and `above` with the weather",
            )?;
        }
        Ok(())
    }
}
