//! The rules on a ship, in order.

use leadtime_advice::policy::ladder::{self, Ladder};
use leadtime_advice::policy::{Basis, Level, Proposal, Rule};

use super::facts::Passing;
use crate::helm::Phase;

pub const DISTRESS: Basis = Basis::new("distress", "a distress beacon is active");

pub struct ShipFacts {
    pub(super) ladder: Ladder,
    pub(super) is_worth_a_caution: bool,
    /// The step to take where a duty calls for one. `None` once anything has been reported.
    pub(super) first_step: Option<usize>,
    pub(super) breaches_orders: bool,
    /// There is a risk of collision, and own ship's decision window is closing.
    pub(super) window_closes: bool,
    /// Nothing has been ordered, and nothing is due yet: own ship stands on, or her watch is not late.
    pub(super) stands_on: bool,
    pub(super) is_her_turn: bool,
    pub(super) passing: Passing,
    /// Of the manoeuvre, if it is made for her.
    pub(super) phase: Option<Phase>,
}

impl AsRef<Ladder> for ShipFacts {
    fn as_ref(&self) -> &Ladder {
        &self.ladder
    }
}

pub const RULES: [Rule<ShipFacts>; 15] = [
    ladder::action_under_way(),
    ladder::never_tolerated(),
    Rule { basis: Basis::new("keep-in-view", "she may come close"), apply: keep_in_view },
    Rule { basis: Basis::new("ample-time", "there is a risk of collision"), apply: ample_time },
    Rule { basis: Basis::new("her-turn", "her watch still has time to respond"), apply: her_turn },
    Rule {
        basis: Basis::new("standing-orders", "she will pass nearer than the standing orders allow"),
        apply: standing_orders,
    },
    Rule { basis: Basis::new("stand-on", "she still has time to give way"), apply: stand_on },
    ladder::last_chance(),
    ladder::in_turn(),
    ladder::too_late(),
    ladder::running_out(),
    Rule {
        basis: Basis::new("passing-clear", "she will pass at a safe distance"),
        apply: passing_clear,
    },
    Rule { basis: Basis::new("lying-still", "she lies still, off our way"), apply: lying_still },
    Rule {
        basis: Basis::new("attending", "she comes close on purpose, and can stop"),
        apply: attending,
    },
    Rule {
        basis: Basis::new("past-and-clear", "the manoeuvre for her is not over"),
        apply: past_and_clear,
    },
];

fn keep_in_view(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    let step = facts.ladder.next.filter(|step| *step == 0 || facts.ladder.steps[*step].pays);
    proposal.raised_to(Level::Caution, step).filter(|_| facts.is_worth_a_caution)
}

/// The master's passing distance holds whether or not she would hit, and so does an installation's zone.
fn standing_orders(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    proposal.raised_to(Level::Act, Some(facts.first_step?)).filter(|_| facts.breaches_orders)
}

/// Rules 8 and 16: action is taken in ample time.
fn ample_time(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    proposal.raised_to(Level::Act, Some(facts.first_step?)).filter(|_| facts.window_closes)
}

/// Otherwise there would be a warning for every ship that heads this way.
fn her_turn(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    facts.is_her_turn.then(|| not_yet(facts, proposal))
}

/// Rule 17(a).
fn stand_on(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    facts.stands_on.then(|| not_yet(facts, proposal))
}

/// No helm order can better a distance that the master is content with.
fn passing_clear(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    let level = if facts.is_worth_a_caution { Level::Caution } else { Level::Watch };
    (facts.passing == Passing::Clear).then(|| at_most(level, proposal))
}

/// Own ship is steered past what can be seen to lie there, and does not stray onto it by chance.
fn lying_still(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    (facts.passing == Passing::Still).then(|| at_most(Level::Watch, proposal))
}

fn attending(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    (facts.passing == Passing::Alongside).then(|| at_most(Level::Watch, proposal))
}

/// Rule 8(d): an order is carried through, and she is watched until she is finally past and clear.
fn past_and_clear(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    match (facts.phase?, facts.first_step) {
        (Phase::Act, Some(step)) => proposal.raised_to(Level::Act, Some(step)),
        _ if facts.passing == Passing::Close => {
            proposal.raised_to(Level::Caution, facts.ladder.next)
        }
        _ => Some(Proposal::new(Level::Caution, None)),
    }
}

fn at_most(level: Level, proposal: Proposal) -> Proposal {
    Proposal::new(proposal.level.min(level), None)
}

fn not_yet(facts: &ShipFacts, proposal: Proposal) -> Proposal {
    let is_of_note = facts.is_worth_a_caution || facts.breaches_orders;
    let level = if is_of_note { Level::Caution } else { Level::Watch };
    if proposal.level >= Level::Act { Proposal::new(level, facts.ladder.next) } else { proposal }
}
