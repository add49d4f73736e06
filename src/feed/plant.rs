//! Reports on the parts of the plant.

use arrayvec::ArrayVec;
use leadtime_base::{Name, Sentence};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::command::RequestId;

const MOST_PARTS: usize = 256;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum PartState {
    Ok,
    /// It works, and is likelier to fail.
    Degraded,
    Failed,
}

impl PartState {
    pub const ALL: [PartState; 3] = [PartState::Ok, PartState::Degraded, PartState::Failed];

    pub fn name(self) -> &'static str {
        match self {
            PartState::Ok => "ok",
            PartState::Degraded => "degraded",
            PartState::Failed => "failed",
        }
    }
}

/// One message on `in/plant`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlantReport {
    pub source: Name,
    /// Each part with its state, or `None` if that is unknown.
    pub parts: ArrayVec<(Name, Option<PartState>), MOST_PARTS>,
    /// With a name it is a person's report, and without one a sensor's.
    pub by: Option<Name>,
    pub request_id: Option<RequestId>,
    /// The first thing in it that could not be read, and the mend.
    pub flaw: Option<Sentence>,
}
