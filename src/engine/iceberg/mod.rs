//! The watch on the iceberg threat.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::watch::{ActionRefusal, Context, Findings, Target, Watch};
use crate::base::{FileError, Id, Time};
use crate::config::{Files, Settings};
use crate::feed::{ActionReport, Sighting};

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct IcebergDetail {}

#[derive(Debug)]
pub struct IcebergModel {}

impl IcebergModel {
    pub fn compile(_: &Settings, _: &mut Files) -> Result<IcebergModel, FileError> {
        Ok(IcebergModel {})
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IcebergWatch {
    dropped: u64,
}

impl IcebergWatch {
    /// `time` is that of the fix, which may be hours old, repeated or out of order.
    pub fn handle_sighting(
        &mut self,
        _: &IcebergModel,
        _time: Time,
        _: &Sighting,
        _: &Context<'_>,
        _: &mut dyn Findings,
    ) {
        self.dropped += 1;
    }

    pub fn targets(&self, _now: Time) -> impl Iterator<Item = Target> {
        std::iter::empty()
    }

    /// Icebergs given up because too many were tracked.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }
}

impl Watch for IcebergWatch {
    type Model = IcebergModel;

    fn handle_tick(&mut self, _: &IcebergModel, _: &Context<'_>, _: &mut dyn Findings) {}

    fn handle_acknowledged(&mut self, _: &Id, _: Time) {}

    fn handle_action(
        &mut self,
        _: &IcebergModel,
        _: &ActionReport,
        _: &Context<'_>,
        _: &mut dyn Findings,
    ) -> Result<(), ActionRefusal> {
        Err(ActionRefusal::UnknownThreat)
    }
}
