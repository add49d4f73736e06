//! A TOML table of named entries, in the order of the file and with the place of each.

use std::collections::BTreeMap;

use toml::Spanned;

pub type Name = Spanned<String>;
/// The span is on the value: on the key it would keep the name out of serde's errors.
pub type Entries<T> = BTreeMap<String, Spanned<T>>;

pub fn in_order<T>(entries: Entries<T>) -> impl Iterator<Item = (Name, T)> {
    let named = entries
        .into_iter()
        .map(|(name, entry)| (Name::new(entry.span(), name), entry.into_inner()));
    let mut named: Vec<_> = named.collect();
    named.sort_by_key(|(name, _)| name.span().start);
    named.into_iter()
}
