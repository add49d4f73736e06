//! The one scale of urgency, and the rules that may overrule the costs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Stance;
use crate::alert::Priority;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Level {
    #[default]
    Ignore,
    /// Waiting pays, but the chance is too slight to trouble anyone with.
    Watch,
    Caution,
    Act,
    /// The time for the last effective action is running out, or has run out.
    Urgent,
}

impl Level {
    pub fn priority(self) -> Option<Priority> {
        match self {
            Level::Ignore | Level::Watch => None,
            Level::Caution => Some(Priority::Caution),
            Level::Act => Some(Priority::Warning),
            Level::Urgent => Some(Priority::Alarm),
        }
    }

    pub fn stance(self) -> Stance {
        match self {
            Level::Ignore => Stance::Ignore,
            Level::Watch | Level::Caution => Stance::Wait,
            Level::Act | Level::Urgent => Stance::Act,
        }
    }
}

/// What decided the advice.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Basis {
    /// What decided: `cost`, or the name of the rule that did.
    #[serde(rename = "basis")]
    pub name: &'static str,
    /// The same as a short phrase.
    pub why: &'static str,
}

impl Basis {
    pub const NO_FORECAST: Basis = Basis::new("no-forecast", "too little is known to advise");

    pub const fn new(name: &'static str, why: &'static str) -> Basis {
        Basis { name, why }
    }

    pub fn cost(stance: Stance) -> Basis {
        match stance {
            Stance::Act => Basis::new("cost", "acting now costs least"),
            Stance::Wait => Basis::new("cost", "a later forecast is worth waiting for"),
            Stance::Ignore => Basis::new("cost", "no action is worth its cost"),
            Stance::Unknown => Basis::NO_FORECAST,
        }
    }
}

impl Default for Basis {
    fn default() -> Basis {
        Basis::NO_FORECAST
    }
}

/// Advice in the making.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Proposal {
    pub level: Level,
    /// Which of the threat's steps to take, or to decide on.
    pub step: Option<usize>,
    /// It cannot wait for the step's own deadline.
    pub at_once: bool,
    pub imminent: bool,
}

impl Proposal {
    pub fn new(level: Level, step: Option<usize>) -> Proposal {
        Proposal { level, step, at_once: false, imminent: false }
    }

    /// `None` if it is at that level already.
    pub fn raised_to(self, level: Level, step: Option<usize>) -> Option<Proposal> {
        (self.level < level).then_some(Proposal::new(level, step))
    }
}

/// A reason that a mariner would give, and what it does to the advice. `F` is the threat's facts.
pub struct Rule<F> {
    pub basis: Basis,
    /// `None` where it does not apply.
    pub apply: fn(&F, Proposal) -> Option<Proposal>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ruling {
    pub proposal: Proposal,
    pub basis: Basis,
}

impl Ruling {
    pub fn by_cost(proposal: Proposal) -> Ruling {
        Ruling { proposal, basis: Basis::cost(proposal.level.stance()) }
    }

    /// Each rule sees what those before it have left.
    #[must_use]
    pub fn under<F>(mut self, rules: &[Rule<F>], facts: &F) -> Ruling {
        for rule in rules {
            if let Some(proposal) = (rule.apply)(facts, self.proposal) {
                self.overrule(rule.basis, proposal);
            }
        }
        self
    }

    /// A rule that changes only the priority has not decided what to do, so it is not the basis.
    pub(super) fn overrule(&mut self, basis: Basis, proposal: Proposal) {
        let gist = |of: Proposal| (of.level.stance(), of.step, of.at_once, of.imminent);
        if gist(proposal) != gist(self.proposal) {
            self.basis = basis;
        }
        self.proposal = proposal;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_basis_is_the_last_rule_that_changed_what_to_do() {
        let rule = |name, apply| Rule::<()> { basis: Basis::new(name, ""), apply };
        let rules = [
            rule("orders", |_, proposal| proposal.raised_to(Level::Act, Some(0))),
            rule("agrees", |_, proposal| Some(proposal)),
            rule("alarms", |_, proposal| Some(Proposal { level: Level::Urgent, ..proposal })),
        ];
        let ruling = Ruling::by_cost(Proposal::default()).under(&rules, &());
        assert_eq!((ruling.basis.name, ruling.proposal.level), ("orders", Level::Urgent));
        let by_cost = Ruling::by_cost(Proposal::new(Level::Act, Some(1)));
        assert_eq!(by_cost.under(&rules, &()).basis.name, "cost");
    }
}
