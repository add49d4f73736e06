//! Reads logs and recordings: recognises each line's form, gives it a time, and merges files by time.
//! Everything streams, except iceberg tables, which must be sorted.
//!
//! Internal to leadtime: this is not an API, and any of it may change in any release.

mod ahead;
pub mod ais;
mod args;
mod dates;
mod forecasts;
mod form;
mod lines;
mod log;
mod nmea2000;
mod offsets;
mod opencpn;
pub mod own_ship;
mod pace;
mod recogniser;
pub mod recording;
mod ships;
mod stamps;
mod table;
mod timeline;
mod topics;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};

pub use self::args::{DateOrder, LogArgs};
use self::forecasts::ForecastFile;
pub use self::form::Form;
use self::log::Log;
use leadtime_base::Time;
use leadtime_base::limits::Limit;
use leadtime_config::Settings;
use leadtime_feed::{Message, Rejects};

/// The time of a record that has none. Only [`Logs::open_even_untimed`] gives such records.
pub const UNTIMED: Time = Time::MAX;
/// What all logs together may hold in memory while they are merged.
const HELD_BYTES: Limit = Limit::bytes(192 << 20);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub time: Time,
    /// Relative to the site.
    pub topic: String,
    pub payload: Vec<u8>,
    pub retained: bool,
}

impl Record {
    pub fn message(&self) -> Message<'_> {
        Message {
            time: self.time,
            topic: &self.topic,
            payload: &self.payload,
            retained: self.retained,
        }
    }

    /// Of its buffers.
    fn held_bytes(&self) -> usize {
        self.topic.capacity() + self.payload.capacity()
    }

    pub fn is_system(&self) -> bool {
        self.message().is_system()
    }
}

/// What reading has shown so far. A log adds its rejects when it ends.
#[derive(Default)]
struct ReadingNotes {
    rejects: Rejects,
    forms: BTreeSet<Form>,
    notes: Vec<String>,
    /// By all logs together.
    held_bytes: usize,
}

impl ReadingNotes {
    fn hold(&mut self, bytes: usize, file: &str) -> anyhow::Result<()> {
        self.held_bytes += bytes;
        let complaint = "it and the other logs need more than {} at once; give fewer at a time";
        HELD_BYTES.check(self.held_bytes, complaint).map_err(|why| anyhow!("{file}: {why}"))
    }
}

pub struct Logs {
    /// Each with the time of its first record, the earliest last.
    waiting: Vec<(Time, Log)>,
    /// In the order in which they began, which settles equal times.
    active: Vec<Log>,
    /// The active log whose record is lent out.
    lent: Option<usize>,
    forecasts: Vec<ForecastFile>,
    /// The latest record of a forecast.
    forecast: Record,
    /// The time of the latest record of a log; before the first, the time of that.
    now: Option<Time>,
    findings: ReadingNotes,
    progress: ProgressBar,
    /// None is a pipe.
    are_files: bool,
}

impl Logs {
    /// Refuses a log that has no times, with the mend.
    pub fn open(args: &LogArgs, settings: &Settings) -> anyhow::Result<Logs> {
        Logs::start(args, settings, true)
    }

    /// Records of a log without times come last, at [`UNTIMED`].
    pub fn open_even_untimed(args: &LogArgs, settings: &Settings) -> anyhow::Result<Logs> {
        Logs::start(args, settings, false)
    }

    fn start(args: &LogArgs, settings: &Settings, needs_times: bool) -> anyhow::Result<Logs> {
        let mut paths: Vec<&PathBuf> = args.logs.iter().collect();
        paths.sort();
        paths.dedup();
        let progress = progress_bar(&paths);
        let (mut waiting, mut findings) = (Vec::new(), ReadingNotes::default());
        let mut forecasts = Vec::new();
        for (path, source) in paths.iter().zip(args.sources(&paths)) {
            if let Some(file) = ForecastFile::open(path, source, args.date_order, &mut findings)? {
                forecasts.push(file);
                continue;
            }
            let mut log = Log::new(path, source, args, settings, progress.clone());
            log.is_impatient = !needs_times && !path.is_file();
            let Some(start) = log.start(&mut findings)? else { continue };
            waiting.push((start, log));
        }
        share_registers(&mut waiting, &findings);
        if let Some((_, log)) = waiting.iter().find(|(start, _)| needs_times && *start == UNTIMED) {
            bail!("{}", log.lacks_times());
        }
        let names: Vec<String> = paths.iter().map(|path| lines::name(path)).collect();
        let has_input = !waiting.is_empty() || !forecasts.is_empty();
        ensure!(has_input, "{}: there is no input in it", names.join(", "));
        log::align_week_numbers(&mut waiting, args.start, &mut findings);
        waiting.sort_by_key(|(start, _)| *start);
        waiting.reverse();
        let now = waiting.last().map(|(start, _)| *start).filter(|start| *start != UNTIMED);
        let forecast = Record::default();
        Ok(Logs {
            waiting,
            active: Vec::new(),
            lent: None,
            forecasts,
            forecast,
            now,
            findings,
            progress,
            are_files: paths.iter().all(|path| path.is_file()),
        })
    }

