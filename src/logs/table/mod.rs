//! Iceberg sightings from CSV. The whole table is read first: its dates may show their order only on the
//! last row, and its rows come in any order.

mod cells;
mod columns;

use csv::StringRecord;
use serde::Serialize;

pub use self::columns::Columns;
use super::dates::{self, Written};
use super::lines::{Line, Lines};
use super::{DateOrder, Record};
use crate::base::{FileError, Name, Source, Time, Word, wrap_180};
use crate::feed::{Cause, Input, Rejects};

const LARGEST_BYTES: usize = 128 << 20;
/// The error that Argos states for its location classes 1, 2 and 3.
const ARGOS_ERROR_M: [(&str, f64); 3] = [("1", 1500.0), ("2", 500.0), ("3", 250.0)];

/// The payload of `in/iceberg`.
#[derive(Serialize)]
struct Sighting {
    id: Name,
    time: Time,
    lat: f64,
    lon: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    length_m: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<Word>,
    #[serde(skip_serializing_if = "Option::is_none")]
    accuracy_m: Option<f64>,
    #[serde(skip)]
    season: Word,
}

#[derive(Default)]
pub struct Table {
    /// The latest first.
    sightings: Vec<Sighting>,
    topic: String,
    pub rejects: Rejects,
    pub notes: Vec<String>,
}

/// The cause, and the column at fault.
type Fault = (Cause, usize);

