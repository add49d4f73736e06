//! A table's header: its delimiter, and its columns by their usual names.
//!
//! Names are compared in lower case, with only their letters and digits. The first that is there wins.

use std::borrow::Cow;
use std::fmt::Write;

use leadtime_feed::limits::ROW_BYTES;

const DELIMITERS: [u8; 4] = *b",;\t|";
const TIME: &[&str] = &["time", "hhmm", "utc"];
const LATITUDE: &[&str] = &["latitude", "lat"];
const LONGITUDE: &[&str] = &["longitude", "lon", "long", "lng"];
/// What may stand before and after the name of a position or a time.
const PREFIXES: [&str; 8] =
    ["", "sighting", "observation", "obs", "iceberg", "gps", "fix", "position"];
const SUFFIXES: &[&str] =
    &["", "utc", "gmt", "z", "deg", "degrees", "dd", "decimaldegrees", "n", "e", "degn", "dege"];

#[derive(Debug)]
pub struct Header {
    pub delimiter: u8,
    pub names: Vec<String>,
    pub keys: Vec<String>,
}

pub fn reader<R: std::io::Read>(delimiter: u8, text: R) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text)
}

impl Header {
    /// `None` for a line without a delimiter, or one that is too long.
    pub fn read(line: &str) -> Option<Header> {
        if line.len() > ROW_BYTES {
            return None;
        }
        let count = |delimiter: &u8| line.bytes().filter(|byte| byte == delimiter).count();
        let delimiter =
            DELIMITERS.into_iter().max_by_key(count).filter(|found| count(found) > 0)?;
        let header = reader(delimiter, line.as_bytes()).into_records().flatten().next()?;
        let key = |name: &str| {
            name.to_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "")
        };
        Some(Header {
            delimiter,
            names: header.iter().map(String::from).collect(),
            keys: header.iter().map(key).collect(),
        })
    }

    /// The trimmed cells of a row that lies on one line. Only a quoted cell is copied.
    pub fn split<'a>(&self, line: &'a str) -> Vec<Cow<'a, str>> {
        let delimiter = char::from(self.delimiter);
        let mut cells = Vec::with_capacity(self.names.len());
        let mut is_quoted = false;
        let has_quotes = line.contains('"');
        let ends_cell = |letter: char| {
            is_quoted ^= letter == '"';
            letter == delimiter && !is_quoted
        };
        if has_quotes && line.matches('"').count().is_multiple_of(2) {
            cells.extend(line.split(ends_cell).map(|cell| unquoted(cell.trim())));
        } else {
            // Cells are too short for a vectorised search to pay.
            let mut start = 0;
            for (at, _) in line.bytes().enumerate().filter(|(_, byte)| *byte == self.delimiter) {
                cells.push(Cow::Borrowed(trimmed(&line[start..at])));
                start = at + 1;
            }
            cells.push(Cow::Borrowed(trimmed(&line[start..])));
        }
        cells
    }

    pub fn named(&self, usual: &[&str]) -> Option<usize> {
        usual.iter().find_map(|name| self.keys.iter().position(|key| key == name))
    }

    pub fn decorated(
        &self,
        usual: &[&str],
        suffixes: &[&str],
        other_than: Option<usize>,
    ) -> Option<usize> {
        usual.iter().find_map(|name| {
            (0..self.keys.len()).filter(|index| Some(*index) != other_than).find(|index| {
                let mut rests = PREFIXES.iter().filter_map(|prefix| {
                    self.keys[*index].strip_prefix(prefix)?.strip_prefix(name)
                });
                rests.any(|rest| suffixes.contains(&rest))
            })
        })
    }

    pub fn latitude(&self) -> Option<usize> {
        self.decorated(LATITUDE, SUFFIXES, None)
    }

    /// With whether its name says that it counts westward.
    pub fn longitude(&self) -> Option<(usize, bool)> {
        let west = || self.decorated(LONGITUDE, &["w", "degw", "west"], None);
        let east = self.decorated(LONGITUDE, SUFFIXES, None);
        east.map(|column| (column, false)).or_else(|| Some((west()?, true)))
    }

    pub fn date(&self, usual: &[&str]) -> Option<usize> {
        self.decorated(usual, SUFFIXES, None)
    }

    /// The time of day, where it stands apart from the `date`.
    pub fn time(&self, date: usize) -> Option<usize> {
        self.decorated(TIME, SUFFIXES, Some(date))
    }

    /// Says which of latitude, longitude and time were not `found`.
    pub fn lack(line: &str, found: [bool; 3]) -> String {
        let mut lack = format!("the header \"{line:.200}\" lacks a column; name one");
        for (_, name) in
            found.iter().zip(["latitude", "longitude", "time"]).filter(|(found, _)| !**found)
        {
            let _ = write!(lack, " `{name}`");
        }
        lack
    }
}

fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [] => cell,
        _ => cell.trim(),
    }
}

fn unquoted(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
        Some(inner) => inner.trim().into(),
        None => cell.into(),
    }
}
