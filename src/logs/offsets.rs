//! Own position from a table of north and east, as DP systems and loggers export it. Each row is an `in/dp`.

use leadtime_base::{Name, Time};
use leadtime_feed::limits::ROW_BYTES;
use leadtime_feed::{Cause, Input};
use serde_json::{Map, Value};

use crate::dates::{self, WrittenTime};
use crate::form::Skip;
use crate::table::{Header, cells};
use crate::topics::write_topic;
use crate::{DateOrder, LogArgs, Record};

const FOOT_M: f64 = 0.3048;
/// The start of 2000, from which seconds count if the user gives no start.
const USUAL_START_MS: i64 = 946_684_800_000;
/// A first time below this counts seconds. From here on it is a spreadsheet's day since 1970.
const LEAST_DAY_NUMBER: f64 = 25_569.0;
/// In a column that is named for seconds, a first time from here on counts them from 1970.
const LEAST_UNIX_S: f64 = 1e8;

const SECONDS: &[&str] = &["ts", "times", "timesec", "seconds", "elapseds", "elapsed"];
const DATE: &[&str] = &["datetime", "timestamp", "date", "time", "t", "utc"];
const HEADING: &[&str] = &["headingdeg", "heading", "hdg", "hdgdeg"];
/// Each field of `in/dp` in metres, with the names of its column before the unit. The first two are required.
const LENGTHS: [(&str, &[&str]); 4] = [
    ("north_m", &["north", "offsetnorth", "northoffset", "posnorth"]),
    ("east_m", &["east", "offseteast", "eastoffset", "poseast"]),
    ("setpoint_north_m", &["setpointnorth", "northsetpoint"]),
    ("setpoint_east_m", &["setpointeast", "eastsetpoint"]),
];

pub struct OffsetTable {
    header: Header,
    date: usize,
    time: Option<usize>,
    /// The field, its column, and the unit.
    numbers: Vec<(&'static str, usize, f64)>,
    /// `None` before the first row.
    counts_seconds: Option<bool>,
    order: Option<DateOrder>,
    start: Option<Time>,
    pub has_rows: bool,
    /// Why the first row that was dropped could not be read.
    pub first_fault: Option<String>,
}

impl OffsetTable {
    /// `None` unless the line names both north and east. The error says what else it lacks.
    pub fn find(line: &str, args: &LogArgs) -> Option<Result<OffsetTable, String>> {
        let header = Header::read(line).filter(|header| header.latitude().is_none())?;
        let length = |(field, names): (&'static str, &[&str])| {
            let units = [(&["", "m", "metres", "meters"][..], 1.0), (&["ft", "feet"], FOOT_M)];
            units.into_iter().find_map(|(suffixes, unit_m)| {
                Some((field, header.decorated(names, suffixes, None)?, unit_m))
            })
        };
        let lengths = LENGTHS.map(length);
        lengths[0].and(lengths[1])?;
        let heading = header.named(HEADING).map(|column| ("heading_deg", column, 1.0));
        let Some(date) = header.named(SECONDS).or(header.date(DATE)) else {
            return Some(Err(format!(
                "the header \"{line:.200}\" lacks a column; name one `time`, or `t_s` for seconds"
            )));
        };
        Some(Ok(OffsetTable {
            date,
            time: header.time(date),
            numbers: lengths.into_iter().chain([heading]).flatten().collect(),
            header,
            counts_seconds: None,
            order: args.date_order,
            start: args.start,
            has_rows: false,
            first_fault: None,
        }))
    }

