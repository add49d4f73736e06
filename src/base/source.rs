//! The text of a settings or model file, and errors that point into it.

use std::fmt;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use schemars::{JsonSchema, Schema, schema_for};
use serde::de::DeserializeOwned;

use crate::faults::{KeyFault, KeyPath, all_faults};
use crate::limits::TOML_BYTES;
use crate::plain::{lookalike, plain_words};

/// More faults than these fill a screen.
const MOST_FAULTS: usize = 30;

/// What is wrong in a file. The message names the key or the node, and the mend.
#[derive(Clone, Debug, PartialEq)]
pub struct FileError {
    pub file: String,
    pub line: Option<usize>,
    pub message: String,
}

impl FileError {
    pub fn new(file: impl Into<String>, message: impl fmt::Display) -> FileError {
        FileError { file: file.into(), line: None, message: message.to_string() }
    }

    /// This fault, and the other on a line of its own.
    #[must_use]
    pub fn and(self, other: FileError) -> FileError {
        FileError { message: format!("{}\n{other}", self.message), ..self }
    }

    /// All the values, or else the faults together.
    pub fn gather<T>(
        results: impl IntoIterator<Item = Result<T, FileError>>,
    ) -> Result<Vec<T>, FileError> {
        let mut values = Vec::new();
        let faults =
            results.into_iter().filter_map(|result| result.map(|value| values.push(value)).err());
        faults.take(MOST_FAULTS).reduce(FileError::and).map_or(Ok(values), Err)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for FileError {}

#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// The file was not Unicode and did not say what it was, so Windows-1252 was assumed.
    is_guessed: bool,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), is_guessed: false }
    }

    #[must_use]
    pub fn renamed(self, name: &str) -> Source {
        Source { name: name.into(), ..self }
    }

    /// Reads UTF-8 and UTF-16, with or without a byte-order mark, and what an XML file declares; anything
    /// else as Windows-1252, which covers ISO-8859-1. Every line ending becomes a line feed.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Source {
        let mut is_guessed = false;
        let text = match (Source::wide_encoding(bytes), std::str::from_utf8(bytes)) {
            (Some(encoding), _) => encoding.decode(bytes).0,
            (None, Ok(text)) => text.trim_start_matches('\u{feff}').into(),
            (None, Err(_)) => {
                let declared = declared_encoding(bytes);
                is_guessed = declared.is_none();
                declared.unwrap_or(WINDOWS_1252).decode(bytes).0
            }
        };
        Source { is_guessed, ..Source::new(name, text.replace("\r\n", "\n").replace('\r', "\n")) }
    }

    /// Says so, if its letters may have been misread.
    pub fn doubt(&self) -> Option<FileError> {
        let at = self.text.find(|letter: char| !letter.is_ascii()).filter(|_| self.is_guessed)?;
        let word: String =
            self.text[at..].chars().take_while(|letter| !letter.is_whitespace()).take(12).collect();
        let why = format!(
            "is not UTF-8, so it was read as Windows-1252; if `{word}` is not what you wrote, save it as UTF-8"
        );
        Some(FileError { line: Some(self.line_at(at)), ..self.error(why) })
    }

    /// The UTF-16 that a file starts with, if any. Without a mark, its ASCII shows as alternate zeros.
    pub fn wide_encoding(start: &[u8]) -> Option<&'static Encoding> {
        match start {
            [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
            [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        }
    }

    pub fn error(&self, message: impl fmt::Display) -> FileError {
        FileError::new(&self.name, message)
    }

    /// It names a cause that cannot be seen in an editor, if the line has one.
    pub fn error_on_line(&self, line: usize, message: impl fmt::Display) -> FileError {
        let text = self.text.lines().nth(line.saturating_sub(1)).unwrap_or("");
        let is_misread = self.is_guessed && !text.is_ascii();
        let hint =
            lookalike(text).or(is_misread.then(|| "the file is not UTF-8; save it as that".into()));
        let hint = hint.map_or(String::new(), |hint| format!(" ({hint})"));
        FileError { line: Some(line), ..self.error(format_args!("{message}{hint}")) }
    }

    /// An error at a key of a TOML file, such as `action[1].cost`.
    pub fn error_at_key(&self, key: &str, message: impl fmt::Display) -> FileError {
        self.locate(&KeyFault { path: KeyPath::parse(key), message: message.to_string() })
    }

    pub fn locate(&self, fault: &KeyFault) -> FileError {
        fault
            .path
            .offset_in(&self.text)
            .map_or_else(|| self.error(fault), |at| self.error_at(at, fault))
    }

    /// An error at a byte offset, such as the start of a `toml::Spanned`.
    pub fn error_at(&self, offset: usize, message: impl fmt::Display) -> FileError {
        self.error_on_line(self.line_at(offset), message)
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    /// The error has every key that is unknown or has a wrong value.
    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        self.parse(|| None)
    }

    /// The same, and the error has every key that is missing.
    pub fn parse_model<T: DeserializeOwned + JsonSchema>(&self) -> Result<T, FileError> {
        self.parse(|| Some(schema_for!(T)))
    }

    fn parse<T: DeserializeOwned>(&self, schema: fn() -> Option<Schema>) -> Result<T, FileError> {
        TOML_BYTES
            .check(self.text.len(), "a TOML file may have at most {}; split it")
            .map_err(|why| self.error(why))?;
        let document =
            toml::Deserializer::parse(&self.text).map_err(|error| match error.span() {
                Some(span) => self.error_at(span.start, error.message()),
                None => self.error(error.message()),
            })?;
        read::<T>(document).map_err(|(first, span)| {
            let error =
                span.map_or_else(|| self.error(&first), |span| self.error_at(span.start, &first));
            let again =
                |text: &str| Some(read::<T>(toml::Deserializer::parse(text).ok()?).err()?.0);
            let faults = all_faults(&self.text, first, schema().as_ref(), again);
            faults.iter().skip(1).map(|fault| self.locate(fault)).fold(error, FileError::and)
        })
    }
}

