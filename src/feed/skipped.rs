//! The sound sentences that are not read, counted by type.

use std::collections::BTreeMap;
use std::fmt;

use arrayvec::ArrayVec;
use leadtime_base::Text;
use serde::{Deserialize, Serialize};

const MOST_TYPES: usize = 64;
/// Stands for the types beyond the limit. No real type has small letters.
const OTHER: &str = "other";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Skipped {
    types: ArrayVec<(Text<8>, u64), MOST_TYPES>,
    others: u64,
    total: u64,
}

impl Skipped {
    pub(super) fn add(&mut self, kind: &[u8]) {
        self.add_many(kind, 1);
    }

    /// Adds what another count has gained since it was `before`.
    pub fn add_gain(&mut self, before: &Skipped, now: &Skipped) {
        for (index, (name, count)) in now.types.iter().enumerate() {
            let earlier = before.types.get(index).map_or(0, |(_, count)| *count);
            if *count > earlier {
                self.add_many(name.as_bytes(), count - earlier);
            }
        }
        let others = now.others.saturating_sub(before.others);
        self.others += others;
        self.total += others;
    }

    fn add_many(&mut self, kind: &[u8], more: u64) {
        self.total += more;
        if let Some((_, count)) = self.types.iter_mut().find(|(name, _)| name.as_bytes() == kind) {
            *count += more;
            return;
        }
        let name = str::from_utf8(kind).ok().and_then(Text::whole);
        let name = name.filter(|_| kind.iter().all(u8::is_ascii_alphanumeric));
        if name.is_none_or(|name| self.types.try_push((name, more)).is_err()) {
            self.others += more;
        }
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn by_type(&self) -> BTreeMap<String, u64> {
        let named = self.types.iter().map(|(name, count)| (name.to_string(), *count));
        named.chain((self.others > 0).then(|| (OTHER.into(), self.others))).collect()
    }
}

/// `12 GSV, 3 PGRME`.
impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.by_type().iter().enumerate().try_for_each(|(index, (name, count))| {
            write!(f, "{}{count} {name}", if index == 0 { "" } else { ", " })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_beyond_the_limit_are_counted_together() {
        let mut skipped = Skipped::default();
        for number in (0..100).chain([0]) {
            skipped.add(format!("P{number:03}").as_bytes());
        }
        let counts = skipped.by_type();
        assert_eq!((counts.len(), counts["P000"], counts[OTHER]), (65, 2, 36));
    }
}
