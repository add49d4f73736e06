//! `[network.<name>]`: a Bayesian network or influence diagram that runs live.

use std::collections::BTreeMap;

use leadtime_advice::alert::Priority;
use leadtime_base::number::{Amount, Probability};
use leadtime_base::topic::{TOPIC_LEVEL_MEND, is_topic_level};
use leadtime_base::{Conflict, Span, require};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NetworkSettings {
    /// A shipped model's name, or a file in TOML, XDSL, NET or BIF.
    pub model: String,
    /// Evidence from `in/evidence` is withdrawn after this long. Without it, it stays.
    pub evidence_lasts: Option<Span>,
    /// Nodes that follow what the daemon knows. Evidence entered by hand outranks them.
    #[serde(default)]
    pub bind: Vec<BindSettings>,
    #[serde(default)]
    pub alert: Vec<ThresholdSettings>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BindSettings {
    pub node: String,
    pub to: Known,
    /// For a band, from the lowest up. For a feed, healthy and then not. For a part: ok, degraded if the node
    /// tells that apart, and failed. For the DP system: normal, degraded, blackout and drive-off. For a threat, the one state that it sets.
    #[serde(default)]
    pub states: Vec<String>,
    /// Where each band ends and the next begins, rising: one fewer than `states`.
    #[serde(default)]
    pub limits: Vec<Amount>,
    /// The feed's source.
    pub source: Option<String>,
    /// The part of the plant, if the node has another name.
    pub part: Option<String>,
}

/// What a node can follow. While it is unknown, the node has no evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Known {
    WindMps,
    CurrentMps,
    WaveHeightM,
    /// Whether a source is delivering and has no fault.
    Feed,
    /// The level that `in/crew` gave for the factor of the node's name.
    Crew,
    /// The state of a part, as `in/plant` gave it.
    Plant,
    /// What the DP system says of itself on `in/dp`.
    DpState,
    /// The chance that a threat of this kind ends in an accident. It takes the place of the state's prior.
    ShipAccident,
    IcebergAccident,
    PositionAccident,
    /// Likewise, the chance that one reaches its zone or the red circle.
    ShipLimit,
    IcebergLimit,
    PositionLimit,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ThresholdSettings {
    pub node: String,
    pub state: String,
    /// The alert is raised above this probability, and ends below nine tenths of it.
    pub above: Probability,
    #[serde(default = "usual_priority")]
    pub priority: Priority,
}

fn usual_priority() -> Priority {
    Priority::Warning
}

pub(super) fn check(networks: &BTreeMap<String, NetworkSettings>) -> Result<(), Conflict> {
    for (name, network) in networks {
        require(
            is_topic_level(name),
            &format!("network.{name}"),
            format_args!("the name {TOPIC_LEVEL_MEND}"),
        )?;
        for (index, bind) in network.bind.iter().enumerate() {
            let key = format!("network.{name}.bind[{index}]");
            let first = network.bind.iter().position(|other| other.node == bind.node);
            require(
                first == Some(index),
                &key,
                format_args!("`{}` is bound twice; keep one", bind.node),
            )?;
            bind.check(&key)?;
        }
    }
    Ok(())
}

impl BindSettings {
    fn check(&self, key: &str) -> Result<(), Conflict> {
        let banded = matches!(self.to, Known::WindMps | Known::CurrentMps | Known::WaveHeightM);
        let (states, mend) = match self.to {
            _ if banded => (
                self.limits.len().max(1) + 1,
                "give `limits`, and one more of `states` than of them",
            ),
            Known::Feed => (2, "give two `states`: for a healthy feed, and for a faulty one"),
            Known::Crew => (0, "give no `states`: the crew's levels name them"),
            Known::Plant => (
                self.states.len().clamp(2, 3),
                "give `states` for ok and failed, or for ok, degraded and failed",
            ),
            Known::DpState => {
                (4, "give four `states`: for normal, degraded, blackout and drive-off")
            }
            _ => (1, "give one of `states`: the one whose probability the threat sets"),
        };
        require(self.states.len() == states && self.limits.is_empty() != banded, key, mend)?;
        require(
            self.part.is_none() || self.to == Known::Plant,
            key,
            "`part` goes only with to = \"plant\"",
        )?;
        require(self.limits.is_sorted_by(|low, high| low < high), key, "`limits` must rise")?;
        require(
            self.source.is_some() == (self.to == Known::Feed),
            key,
            "`source` goes with to = \"feed\", and only with it",
        )
    }
}
