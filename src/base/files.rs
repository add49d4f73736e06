//! Finds the model files that settings and other models name, and remembers them for the recording.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use crate::limits::FILE_BYTES;
use crate::{FileError, Source, did_you_mean};

static SHIPPED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/../../config/models");

/// A name with an extension is a path, relative to the file that names it. A bare name, such as
/// `drillship`, is the model of that name in `config/models`, which is compiled in.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// `None` when only `texts` may be read: a recording replays without the disk that it was made on.
    folder: Option<PathBuf>,
    texts: BTreeMap<String, String>,
    doubts: Vec<FileError>,
}

impl Files {
    pub fn in_folder(folder: impl Into<PathBuf>) -> Files {
        Files { folder: Some(folder.into()), ..Files::default() }
    }

    /// Paths as a user types them on the command line.
    pub fn here() -> Files {
        Files::in_folder("")
    }

    pub fn from_texts(texts: BTreeMap<String, String>) -> Files {
        Files { texts, ..Files::default() }
    }

    /// Every file read so far, by the name it was read under.
    pub fn texts(&self) -> &BTreeMap<String, String> {
        &self.texts
    }

    /// Of the files read so far, those whose letters may have been misread.
    pub fn doubts(&self) -> &[FileError] {
        &self.doubts
    }

    /// The file that a setting or a flag names.
    pub fn read(&mut self, name: &str) -> Result<Source, FileError> {
        if let Some(text) = self.texts.get(name) {
            self.check_room(name, 0)?;
            return Ok(Source::new(name, text));
        }
        let source = match (Path::new(name).extension(), &self.folder) {
            (None, _) if !name.contains('/') => shipped(name)?,
            (_, Some(folder)) => read_file(&folder.join(name))?.renamed(name),
            (_, None) => {
                return Err(FileError::new(name, "the recording does not hold this file"));
            }
        };
        self.check_room(name, source.text.len())?;
        self.texts.insert(name.into(), source.text.clone());
        self.doubts.extend(source.doubt());
        Ok(source)
    }

    fn check_room(&self, name: &str, more_bytes: usize) -> Result<(), FileError> {
        let bytes = more_bytes + self.texts.values().map(String::len).sum::<usize>();
        FILE_BYTES
            .check(bytes, "it and the other files take more than {} together; make them smaller")
            .map_err(|why| FileError::new(name, why))
    }

    /// The file that another file names.
    pub fn read_beside(&mut self, parent: &Source, name: &str) -> Result<Source, FileError> {
        let path = Path::new(name);
        match (path.extension(), Path::new(&parent.name).parent()) {
            (Some(_), Some(folder)) => self.read(&folder.join(path).to_string_lossy()),
            _ => self.read(name),
        }
    }
}

pub fn shipped_names() -> impl Iterator<Item = &'static str> {
    SHIPPED.files().filter_map(|file| file.path().file_stem()?.to_str())
}

pub fn shipped(name: &str) -> Result<Source, FileError> {
    // The example charts are found by name too, but are not listed among the models.
    let mut files = SHIPPED.files().chain(SHIPPED.dirs().flat_map(Dir::files));
    match files.find(|file| file.path().file_stem().is_some_and(|stem| stem == name)) {
        Some(file) => Ok(Source::decode(name, file.contents())),
        None => {
            let mend = did_you_mean(name, shipped_names());
            Err(FileError::new(
                name,
                format!("no shipped model has this name (a file needs its extension); {mend}"),
            ))
        }
    }
}

pub fn read_file(path: &Path) -> Result<Source, FileError> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(FILE_BYTES.get() as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(&name, format!("cannot be read: {error}")))?;
    FILE_BYTES
        .check(bytes.len(), "is larger than {}; make it smaller")
        .map_err(|why| FileError::new(&name, why))?;
    Ok(Source::decode(name, &bytes))
}
