//! Reports on the crew's state, and levels that contradict each other.

use leadtime_advice::alert::{Condition, Priority, Subject};
use leadtime_base::{Id, Sentence, Word};

use crate::event::Output;
use crate::network::wiring;
use crate::setup::Setup;
use crate::state::State;

const CONFLICT_ID: &str = "crew-conflict";

/// All of the factors are taken, or none.
pub(crate) fn report(
    setup: &Setup,
    state: &mut State,
    factors: &[(Word, Option<Word>)],
    out: &mut dyn Output,
) -> Result<(), Sentence> {
    let (model, mut crew) = (&setup.threats.position, state.crew.clone());
    for (factor, level) in factors {
        if let Some(level) = level {
            model.check_crew(factor, level).map_err(|mend| Sentence::new(&mend))?;
        }
        if !crew.set(*factor, *level) {
            return Err(Sentence::new("too many factors are set: withdraw one"));
        }
    }
    // Withdrawing is the way out of a conflict, and may take several steps.
    if factors.iter().any(|(_, level)| level.is_some()) {
        let (_, outcome) =
            state.watches.position.weigh_evidence(model, &crew, &state.plant.evidence);
        outcome.map_err(Sentence::of)?;
    }
    state.crew = crew;
    wiring::run_networks(setup, state, true, out);
    Ok(())
}

/// Levels that were accepted can come into conflict, as when a reload changes the model.
pub(crate) fn check(setup: &Setup, state: &mut State, out: &mut dyn Output) {
    let in_conflict = state.surroundings.place.watched_site(&setup.settings.site).is_some()
        && state
            .watches
            .position
            .weigh_evidence(&setup.threats.position, &state.crew, &state.plant.evidence)
            .1
            .is_err();
    let mut notifier = state.notifier(out);
    if in_conflict {
        let text = "The levels reported for the crew cannot all hold, so the advice on position ignores them and may be too hopeful. Withdraw one.";
        let id = Id::new(CONFLICT_ID);
        notifier.hold(&Condition::new(
            id,
            Subject::System,
            Priority::Caution,
            "Crew conflict",
            text,
        ));
    } else {
        notifier.end(CONFLICT_ID);
    }
}
