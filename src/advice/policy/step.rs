//! The steps of a plan.

use arrayvec::ArrayVec;
use leadtime_base::Word;

use crate::{MOST_ACTIONS, PROTECT_PEOPLE};

/// In the order in which they are taken. The last is always to protect people.
pub type Steps = ArrayVec<Step, { MOST_ACTIONS + 1 }>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub action: Word,
    /// Nobody has reported it, and it can still work.
    pub is_open: bool,
    /// It is better than doing nothing.
    pub pays: bool,
    /// Seconds within which to start it; negative once that is past.
    pub start_by_s: Option<f64>,
    /// While waiting pays: seconds within which to decide on it.
    pub decide_by_s: Option<f64>,
    /// The later step that those times are for, if this one is only tried in the meantime.
    pub stopgap_for: Option<usize>,
}

impl Step {
    /// One with no deadline.
    pub fn named(action: Word) -> Step {
        Step {
            action,
            is_open: true,
            pays: false,
            start_by_s: None,
            decide_by_s: None,
            stopgap_for: None,
        }
    }

    pub fn protect_people() -> Step {
        Step::named(Word::new(PROTECT_PEOPLE))
    }

    /// "Call VHF" for `call-vhf`.
    pub(super) fn label(&self) -> Word {
        let mut label = Word::default();
        for word in self.action.split(['-', '_']) {
            let capitals = if word == "vhf" { word.len() } else { usize::from(label.is_empty()) };
            label.append(if label.is_empty() { "" } else { " " });
            for (index, letter) in word.chars().enumerate() {
                label.append(if index < capitals { letter.to_ascii_uppercase() } else { letter });
            }
        }
        label
    }
}

pub(super) fn find(steps: &[Step], action: Option<Word>) -> Option<usize> {
    steps.iter().position(|step| Some(step.action) == action)
}
