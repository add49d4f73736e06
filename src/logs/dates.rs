//! Dates and times as loggers, spreadsheets and people write them. One without a zone is UTC.

use arrayvec::ArrayVec;
use jiff::civil::Date;
use leadtime_base::Time;
use leadtime_base::units::DAY_S;
use leadtime_feed::json::unix_time;

use crate::DateOrder;

/// A spreadsheet counts days from the end of 1899; this one is 1 January 1970.
const SPREADSHEET_EPOCH: f64 = 25_569.0;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/// Words within a date that say nothing more.
const FILLERS: [&str; 14] =
    ["t", "st", "nd", "rd", "th", "of", "at", "mon", "tue", "wed", "thu", "fri", "sat", "sun"];

#[derive(Clone, Copy, Debug)]
pub struct WrittenTime {
    day: Day,
    /// From midnight UTC; a zone may take it out of the day. `None` for a date alone.
    pub seconds: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
enum Day {
    Known(Time),
    /// As in 01/02/26.
    Numbers([i16; 3]),
}

impl WrittenTime {
    pub fn parse(text: &str) -> Option<WrittenTime> {
        let text = text.trim();
        if let Some(time) =
            unix_time(text).filter(|_| !is_compact(text)).or_else(|| text.parse().ok())
        {
            return Some(WrittenTime { day: Day::Known(time), seconds: Some(0.0) });
        }
        if let Some(written) = spreadsheet_serial(text).or_else(|| compact(text)) {
            return Some(written);
        }
        let Some(colon) = text.find(':') else {
            return Some(WrittenTime { day: day(text)?, seconds: None });
        };
        let hour_digits = text[..colon].bytes().rev().take_while(u8::is_ascii_digit).count();
        let (date, clock) = text.split_at(colon - hour_digits.min(2));
        Some(WrittenTime { day: day(date)?, seconds: Some(clock_seconds(clock)?) })
    }

    /// `None` if there is no such date in this order.
    pub fn time(&self, order: DateOrder) -> Option<Time> {
        let midnight = match (self.day, order) {
            (Day::Known(time), _) => time,
            (Day::Numbers([day, month, year]), DateOrder::DayFirst)
            | (Day::Numbers([month, day, year]), DateOrder::MonthFirst)
            | (Day::Numbers([year, month, day]), DateOrder::YearFirst) => {
                midnight(year, month, day)?
            }
        };
        Some(midnight.plus(self.seconds.unwrap_or(0.0)))
    }

