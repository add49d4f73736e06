//! The text of a settings or model file, and errors that point into it.

use std::fmt;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::de::DeserializeOwned;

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
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into() }
    }

    /// Reads UTF-8 and UTF-16, with or without a byte-order mark; anything else as Windows-1252, which
    /// covers ISO-8859-1. Every line ending becomes a line feed.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Source {
        let text = match (Source::wide_encoding(bytes), std::str::from_utf8(bytes)) {
            (Some(encoding), _) => encoding.decode(bytes).0,
            (None, Ok(text)) => text.trim_start_matches('\u{feff}').into(),
            (None, Err(_)) => WINDOWS_1252.decode(bytes).0,
        };
        Source::new(name, text.replace("\r\n", "\n").replace('\r', "\n"))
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

    pub fn error_on_line(&self, line: usize, message: impl fmt::Display) -> FileError {
        FileError { line: Some(line), ..self.error(message) }
    }

    /// An error at a byte offset, such as the start of a `toml::Spanned`.
    pub fn error_at(&self, offset: usize, message: impl fmt::Display) -> FileError {
        self.error_on_line(self.line_at(offset), message)
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    pub fn parse_toml<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        let located = |error: &toml::de::Error, message: String| match error.span() {
            Some(span) => self.error_at(span.start, message),
            None => self.error(message),
        };
        let document = toml::Deserializer::parse(&self.text)
            .map_err(|error| located(&error, error.message().into()))?;
        serde_path_to_error::deserialize(document).map_err(|error| {
            let key = error.path().to_string().replace(".$__serde_spanned_private_value", "");
            let message = error.inner().message();
            located(
                error.inner(),
                if key == "." { message.into() } else { format!("{key}: {message}") },
            )
        })
    }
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
        assert!(error.to_string().starts_with("f.toml:2: b: invalid type"), "{error}");
    }
}
