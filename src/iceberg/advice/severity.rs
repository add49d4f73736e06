//! From the energy of an impact to its class and its cost.

use schemars::JsonSchema;
use serde::Serialize;

use crate::settings::{Impact, Severities};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Light,
    Medium,
    Severe,
}

impl Severity {
    /// The class whose energy is nearest, by ratio.
    pub fn of(energy_j: f64, classes: &Severities) -> Severity {
        let below = |a: Impact, b: Impact| energy_j * energy_j < a.energy_j.0 * b.energy_j.0;
        if below(classes.light, classes.medium) {
            Severity::Light
        } else if below(classes.medium, classes.severe) {
            Severity::Medium
        } else {
            Severity::Severe
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Severity::Light => "light",
            Severity::Medium => "medium",
            Severity::Severe => "severe",
        }
    }
}

/// A power law from each class to the next, and flat beyond: steps would make the advice jump.
pub fn cost_factor(energy_j: f64, classes: &Severities) -> f64 {
    let Severities { light, medium, severe } = *classes;
    let (low, high) = if energy_j < medium.energy_j.0 { (light, medium) } else { (medium, severe) };
    let share = libm::log(energy_j / low.energy_j.0) / libm::log(high.energy_j.0 / low.energy_j.0);
    low.cost_factor.0 * libm::pow(high.cost_factor.0 / low.cost_factor.0, share.clamp(0.0, 1.0))
}