impl Table {
    /// Reads the rows that follow the header in `lines`.
    pub fn read(
        columns: Columns,
        lines: &mut Lines,
        file: &Source,
        order: Option<DateOrder>,
    ) -> Result<Table, FileError> {
        let (header_line, mut table) = (lines.number, Table::default());
        let text = table.rest_of(lines, file)?;
        let rows = || {
            let rows = columns::reader(columns.delimiter, text.as_bytes()).into_records().flatten();
            let rows =
                rows.filter(|row| !row.iter().all(str::is_empty) && !row[0].starts_with('#'));
            rows.map(|row| (header_line + row.position().map_or(0, |at| at.line() as usize), row))
        };
        let order = order.map_or_else(|| settle_order(rows(), columns.date, file), Ok)?;
        let mut first_fault = None;
        for (line, row) in rows() {
            refuse_ambiguous_number(&row, &columns).map_err(|why| file.error_on_line(line, why))?;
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
        table.sightings.sort_by_key(|sighting| sighting.time);
        table.sightings.reverse();
        if columns.id.is_none() {
            let note = "has no `id` column, so every row is taken for one iceberg";
            table.notes.push(file.error(note).to_string());
        }
        Ok(table)
    }

    fn rest_of(&mut self, lines: &mut Lines, file: &Source) -> Result<String, FileError> {
        let mut text = String::new();
        while text.len() <= LARGEST_BYTES {
            match lines.next() {
                Line::Text(line) => text.push_str(line),
                Line::TooLong => self.rejects.add(Cause::LineTooLong),
                Line::End => return Ok(text),
            }
            text.push('\n');
        }
        Err(file.error(format!("is a table of over {} MiB; split it", LARGEST_BYTES >> 20)))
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

fn settle_order(
    rows: impl Iterator<Item = (usize, StringRecord)>,
    column: usize,
    file: &Source,
) -> Result<DateOrder, FileError> {
    let (mut shown, mut ambiguous) = (None::<(DateOrder, usize)>, None);
    for (line, row) in rows {
        let cell = row.get(column).unwrap_or("");
        let Some(written) = Written::parse(cell) else { continue };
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
    match (shown, ambiguous) {
        (Some((order, _)), _) => Ok(order),
        (None, Some(error)) => Err(error),
        (None, None) => Ok(DateOrder::DayFirst),
    }
}

/// A row's latitude shows its decimal mark; the other mark in a length can only group thousands.
fn refuse_ambiguous_number(row: &StringRecord, columns: &Columns) -> Result<(), String> {
    let has_comma = row.get(columns.latitude).is_some_and(|cell| cell.contains(','));
    for column in columns.length.map(|length| length.0).into_iter().chain(columns.accuracy) {
        let cell = row.get(column).unwrap_or("");
        if cells::may_group_thousands(cell, if has_comma { '.' } else { ',' }) {
            let name = &columns.names[column];
            return Err(format!(
                "{name} {cell:?} could be thousands or a fraction; write it without grouping"
            ));
        }
    }
    Ok(())
}

fn sighting(row: &StringRecord, columns: &Columns, order: DateOrder) -> Result<Sighting, Fault> {
    // More cells than names: a decimal comma or the like has shifted the columns.
    if row.iter().skip(columns.names.len()).any(|cell| !cell.is_empty()) {
        return Err((Cause::BadRecord, columns.names.len()));
    }
    let cell = |column: usize| row.get(column).filter(|cell| !cells::is_blank(cell));
    let required = |column| cell(column).ok_or((Cause::MissingField, column));
    let number =
        |column: Option<usize>| match column.and_then(|column| Some((column, cell(column)?))) {
            Some((column, cell)) => {
                let cell = cell.trim_end_matches('m').replace(char::is_whitespace, "");
                // Loggers write 0 or -999 for a value that they lack.
                cells::number(&cell)
                    .map(|number| Some(number).filter(|number| *number > 0.0))
                    .ok_or((Cause::BadRecord, column))
            }
            None => Ok(None),
        };
    let angle = |column, sides, range: std::ops::RangeInclusive<f64>| {
        let angle = cells::angle_deg(required(column)?, sides).ok_or((Cause::BadRecord, column))?;
        if range.contains(&angle) { Ok(angle) } else { Err((Cause::OutOfRange, column)) }
    };
    let mut written =
        Written::parse(required(columns.date)?).ok_or((Cause::BadTime, columns.date))?;
    // A spreadsheet may have added midnight to a date whose time has a column of its own.
    if let Some(column) = columns.time.filter(|_| written.is_midnight(order)) {
        written.seconds =
            Some(dates::time_of_day_s(required(column)?).ok_or((Cause::BadTime, column))?);
    }
    let lon = angle(columns.longitude, ['E', 'W'], -180.0..=360.0)?;
    let lon = if columns.is_west { -lon.abs() } else { lon };
    let class = columns
        .argos_class
        .and_then(cell)
        .map(|class| class.split(['.', ',']).next().unwrap_or(class));
    let argos_m =
        ARGOS_ERROR_M.iter().find(|(known, _)| class == Some(known)).map(|(_, error_m)| *error_m);
    let id = |column| Name::whole(required(column)?).ok_or((Cause::OutOfRange, column));
    Ok(Sighting {
        id: columns.id.map(id).transpose()?.unwrap_or_default(),
        time: written.time(order).ok_or((Cause::BadTime, columns.date))?,
        lat: angle(columns.latitude, ['N', 'S'], -90.0..=90.0)?,
        lon: if lon.abs() > 180.0 { wrap_180(lon) } else { lon },
        length_m: number(columns.length.map(|length| length.0))?
            .zip(columns.length)
            .map(|(length, (_, unit_m))| length * unit_m),
        size: columns.size.and_then(cell).map(Word::new),
        accuracy_m: number(columns.accuracy)?.or(argos_m),
        season: Word::new(columns.season.and_then(cell).unwrap_or("")),
    })
}

fn explain(row: &StringRecord, columns: &Columns, column: usize) -> String {
    let example = match column {
        _ if column == columns.date => "2026-03-29T01:45:00Z",
        _ if Some(column) == columns.time => "01:45",
        _ if column == columns.latitude || column == columns.longitude => {
            "decimal degrees, as -48.014"
        }
        _ if Some(column) == columns.id => "at most 48 bytes",
        _ => "a plain number",
    };
    match (columns.names.get(column), row.get(column).unwrap_or("")) {
        (None, _) => {
            "the row has more cells than the header; quote any cell that holds the delimiter".into()
        }
        (Some(name), cell) if cells::is_blank(cell) => format!("{name} is empty"),
        (Some(name), cell) => format!("{name} \"{cell:.60}\" cannot be read; write {example}"),
    }
}
