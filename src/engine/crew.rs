//! Reports on the crew's state, and levels that contradict each other.

use super::{Engine, Output};
use crate::alert::{Priority, Situation, Subject};
use crate::base::{Id, Sentence, Word};

const CONFLICT_ID: &str = "crew-conflict";

impl Engine {
    /// All of the factors are taken, or none.
    pub(super) fn report_crew(&mut self, factors: &[(Word, Option<Word>)]) -> Result<(), Sentence> {
        let (model, mut crew) = (&self.setup.position, self.state.crew.clone());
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
            self.state.watches.position.weigh_crew(model, &crew).map_err(Sentence::of)?;
        }
        self.state.crew = crew;
        Ok(())
    }

    /// Levels that were accepted can come into conflict, as when a reload changes the model.
    pub(super) fn check_crew(&mut self, out: &mut dyn Output) {
        let (setup, state) = (&*self.setup, &mut self.state);
        let in_conflict = state.place.watched_site(&setup.settings).is_some()
            && state.watches.position.weigh_crew(&setup.position, &state.crew).is_err();
        let mut desk = state.desk(out);
        if in_conflict {
            let text = "The levels reported for the crew cannot all hold, so the advice on position ignores them and may be too hopeful. Withdraw one.";
            let id = Id::new(CONFLICT_ID);
            desk.hold(&Situation::new(
                id,
                Subject::System,
                Priority::Caution,
                "Crew conflict",
                text,
            ));
        } else {
            desk.end(CONFLICT_ID);
        }
    }
}
