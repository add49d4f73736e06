//! Finds all the faults of a TOML document, though its reader stops at the first.
//!
//! The key at fault is taken out, and the rest is read again. What goes wrong only because something was
//! taken out is no fault of the user's.

use std::fmt;

use schemars::Schema;
use serde_json::Value as Json;
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use crate::limits::TOML_BYTES;

/// More than these fill a screen. Each costs one more reading of the file.
const MOST_READINGS: usize = 60;
/// Only the first fault of a larger file is told. Such a file is a program's, and has one fault many times.
const LARGEST_BYTES: usize = 256 << 10;

/// A place in a document, such as `feed[1].topic`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KeyPath(Vec<Part>);

#[derive(Clone, Debug, PartialEq)]
enum Part {
    Key(String),
    Index(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct KeyFault {
    pub path: KeyPath,
    pub message: String,
}

impl KeyPath {
    /// From its printed form.
    pub fn parse(key: &str) -> KeyPath {
        let part = |text: &str| match text.strip_suffix(']').map(str::parse) {
            Some(Ok(index)) => Part::Index(index),
            _ => Part::Key(text.into()),
        };
        KeyPath(key.split(['.', '[']).filter(|text| !text.is_empty()).map(part).collect())
    }

    pub fn of(path: &serde_path_to_error::Path) -> KeyPath {
        use serde_path_to_error::Segment;
        let part = |segment: &Segment| match segment {
            Segment::Seq { index } => Some(Part::Index(*index)),
            Segment::Map { key } if key.starts_with("$__") => None,
            Segment::Map { key } | Segment::Enum { variant: key } => Some(Part::Key(key.clone())),
            Segment::Unknown => None,
        };
        KeyPath(path.iter().filter_map(part).collect())
    }

    /// Where the deepest part of it that is written stands in the text.
    pub fn offset_in(&self, text: &str) -> Option<usize> {
        if text.len() > TOML_BYTES.get() {
            return None;
        }
        let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
        let mut value = &root;
        let mut offset = None;
        for part in &self.0 {
            let found = match (value, part) {
                (DeValue::Table(table), Part::Key(key)) => table.get(key.as_str()),
                (DeValue::Array(items), Part::Index(index)) => items.get(*index),
                _ => None,
            };
            let Some(found) = found else { break };
            value = found.get_ref();
            offset = Some(found.span().start);
        }
        offset
    }

    fn child(&self, key: &str) -> KeyPath {
        KeyPath([&self.0[..], &[Part::Key(key.into())]].concat())
    }

    /// The same place before the items of lists in `removed` were taken out.
    fn before_removing(mut self, removed: &[KeyPath]) -> KeyPath {
        for depth in 0..self.0.len() {
            let Part::Index(index) = self.0[depth] else { continue };
            let is_there = |index: &usize| {
                let item = [&self.0[..depth], &[Part::Index(*index)]].concat();
                removed.iter().all(|gone| gone.0 != item)
            };
            self.0[depth] = Part::Index((0..).filter(is_there).nth(index).unwrap_or(index));
        }
        self
    }

    fn value_in<'a>(&self, root: &'a mut Value) -> Option<&'a mut Value> {
        self.0.iter().try_fold(root, |value, part| match part {
            Part::Key(key) => value.get_mut(key),
            Part::Index(index) => value.get_mut(index),
        })
    }

    /// Takes out the deepest part of it that is there, and returns that.
    fn remove_from(mut self, root: &mut Value) -> Option<KeyPath> {
        while let Some(last) = self.0.pop() {
            let is_removed = match (self.value_in(root), &last) {
                (Some(Value::Table(table)), Part::Key(key)) => table.remove(key).is_some(),
                (Some(Value::Array(items)), Part::Index(index)) if *index < items.len() => {
                    items.remove(*index);
                    true
                }
                _ => false,
            };
            if is_removed {
                self.0.push(last);
                return Some(self);
            }
        }
        None
    }

    /// The keys that a table must have here.
    fn required_by<'a>(&self, schema: &'a Schema) -> Vec<&'a str> {
        let root = schema.as_value();
        let resolved = |mut at: &'a Json| {
            // An optional table is the first of two choices, of which the other is nothing.
            while let Some(inner) = (at["$ref"].as_str().and_then(|to| root.pointer(&to[1..])))
                .or(at["anyOf"].get(0).filter(|_| at["anyOf"][1]["type"] == "null"))
            {
                at = inner;
            }
            at
        };
        let here = self.0.iter().fold(root, |at, part| {
            resolved(match part {
                Part::Key(key) => at["properties"].get(key).unwrap_or(&at["additionalProperties"]),
                Part::Index(_) => &at["items"],
            })
        });
        here["required"].as_array().into_iter().flatten().filter_map(Json::as_str).collect()
    }
}

impl fmt::Display for KeyPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(depth, part)| match part {
            Part::Key(key) => write!(f, "{}{key}", if depth == 0 { "" } else { "." }),
            Part::Index(index) => write!(f, "[{index}]"),
        })
    }
}

impl fmt::Display for KeyFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.path.0.is_empty() { "" } else { ": " };
        write!(f, "{}{colon}{}", self.path, self.message)
    }
}

impl KeyFault {
    /// The key, if the fault is that this table lacks one.
    fn missing_key(&self) -> Option<&str> {
        let (key, rest) = self.message.strip_prefix('`')?.split_once('`')?;
        rest.starts_with(" is missing").then_some(key)
    }
}

/// The `first` fault of a text, and those that `read` finds once it is out of the way. With a schema, all
/// the keys that a table lacks are found, and otherwise the first.
pub fn all_faults(
    text: &str,
    first: KeyFault,
    schema: Option<&Schema>,
    read: impl Fn(&str) -> Option<KeyFault>,
) -> Vec<KeyFault> {
    let Some(Ok(table)) = (text.len() <= LARGEST_BYTES).then(|| text.parse::<Table>()) else {
        return vec![first];
    };
    let mut written = Value::Table(table);
    let mut left = written.clone();
    let mut faults: Vec<KeyFault> = Vec::new();
    let mut removed: Vec<KeyPath> = Vec::new();
    let mut next = Some(first);
    while let Some(found) = next.take().filter(|_| removed.len() < MOST_READINGS) {
        let path = found.path.clone().before_removing(&removed);
        if let Some(key) = found.missing_key() {
            let others = schema.into_iter().flat_map(|schema| path.required_by(schema));
            for lacking in [key].into_iter().chain(others.filter(|other| *other != key)) {
                let is_misspelt = |fault: &KeyFault| {
                    fault.path.0.starts_with(&path.0)
                        && fault.message.ends_with(&format!("did you mean `{lacking}`?"))
                };
                if path.child(lacking).value_in(&mut written).is_none()
                    && !faults.iter().any(is_misspelt)
                {
                    let message = found.message.replacen(key, lacking, 1);
                    faults.push(KeyFault { path: path.clone(), message });
                }
            }
        } else if !removed
            .iter()
            .any(|gone| gone.0.starts_with(&path.0) || path.0.starts_with(&gone.0))
        {
            faults.push(KeyFault { path, message: found.message.clone() });
        }
        let Some(gone) = found.path.remove_from(&mut left) else { break };
        removed.push(gone.before_removing(&removed));
        next = left.as_table().and_then(|table| read(&table.to_string()));
    }
    faults
}
