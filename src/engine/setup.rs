//! Settings and the models compiled from them: all that the engine reads and never changes.

use leadtime_base::limits::{Limit, json_values};
use leadtime_picture::chart::Chart;
use std::collections::BTreeMap;
use std::sync::Arc;

use leadtime_base::{FileError, Files, plain_words};
use leadtime_config::{Loaded, Settings};
use serde::{Deserialize, Serialize};

use crate::network::model::NetworkModel;
use crate::plant::model::LiveModels;
use crate::threats::Models;

const FORMAT_VERSION: u32 = 1;
/// More than the largest settings file can hold.
const MOST_VALUES: Limit = Limit::count(200_000);

pub struct Setup {
    pub settings: Settings,
    pub chart: Arc<Chart>,
    pub threats: Models,
    /// In order of name.
    pub networks: Vec<NetworkModel>,
    pub live: LiveModels,
    files: Files,
}

/// A setup as a recording keeps it, with the text of every model, so that it replays on any machine.
#[derive(Serialize, Deserialize)]
struct StoredSetup<S, F> {
    version: u32,
    settings: S,
    files: F,
}

impl Setup {
    pub fn compile(settings: Settings, mut files: Files) -> Result<Setup, FileError> {
        let chart = Arc::new(Chart::load(&settings.chart, &mut files)?);
        let threats = Models::compile(&settings, &mut files)?;
        let (live, networks) = LiveModels::compile(&settings, &threats.position, &mut files)?;
        Ok(Setup { settings, chart, threats, networks, live, files })
    }

    pub fn load(loaded: &Loaded) -> Result<Setup, FileError> {
        Setup::compile(loaded.settings.clone(), loaded.files())
    }

    pub fn files(&self) -> &Files {
        &self.files
    }

    /// The names of the models in use.
    pub fn models(&self) -> impl Iterator<Item = &str> {
        self.files.texts().keys().map(String::as_str)
    }

    pub fn to_json(&self) -> String {
        let stored = StoredSetup {
            version: FORMAT_VERSION,
            settings: &self.settings,
            files: self.files.texts(),
        };
        serde_json::to_string(&stored).expect("settings and texts have only string keys")
    }

    pub fn from_json(json: &[u8]) -> Result<Setup, FileError> {
        let error = |message: String| FileError::new("recorded settings", message);
        MOST_VALUES
            .check(json_values(json), "they have more than {} values; give --config")
            .map_err(error)?;
        let stored: StoredSetup<serde_json::Value, BTreeMap<String, String>> =
            serde_json::from_slice(json).map_err(|cause| error(cause.to_string()))?;
        if stored.version != FORMAT_VERSION {
            return Err(error(format!(
                "version {} is from a newer leadtime; use that one",
                stored.version
            )));
        }
        let settings = Settings::deserialize(stored.settings)
            .map_err(|cause| error(plain_words(&cause.to_string())))?;
        settings
            .check()
            .map_err(|conflict| error(format!("{}: {}", conflict.key, conflict.message)))?;
        Setup::compile(settings, Files::from_texts(stored.files))
    }
}
