//! The time of an AIS table's row.

use std::collections::BTreeMap;

use leadtime_base::units::DAY_S;
use leadtime_base::{Id, Time};
use leadtime_feed::Cause;

use super::columns::{FixColumns, ShipColumns};
use super::row::{RowFault, ShipRow};
use crate::dates::{self, WrittenTime};
use crate::table::cells;
use crate::{DateOrder, LogArgs};

/// A first time below this counts seconds. From here on it is a spreadsheet's day since 1970.
const LEAST_DAY_NUMBER: f64 = 25_569.0;
/// They are laid a day apart, so this is more than a century.
const MOST_SCENES: usize = 50_000;
/// The start of 2000, from which seconds count if the user gives no start.
const USUAL_START_MS: i64 = 946_684_800_000;

pub enum TimeFault {
    Row(RowFault),
    /// The table cannot be read on, for this reason.
    Table(String),
}

impl From<RowFault> for TimeFault {
    fn from(fault: RowFault) -> TimeFault {
        TimeFault::Row(fault)
    }
}

pub struct RowTimes {
    order: Option<DateOrder>,
    start: Option<Time>,
    /// `None` before the first row.
    counts_seconds: Option<bool>,
    scenes: BTreeMap<Id, usize>,
    /// Many rows in a run have one time.
    last: (String, Option<WrittenTime>),
}

impl RowTimes {
    pub fn new(columns: &ShipColumns, args: &LogArgs) -> RowTimes {
        RowTimes {
            order: args.date_order.or(columns.is_danish.then_some(DateOrder::DayFirst)),
            start: args.start,
            counts_seconds: None,
            scenes: BTreeMap::new(),
            last: (String::new(), None),
        }
    }

    pub fn read(
        &mut self,
        row: &ShipRow<'_>,
        fix: &FixColumns,
        scene: Option<usize>,
    ) -> Result<Time, TimeFault> {
        let cell = row.required(fix.date)?;
        let unreadable = (Cause::BadTime, fix.date);
        let is_count = || cells::number(cell).is_some_and(|number| number < LEAST_DAY_NUMBER);
        if *self.counts_seconds.get_or_insert_with(is_count) {
            let seconds = cells::number(cell).ok_or(unreadable)?;
            let next = self.scenes.len();
            let day = *self.scenes.entry(Id::new(row.cell(scene).unwrap_or(""))).or_insert(next);
            if day == MOST_SCENES {
                return Err(TimeFault::Table(format!(
                    "it has over {MOST_SCENES} scenes; split it"
                )));
            }
            return Ok(self.start().plus(day as f64 * DAY_S + seconds));
        }
        if self.last.0 != cell {
            cell.clone_into(&mut self.last.0);
            self.last.1 = WrittenTime::parse(cell);
        }
        let mut written = self.last.1.ok_or(unreadable)?;
        self.order = self.order.or_else(|| written.shown_order());
        if self.order.is_none() && written.is_ambiguous() {
            return Err(TimeFault::Table(dates::ambiguous(cell)));
        }
        let order = self.order.unwrap_or(DateOrder::DayFirst);
        // A spreadsheet may have added midnight to a date whose time has a column of its own.
        if let Some(column) = fix.time.filter(|_| written.is_midnight(order)) {
            let seconds = dates::time_of_day_s(row.required(column)?);
            written.seconds = Some(seconds.ok_or((Cause::BadTime, column))?);
        }
        // A date alone would put a whole day's reports at midnight.
        Ok(written.seconds.and(written.time(order)).ok_or(unreadable)?)
    }

    fn start(&self) -> Time {
        self.start.unwrap_or(Time::from_millis(USUAL_START_MS))
    }

    pub fn note(&self) -> Option<String> {
        let mut note = format!("its times are taken for seconds from {}", self.start());
        if self.scenes.len() > 1 {
            note += &format!(", with its {} scenes a day apart", self.scenes.len());
        }
        if self.start.is_none() {
            note += "; --start gives another beginning";
        }
        (self.counts_seconds == Some(true)).then_some(note)
    }
}
