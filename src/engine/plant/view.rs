//! The plant at one instant, as the alerts and `out/plant` tell it.

use leadtime_feed::{DpState, PartState};
use schemars::JsonSchema;
use serde::Serialize;

use super::live::{Assessment, LivePlant};
use super::model::{EDS, LiveModels, PlantModel};

/// A repair that takes less than this share off the risk is not worth naming.
const LEAST_GAIN: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Redundancy {
    /// No fault is known, and no single failure would lose position.
    Whole,
    /// There is a fault, but no single failure would lose position.
    Reduced,
    /// One more failure would lose position, or the DP system says so.
    Lost,
    /// The plant cannot hold position as it is.
    Overwhelmed,
}

#[derive(Clone, Copy)]
pub struct PlantView<'a> {
    pub(super) models: &'a LiveModels,
    pub(super) model: &'a PlantModel,
    pub(super) live: &'a LivePlant,
    pub(super) assessment: &'a Assessment,
}

/// One name that can be reported.
#[derive(Clone, Copy)]
pub(super) struct PartView<'a> {
    pub name: &'a str,
    pub state: Option<PartState>,
    /// Its place among the plant's own parts, unless only another model has it.
    pub index: Option<usize>,
    pub bears_on_position: bool,
    pub bears_on_disconnection: bool,
}

impl PartView<'_> {
    pub fn is_faulty(&self) -> bool {
        self.state > Some(PartState::Ok)
    }
}

impl<'a> PlantView<'a> {
    pub(super) fn of(models: &'a LiveModels, live: &'a LivePlant) -> Option<PlantView<'a>> {
        Some(PlantView {
            models,
            model: models.plant.as_ref()?,
            live,
            assessment: &live.assessment,
        })
    }

    pub(super) fn parts(self) -> impl Iterator<Item = PartView<'a>> + Clone {
        let named = self.models.parts.iter().zip(&self.assessment.states).enumerate();
        named.map(move |(index, (name, state))| {
            let own = self.model.tree.parts.get(index);
            let in_sequence =
                *name == EDS || self.models.sequence_events.iter().any(|(event, _)| event == name);
            PartView {
                name,
                state: *state,
                index: own.map(|_| index),
                bears_on_position: own.is_some_and(|part| part.bears_on_position),
                bears_on_disconnection: in_sequence
                    || own.is_some_and(|part| part.bears_on_disconnection),
            }
        })
    }

    pub(super) fn position_faults(self) -> impl Iterator<Item = PartView<'a>> + Clone {
        self.parts().filter(|part| part.is_faulty() && part.bears_on_position)
    }

    pub(super) fn disconnection_faults(self) -> impl Iterator<Item = PartView<'a>> + Clone {
        let is_in_use = self.model.uses_disconnection;
        self.parts()
            .filter(move |part| is_in_use && part.is_faulty() && part.bears_on_disconnection)
    }

    /// The parts whose failure alone would lose position. Those that leave the least thrust come first.
    pub(super) fn critical(self) -> impl Iterator<Item = &'a str> + Clone {
        let parts = self.model.tree.parts.iter().enumerate();
        let parts = parts.filter(move |(index, _)| self.assessment.is_critical[*index]);
        let parts = parts.map(move |(index, part)| {
            (self.assessment.thrust_after(self.model, index), part.name.as_str())
        });
        let least_n = parts.clone().map(|(thrust_n, _)| thrust_n).fold(f64::INFINITY, f64::min);
        let worst = parts.clone().filter(move |(thrust_n, _)| *thrust_n == least_n);
        worst.chain(parts.filter(move |(thrust_n, _)| *thrust_n > least_n)).map(|(_, name)| name)
    }

    pub(super) fn is_dp_degraded(self) -> bool {
        self.assessment.dp_state == Some(DpState::Degraded)
    }

    pub(super) fn redundancy(self) -> Redundancy {
        if self.assessment.is_overwhelmed {
            Redundancy::Overwhelmed
        } else if self.critical().next().is_some() || self.is_dp_degraded() {
            Redundancy::Lost
        } else if self.position_faults().next().is_some() {
            Redundancy::Reduced
        } else {
            Redundancy::Whole
        }
    }

    /// The share of the risk that this repair alone takes away. The risk is the chance of losing position,
    /// and where a disconnection is in use, of that failing too.
    pub(super) fn repair_gain(self, part: PartView<'_>) -> Option<f64> {
        let answer = &self.assessment.answer;
        let repaired = &answer.parts[part.index.filter(|_| part.is_faulty())?];
        let left = |chance: f64, removed: f64| {
            if chance > 0.0 { (1.0 - removed / chance).clamp(0.0, 1.0) } else { 1.0 }
        };
        let no_disconnection = answer.no_disconnection.filter(|_| self.model.uses_disconnection);
        let loss_left = left(answer.drift_off + answer.drive_off, repaired.loss_removed);
        Some(
            1.0 - loss_left
                * left(no_disconnection.unwrap_or(0.0), repaired.no_disconnection_removed),
        )
    }

    /// The first of equals.
    pub(super) fn best_repair(self) -> Option<(&'a str, f64)> {
        let gains = self.parts().filter_map(|part| Some((part.name, self.repair_gain(part)?)));
        gains
            .filter(|(_, gain)| *gain >= LEAST_GAIN)
            .reduce(|best, next| if next.1 > best.1 + LEAST_GAIN { next } else { best })
    }
}
