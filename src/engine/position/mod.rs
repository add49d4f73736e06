//! The watch on the position threat.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::threat::{Detail, Threat};
use super::watch::{ActionRefusal, Context, Findings, Watch};
use crate::base::{FileError, Id, Name, Time};
use crate::config::{Files, Settings};
use crate::feed::{ActionReport, DpState, Thrust};
use crate::forecast::Quantiles;

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct PositionDetail {
    /// The time to the red circle if all thrust were lost now.
    pub if_power_lost_s: Option<Quantiles>,
}

#[derive(Debug)]
pub struct PositionModel {}

impl PositionModel {
    pub fn compile(_: &Settings, _: &mut Files) -> Result<PositionModel, FileError> {
        Ok(PositionModel {})
    }

    /// Whether the event sequence knows this factor and level; if not, the mend.
    pub fn check_crew(&self, _factor: &str, _level: &str) -> Result<(), String> {
        Ok(())
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PositionWatch {}

impl PositionWatch {
    /// `context.own` is the new fix.
    pub fn handle_fix(&mut self, _: &PositionModel, _: &Context<'_>) {}

    pub fn handle_dp(&mut self, _: Time, _: Option<Thrust>, _: Option<DpState>) {}
}

impl Watch for PositionWatch {
    type Model = PositionModel;

    fn handle_tick(
        &mut self,
        _: &PositionModel,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        let detail = Detail::Position(PositionDetail::default());
        findings.assessed(&Threat::unknown(
            Id::new("position"),
            Name::new("Position"),
            context.now,
            detail,
        ));
    }

    fn handle_acknowledged(&mut self, _: &Id, _: Time) {}

    fn handle_action(
        &mut self,
        _: &PositionModel,
        _: &ActionReport,
        _: &Context<'_>,
        _: &mut dyn Findings,
    ) -> Result<(), ActionRefusal> {
        Err(ActionRefusal::UnknownThreat)
    }
}
