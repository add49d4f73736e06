//! AIS tables, as authorities publish them. Each row becomes the sentence that it once was.

mod columns;
mod row;
mod sorter;
mod times;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, bail};
use leadtime_base::limits::Limit;
use leadtime_base::{FileError, LatLon, Name, Source, Time};
use leadtime_feed::limits::ROW_BYTES;
use leadtime_feed::{Cause, Input, Rejects, ShipDetails};
use rustc_hash::FxHashMap;

pub use self::columns::ShipColumns;
use self::row::{RowFault, ShipRow};
use self::sorter::{Entry, Sorter};
use self::times::{RowTimes, TimeFault};
use crate::ais::{Sender, Transmission};
use crate::lines::{Line, Lines};

use crate::topics::write_topic;
use crate::{LogArgs, Record, UNTIMED};

/// A transponder repeats her name, type and size this often.
const DETAILS_EVERY_S: f64 = 360.0;
/// What is remembered of ships is forgotten at this many. They only repeat their details sooner.
const MOST_SHIPS: usize = 50_000;
/// In a register, which is held whole.
const MOST_LISTED: Limit = Limit::count(500_000);
/// A table in which more than half the rows are unusable is refused after this many, or at its end.
const ROWS_TO_JUDGE_BY: u64 = 10_000;
const NO_TEMPORARY_FILE: &str =
    "cannot be sorted by time in a temporary file; set TMPDIR to a folder with room";

/// The details of ships by MMSI, from tables without positions.
pub type Register = BTreeMap<u32, Transmission>;

#[derive(Default)]
struct SeenShip {
    details: Option<(Time, ShipDetails)>,
    /// Her place in her last row, if that row was bare.
    bare_at: Option<LatLon>,
}

pub struct ShipTable {
    file: Source,
    source: Option<Name>,
    columns: Arc<ShipColumns>,
    /// `None` after the last line.
    lines: Option<Lines>,
    times: RowTimes,
    sorter: Sorter,
    ships: FxHashMap<u32, SeenShip>,
    /// What this table lists if it is a register, and otherwise what the registers beside it do.
    pub register: Arc<Register>,
    /// When each ship's details were last taken from the register.
    introduced: BTreeMap<u32, Time>,
    now: Time,
    rows: u64,
    first_fault: Option<FileError>,
    padding: u64,
    late: u64,
    pub rejects: Rejects,
    pub damage: Option<String>,
}

impl ShipTable {
    /// For the rows that follow the header in `lines`.
    pub fn new(
        columns: ShipColumns,
        lines: Lines,
        name: &str,
        source: Option<Name>,
        args: &LogArgs,
    ) -> ShipTable {
        ShipTable {
            file: Source::new(name, ""),
            source,
            times: RowTimes::new(&columns, args),
            columns: Arc::new(columns),
            lines: Some(lines),
            sorter: Sorter::default(),
            ships: FxHashMap::default(),
            register: Arc::default(),
            introduced: BTreeMap::new(),
            now: Time::default(),
            rows: 0,
            first_fault: None,
            padding: 0,
            late: 0,
            rejects: Rejects::default(),
            damage: None,
        }
    }

    pub fn is_register(&self) -> bool {
        self.columns.fix.is_none()
    }

    /// Whether its first record came after only a small part of it was read.
    pub fn is_streaming(&self) -> bool {
        self.sorter.is_streaming()
    }

    /// A map may be half empty.
    pub fn held_bytes(&self) -> usize {
        let listed = if self.is_register() { self.register.len() } else { 0 };
        self.lines.as_ref().map_or(0, Lines::held_bytes)
            + self.sorter.held_bytes()
            + 2 * self.ships.len() * size_of::<SeenShip>()
            + 2 * listed * size_of::<Transmission>()
    }

    /// Whether `record` holds a next record.
    pub fn next(&mut self, record: &mut Record) -> anyhow::Result<bool> {
        loop {
            let entry = self
                .sorter
                .pop(self.lines.is_none())
                .with_context(|| self.file.error(NO_TEMPORARY_FILE))?;
            match entry {
                Some(entry) if entry.time < self.now => self.late += 1,
                Some(entry) => {
                    self.write(&entry, record);
                    return Ok(true);
                }
                None if self.lines.is_none() => return Ok(false),
                None => self.read_line()?,
            }
        }
    }

    fn write(&mut self, entry: &Entry, record: &mut Record) {
        self.now = entry.time;
        record.time = entry.time;
        record.topic.clear();
        record.payload.clear();
        write_topic(Input::Nmea, self.source.as_deref(), record);
        entry.transmission.write(Sender::Other, &mut record.payload);
        let is_due = |then: &Time| entry.time.since(*then) >= DETAILS_EVERY_S;
        if let Some(details) = self.register.get(&entry.mmsi).filter(|_| !self.is_register())
            && self.introduced.get(&entry.mmsi).is_none_or(is_due)
        {
            self.introduced.insert(entry.mmsi, entry.time);
            record.payload.push(b'\n');
            details.write(Sender::Other, &mut record.payload);
        }
    }

