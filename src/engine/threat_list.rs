//! The threats that stand.

use leadtime_advice::alert::{Priority, Subject};
use leadtime_base::{Id, Time};
use serde::{Deserialize, Serialize};

/// What is kept of a published threat.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ThreatSummary {
    pub id: Id,
    pub subject: Subject,
    pub urgency: Option<Priority>,
    pub p_limit: Option<f64>,
    pub p_accident: Option<f64>,
    pub deadline: Option<Time>,
    pub time_is_short: bool,
    /// The expected cost of doing nothing.
    pub stake: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ThreatList {
    /// In order of id.
    threats: Vec<ThreatSummary>,
    #[serde(skip)]
    raised: bool,
}

impl ThreatList {
    pub fn summaries(&self) -> &[ThreatSummary] {
        &self.threats
    }

    /// Whether a threat's urgency has risen since the last call.
    pub fn take_raised(&mut self) -> bool {
        std::mem::take(&mut self.raised)
    }

    fn find(&self, id: &Id) -> Result<usize, usize> {
        self.threats.binary_search_by(|summary| summary.id.cmp(id))
    }

    /// Whether it was on the list.
    pub fn remove(&mut self, id: &Id) -> bool {
        self.find(id).map(|index| self.threats.remove(index)).is_ok()
    }

    pub fn post(&mut self, summary: ThreatSummary) {
        let before = match self.find(&summary.id) {
            Ok(index) => std::mem::replace(&mut self.threats[index], summary).urgency,
            Err(index) => {
                self.threats.insert(index, summary);
                None
            }
        };
        self.raised |= summary.urgency > before;
    }
}