/// For a first look at a text of any kind. `None` unless it is TOML of a size that may be read.
pub fn toml_table(text: &str) -> Option<toml::Table> {
    (text.len() <= TOML_BYTES.get()).then(|| text.parse().ok())?
}

/// The error has the bytes at fault, if they are known.
fn read<T: DeserializeOwned>(
    document: toml::Deserializer<'_>,
) -> Result<T, (KeyFault, Option<std::ops::Range<usize>>)> {
    serde_path_to_error::deserialize(document).map_err(|error| {
        let message = plain_words(error.inner().message());
        (KeyFault { path: KeyPath::of(error.path()), message }, error.inner().span())
    })
}

/// As in `<?xml version="1.0" encoding="windows-1251"?>`.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let mut parts = declaration.split(|byte| matches!(byte, b'"' | b'\''));
    parts.find(|part| part.trim_ascii().starts_with(b"encoding"))?;
    // It is known by now to be no form of Unicode, whatever it says.
    Encoding::for_label(parts.next()?)
        .filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}

/// The mend for an unknown name: the nearest known one, or else all of them if they are few.
pub fn did_you_mean<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |name: &str| {
        strsim::normalized_damerau_levenshtein(&unknown.to_lowercase(), &name.to_lowercase())
    };
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.6 => format!("did you mean `{nearest}`?"),
        Some(_) if known.len() <= 20 => format!("use one of: {}", known.join(", ")),
        Some(_) => format!("use one of: {}, ...", known[..20].join(", ")),
        None => "none is defined".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_read_the_same_however_they_were_saved() {
        let wide: Vec<u8> = "a = \"é\"\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], &wide[..]].concat();
        for bytes in [&wide[..], &marked, b"\xef\xbb\xbfa = \"\xc3\xa9\"\n", b"a = \"\xe9\"\r"] {
            assert_eq!(Source::decode("f", bytes).text, "a = \"é\"\n");
        }
    }

    #[test]
    fn a_toml_error_names_file_line_and_key() {
        let source = Source::new("f.toml", "a = 1\nb = \"x\"\n");
        let error = source.parse_toml::<std::collections::BTreeMap<String, u8>>().unwrap_err();
        assert!(error.to_string().starts_with("f.toml:2: b: expected a whole number"), "{error}");
    }

    #[test]
    fn a_declared_code_page_is_followed_and_a_guessed_one_is_told() {
        let declared =
            Source::decode("f", b"<?xml version='1.0' encoding='windows-1251'?><a>\xe4\xe0</a>");
        assert!(declared.text.contains("да") && declared.doubt().is_none());
        let guessed = Source::decode("f", b"a = 1\nb = '\xe4\xe0'").doubt().unwrap().to_string();
        assert!(guessed.starts_with("f:2: is not UTF-8") && guessed.contains("äà"), "{guessed}");
    }
}
