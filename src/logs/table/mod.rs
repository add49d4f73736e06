//! Iceberg sightings from CSV. The whole table is read first: its dates may show their order only on the
//! last row, and its rows come in any order.

pub mod cells;
mod columns;
mod header;
mod ids;
mod row;

use std::collections::BTreeSet;

use csv::StringRecord;

pub use self::columns::Columns;
pub use self::header::Header;
use self::row::{SightingRow, explain, refuse_misreading, sighting};
use crate::dates::{self, WrittenTime};
use crate::lines::{Line, Lines};
use crate::{DateOrder, LogArgs, Record};
use leadtime_base::limits::Limit;
use leadtime_base::{FileError, Name, Source};
use leadtime_feed::limits::ROW_BYTES;
use leadtime_feed::{Cause, Input, Rejects};

const LARGEST_BYTES: Limit = Limit::bytes(32 << 20);
/// At about 170 bytes each.
const MOST_ROWS: Limit = Limit::count(500_000);

#[derive(Default)]
pub struct IcebergTable {
    /// The latest first.
    sightings: Vec<SightingRow>,
    topic: String,
    pub rejects: Rejects,
    pub notes: Vec<String>,
}

impl IcebergTable {
    /// Reads the rows that follow the header in `lines`.
    pub fn read(
        mut columns: Columns,
        lines: &mut Lines,
        file: &Source,
        args: &LogArgs,
    ) -> Result<IcebergTable, FileError> {
        if let Some(name) = &args.id_column {
            columns.choose_id(name).map_err(|why| file.error(why))?;
        }
        let (header_line, mut table) = (lines.number, IcebergTable::default());
        let text = table.rest_of(lines, file)?;
        let rows = || {
            let rows = header::reader(columns.delimiter, text.as_bytes()).into_records().flatten();
            let rows =
                rows.filter(|row| !row.iter().all(str::is_empty) && !row[0].starts_with('#'));
            // Tables that were joined repeat their header.
            let rows = rows.filter(|row| *row != columns.names);
            // A row's position is that of the blank lines before it.
            let line_of = |at: &csv::Position| {
                at.line() as usize
                    + text.as_bytes()[at.byte() as usize..]
                        .iter()
                        .take_while(|byte| **byte == b'\n')
                        .count()
            };
            rows.map(move |row| (header_line + row.position().map_or(0, line_of), row))
        };
        let order = args.date_order.map_or_else(|| settle_order(rows(), columns.date, file), Ok)?;
        let mut first_fault = None;
        for (line, row) in rows() {
            refuse_misreading(&row, &columns).map_err(|why| file.error_on_line(line, why))?;
            match sighting(&row, &columns, order) {
                Ok(sighting) => table.sightings.push(sighting),
                Err((cause, column)) => {
                    table.rejects.add(cause);
                    first_fault.get_or_insert_with(|| {
                        file.error_on_line(line, explain(&row, &columns, column))
                    });
                }
            }
        }
        match (first_fault, table.rejects.total()) {
            (Some(fault), dropped) if dropped as usize > table.sightings.len() => {
                return Err(FileError {
                    message: format!("{}; most rows cannot be read", fault.message),
                    ..fault
                });
            }
            (Some(fault), dropped) => {
                table.notes.push(format!("{fault}; rows dropped in all: {dropped}"))
            }
            (None, _) => {}
        }
        if let Some(id) = columns.id.filter(|_| args.id_column.is_none())
            && let Some(meaning) = ids::other_meaning(&table.sightings)
        {
            let name = &columns.names[id];
            let note = format!(
                "its column `{name}` {meaning}, so nearly every row is taken for another iceberg; give --id-column none if all are of one, or else --id-column with the column that names them"
            );
            table.notes.push(file.error(note).to_string());
        }
        table.sightings.sort_by_key(|sighting| sighting.time);
        table.sightings.reverse();
        let at_midnight = |sighting: &SightingRow| sighting.time == sighting.time.midnight();
        let doubts = [
            (
                columns.id.is_none() && args.id_column.is_none(),
                "has no `id` column, so every row is taken for one iceberg",
            ),
            (
                columns.time.is_none() && table.sightings.iter().all(at_midnight),
                "has no `time` column, so every sighting is taken to be at 00:00 UTC",
            ),
            (
                lines.guessed_encoding,
                "is not UTF-8, so it was read as Windows-1252; save it as UTF-8 if ids look wrong",
            ),
        ];
        table.notes.extend(
            doubts.iter().filter(|(holds, _)| *holds).map(|(_, note)| file.error(note).to_string()),
        );
        Ok(table)
    }

