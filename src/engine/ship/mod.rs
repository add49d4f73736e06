//! The watch on the ship threat.

use serde::{Deserialize, Serialize};

use super::watch::{ActionRefusal, Context, Findings, Target, Watch};
use crate::base::{FileError, Id, Time};
use crate::config::{Files, Settings};
use crate::feed::{ActionReport, RadarReport, ShipDetails, ShipReport};

#[derive(Clone, Debug, Default, PartialEq, Serialize, schemars::JsonSchema)]
pub struct ShipDetail {}

pub struct ShipModel {}

impl ShipModel {
    pub fn compile(_: &Settings, _: &mut Files) -> Result<ShipModel, FileError> {
        Ok(ShipModel {})
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ShipWatch {}

impl ShipWatch {
    pub fn handle_report(
        &mut self,
        _: &ShipModel,
        _: Time,
        _: &ShipReport,
        _: &Context<'_>,
        _: &mut dyn Findings,
    ) {
    }

    pub fn handle_details(&mut self, _: Time, _: &ShipDetails) {}

    pub fn handle_radar(
        &mut self,
        _: &ShipModel,
        _: Time,
        _: &RadarReport,
        _: &Context<'_>,
        _: &mut dyn Findings,
    ) {
    }

    /// The echo was declared an iceberg.
    pub fn forget_radar(&mut self, _: u32, _: &mut dyn Findings) {}

    pub fn targets(&self, _: Time) -> impl Iterator<Item = Target> {
        std::iter::empty()
    }

    /// Targets dropped at the stated limit.
    pub fn dropped(&self) -> u64 {
        0
    }
}

impl Watch for ShipWatch {
    type Model = ShipModel;

    fn handle_tick(&mut self, _: &ShipModel, _: &Context<'_>, _: &mut dyn Findings) {}

    fn handle_acknowledged(&mut self, _: &Id, _: Time) {}

    fn handle_action(
        &mut self,
        _: &ShipModel,
        _: &ActionReport,
        _: &Context<'_>,
        _: &mut dyn Findings,
    ) -> Result<(), ActionRefusal> {
        Err(ActionRefusal::UnknownThreat)
    }
}
