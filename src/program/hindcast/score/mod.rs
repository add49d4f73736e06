//! Running totals of how forecasts turned out. They know nothing of ships or icebergs.

mod blur;
mod chance;
mod detection;
mod track;

use std::collections::BTreeMap;

use serde::Serialize;

pub use blur::{Blur, StraightPass};
pub use chance::{ChanceScore, ChanceSummary, ReliabilityBin};
pub use detection::{DetectionRow, DetectionScore};
pub use track::{BaselineError, TrackRow, TrackScore};

use leadtime_advice::response::{SkillRow, SkillTable};
use leadtime_base::Span;
use leadtime_base::number::Probability;

/// How the forecasts for one kind of threat fared.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Scorecard {
    /// `ship` or `iceberg`.
    #[serde(skip)]
    pub threat: &'static str,
    /// What was scored, in a line.
    pub about: String,
    pub tracks: Vec<TrackRow>,
    pub chance: Option<ChanceSummary>,
    /// The chance from which a forecast counts as a "yes" in `detection`.
    pub yes_from: f64,
    pub detection: Vec<DetectionRow>,
}

impl Scorecard {
    pub fn new(
        threat: &'static str,
        about: impl Into<String>,
        tracks: &TrackScore,
        chances: &ChanceScore,
        detection: &DetectionScore,
    ) -> Scorecard {
        Scorecard {
            threat,
            about: about.into(),
            tracks: tracks.rows(),
            chance: chances.summary(),
            yes_from: detection.yes_from(),
            detection: detection.rows(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tracks.is_empty() && self.chance.is_none() && self.detection.is_empty()
    }

    /// The horizons at which both hits and misses were seen, if there are any.
    fn skill(&self) -> Option<SkillTable> {
        let row = |row: &DetectionRow| {
            Some(SkillRow {
                horizon: Span::from_seconds(row.horizon_s),
                true_positive: Probability(row.true_positive_rate?),
                false_positive: Probability(row.false_positive_rate?),
            })
        };
        let rows: Vec<SkillRow> = self.detection.iter().filter_map(row).collect();
        (!rows.is_empty()).then_some(SkillTable { yes_from: Probability(self.yes_from), rows })
    }
}

/// The text of the file that a response model loads as `skill.measured`; `None` if there is no skill to tell.
pub fn skill_file(cards: &[Scorecard]) -> Option<String> {
    let tables: BTreeMap<_, _> =
        cards.iter().filter_map(|card| Some((card.threat, card.skill()?))).collect();
    let threat = tables.keys().next()?;
    let body = toml::to_string(&tables).expect("tables of numbers and text are valid TOML");
    Some(format!(
        "# Measured by `leadtime hindcast`. A response model loads it with\n\
         # skill.measured = {{ file = \"<this file>\", threat = \"{threat}\" }}\n\n{body}"
    ))
}

/// `None` when there is nothing to divide by.
fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