    fn read_line(&mut self) -> anyhow::Result<()> {
        let Some(mut lines) = self.lines.take() else { return Ok(()) };
        let columns = Arc::clone(&self.columns);
        let number = lines.number + 1;
        match lines.next() {
            Line::Text(line) if line.starts_with('#') => {}
            Line::Text(line) if line.len() <= ROW_BYTES => {
                self.read_row(&ShipRow::split(line, &columns), number)?
            }
            Line::Text(_) | Line::TooLong => self.rejects.add(Cause::LineTooLong),
            Line::End => {
                self.damage = lines.into_damage();
                return self.end();
            }
        }
        self.lines = Some(lines);
        Ok(())
    }

    fn read_row(&mut self, row: &ShipRow<'_>, line: usize) -> anyhow::Result<()> {
        if row.is_no_data() {
            return Ok(());
        }
        self.rows += 1;
        match self.transmissions(row) {
            Ok((time, mmsi, transmissions)) => {
                for transmission in transmissions.into_iter().flatten() {
                    self.sorter
                        .push(time, mmsi, transmission)
                        .with_context(|| self.file.error(NO_TEMPORARY_FILE))?;
                }
            }
            Err(TimeFault::Table(why)) => bail!(self.file.error_on_line(line, why)),
            Err(TimeFault::Row(fault)) => self.reject(row, line, fault),
        }
        if self.rows == ROWS_TO_JUDGE_BY { self.refuse_if_mostly_unread() } else { Ok(()) }
    }

    fn transmissions(
        &mut self,
        row: &ShipRow<'_>,
    ) -> Result<(Time, u32, [Option<Transmission>; 2]), TimeFault> {
        let mmsi = row.mmsi()?;
        let details = row.details(mmsi);
        let has_details = details != ShipDetails { mmsi, ..ShipDetails::default() };
        let Some(fix) = self.columns.fix else {
            if has_details {
                Arc::make_mut(&mut self.register).insert(mmsi, Transmission::details(&details));
            }
            MOST_LISTED
                .check(
                    self.register.len(),
                    "it lists more than {} ships; leave out those that you do not need",
                )
                .map_err(TimeFault::Table)?;
            return Ok((UNTIMED, mmsi, [None, None]));
        };
        let time = self.times.read(row, &fix, self.columns.scene)?;
        let position = row.position(&fix)?;
        if let Some(kind) = row.station_kind() {
            return Ok((time, mmsi, [Some(Transmission::station(kind, position, &details)), None]));
        }
        if self.ships.len() >= MOST_SHIPS {
            self.ships.clear();
        }
        let ship = self.ships.entry(mmsi).or_default();
        let is_told = |(then, told): (Time, ShipDetails)| {
            told == details && (0.0..DETAILS_EVERY_S).contains(&time.since(then))
        };
        let is_due = has_details && !ship.details.is_some_and(is_told);
        if is_due {
            ship.details = Some((time, details));
        }
        // A resampled table fills the time before and after her track with copies of its ends. They would
        // be a ship that lies still where there is none.
        let before = std::mem::replace(&mut ship.bare_at, position.filter(|_| row.is_bare()));
        let is_padding = ship.bare_at.is_some() && (before.is_none() || before == position);
        self.padding += u64::from(is_padding);
        let report =
            (!is_padding).then(|| Transmission::position(&row.report(mmsi, time, position)));
        Ok((time, mmsi, [report, is_due.then(|| Transmission::details(&details))]))
    }

    fn reject(&mut self, row: &ShipRow<'_>, line: usize, (cause, column): RowFault) {
        self.rejects.add(cause);
        self.first_fault.get_or_insert_with(|| self.file.error_on_line(line, row.explain(column)));
    }

    fn end(&mut self) -> anyhow::Result<()> {
        self.ships = FxHashMap::default();
        if self.is_register() {
            for (mmsi, details) in self.register.iter() {
                self.sorter
                    .push(UNTIMED, *mmsi, details.clone())
                    .with_context(|| self.file.error(NO_TEMPORARY_FILE))?;
            }
        }
        self.refuse_if_mostly_unread()
    }

    fn refuse_if_mostly_unread(&self) -> anyhow::Result<()> {
        match &self.first_fault {
            Some(fault) if 2 * self.rejects.total() > self.rows => {
                bail!("{fault}; most rows cannot be read")
            }
            _ => Ok(()),
        }
    }

    /// What the user should be told, once it is read.
    pub fn notes(&self) -> Vec<String> {
        let ShipTable { padding, late, .. } = self;
        let notes = [
            self.times.note(),
            (*padding > 0).then(|| {
                format!("rows with no speed or status that only repeat a position, left out: {padding}")
            }),
            (*late > 0).then(|| {
                format!("it begins in order of time, but {late} later reports go far back and were left out; sort it, or give its parts as files of their own")
            }),
        ];
        let dropped = self.rejects.total();
        let fault =
            self.first_fault.iter().map(|fault| format!("{fault}; rows dropped in all: {dropped}"));
        fault
            .chain(notes.into_iter().flatten().map(|note| self.file.error(note).to_string()))
            .collect()
    }
}
