//! Short text kept inline, so that the hot path can name things without allocating.

use std::fmt::{self, Write};
use std::ops::Deref;

use arrayvec::ArrayString;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// At most `N` bytes without control characters: what is too long is cut, and a control becomes a space.
/// Names come from outside, and this keeps them from acting on a terminal or a log.
#[derive(
    Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(from = "ArrayString<N>")]
#[schemars(inline, with = "String")]
pub struct Text<const N: usize>(ArrayString<N>);

/// The id of a threat or an alert, safe as one level of a topic.
pub type Id = Text<160>;
/// The name of a ship, an iceberg, a person or a source.
pub type Name = Text<48>;
/// The name of an action, a factor or a level.
pub type Word = Text<32>;
pub type Sentence = Text<240>;

impl<const N: usize> Text<N> {
    pub fn new(text: &str) -> Self {
        let mut made = Self::default();
        made.push(text);
        made
    }

    /// `None` if the text would be cut.
    pub fn whole(text: &str) -> Option<Self> {
        (text.len() <= N).then(|| Self::new(text))
    }

    /// `Sentence::of(format_args!(...))`.
    pub fn of(value: impl fmt::Display) -> Self {
        let mut made = Self::default();
        made.append(value);
        made
    }

    pub fn append(&mut self, value: impl fmt::Display) {
        // Writing to a `Text` cuts and never fails.
        let _ = write!(self, "{value}");
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    fn push(&mut self, text: &str) {
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) && self.0.try_push_str(text).is_ok()
        {
            return;
        }
        for character in text.chars() {
            let acts = character.is_control()
                || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            // MQTT brokers drop a client that puts one of Unicode's non-characters in a topic.
            let banned = matches!(character, '\u{fdd0}'..='\u{fdef}')
                || u32::from(character) & 0xfffe == 0xfffe;
            if self.0.try_push(if acts || banned { ' ' } else { character }).is_err() {
                break;
            }
        }
    }
}

impl Id {
    /// `<kind>-<name>`, with the characters that mean something in a topic percent-encoded.
    pub fn from_name(kind: &str, name: &str) -> Id {
        let mut id = Id::of(format_args!("{kind}-"));
        for character in name.chars() {
            match character {
                '/' | '+' | '#' | '%' => id.append(format_args!("%{:02X}", u32::from(character))),
                _ => id.append(character),
            }
        }
        id
    }
}

impl<const N: usize> From<ArrayString<N>> for Text<N> {
    fn from(text: ArrayString<N>) -> Self {
        Self::new(&text)
    }
}

impl<const N: usize> Write for Text<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text);
        Ok(())
    }
}

impl<const N: usize> Deref for Text<N> {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

impl<const N: usize> PartialEq<&str> for Text<N> {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl<const N: usize> fmt::Display for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl<const N: usize> fmt::Debug for Text<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_between_characters_and_loses_its_controls() {
        assert_eq!(Text::<4>::new("aéé"), "aé");
        assert_eq!(Name::new("A\x1b[2J\nB"), "A [2J B");
        assert_eq!(serde_json::from_str::<Name>(r#""A\u0000B""#).unwrap(), "A B");
    }

    #[test]
    fn an_id_stays_one_level_of_a_topic() {
        assert_eq!(Id::from_name("iceberg", "a/b+#%"), "iceberg-a%2Fb%2B%23%25");
    }
}
