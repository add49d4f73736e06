//! How uncertain a model is, on the scale of Flage and Aven (2009): Table 10 of Basnet and others.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Agreement;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum Uncertainty {
    Low,
    Medium,
    High,
}

/// The analyst's judgement of the uncertainty that comes from each source.
#[derive(Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct WrittenUncertainty {
    /// Low if they are well understood and the models predict well; high if not understood, or the models are poor.
    phenomena: Uncertainty,
    /// Low if they are very reasonable; high if they are strong simplifications.
    assumptions: Uncertainty,
    /// Low if much reliable data is there; high if none is, or it is unreliable.
    data: Uncertainty,
    /// Low if the experts agree broadly; high if they do not. By default it follows from `ratings`.
    agreement: Option<Uncertainty>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct UncertaintyAssessment {
    /// High if any of the four is, and low only if all are.
    pub level: Uncertainty,
    pub phenomena: Uncertainty,
    pub assumptions: Uncertainty,
    pub data: Uncertainty,
    pub agreement: Uncertainty,
}

impl WrittenUncertainty {
    /// `None` if neither it nor any ratings say how far the experts agree.
    pub(super) fn assess(self, rated: Option<Agreement>) -> Option<UncertaintyAssessment> {
        let WrittenUncertainty { phenomena, assumptions, data, agreement } = self;
        let agreement = agreement.or(rated.map(|rated| match rated.level {
            "good" => Uncertainty::Low,
            "poor" => Uncertainty::High,
            _ => Uncertainty::Medium,
        }))?;
        let level = phenomena.max(assumptions).max(data).max(agreement);
        Some(UncertaintyAssessment { level, phenomena, assumptions, data, agreement })
    }
}
