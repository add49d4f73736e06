//! What is known of the crew's state.

use arrayvec::ArrayVec;
use leadtime_base::Word;
use serde::{Deserialize, Serialize};

/// The levels reported for performance shaping factors. A factor that is absent is left to the model.
#[derive(Clone, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct Crew(ArrayVec<(Word, Word), 16>);

impl Crew {
    /// Sets or withdraws a factor. Returns false if there is no room for another.
    pub fn set(&mut self, factor: Word, level: Option<Word>) -> bool {
        self.0.retain(|(known, _)| *known != factor);
        level.is_none_or(|level| self.0.try_push((factor, level)).is_ok())
    }

    pub fn level(&self, factor: &str) -> Option<&str> {
        self.levels().find(|(known, _)| *known == factor).map(|(_, level)| level)
    }

    pub fn levels(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(factor, level)| (factor.as_str(), level.as_str()))
    }
}
