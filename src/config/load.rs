//! Reads a settings file, lays the environment over it, and says where a bad value came from.

use std::path::{Path, PathBuf};

use config::{Config, Environment, File, FileFormat};
use leadtime_base::faults::{KeyFault, KeyPath, all_faults};
use leadtime_base::files::read_file;
use leadtime_base::limits::SETTINGS_BYTES;
use leadtime_base::{FileError, Files, Source, did_you_mean, plain_words};

use crate::Settings;

/// Checked settings, and the folder that their paths are relative to.
#[derive(Clone, Debug, Default)]
pub struct Loaded {
    pub settings: Settings,
    pub folder: PathBuf,
}

impl Loaded {
    pub fn from_file(path: &Path) -> Result<Loaded, FileError> {
        Loaded::from_source(&read_file(path)?, path.parent().unwrap_or(Path::new("")))
    }

    /// Without a file: a vessel under way, which needs no site position.
    pub fn from_file_or_default(path: Option<&Path>) -> Result<Loaded, FileError> {
        let vessel =
            Source::new("default settings", "[site]\nname = \"vessel\"\nprofile = \"vessel\"");
        path.map_or_else(|| Loaded::from_source(&vessel, Path::new("")), Loaded::from_file)
    }

    pub fn from_source(source: &Source, folder: &Path) -> Result<Loaded, FileError> {
        Ok(Loaded { settings: Settings::parse(source, overrides())?, folder: folder.into() })
    }

    /// Settings that are a part of another file, whose line numbers would mislead.
    pub fn from_part((source, folder): (Source, &Path)) -> Result<Loaded, FileError> {
        Loaded::from_source(&source, folder).map_err(|error| FileError { line: None, ..error })
    }

    pub fn files(&self) -> Files {
        Files::in_folder(&self.folder)
    }
}

/// Variables such as `LEADTIME_MQTT__URL`. One without a double underscore names no setting.
fn overrides() -> Vec<(String, String)> {
    std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)))
        .filter(|(name, _)| name.starts_with("LEADTIME_") && name.contains("__"))
        .collect()
}

impl Settings {
    /// Settings from text alone, whatever the environment holds.
    pub fn from_toml(text: &str) -> Result<Settings, FileError> {
        Settings::parse(&Source::new("settings", text), Vec::new())
    }

    /// The error has all the faults that can be told apart.
    pub fn parse(source: &Source, overrides: Vec<(String, String)>) -> Result<Settings, FileError> {
        SETTINGS_BYTES
            .check(source.text.len(), "settings may have at most {}; shorten them")
            .map_err(|why| source.error(why))?;
        // Syntax errors get their line from here; the layering below knows only keys.
        source.parse_toml::<toml::Table>()?;
        let blame = |fault: &KeyFault| {
            let variable =
                format!("LEADTIME_{}", fault.path.to_string().to_uppercase().replace('.', "__"));
            match overrides.iter().any(|(name, _)| *name == variable) {
                true => FileError::new(variable, fault),
                false => source.locate(fault),
            }
        };
        Settings::read(&source.text, &overrides).map_err(|first| {
            let error = blame(&first);
            let again = |text: &str| Settings::read(text, &overrides).err();
            let faults =
                all_faults(&source.text, first, Some(&schemars::schema_for!(Settings)), again);
            faults.iter().skip(1).map(blame).fold(error, FileError::and)
        })
    }

    fn read(text: &str, overrides: &[(String, String)]) -> Result<Settings, KeyFault> {
        let environment = Environment::with_prefix("LEADTIME")
            .prefix_separator("_")
            .separator("__")
            .source(Some(overrides.iter().cloned().collect()));
        let layers = Config::builder()
            .add_source(File::from_str(text, FileFormat::Toml))
            .add_source(environment)
            .build()
            .map_err(|error| KeyFault { path: KeyPath::default(), message: error.to_string() })?;
        let settings: Settings = serde_path_to_error::deserialize(layers).map_err(|error| {
            KeyFault { path: KeyPath::of(error.path()), message: explain(error.into_inner()) }
        })?;
        settings.check().map_err(|conflict| KeyFault {
            path: KeyPath::parse(&conflict.key),
            message: conflict.message,
        })?;
        Ok(settings)
    }
}

/// Serde's complaint in a user's words, without the key, which the caller adds.
fn explain(error: config::ConfigError) -> String {
    let text = match error {
        config::ConfigError::At { error, .. } => return explain(*error),
        config::ConfigError::Type { unexpected, expected, .. } => {
            format!("invalid type: {unexpected}, expected {expected}")
        }
        config::ConfigError::NotFound(key) => {
            return format!(
                "`{}` is missing; `leadtime init PROFILE` prints a whole file",
                key.rsplit('.').next().unwrap_or("")
            );
        }
        other => other.to_string(),
    };
    let mut quoted = text.split('`').skip(1).step_by(2);
    match (text.starts_with("unknown field"), quoted.next()) {
        (true, Some(unknown)) => format!("unknown key; {}", did_you_mean(unknown, quoted)),
        _ => plain_words(&text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_that_cannot_hold_are_refused_by_key() {
        for (section, line, key) in [
            ("position", "red_m = 20", "red_m"),
            ("position", "riser_limit_m = 40", "riser_limit_m"),
            ("position", "disconnect_time = '1h'", "disconnect_time"),
            ("ship", "never_tolerated = 0", "never_tolerated"),
            ("iceberg", "horizon = '200h'", "horizon"),
            ("iceberg", "never_tolerated = 0", "never_tolerated"),
            ("iceberg", "stale_after = '60h'", "stale_after"),
            ("iceberg", "severity.light = { energy_j = 1e9, cost_factor = 1 }", "severity"),
        ] {
            let error = Settings::from_toml(&format!("[site]\nname = 'a'\n[{section}]\n{line}"))
                .unwrap_err();
            assert!(error.message.starts_with(&format!("{section}.{key}:")), "{error}");
        }
    }
}
