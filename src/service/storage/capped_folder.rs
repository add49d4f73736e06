//! A folder of numbered files within a cap. The number gives the order, whatever the clock has done.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use leadtime_base::Time;

/// A file is closed at this share of the cap, so that making room never deletes much.
const FILES_IN_THE_CAP: u64 = 8;
/// What even the smallest file takes of the disk.
const BLOCK_BYTES: u64 = 4096;

pub struct CappedFolder {
    pub folder: PathBuf,
    pub extension: &'static str,
    pub cap_bytes: u64,
}

impl CappedFolder {
    pub fn file_bytes(&self) -> u64 {
        (self.cap_bytes / FILES_IN_THE_CAP).min(super::space::largest_file() / 2)
    }

    /// What its files take now.
    pub fn held_bytes(&self) -> u64 {
        let files = list(&self.folder, self.extension).unwrap_or_default();
        files.iter().filter_map(|(_, path)| fs::metadata(path).ok()).map(|file| file.len()).sum()
    }

    /// Starts the next file, having deleted the oldest until there is room for it to fill.
    pub fn create(&self, start: Time) -> io::Result<(File, PathBuf)> {
        fs::create_dir_all(&self.folder)?;
        let files = list(&self.folder, self.extension)?;
        // A file is closed only once it has passed its size, hence the second share.
        let mut bytes = 2 * self.file_bytes();
        for (_, path) in files.iter().rev() {
            bytes += fs::metadata(path).map_or(0, |file| file.len().max(BLOCK_BYTES));
            if bytes > self.cap_bytes {
                fs::remove_file(path)?;
            }
        }
        let number = files.last().map_or(1, |(last, _)| last.saturating_add(1));
        let time = start.civil().strftime("%Y%m%dT%H%M%SZ");
        let path = self.folder.join(format!("{number:06}-{time}{}", self.extension));
        let file = File::create_new(&path)?;
        File::open(&self.folder)?.sync_all()?;
        Ok((file, path))
    }
}

/// The files that a capped folder has made, oldest first. Any other file in the folder is left alone.
pub fn list(folder: &Path, extension: &str) -> io::Result<Vec<(u64, PathBuf)>> {
    let numbered = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let (number, time) = name.strip_suffix(extension)?.split_once('-')?;
        jiff::civil::DateTime::strptime("%Y%m%dT%H%M%SZ", time).ok()?;
        Some((number.parse().ok()?, entry.path()))
    };
    let mut files: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(numbered).collect();
    files.sort();
    Ok(files)
}
