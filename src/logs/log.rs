//! One log, from its lines to its timed records.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use indicatif::ProgressBar;
use leadtime_base::{Name, Source, Time};
use leadtime_config::Settings;
use leadtime_feed::clocks::WEEK_ROLLOVER_S;
use leadtime_feed::{Cause, Rejects};

use crate::form::{Form, Skip};
use crate::lines::{self, Line, Lines};
use crate::offsets::OffsetTable;
use crate::recogniser::Recogniser;
use crate::ships::{Register, ShipColumns, ShipTable};
use crate::table::{self, IcebergTable};
use crate::timeline::{RecordTimes, Stamp, rollovers_s};
use crate::{HELD_BYTES, LogArgs, ReadingNotes, Record, UNTIMED, args, nmea2000};

const PATIENCE: Duration = Duration::from_secs(5);

pub struct Log {
    path: PathBuf,
    name: String,
    args: LogArgs,
    source: Option<Name>,
    progress: ProgressBar,
    recogniser: Recogniser,
    /// `None` before the first line, while waiting closed, and after the last line.
    lines: Option<Lines>,
    timeline: RecordTimes,
    table: Option<IcebergTable>,
    offsets: Option<OffsetTable>,
    ships: Option<Box<ShipTable>>,
    register: Arc<Register>,
    form: Option<Form>,
    pub rejects: Rejects,
    /// What a line that looked like a table's header lacks.
    puzzle: Option<String>,
    damage: Option<String>,
    other_site: Option<String>,
    /// The number of the first.
    too_long_line: Option<usize>,
    is_closed: bool,
    /// A live stream may never have stamps, so its lines do not wait long for one.
    pub is_impatient: bool,
    waiting_since: Option<Instant>,
    has_waited: bool,
    shift_s: f64,
    /// Its share of what all logs hold.
    held_bytes: usize,
    pub record: Record,
}

impl Log {
    pub fn new(
        path: &Path,
        source: Option<Name>,
        args: &LogArgs,
        settings: &Settings,
        progress: ProgressBar,
    ) -> Log {
        Log {
            path: path.into(),
            name: lines::name(path),
            args: LogArgs { logs: Vec::new(), ..args.clone() },
            source,
            progress,
            recogniser: Recogniser::new(source, args.date_order, settings),
            lines: None,
            timeline: RecordTimes::default(),
            table: None,
            offsets: None,
            ships: None,
            register: Arc::default(),
            form: None,
            rejects: Rejects::default(),
            puzzle: None,
            damage: None,
            other_site: None,
            too_long_line: None,
            is_closed: false,
            is_impatient: false,
            waiting_since: None,
            has_waited: false,
            shift_s: 0.0,
            held_bytes: 0,
            record: Record::default(),
        }
    }

