//! The plant: what has been reported of its parts, and what comes of that for the unit.

use leadtime_base::Name;
use leadtime_base::units::DAY_S;
use leadtime_feed::PartState;
use serde::{Deserialize, Serialize};

use crate::stored::StoredPartReport;

pub const YEAR_S: f64 = 365.0 * DAY_S;
/// Past this many sources on one part, the one with the oldest news is forgotten.
const MOST_WITNESSES: usize = 4;

/// What the plant's model makes of all that is known now.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlantCondition {
    /// How often a further failure would start each kind of loss, if all stayed as it is.
    pub drift_offs_per_year: f64,
    pub drive_offs_per_year: f64,
    /// The chance that the plant cannot hold the unit in this weather, with no further failure.
    pub p_overwhelmed: f64,
    /// The chance that a disconnection works if it is started in time. `None` where none is in use.
    pub disconnection_works: Option<f64>,
    /// In any direction. `None` while no thrust is known to be lost.
    pub thrust_left_n: Option<f64>,
}

impl PlantCondition {
    /// For a unit that has no model of its plant. The rates are illustrative.
    pub const USUAL: &PlantCondition = &PlantCondition {
        drift_offs_per_year: 0.28,
        drive_offs_per_year: 0.22,
        p_overwhelmed: 0.0,
        disconnection_works: None,
        thrust_left_n: None,
    };

    /// The chance that a unit that holds starts to lose position within this time.
    pub fn chance_of_loss(&self, within_s: f64) -> f64 {
        let losses = (self.drift_offs_per_year + self.drive_offs_per_year) * within_s / YEAR_S;
        self.p_overwhelmed - (1.0 - self.p_overwhelmed) * libm::expm1(-losses)
    }
}

impl Default for PlantCondition {
    fn default() -> PlantCondition {
        *PlantCondition::USUAL
    }
}

/// Each witness's last word on each part, oldest news first.
///
/// The latest news counts. A sensor that repeats itself brings none, so it does not undo a person's report.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PartReports(Vec<StoredPartReport>);

impl PartReports {
    pub fn store(&self) -> Vec<StoredPartReport> {
        self.0.clone()
    }

    pub fn restore(stored: Vec<StoredPartReport>) -> PartReports {
        PartReports(stored)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The report that counts. `None` while the part's state is unknown.
    pub fn latest(&self, part: &str) -> Option<&StoredPartReport> {
        self.0.iter().rfind(|report| report.part == part && !report.is_lapsed)
    }

    pub fn state(&self, part: &str) -> Option<PartState> {
        self.latest(part).map(|report| report.state)
    }

    /// The fault that a sensor reported before it lost sight of the part, if nobody knows better.
    pub fn unresolved(&self, part: &str) -> Option<PartState> {
        let last = self.0.iter().rfind(|report| report.part == part)?;
        Some(last.state).filter(|state| *state != PartState::Ok && self.latest(part).is_none())
    }

    /// Returns whether it was news.
    pub fn note_sensor(&mut self, source: Name, part: Name, state: Option<PartState>) -> bool {
        let is_own = |report: &StoredPartReport| {
            report.part == part && !report.by_hand && report.source == source
        };
        match (self.0.iter_mut().find(|report| is_own(report)), state) {
            (None, None) => false,
            (Some(own), _) if state.is_none_or(|state| state == own.state) => {
                std::mem::replace(&mut own.is_lapsed, state.is_none()) != state.is_none()
            }
            (_, state) => {
                self.0.retain(|report| !(is_own(report) || report.part == part && report.by_hand));
                state.into_iter().for_each(|state| self.add(source, part, state, false));
                true
            }
        }
    }

    /// `None` withdraws what people have reported, and what sensors no longer know. Returns whether it was news.
    pub fn note_by_hand(&mut self, by: Name, part: Name, state: Option<PartState>) -> bool {
        if self
            .latest(&part)
            .is_some_and(|last| last.by_hand && last.source == by && Some(last.state) == state)
        {
            return false;
        }
        let count = self.0.len();
        let is_replaced =
            |report: &StoredPartReport| report.by_hand || report.is_lapsed && state.is_none();
        self.0.retain(|report| !(report.part == part && is_replaced(report)));
        state.into_iter().for_each(|state| self.add(by, part, state, true));
        state.is_some() || self.0.len() < count
    }

    fn add(&mut self, source: Name, part: Name, state: PartState, by_hand: bool) {
        let is_of_part = |report: &StoredPartReport| report.part == part;
        if self.0.iter().filter(|report| is_of_part(report)).count() >= MOST_WITNESSES
            && let Some(oldest) = self.0.iter().position(is_of_part)
        {
            self.0.remove(oldest);
        }
        self.0.push(StoredPartReport { part, state, source, by_hand, is_lapsed: false });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use PartState::{Degraded, Failed, Ok};

    fn sense(reports: &mut PartReports, source: &str, state: Option<PartState>) -> bool {
        reports.note_sensor(Name::new(source), Name::new("pump"), state)
    }

    fn enter(reports: &mut PartReports, state: Option<PartState>) {
        reports.note_by_hand(Name::new("mate"), Name::new("pump"), state);
    }

    #[test]
    fn a_person_outranks_a_sensor_until_the_sensor_has_news() {
        let reports = &mut PartReports::default();
        assert!(sense(reports, "pms", Some(Ok)));
        enter(reports, Some(Degraded));
        assert!(!sense(reports, "pms", Some(Ok)));
        sense(reports, "pms", None);
        sense(reports, "pms", Some(Ok));
        assert_eq!(reports.state("pump"), Some(Degraded), "a link that comes back brings no news");
        assert!(sense(reports, "pms", Some(Failed)));
        assert_eq!(reports.state("pump"), Some(Failed));
        enter(reports, Some(Ok));
        enter(reports, None);
        assert_eq!(reports.state("pump"), Some(Failed));
    }

    #[test]
    fn two_sensors_that_disagree_do_not_take_turns() {
        let reports = &mut PartReports::default();
        sense(reports, "pms", Some(Ok));
        sense(reports, "ias", Some(Failed));
        assert!(!sense(reports, "pms", Some(Ok)) && !sense(reports, "ias", Some(Failed)));
        assert_eq!(reports.state("pump"), Some(Failed));
    }

    #[test]
    fn a_fault_that_goes_out_of_sight_is_unresolved_until_somebody_knows() {
        let reports = &mut PartReports::default();
        sense(reports, "pms", Some(Failed));
        assert!(sense(reports, "pms", None) && !sense(reports, "pms", None));
        assert_eq!((reports.state("pump"), reports.unresolved("pump")), (None, Some(Failed)));
        enter(reports, None);
        assert_eq!(reports.unresolved("pump"), None);
    }
}