    /// The next record by time, which never goes backwards.
    #[expect(
        clippy::should_implement_trait,
        reason = "it lends its buffers, which an iterator cannot"
    )]
    pub fn next(&mut self) -> anyhow::Result<Option<&Record>> {
        if let Some(index) = self.lent.take()
            && !self.active[index].advance(&mut self.findings)?
        {
            self.active.remove(index);
        }
        loop {
            let times = self.active.iter().map(|log| log.record.time).enumerate();
            let earliest = times.min_by_key(|(_, time)| *time);
            let is_due =
                |(start, _): &mut (Time, Log)| earliest.is_none_or(|(_, time)| *start < time);
            match (self.waiting.pop_if(is_due), earliest) {
                (Some((_, mut log)), _) => {
                    if log.resume(&mut self.findings)? {
                        self.active.push(log);
                    }
                }
                (None, Some((index, time))) => {
                    // The head of a recording replaces all that the engine knows.
                    if !self.active[index].record.is_system() && self.take_forecast(time) {
                        return Ok(Some(&self.forecast));
                    }
                    self.now = self.now.map(|_| time);
                    self.lent = Some(index);
                    return Ok(Some(&self.active[index].record));
                }
                (None, None) if self.now.is_none() && self.take_forecast(UNTIMED) => {
                    return Ok(Some(&self.forecast));
                }
                (None, None) => {
                    let unused = self.forecasts.drain(..).filter_map(|file| file.note());
                    self.findings.notes.extend(unused);
                    self.progress.finish_and_clear();
                    return Ok(None);
                }
            }
        }
    }

    /// Whether `forecast` now holds steps that become known by `time`.
    fn take_forecast(&mut self, time: Time) -> bool {
        loop {
            let files =
                self.forecasts.iter_mut().filter_map(|file| Some((file.due(self.now)?, file)));
            match files.min_by_key(|(due, _)| *due).filter(|(due, _)| *due <= time) {
                Some((due, file)) => {
                    if file.take(due, &mut self.forecast) {
                        return true;
                    }
                }
                None => return false,
            }
        }
    }

    /// Lines that gave no record. The decoder counts what is wrong within a record.
    pub fn rejects(&self) -> Rejects {
        self.active.iter().fold(self.findings.rejects, |sum, log| sum + log.rejects)
    }

    /// The forms met so far. From the start it holds that of each log's first record.
    pub fn forms(&self) -> &BTreeSet<Form> {
        &self.findings.forms
    }

    /// What the user should be told at the end: a cut file, a clock that stepped, times not followed.
    pub fn notes(&self) -> &[String] {
        &self.findings.notes
    }

    /// The bar, for a command that must take it off the terminal while it prints.
    pub fn progress(&self) -> ProgressBar {
        self.progress.clone()
    }

    pub fn hide_progress(&self) {
        self.progress.finish_and_clear();
        self.progress.set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }
}

/// Registers have no times. Beside AIS tables, they give the details of the ships in those.
fn share_registers(logs: &mut Vec<(Time, Log)>, findings: &ReadingNotes) {
    if !findings.forms.contains(&Form::ShipTable) {
        return;
    }
    let mut all = ships::Register::new();
    logs.retain(|(_, log)| log.listed_ships().map(|listed| all.extend(listed.clone())).is_none());
    let all = Arc::new(all);
    logs.iter_mut().for_each(|(_, log)| log.consult(&all));
}

/// Drawn on standard error if that is a terminal. A pipe has no length, so it gets none.
fn progress_bar(paths: &[&PathBuf]) -> ProgressBar {
    let length = |path: &&PathBuf| Some(path.metadata().ok().filter(|file| file.is_file())?.len());
    let Some(bytes) = paths.iter().map(length).sum() else { return ProgressBar::hidden() };
    let style = ProgressStyle::with_template("{wide_bar} {bytes} of {total_bytes}, {eta} left");
    ProgressBar::new(bytes).with_style(style.expect("the template is well formed"))
}
