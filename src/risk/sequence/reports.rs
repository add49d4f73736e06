//! What may be reported of the crew: the factors and the nodes of their network, each with its levels.

use leadtime_base::did_you_mean;

use super::{Sequence, ShapingFactor};
use crate::network::Node;

/// As a level: leave the factor to the network.
pub(super) const UNKNOWN: &str = "unknown";

impl Sequence {
    /// What to offer for reporting, each with its levels: the factors, then their causes in the network.
    pub fn factors(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.reportable().filter(|(name, _)| {
            let mut parents = self.nodes().iter().flat_map(|node| &node.parents);
            self.factor(name).is_some() || parents.any(|parent| self.nodes()[*parent].name == *name)
        })
    }

    fn reportable(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let factors = self.factors.iter().map(|factor| {
            let unknown = factor.node.as_ref().map(|_| UNKNOWN);
            (factor.name.as_str(), factor.level_names().chain(unknown).collect())
        });
        let others = self.nodes().iter().filter(|node| self.factor(&node.name).is_none());
        factors.chain(
            others.map(|node| (&*node.name, node.states.iter().map(String::as_str).collect())),
        )
    }

    /// Whether the model knows a factor, and its level if one is given. The error names the mend.
    pub fn check_crew(&self, factor: &str, level: Option<&str>) -> Result<(), String> {
        let is_known = match (self.node(factor), self.factor(factor)) {
            (Some(node), _) => {
                level.is_none_or(|level| level == UNKNOWN || node.position(level).is_some())
            }
            (None, Some(factor)) => level.is_none_or(|level| factor.level(level).is_some()),
            (None, None) => false,
        };
        if is_known {
            return Ok(());
        }
        Err(match (self.reportable().find(|(name, _)| *name == factor), level) {
            (Some((_, levels)), Some(level)) => {
                format!("`{level}` is not a level of {factor}; {}", did_you_mean(level, levels))
            }
            _ => {
                let mend = did_you_mean(factor, self.factors().map(|(name, _)| name));
                format!("`{factor}` is not a factor; {mend}")
            }
        })
    }

    fn node(&self, name: &str) -> Option<&Node> {
        self.nodes().iter().find(|node| node.name == name)
    }

    fn factor(&self, name: &str) -> Option<&ShapingFactor> {
        self.factors.iter().find(|factor| factor.name == name)
    }
}
