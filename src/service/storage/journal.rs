//! The journal of alert changes and commands: JSON Lines, each with the CRC-32 of its entry.
//!
//! A file is only appended to, and only by the run that made it. A line that is torn or damaged is
//! therefore followed by nothing or by whole lines, and costs no other.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use leadtime_base::Time;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::JournalEntry;
use super::capped_folder::{self, CappedFolder};
use super::space::is_still_at;

const FOLDER: &str = "journal";
const EXTENSION: &str = ".jsonl";
const FORMAT: &str = "leadtime-journal";
const VERSION: u32 = 1;
/// Several times the longest entry.
const LONGEST_LINE: u64 = 16 << 10;

#[derive(Serialize, Deserialize)]
struct JournalHeader<'a> {
    format: &'a str,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct JournalLine<'a> {
    crc32: u32,
    #[serde(borrow)]
    entry: &'a RawValue,
}

fn crc32(entry: &RawValue) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(entry.get().as_bytes());
    crc.sum()
}

/// A file that could not be read whole.
#[derive(Debug)]
pub struct Damage {
    pub file: PathBuf,
    pub what: String,
    /// Whether it is the newest file, so that no start has reported it yet.
    pub is_new: bool,
}

/// Gives every whole entry in a storage folder, oldest first.
pub fn read(storage: &Path, mut take: impl FnMut(JournalEntry)) -> io::Result<Vec<Damage>> {
    let files = capped_folder::list(&storage.join(FOLDER), EXTENSION)?;
    let newest = files.last().map(|(number, _)| *number);
    let damage = files.into_iter().filter_map(|(number, file)| {
        let what = match read_file(&file, &mut take) {
            Ok(0) => return None,
            Ok(1) => "1 line is torn or damaged".into(),
            Ok(lines) => format!("{lines} lines are torn or damaged"),
            Err(error) => error.to_string(),
        };
        Some(Damage { file, what, is_new: Some(number) == newest })
    });
    Ok(damage.collect())
}

/// Counts the lines that are not whole.
fn read_file(path: &Path, take: &mut impl FnMut(JournalEntry)) -> io::Result<usize> {
    let (mut file, mut line, mut damaged) = (BufReader::new(File::open(path)?), Vec::new(), 0);
    while (&mut file).take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
        let whole = serde_json::from_slice::<JournalLine>(&line)
            .ok()
            .filter(|line| line.crc32 == crc32(line.entry));
        match whole.and_then(|line| serde_json::from_str(line.entry.get()).ok()) {
            Some(entry) => take(entry),
            None => match serde_json::from_slice(&line) {
                Ok(JournalHeader { format: FORMAT, version: VERSION }) => {}
                Ok(JournalHeader { format: FORMAT, version }) => {
                    return Err(io::Error::other(format!(
                        "version {version} needs a newer leadtime"
                    )));
                }
                _ => damaged += 1,
            },
        }
        line.clear();
    }
    Ok(damaged)
}

pub(super) struct Writer {
    capped_folder: CappedFolder,
    /// The open file, and its length.
    file: Option<(File, u64)>,
    path: PathBuf,
}

impl Writer {
    pub fn new(storage: &Path, cap_bytes: u64) -> Writer {
        Writer {
            capped_folder: CappedFolder {
                folder: storage.join(FOLDER),
                extension: EXTENSION,
                cap_bytes,
            },
            file: None,
            path: PathBuf::new(),
        }
    }

    /// Whether the open file has been removed. The next write then starts another.
    pub fn was_removed(&mut self) -> bool {
        self.file.take_if(|(file, _)| !is_still_at(file, &self.path)).is_some()
    }

    /// Returns once the entries are on the disk. After an error, none of them is in the journal.
    pub fn append(&mut self, entries: &[JournalEntry], now: Time) -> io::Result<()> {
        let mut lines = Vec::new();
        for entry in entries {
            let entry = &serde_json::value::to_raw_value(entry)?;
            serde_json::to_writer(&mut lines, &JournalLine { crc32: crc32(entry), entry })?;
            lines.push(b'\n');
        }
        let (mut file, length) = match self
            .file
            .take()
            .filter(|(_, length)| *length < self.capped_folder.file_bytes())
        {
            Some(open) => open,
            None => self.start_file(now)?,
        };
        let written = file.write_all(&lines).and_then(|()| file.sync_data());
        match written {
            Ok(()) => self.file = Some((file, length + lines.len() as u64)),
            // Cut back to its last whole line, the file can be tried again.
            Err(_) => {
                let cut = file
                    .set_len(length)
                    .and_then(|()| io::Seek::seek(&mut file, io::SeekFrom::Start(length)));
                self.file = cut.ok().map(|_| (file, length));
            }
        }
        written
    }

    fn start_file(&mut self, now: Time) -> io::Result<(File, u64)> {
        let header =
            serde_json::to_string(&JournalHeader { format: FORMAT, version: VERSION })? + "\n";
        let (mut file, path) = self.capped_folder.create(now)?;
        file.write_all(header.as_bytes()).inspect_err(|_| drop(std::fs::remove_file(&path)))?;
        self.path = path;
        Ok((file, header.len() as u64))
    }
}