    /// The order that this date proves, as 13/01/26 does.
    pub fn shown_order(&self) -> Option<DateOrder> {
        match (self.time(DateOrder::DayFirst), self.time(DateOrder::MonthFirst)) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// The first and last of its three numbers, if the last could be a day.
    pub fn short_ends(&self) -> Option<(i16, i16)> {
        match self.day {
            Day::Numbers([first, _, last @ 1..=31]) => Some((first, last)),
            _ => None,
        }
    }

    pub fn is_midnight(&self, order: DateOrder) -> bool {
        self.time(order).is_some_and(|time| time == time.midnight())
    }

    pub fn is_ambiguous(&self) -> bool {
        let readings = self.time(DateOrder::DayFirst).zip(self.time(DateOrder::MonthFirst));
        readings.is_some_and(|(one, other)| one != other)
    }
}

pub fn ambiguous(date: &str) -> String {
    format!(
        "the date {date:?} could be day first or month first; give --date-order day-first or \
         --date-order month-first"
    )
}

fn midnight(year: i16, month: i16, day: i16) -> Option<Time> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    Time::from_civil(Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?.into())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `YYYYMMDDhhmm`, which as Unix milliseconds would lie in the 1970s.
fn is_compact(text: &str) -> bool {
    text.len() == 12 && is_digits(text)
}

/// `YYYYMMDD`, with or without `hhmm` or `hhmmss` after it.
fn compact(text: &str) -> Option<WrittenTime> {
    let (date, clock) = text.split_at_checked(8).filter(|(date, _)| is_digits(date))?;
    let day = midnight(date[..4].parse().ok()?, date[4..6].parse().ok()?, date[6..].parse().ok()?)?;
    let seconds = match clock.trim_start_matches(['T', ' ', '_', '-']) {
        "" => None,
        clock => Some(time_of_day_s(clock)?),
    };
    Some(WrittenTime { day: Day::Known(day), seconds })
}

fn spreadsheet_serial(text: &str) -> Option<WrittenTime> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let days = whole.parse::<f64>().ok().filter(|_| whole.len() == 5 && is_digits(whole))?
        - SPREADSHEET_EPOCH;
    let seconds = match fraction {
        "" => None,
        digits => Some((format!("0.{digits}").parse::<f64>().ok()? * DAY_S).round()),
    };
    (days >= 0.0)
        .then(|| WrittenTime { day: Day::Known(Time::default().plus(days * DAY_S)), seconds })
}

fn day(text: &str) -> Option<Day> {
    let (mut numbers, mut month) = (ArrayVec::<(i16, usize), 3>::new(), None);
    let runs = text.as_bytes().chunk_by(|a, b| {
        a.is_ascii_digit() == b.is_ascii_digit()
            && a.is_ascii_alphabetic() == b.is_ascii_alphabetic()
    });
    for run in runs.filter(|run| run[0].is_ascii_alphanumeric()) {
        let is = |word: &&str| run[..run.len().min(3)].eq_ignore_ascii_case(word.as_bytes());
        if run[0].is_ascii_digit() {
            numbers.try_push((str::from_utf8(run).ok()?.parse().ok()?, run.len())).ok()?;
        } else if let Some(index) = MONTHS.iter().position(is) {
            month = Some(index as i16 + 1);
        } else if !FILLERS.iter().any(is) {
            return None;
        }
    }
    let known = match (month, numbers.as_slice()) {
        (Some(month), &[(year, 4), (day, _)] | &[(day, _), (year, 2 | 4)]) => {
            midnight(year, month, day)
        }
        (None, &[(year, 4), (month, _), (day, _)]) => midnight(year, month, day),
        (None, &[(one, _), (other, _), (last, 2 | 4)]) => {
            return Some(Day::Numbers([one, other, last]));
        }
        _ => None,
    };
    known.map(Day::Known)
}

/// A time on its own: `7:05 pm`, `19:05:00Z`, or digits as `hmm`, `hhmm` or `hhmmss`.
pub fn time_of_day_s(text: &str) -> Option<f64> {
    if text.contains(':') {
        return clock_seconds(text);
    }
    // A data frame with a gap in a column writes its whole numbers with a point.
    let digits = text.strip_suffix(".0").unwrap_or(text).trim_end_matches(['Z', 'z']);
    let number: u32 = digits.parse().ok().filter(|_| is_digits(digits) && digits.len() <= 6)?;
    let number = if digits.len() <= 4 { number * 100 } else { number };
    seconds_of(number / 10_000, number / 100 % 100, f64::from(number % 100))
}

fn seconds_of(hours: u32, minutes: u32, seconds: f64) -> Option<f64> {
    let total = f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds;
    (minutes < 60 && (0.0..61.0).contains(&seconds) && total <= DAY_S).then_some(total)
}

fn clock_seconds(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase().replace(',', ".");
    let end = text.find(|next: char| !next.is_ascii_digit() && next != ':' && next != '.');
    let (clock, rest) = text.split_at(end.unwrap_or(text.len()));
    let mut parts = clock.splitn(3, ':');
    let (hours, minutes): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds = parts.next().map_or(Ok(0.0), str::parse).ok()?;
    let rest = rest.replace('.', "");
    let (hours, zone) = match rest.trim_start().split_at_checked(2) {
        Some(("am", zone)) if hours <= 12 => (hours % 12, zone),
        Some(("pm", zone)) if hours <= 12 => (hours % 12 + 12, zone),
        _ => (hours, rest.as_str()),
    };
    Some(seconds_of(hours, minutes, seconds)? - zone_offset_s(zone.trim())?)
}

/// A zone's name, such as NST, is refused: several zones share one.
fn zone_offset_s(zone: &str) -> Option<f64> {
    let offset = ["utc", "gmt", "z"].iter().find_map(|utc| zone.strip_prefix(utc)).unwrap_or(zone);
    let (sign, digits) = match offset.trim().split_at_checked(1) {
        None if offset.is_empty() => return Some(0.0),
        Some(("+", digits)) => (1.0, digits),
        Some(("-", digits)) => (-1.0, digits),
        _ => return None,
    };
    let digits = digits.replace(':', "");
    let hhmm = digits.parse::<u32>().ok()?.checked_mul(if digits.len() <= 2 { 100 } else { 1 })?;
    Some(sign * seconds_of(hhmm / 100, hhmm % 100, 0.0)?)
}
