//! One row of an iceberg table.

use csv::StringRecord;
use leadtime_base::{Name, Time, Word, wrap_180};
use leadtime_feed::Cause;
use serde::Serialize;

use super::{Columns, cells, ids};
use crate::DateOrder;
use crate::dates::{self, WrittenTime};

/// The error that Argos states for its location classes 1, 2 and 3.
const ARGOS_ERROR_M: [(&str, f64); 3] = [("1", 1500.0), ("2", 500.0), ("3", 250.0)];

/// The payload of `in/iceberg`.
#[derive(Serialize)]
pub struct SightingRow {
    pub id: Name,
    pub time: Time,
    pub lat: f64,
    pub lon: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_m: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<Word>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy_m: Option<f64>,
    #[serde(skip)]
    pub season: Word,
}

/// The cause, and the column at fault.
type RowFault = (Cause, usize);

/// Faults that would spoil more than the row, or pass unnoticed.
pub fn refuse_misreading(row: &StringRecord, columns: &Columns) -> Result<(), String> {
    let is_row =
        |line: &str| line.split(char::from(columns.delimiter)).count() >= columns.names.len();
    if row.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
        return Err("a quote opens here and swallows the rows below; close it".into());
    }
    // The latitude shows the row's decimal mark. The other mark may group thousands.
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

pub fn sighting(
    row: &StringRecord,
    columns: &Columns,
    order: DateOrder,
) -> Result<SightingRow, RowFault> {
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
        WrittenTime::parse(required(columns.date)?).ok_or((Cause::BadTime, columns.date))?;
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
    let id =
        |column| Name::whole(ids::tidied(required(column)?)).ok_or((Cause::OutOfRange, column));
    Ok(SightingRow {
        id: columns.id.map(id).transpose()?.unwrap_or_default(),
        time: written.time(order).ok_or((Cause::BadTime, columns.date))?,
        lat: angle(columns.latitude, ['N', 'S'], -90.0..=90.0)?,
        lon: if lon.abs() > 180.0 { wrap_180(lon) } else { lon },
        length_m: number(columns.length.map(|length| length.0))?
            .zip(columns.length)
            .map(|(length, (_, unit_m))| length * unit_m),
        size: columns.size.and_then(cell).map(Word::new),
        accuracy_m: number(columns.accuracy)?.or(argos_m),
        season: Word::new(columns.season.and_then(cell).map_or("", ids::tidied)),
    })
}

pub fn explain(row: &StringRecord, columns: &Columns, column: usize) -> String {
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
        (Some(name), cell) => format!("{name} \"{cell:.60}\" cannot be used; write {example}"),
    }
}
