//! Common-cause groups. Each set of `k` members gets an event that fails just those, with probability
//! `share(k) x Q`, where `Q` is one member's total probability of failure (NUREG/CR-5485).

use leadtime_base::FileError;

use super::model::{Connective, Definition, ItemKind, TreeModel};
use crate::hybrid::Chance;

/// Every set of members is an event, except under the beta factor.
const MOST_MEMBERS: usize = 12;
const SUM_TOLERANCE: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CommonCauseModel {
    /// One factor: the share of failures that take every member.
    Beta,
    /// Multiple Greek letters, from level 2: given that `k - 1` fail together, the chance that more do.
    Mgl,
    /// From level 1: the share of failure events that take `k` members.
    Alpha,
    /// From level 1: the share of `Q` for each set of `k`.
    Phi,
}

impl CommonCauseModel {
    /// The number of members that the first factor is about.
    pub fn first_level(self, members: usize) -> usize {
        match self {
            CommonCauseModel::Beta => members,
            CommonCauseModel::Mgl => 2,
            CommonCauseModel::Alpha | CommonCauseModel::Phi => 1,
        }
    }
}

pub(super) struct CommonCauseGroup {
    /// Stands for the group in errors.
    pub item: usize,
    pub members: Vec<usize>,
    pub total: Chance,
    pub scheme: CommonCauseModel,
    pub factors: Vec<f64>,
}

impl CommonCauseGroup {
    /// Turns each member into the OR of the events that fail it.
    pub fn expand(self, model: &mut TreeModel) -> Result<(), FileError> {
        self.check().map_err(|why| model.fault(self.item, why))?;
        let count = self.members.len();
        let sets: Vec<Vec<usize>> = match self.scheme {
            CommonCauseModel::Beta => {
                (0..count).map(|at| vec![at]).chain([(0..count).collect()]).collect()
            }
            _ => (1..1usize << count)
                .map(|bits| (0..count).filter(|at| bits >> at & 1 == 1).collect())
                .collect(),
        };
        let mut causes = vec![Vec::new(); count];
        for set in sets {
            let Some(share) = self.share(set.len()) else { continue };
            let names: Vec<&str> =
                set.iter().map(|at| &*model.items[self.members[*at]].name).collect();
            let (name, place) = (format!("[{}]", names.join(" ")), model.items[self.item].place);
            let event =
                model.add(name, place, ItemKind::Event, Definition::Event(self.total.times(share)));
            set.iter().for_each(|at| causes[*at].push(event));
        }
        let mut members = self.members.iter().zip(causes);
        members.try_for_each(|(member, causes)| model.define_gate(*member, Connective::Or, causes))
    }

    fn check(&self) -> Result<(), String> {
        let (count, factors) = (self.members.len(), self.factors.len());
        let sum: f64 = self.factors.iter().sum();
        if count < 2 {
            return Err("needs at least two members".into());
        }
        let most = count + 1 - self.scheme.first_level(count);
        Err(match self.scheme {
            scheme if scheme != CommonCauseModel::Beta && count > MOST_MEMBERS => {
                format!("has {count} members; above {MOST_MEMBERS}, use the beta factor")
            }
            _ if !(1..=most).contains(&factors) => {
                format!("has {factors} factors; with {count} members its model takes 1 to {most}")
            }
            CommonCauseModel::Phi if (sum - 1.0).abs() > SUM_TOLERANCE => {
                format!("has factors that sum to {sum}; make them sum to 1")
            }
            CommonCauseModel::Alpha if sum == 0.0 => {
                "has only factors of 0; make them sum to 1".into()
            }
            _ => return Ok(()),
        })
    }

    /// `None` where the factors stop short of this many members.
    fn share(&self, failing: usize) -> Option<f64> {
        let factors = &self.factors;
        // The sets of this size that hold a given member.
        let sets = || {
            let others = self.members.len() - 1;
            (0..failing - 1).map(|at| (others - at) as f64 / (at + 1) as f64).product::<f64>()
        };
        Some(match self.scheme {
            CommonCauseModel::Beta if failing == 1 => 1.0 - factors[0],
            CommonCauseModel::Beta => factors[0],
            CommonCauseModel::Mgl => {
                let spreads: f64 = factors.get(..failing - 1)?.iter().product();
                spreads * (1.0 - factors.get(failing - 1).unwrap_or(&0.0)) / sets()
            }
            CommonCauseModel::Alpha => {
                let mean: f64 =
                    factors.iter().zip(1..).map(|(alpha, k)| alpha * f64::from(k)).sum();
                failing as f64 * factors.get(failing - 1)? / mean / sets()
            }
            CommonCauseModel::Phi => *factors.get(failing - 1)?,
        })
    }
}
