//! The rules on a ship, in order.

use leadtime_advice::policy::ladder::{self, Ladder};
use leadtime_advice::policy::{Basis, Level, Proposal, Rule};

pub struct ShipFacts {
    pub(super) ladder: Ladder,
    pub(super) is_worth_a_caution: bool,
    /// The step to take where a duty calls for one. `None` once anything has been reported.
    pub(super) first_step: Option<usize>,
    /// She is about to enter a zone that is forbidden her.
    pub(super) intrudes: bool,
    /// There is a risk of collision, and own ship's decision window is closing.
    pub(super) window_closes: bool,
    /// No warning stands, and none is due yet: own ship stands on, or her watch is not late.
    pub(super) stands_on: bool,
    pub(super) is_her_turn: bool,
}

impl AsRef<Ladder> for ShipFacts {
    fn as_ref(&self) -> &Ladder {
        &self.ladder
    }
}

pub const RULES: [Rule<ShipFacts>; 11] = [
    ladder::action_under_way(),
    ladder::never_tolerated(),
    Rule { basis: Basis::new("keep-in-view", "she may come close"), apply: keep_in_view },
    Rule { basis: Basis::new("safety-zone", "she is about to enter the zone"), apply: safety_zone },
    Rule { basis: Basis::new("ample-time", "there is a risk of collision"), apply: ample_time },
    Rule { basis: Basis::new("her-turn", "her watch still has time to respond"), apply: her_turn },
    Rule { basis: Basis::new("stand-on", "she still has time to give way"), apply: stand_on },
    ladder::last_chance(),
    ladder::in_turn(),
    ladder::too_late(),
    ladder::running_out(),
];

fn keep_in_view(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    proposal.raised_to(Level::Caution, facts.ladder.next).filter(|_| facts.is_worth_a_caution)
}

/// No ship may enter an installation's zone, whether or not she would hit.
fn safety_zone(facts: &ShipFacts, proposal: Proposal) -> Option<Proposal> {
    proposal.raised_to(Level::Act, Some(facts.first_step?)).filter(|_| facts.intrudes)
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

fn not_yet(facts: &ShipFacts, proposal: Proposal) -> Proposal {
    let level = if facts.is_worth_a_caution { Level::Caution } else { Level::Watch };
    if proposal.level >= Level::Act { Proposal::new(level, facts.ladder.next) } else { proposal }
}
