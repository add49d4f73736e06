//! A table of time, wind, current and waves. Each column's name gives its unit.

use std::fmt::Write;

use csv::StringRecord;

use super::quantity::{Quantity, plain};
use super::step::{Forecast, ForecastStep, ReadTime, Unreadable, lacks_zone};
use crate::limits::ROW_BYTES;
use crate::observation::WeatherReport;
use crate::reject::Cause;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
const DATES: [&str; 6] = ["datetime", "timestamp", "validtime", "date", "time", "t"];
const ZONES: [&str; 4] = ["", "utc", "gmt", "z"];
const BLANKS: [&str; 6] = ["", "na", "nan", "null", "none", "undefined"];
/// A table that has one of these is of ships or icebergs, whatever else it holds.
const OF_TARGETS: [&str; 6] = ["mmsi", "id", "name", "iceberg", "icebergid", "beaconid"];

/// The first line that has a time and a quantity.
struct Header {
    delimiter: u8,
    names: StringRecord,
    date: usize,
    /// The time of day, if it has a column of its own.
    clock: Option<usize>,
}

/// A quantity's column, and the size of its unit in SI.
type Column = (Quantity, usize, f64);

pub fn is_header(line: &str) -> bool {
    Header::of(line).is_some()
}

pub fn parse(text: &str, read_time: ReadTime<'_>) -> Result<Forecast, Unreadable> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<&str> = text.lines().collect();
    let found = lines.iter().enumerate().find_map(|(index, line)| Some((index, Header::of(line)?)));
    let (first, header) =
        found.ok_or_else(|| Unreadable::new(Cause::BadRecord, "it has no header"))?;
    let columns = header.columns()?;
    let offset_s = stated_offset_s(&lines[..first], header.delimiter);
    let mut forecast = Forecast::default();
    for (index, line) in lines.iter().enumerate().skip(first + 1) {
        let row = cells(line, header.delimiter);
        // Tables that were joined repeat their header.
        if row.iter().all(str::is_empty) || line.starts_with('#') || row == header.names {
            continue;
        }
        let step = header.step(&row, &columns, read_time, offset_s);
        forecast.add(format_args!("line {}", index + 1), step);
    }
    Ok(forecast)
}

/// Whether a latitude changes from row to row. Then it is the track of something that carries instruments.
pub fn is_a_track(text: &str) -> bool {
    let mut lines = text.lines();
    let Some(header) = lines.find_map(Header::of) else { return false };
    let is_latitude = |name: &str| plain(name).contains("lat") && !plain(name).contains("relat");
    let Some(column) = header.names.iter().position(is_latitude) else { return false };
    let cell = |line| cells(line, header.delimiter).get(column).map(String::from);
    let mut latitudes =
        lines.filter_map(cell).filter(|cell| cell.contains(|it: char| it.is_ascii_digit()));
    latitudes.next().is_some_and(|first| latitudes.any(|other| other != first))
}

/// The steps as a table in our own names.
pub fn write_table(steps: &[ForecastStep]) -> String {
    let mut text = format!("time,{}\n", Quantity::ALL.map(Quantity::field).join(","));
    for ForecastStep { time, mut report } in steps.iter().copied() {
        let cell = |quantity: Quantity| quantity.of(&mut report).map(|value| value.to_string());
        let cells = Quantity::ALL.map(cell).map(Option::unwrap_or_default);
        writeln!(text, "{time},{}", cells.join(",")).expect("writing to memory cannot fail");
    }
    text
}

impl Header {
    fn of(line: &str) -> Option<Header> {
        if line.len() > ROW_BYTES {
            return None;
        }
        let count = |delimiter: &u8| line.bytes().filter(|byte| byte == delimiter).count();
        let delimiter = DELIMITERS.into_iter().max_by_key(count)?;
        let names = cells(line, delimiter);
        let keys: Vec<String> = names.iter().map(plain).collect();
        let named = |name: &str| {
            let is_it =
                |key: &String| key.strip_prefix(name).is_some_and(|rest| ZONES.contains(&rest));
            keys.iter().position(is_it)
        };
        let date = DATES.into_iter().find_map(named)?;
        let clock = named("time").filter(|_| Some(date) == named("date"));
        let has_weather =
            Quantity::ALL.into_iter().any(|quantity| locate(quantity, &keys).is_some());
        let is_of_targets = keys.iter().any(|key| OF_TARGETS.contains(&key.as_str()));
        (has_weather && !is_of_targets).then_some(Header { delimiter, names, date, clock })
    }