    /// Fills in all of `record` but its time, which it returns.
    pub fn read(
        &mut self,
        line: &str,
        source: Option<Name>,
        record: &mut Record,
    ) -> Result<Time, Skip> {
        if line.len() > ROW_BYTES {
            return Err(Cause::LineTooLong.into());
        }
        let row = self.header.split(line);
        let is_blank = row.iter().all(|cell| cell.is_empty());
        // Tables that were joined repeat their header.
        if is_blank || line.starts_with('#') || row == self.header.names {
            return Err(Skip::Silently);
        }
        // More cells than names: a decimal comma or the like has shifted the columns.
        if row.iter().skip(self.header.names.len()).any(|cell| !cell.is_empty()) {
            self.first_fault.get_or_insert_with(|| {
                format!("the row \"{line:.80}\" has more cells than the header has names")
            });
            return Err(Cause::BadRecord.into());
        }
        let cell = |column: usize| {
            row.get(column).map(|cell| &**cell).filter(|cell| !cells::is_blank(cell))
        };
        let mut fields = Map::new();
        for &(field, column, unit) in &self.numbers {
            if let Some(cell) = cell(column) {
                let number = cells::number(cell.trim_end_matches(['m', '°']).trim());
                if number.is_none() && self.first_fault.is_none() {
                    self.first_fault = Some(not_a_number(cell, &self.header.names[column]));
                }
                fields.insert(field.into(), (number.ok_or(Cause::BadRecord)? * unit).into());
            }
        }
        let date = cell(self.date).ok_or(Cause::MissingField)?;
        let time = self.time_of(date, self.time.and_then(cell)).inspect_err(|_| {
            self.first_fault.get_or_insert_with(|| format!("\"{date:.40}\" is no time; write plain seconds, or a date and time as in 2026-03-29 01:45:00"));
        })?;
        self.has_rows = true;
        write_topic(Input::Dp, source.as_deref(), record);
        record.payload.extend(Value::Object(fields).to_string().bytes());
        Ok(time)
    }

    fn time_of(&mut self, date: &str, time_of_day: Option<&str>) -> Result<Time, Skip> {
        let is_named_seconds = self.header.named(SECONDS) == Some(self.date);
        let least = if is_named_seconds { LEAST_UNIX_S } else { LEAST_DAY_NUMBER };
        let (number, written) = (cells::number(date), WrittenTime::parse(date));
        if number.is_none() && written.is_none() {
            return Err(Cause::BadTime.into());
        }
        if *self.counts_seconds.get_or_insert(number.is_some_and(|number| number < least)) {
            return Ok(self.start().plus(number.ok_or(Cause::BadTime)?));
        }
        let mut written = written.ok_or(Cause::BadTime)?;
        self.order = self.order.or_else(|| written.shown_order());
        if self.order.is_none() && written.is_ambiguous() {
            return Err(Skip::Fatal(dates::ambiguous(date)));
        }
        let order = self.order.unwrap_or(DateOrder::DayFirst);
        if let Some(time_of_day) = time_of_day.filter(|_| written.is_midnight(order)) {
            written.seconds = dates::time_of_day_s(time_of_day);
        }
        Ok(written.seconds.and(written.time(order)).ok_or(Cause::BadTime)?)
    }

    fn start(&self) -> Time {
        self.start.unwrap_or(Time::from_millis(USUAL_START_MS))
    }
}

fn not_a_number(cell: &str, column: &str) -> String {
    let mend = if cell.starts_with('(') || cell.ends_with(['-', '\u{2212}']) {
        "write the minus sign in front, as in -1.5"
    } else {
        "write plain numbers, and the unit in the header, as in `north_m` or `north_ft`"
    };
    format!("\"{cell:.40}\" under `{column}` is not a number; {mend}")
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn read(header: &str, row: &str) -> Option<(String, Value)> {
        let mut table = OffsetTable::find(header, &LogArgs::default())?.ok()?;
        let mut record = Record::default();
        let time = table.read(row, None, &mut record).ok()?;
        assert_eq!(record.topic, "in/dp");
        Some((time.to_string(), serde_json::from_slice(&record.payload).unwrap()))
    }

    #[test]
    fn seconds_or_dates_and_metres_or_feet_are_read() {
        let fix = json!({"north_m": 3.048, "east_m": -6.096});
        for (header, row, time) in [
            ("t_s,north_m,east_m", "90000,3.048,-6.096", "2000-01-02T01:00:00Z"),
            ("East (ft);North (ft);Time", "-20;10,0;2026-03-29 01:45:00", "2026-03-29T01:45:00Z"),
            (
                "date,time,north,east,heading",
                "29/03/2026,01:45:07,3.048,-6.096,",
                "2026-03-29T01:45:07Z",
            ),
        ] {
            assert_eq!(read(header, row), Some((time.into(), fix.clone())), "{header}");
        }
    }

    #[test]
    fn shifted_cells_and_other_tables_are_not() {
        assert_eq!(read("t_s,north_m,east_m", "1,3,5,6,1"), None);
        assert_eq!(read("t_s,north_m,east_m", "1,high,6"), None);
        assert!(OffsetTable::find("time,lat,lon,north,east", &LogArgs::default()).is_none());
        assert!(OffsetTable::find("north,east", &LogArgs::default()).unwrap().is_err());
    }
}
