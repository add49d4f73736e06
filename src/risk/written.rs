//! Names in a TOML file, each with its place there, for errors and to keep the file's order.

use std::borrow::Cow;
use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;
use toml::Spanned;

pub type WrittenName = Spanned<String>;

/// A table of named entries. The span is on the value: on the key it would keep the name out of serde's errors.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct Named<T>(BTreeMap<String, Spanned<T>>);

impl<T: JsonSchema> JsonSchema for Named<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        BTreeMap::<String, T>::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        BTreeMap::<String, T>::json_schema(generator)
    }
}

impl<T> Default for Named<T> {
    fn default() -> Named<T> {
        Named(BTreeMap::new())
    }
}

impl<T> Named<T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each one's byte offset, name and value, in the order of the file.
    pub fn entries(&self) -> Vec<(usize, &str, &T)> {
        let each = self.0.iter().map(|(name, it)| (it.span().start, name.as_str(), it.get_ref()));
        let mut entries: Vec<_> = each.collect();
        entries.sort_by_key(|(at, ..)| *at);
        entries
    }

    /// In the order of the file.
    pub fn into_entries(self) -> impl Iterator<Item = (WrittenName, T)> {
        let each = self
            .0
            .into_iter()
            .map(|(name, it)| (WrittenName::new(it.span(), name), it.into_inner()));
        let mut entries: Vec<_> = each.collect();
        entries.sort_by_key(|(name, _)| name.span().start);
        entries.into_iter()
    }
}