    fn rest_of(&mut self, lines: &mut Lines, file: &Source) -> Result<String, FileError> {
        let mut text = String::new();
        let header_line = lines.number;
        loop {
            check_size(&text, lines.number - header_line).map_err(|why| file.error(why))?;
            match lines.next() {
                Line::Text(line) if line.len() <= ROW_BYTES => text.push_str(line),
                Line::Text(_) | Line::TooLong => self.rejects.add(Cause::LineTooLong),
                Line::End => return Ok(text),
            }
            text.push('\n');
        }
    }

    pub fn held_bytes(&self) -> usize {
        size_of_val(&self.sightings[..])
    }

    /// Names the source, and the iceberg of a table without ids. Seasons join the ids if there are several.
    pub fn name(&mut self, file_stem: &str, source: Option<Name>) {
        let topic = Input::Iceberg.topic();
        self.topic = source.map_or(topic.into(), |source| format!("{topic}/{source}"));
        let has_seasons = self.sightings.windows(2).any(|pair| pair[0].season != pair[1].season);
        for sighting in &mut self.sightings {
            if sighting.id.is_empty() {
                sighting.id = Name::new(file_stem);
            } else if has_seasons {
                sighting.id = Name::of(format_args!("{}-{}", sighting.season, sighting.id));
            }
        }
    }

    pub fn next(&mut self, record: &mut Record) -> bool {
        let Some(sighting) = self.sightings.pop() else { return false };
        record.time = sighting.time;
        record.topic.clone_from(&self.topic);
        record.payload.clear();
        serde_json::to_writer(&mut record.payload, &sighting).expect("a sighting is plain data");
        true
    }
}

/// For a table that is read whole.
pub fn check_size(text: &str, rows: usize) -> Result<(), String> {
    LARGEST_BYTES.check(text.len(), "is a table of over {}; split it")?;
    MOST_ROWS.check(rows, "is a table of over {} rows; split it")
}

fn settle_order(
    rows: impl Iterator<Item = (usize, StringRecord)>,
    column: usize,
    file: &Source,
) -> Result<DateOrder, FileError> {
    let (mut firsts, mut lasts) = (BTreeSet::new(), BTreeSet::new());
    let (mut shown, mut ambiguous) = (None::<(DateOrder, usize)>, None);
    for (line, row) in rows {
        let cell = row.get(column).unwrap_or("");
        let Some(written) = WrittenTime::parse(cell) else { continue };
        if let Some((first, last)) = written.short_ends() {
            firsts.insert(first);
            lasts.insert(last);
        }
        if written.is_ambiguous() {
            ambiguous.get_or_insert_with(|| file.error_on_line(line, dates::ambiguous(cell)));
        }
        match (written.shown_order(), shown) {
            (Some(order), None) => shown = Some((order, line)),
            (Some(order), Some((other, other_line))) if order != other => {
                let why = format!(
                    "the date {cell:?} has day and month the other way round than line {other_line}; mend \
                     one, or give --date-order to drop the rows that do not fit"
                );
                return Err(file.error_on_line(line, why));
            }
            _ => {}
        }
    }
    // Read as it stands, every sighting would fall on the same day of the month, in different years.
    if firsts.len() == 1 && lasts.len() > 1 {
        return Err(file.error(
            "the dates seem to start with the year; give --date-order year-first, or another order",
        ));
    }
    match (shown, ambiguous) {
        (Some((order, _)), _) => Ok(order),
        (None, Some(error)) => Err(error),
        (None, None) => Ok(DateOrder::DayFirst),
    }
}
