//! A TOML table of named things, which remembers where each stands in the file.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

#[derive(Deserialize)]
#[serde(transparent)]
pub struct Named<T>(BTreeMap<String, Spanned<T>>);

impl<T> Default for Named<T> {
    fn default() -> Named<T> {
        Named(BTreeMap::new())
    }
}

impl<T> Named<T> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each one's byte offset, name and value, in the order of the file.
    pub fn entries(&self) -> Vec<(usize, &str, &T)> {
        let mut entries: Vec<_> = self
            .0
            .iter()
            .map(|(name, it)| (it.span().start, name.as_str(), it.get_ref()))
            .collect();
        entries.sort_by_key(|(at, ..)| *at);
        entries
    }

    /// The same, in no useful order.
    pub(super) fn into_entries(self) -> impl Iterator<Item = (usize, String, T)> {
        self.0.into_iter().map(|(name, it)| (it.span().start, name, it.into_inner()))
    }
}
