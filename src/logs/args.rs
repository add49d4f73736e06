//! The logs to read, and the flags that settle what a log leaves open.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use leadtime_base::topic::{TOPIC_LEVEL_MEND, is_topic_level};
use leadtime_base::{Name, Time, Word};

use crate::lines::{self, Line, Lines};
use crate::ships::ShipColumns;

leadtime_base::checked_number!(
    Rate(f64),
    0.001,
    1e6,
    "a rate from 0.001 to 1,000,000 lines a second"
);

#[derive(Clone, Debug, Default, clap::Args)]
pub struct LogArgs {
    /// Recordings, NMEA logs, mosquitto_sub output, JSON lines, AIS tables or iceberg CSV, gzipped or
    /// not; - is standard input
    #[arg(value_name = "LOG", required = true)]
    pub logs: Vec<PathBuf>,
    /// How to read a date such as 01/02/2026, where the file does not show it
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// When a log that has no dates began, such as 2026-03-29T01:45:00Z
    #[arg(long, value_name = "TIME")]
    pub start: Option<Time>,
    /// Lines a second in a log that has no times at all
    #[arg(long, value_name = "N", requires = "start")]
    pub rate: Option<Rate>,
    /// Take all plain logs as this one source; by default each of several is named after its file
    #[arg(long, value_name = "NAME", value_parser = source)]
    pub source: Option<String>,
    /// The column of an iceberg table that names the icebergs, or `none` if all rows are of one
    #[arg(long, value_name = "NAME")]
    pub id_column: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    #[value(alias = "dmy")]
    DayFirst,
    #[value(alias = "mdy")]
    MonthFirst,
    #[value(alias = "ymd")]
    YearFirst,
}

fn source(name: &str) -> Result<String, String> {
    if is_topic_level(name) { Ok(name.into()) } else { Err(format!("it {TOPIC_LEVEL_MEND}")) }
}

impl LogArgs {
    pub fn of(logs: impl IntoIterator<Item = impl Into<PathBuf>>) -> LogArgs {
        LogArgs { logs: logs.into_iter().map(Into::into).collect(), ..LogArgs::default() }
    }

    /// Each log on its own with its name, and with the registers of ships, which serve them all.
    pub fn one_by_one(&self) -> Vec<(String, LogArgs)> {
        let (registers, logs): (Vec<_>, Vec<_>) =
            self.logs.iter().cloned().partition(|path| is_register(path));
        let alone = |path: PathBuf| {
            (
                lines::name(&path),
                LogArgs { logs: [&[path], &registers[..]].concat(), ..self.clone() },
            )
        };
        logs.into_iter().map(alone).collect()
    }

    /// The source of each log's lines, where they have no topic.
    pub(super) fn sources(&self, paths: &[&PathBuf]) -> Vec<Option<Name>> {
        let mut sources = Vec::new();
        for (index, path) in paths.iter().enumerate() {
            let mut name = Name::new(&stem(path));
            if sources.contains(&Some(name)) {
                name.append(format_args!("-{}", index + 1));
            }
            sources
                .push(self.source.as_deref().map(Name::new).or((paths.len() > 1).then_some(name)));
        }
        sources
    }
}

/// A file's name without its extensions, fit for a topic.
pub(super) fn stem(path: &Path) -> Word {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = Path::new(name.trim_end_matches(".gz")).file_stem().unwrap_or_default();
    match &*stem.to_string_lossy() {
        "-" | "" => Word::new("stdin"),
        stem => Word::new(&stem.replace(['+', '#'], "_")),
    }
}

fn is_register(path: &Path) -> bool {
    let lines = path.is_file().then(|| Lines::open(path, &ProgressBar::hidden()).ok());
    let Some(mut lines) = lines.flatten() else { return false };
    let Line::Text(header) = lines.next() else { return false };
    matches!(ShipColumns::find(header), Some(Ok(ShipColumns { fix: None, .. })))
}