    /// The time of the first record, if there is one. A file is then closed until that time comes, since
    /// there may be hundreds, each opening with the engine's whole state or a window of rows.
    pub fn start(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<Option<Time>> {
        let before = self.progress.position();
        if !self.open(findings)? {
            return Ok(None);
        }
        let start = self.record.time;
        // Any other AIS table has been read to its end by now, so it is read again only to make room.
        let is_crowded = findings.held_bytes > HELD_BYTES.get() / 2;
        let is_table = self.form == Some(Form::ShipTable);
        let closes_table = self
            .ships
            .as_ref()
            .is_some_and(|ships| ships.is_streaming() || (is_table && is_crowded));
        if (self.form == Some(Form::Recording) || closes_table)
            && self.path != Path::new("-")
            && self.path.is_file()
        {
            self.ships = None;
            self.form = self.form.filter(|_| !closes_table);
            (self.lines, self.timeline, self.record) = Default::default();
            self.is_closed = true;
            self.progress.set_position(before);
            self.report_held(0, findings)?;
        }
        Ok(Some(start))
    }

    /// What it lists, if it is a register.
    pub fn listed_ships(&self) -> Option<&Register> {
        self.ships.as_ref().filter(|ships| ships.is_register()).map(|ships| &*ships.register)
    }

    pub fn consult(&mut self, register: &Arc<Register>) {
        self.register = Arc::clone(register);
        if let Some(ships) = &mut self.ships {
            ships.register = Arc::clone(register);
        }
    }

    /// Whether `record` holds the first record.
    pub fn resume(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<bool> {
        if self.is_closed { self.open(findings) } else { Ok(true) }
    }

    fn open(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<bool> {
        let lines = Lines::open(&self.path, &self.progress);
        self.lines = Some(lines.with_context(|| format!("{}: cannot be read", self.name))?);
        self.timeline = RecordTimes::new(self.args.start, self.args.rate.map(|rate| rate.0));
        self.rejects = Rejects::default();
        self.advance(findings)
    }

    /// Whether `record` holds a next record.
    pub fn advance(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<bool> {
        let has_record = self.read_record(findings)?;
        self.report_held(if has_record { self.bytes_in_memory() } else { 0 }, findings)?;
        Ok(has_record)
    }

    fn bytes_in_memory(&self) -> usize {
        self.lines.as_ref().map_or(0, Lines::held_bytes)
            + self.timeline.held_bytes()
            + self.table.as_ref().map_or(0, IcebergTable::held_bytes)
            + self.ships.as_deref().map_or(0, ShipTable::held_bytes)
            + self.record.held_bytes()
    }

    fn report_held(&mut self, bytes: usize, findings: &mut ReadingNotes) -> anyhow::Result<()> {
        findings.held_bytes -= std::mem::replace(&mut self.held_bytes, bytes);
        findings.hold(bytes, &self.name)
    }

    fn read_record(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<bool> {
        loop {
            if let Some(table) = &mut self.table {
                if table.next(&mut self.record) {
                    return Ok(true);
                }
                break;
            }
            if let Some(ships) = &mut self.ships {
                if ships.next(&mut self.record)? {
                    return Ok(true);
                }
                findings.notes.extend(ships.notes());
                self.rejects = ships.rejects;
                self.damage = ships.damage.take();
                break;
            }
            let at_once = self.lines.is_none() || self.has_waited;
            if let Some(mut record) = self.timeline.pop(at_once) {
                self.waiting_since = None;
                record.time = record.time.plus(self.shift_s);
                self.timeline.recycle(std::mem::replace(&mut self.record, record));
                return Ok(true);
            }
            if self.lines.is_none() {
                break;
            }
            self.read_line(findings)?;
            self.has_waited = self.is_impatient
                && self.waiting_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE;
        }
        self.finish(findings).map(|()| false)
    }

    fn read_line(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<()> {
        let Some(lines) = &mut self.lines else { return Ok(()) };
        let line = match lines.next() {
            Line::Text(line) => line,
            Line::TooLong => {
                self.too_long_line.get_or_insert(lines.number);
                self.rejects.add(Cause::LineTooLong);
                return Ok(());
            }
            Line::End => {
                self.damage = self.lines.take().and_then(Lines::into_damage);
                return Ok(());
            }
        };
        // The Danish header begins with the sign of a comment.
        if self.form.is_none() && !line.contains(['{', '$', '!']) {
            match OffsetTable::find(line, &self.args) {
                Some(Ok(table)) => {
                    self.offsets = Some(table);
                    self.form = Some(Form::OffsetTable);
                    findings.forms.insert(Form::OffsetTable);
                    // What stood above the header was a title.
                    self.rejects = Rejects::default();
                    return Ok(());
                }
                Some(Err(lack)) => self.puzzle = Some(lack),
                None => {}
            }
            match ShipColumns::find(line) {
                Some(Ok(columns)) => {
                    self.begin_ships(columns, findings);
                    return Ok(());
                }
                Some(Err(lack)) => {
                    self.puzzle = Some(lack);
                    return Ok(());
                }
                None => {}
            }
        }
        if self.form.is_none() && nmea2000::is_line(line) {
            self.puzzle = Some(nmea2000::ADVICE.into());
            if nmea2000::is_wrapped(line) {
                return Ok(());
            }
        }
        let mut record = self.timeline.blank();
        let read = match &mut self.offsets {
            Some(table) => table
                .read(line, self.source, &mut record)
                .map(|time| (Form::OffsetTable, Some(Stamp::Stated(time)))),
            None => self.recogniser.read(line, &mut record),
        };
        match read {
            Ok((form, stamp)) => {
                if self.form.replace(form) != Some(form) {
                    findings.forms.insert(form);
                }
                self.timeline.push(stamp, record);
            }
            Err(Skip::Silently) => {}
            Err(Skip::OtherSite(sites)) => self.other_site = Some(sites),
            Err(Skip::Fatal(why)) => {
                bail!(Source::new(&self.name, "").error_on_line(lines.number, why))
            }
            Err(Skip::Counted(cause)) => {
                if self.form.is_none() {
                    match table::Columns::find(line) {
                        Ok(columns) => return self.read_table(columns, findings),
                        Err(Some(lack)) => self.puzzle = Some(lack),
                        Err(None) => {}
                    }
                }
                self.rejects.add(cause);
            }
        }
        Ok(())
    }

    fn begin_ships(&mut self, columns: ShipColumns, findings: &mut ReadingNotes) {
        let Some(lines) = self.lines.take() else { return };
        let mut ships = ShipTable::new(columns, lines, &self.name, self.source, &self.args);
        let form = if ships.is_register() { Form::ShipRegister } else { Form::ShipTable };
        ships.register = Arc::clone(&self.register);
        findings.forms.insert(form);
        self.form = Some(form);
        self.ships = Some(Box::new(ships));
        // What stood above the header was a title.
        self.rejects = Rejects::default();
    }

    fn read_table(
        &mut self,
        columns: table::Columns,
        findings: &mut ReadingNotes,
    ) -> anyhow::Result<()> {
        let Some(mut lines) = self.lines.take() else { return Ok(()) };
        let file = Source::new(&self.name, "");
        let mut table = IcebergTable::read(columns, &mut lines, &file, &self.args)?;
        table.name(&args::stem(&self.path), self.source);
        findings.notes.append(&mut table.notes);
        findings.forms.insert(Form::IcebergTable);
        // What stood above the header was a title.
        self.rejects = table.rejects;
        (self.form, self.table, self.damage) =
            (Some(Form::IcebergTable), Some(table), lines.into_damage());
        Ok(())
    }

    fn finish(&mut self, findings: &mut ReadingNotes) -> anyhow::Result<()> {
        let name = &self.name;
        let too_long = self.too_long_line.map(lines::too_long);
        if self.form.is_none() {
            if let Some(too_long) = &too_long {
                bail!("{name}: {too_long}");
            }
            if let Some(sites) = &self.other_site {
                bail!("{name}: its messages are those of site {sites}; set site.name to match");
            }
            if let Some(puzzle) = &self.puzzle {
                bail!("{name}: {puzzle}");
            }
            if self.rejects.total() > 0 && !self.recogniser.is_recording {
                bail!(
                    "{name}: no line is of a known form; give a recording, NMEA 0183, the output of \
                     mosquitto_sub -v or -F %j, JSON lines from gpsd, AIS-catcher or Signal K, or a table of \
                     AIS reports, icebergs or own north and east with a header"
                );
            }
        }
        let bad_row = self.offsets.as_mut().and_then(|table| table.first_fault.take());
        if let Some(why) = &bad_row
            && self.offsets.as_ref().is_some_and(|table| !table.has_rows)
        {
            bail!("{name}: no row can be read: {why}");
        }
        findings.rejects = findings.rejects + self.rejects;
        let RecordTimes { ignored_stamps, clock_steps, logger_steps, rolled_over, .. } =
            self.timeline;
        let notes = [
            self.damage.take(),
            too_long,
            bad_row.map(|why| format!("rows were dropped, the first because {why}")),
            self.other_site.as_ref().map(|sites| format!("skipped the messages of site {sites}")),
            (ignored_stamps > 0).then(|| {
                format!("time stamps out of order or wild, and not followed: {ignored_stamps}")
            }),
            (clock_steps > 0).then(|| {
                format!("steps back of its clock, after which time ran on unbroken: {clock_steps}")
            }),
            (logger_steps > 0).then(|| {
                format!("steps forward of the logger's clock alone, after which time ran on unbroken: {logger_steps}")
            }),
            rolled_over.then(|| "its date jumps by 1024 weeks; time ran on unbroken".into()),
        ];
        findings.notes.extend(notes.into_iter().flatten().map(|note| format!("{name}: {note}")));
        Ok(())
    }

    pub fn lacks_times(&self) -> String {
        let mend = if self.form == Some(Form::ShipRegister) {
            "lists ships, but not where they were; name it beside an AIS table that has their positions"
        } else if self.timeline.has_time_of_day {
            "has times of day but no date; give the day on which it began, as in --start 2026-03-29T00:00:00Z"
        } else {
            "has no times (no RMC, ZDA, tag block or logger's stamp); give when it began and its lines a \
             second, as in --start 2026-03-29T01:45:00Z --rate 10, or log again with times, as \
             mosquitto_sub -F %j does"
        };
        format!("{}: {mend}", self.name)
    }
}

/// Brings a plain log whose receiver is 1024 weeks early to the time of the others, or of `--start`.
pub fn align_week_numbers(
    logs: &mut [(Time, Log)],
    stated_start: Option<Time>,
    findings: &mut ReadingNotes,
) {
    let starts = logs.iter().map(|(start, _)| *start).chain(stated_start);
    let Some(latest) = starts.filter(|start| *start != UNTIMED).max() else { return };
    for (start, log) in
        logs.iter_mut().filter(|(_, log)| matches!(log.form, Some(Form::Nmea | Form::Gpsd)))
    {
        if rollovers_s(latest.since(*start)) == Some(WEEK_ROLLOVER_S) {
            log.shift_s = WEEK_ROLLOVER_S;
            *start = start.plus(WEEK_ROLLOVER_S);
            log.record.time = *start;
            findings
                .notes
                .push(format!("{}: its dates are 1024 weeks early, and were moved", log.name));
        }
    }
}