    fn columns(&self) -> Result<Vec<Column>, Unreadable> {
        let keys: Vec<String> = self.names.iter().map(plain).collect();
        let mut columns = Vec::new();
        for quantity in Quantity::ALL {
            let Some((index, size)) = locate(quantity, &keys) else { continue };
            let name = &self.names[index];
            let example = quantity.field();
            let why = format!(
                "the column \"{name:.60}\" has no unit; put it in the name, as in {example}"
            );
            columns.push((quantity, index, size.ok_or(Unreadable::new(Cause::UnknownUnit, why))?));
        }
        Ok(columns)
    }

    fn step(
        &self,
        row: &StringRecord,
        columns: &[Column],
        read_time: ReadTime<'_>,
        offset_s: f64,
    ) -> Result<ForecastStep, Unreadable> {
        // A decimal comma or the like has shifted the columns.
        if row.iter().skip(self.names.len()).any(|cell| !cell.is_empty()) {
            return Err(Unreadable::new(Cause::BadRecord, "it has more cells than the header"));
        }
        let cell = |index: usize| row.get(index).unwrap_or_default();
        let written = match self.clock {
            Some(clock) => format!("{} {}", cell(self.date), cell(clock)),
            None => cell(self.date).into(),
        };
        let time = read_time(&written).map_err(|why| Unreadable::new(Cause::BadTime, why))?;
        let mut report = WeatherReport::default();
        for &(quantity, index, size) in columns {
            let text = cell(index);
            let letters: String = text.chars().filter(|letter| letter.is_alphanumeric()).collect();
            if BLANKS.contains(&letters.to_lowercase().as_str()) {
                continue;
            }
            let number = text.replace(',', ".").replace('\u{2212}', "-").parse::<f64>();
            let why = || format!("{} \"{text:.40}\" is no plain number", &self.names[index]);
            let number = number.map_err(|_| Unreadable::new(Cause::BadRecord, why()))?;
            *quantity.of(&mut report) = Some(number * size);
        }
        let shift_s = if lacks_zone(&written) { -offset_s } else { 0.0 };
        Ok(ForecastStep { time: time.plus(shift_s), report })
    }
}

/// The column whose name is the quantity's and a unit. Failing that, one with the bare name and no size.
fn locate(quantity: Quantity, keys: &[String]) -> Option<(usize, Option<f64>)> {
    let columns = quantity.names().iter().flat_map(|name| {
        keys.iter()
            .enumerate()
            .filter_map(move |(index, key)| Some((index, key.strip_prefix(name)?)))
    });
    let with_unit = |(index, unit)| Some((index, Some(quantity.size_of(unit)?)));
    let bare = |(index, unit): (usize, &str)| unit.is_empty().then_some((index, None));
    columns.clone().find_map(with_unit).or_else(|| columns.clone().find_map(bare))
}

/// Open-Meteo gives the zone of its times in two lines above the header.
fn stated_offset_s(above: &[&str], delimiter: u8) -> f64 {
    let stated = above.windows(2).find_map(|pair| {
        let column =
            cells(pair[0], delimiter).iter().position(|name| name == "utc_offset_seconds")?;
        cells(pair[1], delimiter).get(column)?.parse().ok()
    });
    stated.unwrap_or(0.0)
}

fn cells(line: &str, delimiter: u8) -> StringRecord {
    // Making a reader costs far more than reading a line.
    if !line.contains(['"', '\r', '\u{feff}']) {
        return line.split(char::from(delimiter)).map(str::trim).collect();
    }
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .trim(csv::Trim::All)
        .buffer_capacity(line.len() + 1);
    builder.from_reader(line.as_bytes()).into_records().flatten().next().unwrap_or_default()
}
