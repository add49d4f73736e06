//! Files of weather forecasts. A forecast tells of a time, and is not a message of that time: its steps
//! reach the engine days ahead, and it neither begins a replay early nor keeps one going.

use std::path::Path;

use anyhow::{anyhow, ensure};
use indicatif::ProgressBar;
use leadtime_base::units::DAY_S;
use leadtime_base::{Name, Time};
use leadtime_feed::Input;
use leadtime_feed::forecast::{self, Forecast, ForecastStep, OLDEST_STEP_S};
use leadtime_feed::limits::ROW_BYTES;

use crate::dates::{self, WrittenTime};
use crate::form::Form;
use crate::lines::{self, Line, Lines};
use crate::table::check_size;
use crate::topics::write_topic;
use crate::{DateOrder, ReadingNotes, Record};

/// How far ahead the engine knows a long table: as far as a provider's forecast reaches.
const KNOWN_AHEAD_S: f64 = 10.0 * DAY_S;
/// And in steps, of which the engine keeps 512.
const KNOWN_AHEAD_STEPS: usize = 300;
/// A table's header may follow a title.
const HEAD_LINES: usize = 16;

pub struct ForecastFile {
    name: String,
    source: Option<Name>,
    issued: Option<Time>,
    steps: Vec<ForecastStep>,
    /// How many steps have been given or passed over.
    given: usize,
    was_used: bool,
}

impl ForecastFile {
    /// `None` if the file is something else.
    pub fn open(
        path: &Path,
        source: Option<Name>,
        order: Option<DateOrder>,
        findings: &mut ReadingNotes,
    ) -> anyhow::Result<Option<ForecastFile>> {
        let Some(text) = text_of_forecast(path)? else { return Ok(None) };
        let name = lines::name(path);
        let order = order.or_else(|| shown_order(&text));
        let parsed = forecast::parse(&text, &|cell| read_time(cell, order));
        let Forecast { issued, steps, dropped } =
            parsed.map_err(|unreadable| anyhow!("{name}: {}", unreadable.why))?;
        if let Some(first) = dropped.first() {
            let why = &first.why;
            ensure!(dropped.len() <= steps.len(), "{name}: {why}; most steps cannot be read");
            findings.notes.push(format!("{name}: {why}; steps dropped in all: {}", dropped.len()));
        }
        dropped.iter().for_each(|dropped| findings.rejects.add(dropped.cause));
        findings.forms.insert(Form::Forecast);
        findings.hold(size_of_val(&steps[..]), &name)?;
        Ok(Some(ForecastFile { name, source, issued, steps, given: 0, was_used: false }))
    }

    /// When the next step becomes known, in a replay that is at `now` or has not begun.
    pub fn due(&self, now: Option<Time>) -> Option<Time> {
        let next = self.steps.get(self.given)?.time;
        let earlier = self.given.checked_sub(KNOWN_AHEAD_STEPS).map(|index| self.steps[index].time);
        let limits = [self.issued, earlier, now.or(Some(self.steps[0].time))];
        limits.into_iter().flatten().chain([next.plus(-KNOWN_AHEAD_S)]).max()
    }

    /// Makes a record of the steps that are known at `now`. False if all of them have long passed.
    pub fn take(&mut self, now: Time, record: &mut Record) -> bool {
        let first = self.given;
        while self.due(Some(now)).is_some_and(|due| due <= now) {
            self.given += 1;
        }
        let known = &self.steps[first..self.given];
        let known = &known[known.partition_point(|step| now.since(step.time) > OLDEST_STEP_S)..];
        *record =
            Record { time: now, payload: forecast::write_table(known).into(), ..Record::default() };
        write_topic(Input::Weather, self.source.as_deref(), record);
        self.was_used |= !known.is_empty();
        !known.is_empty()
    }

    /// What to tell the user at the end.
    pub fn note(&self) -> Option<String> {
        let (first, last) = (self.steps.first()?.time, self.steps.last()?.time);
        let name = &self.name;
        (!self.was_used).then(|| {
            format!("{name}: the forecast is for {first} to {last}, and was not known or had passed while the other logs ran; it was not used")
        })
    }
}

/// Standard input and pipes cannot be read twice, and are never taken for a forecast.
fn text_of_forecast(path: &Path) -> anyhow::Result<Option<String>> {
    let opened = path.is_file().then(|| Lines::open(path, &ProgressBar::hidden()));
    let Some(Ok(mut lines)) = opened else { return Ok(None) };
    let mut text = String::new();
    let mut is_forecast = false;
    while is_forecast || lines.number < HEAD_LINES {
        let Line::Text(line) = lines.next() else { break };
        let is_json = line.trim_start().starts_with(['{', '[']);
        if !is_forecast && is_json {
            // A recording may hold a forecast as a payload.
            is_forecast =
                forecast::is_forecast(line.trim().as_bytes()) && !line.contains("\"topic\"");
            return Ok(is_forecast.then(|| line.into()));
        }
        if !is_forecast && line.len() > ROW_BYTES {
            break;
        }
        is_forecast = is_forecast || forecast::is_header(line);
        text.push_str(line);
        text.push('\n');
        if is_forecast {
            check_size(&text, lines.number)
                .map_err(|why| anyhow!("{}: {why}", lines::name(path)))?;
        }
    }
    Ok((is_forecast && !forecast::is_a_track(&text)).then_some(text))
}

/// The order of day and month, if any date in the table proves it.
fn shown_order(text: &str) -> Option<DateOrder> {
    let cells = text.split([',', ';', '\t', '|', '\n', '"']);
    let dates = cells.filter(|cell| cell.matches(['/', '.', '-']).count() >= 2);
    dates.filter_map(WrittenTime::parse).find_map(|written| written.shown_order())
}

fn read_time(cell: &str, order: Option<DateOrder>) -> Result<Time, String> {
    let written = WrittenTime::parse(cell);
    if order.is_none() && written.is_some_and(|written| written.is_ambiguous()) {
        return Err(dates::ambiguous(cell));
    }
    let time = written.and_then(|written| written.time(order.unwrap_or(DateOrder::DayFirst)));
    time.map_or_else(|| forecast::iso_time(cell), Ok)
}
