//! Gives each line of one log a time that never goes backwards.
//!
//! A line without a stamp takes the time of the line before, unless it fills an outage (see `pace`); those
//! before the first stamp take that one.
//! A stamp far from the last is judged by the stamps that follow it. If they come back, it was wild and is
//! ignored. If they stay, a step forward was a pause, and a step back was the clock being set: time then
//! runs on from where it was. So it does after a logger's step forward that own receiver's clock did not share.

use std::collections::VecDeque;

use leadtime_base::Time;
use leadtime_base::units::DAY_S;
use leadtime_feed::clocks::WEEK_ROLLOVER_S;
use leadtime_feed::nmea::ReceiverTime;

use crate::pace::Pace;
use crate::{Record, UNTIMED};

/// A smaller step, either way, is taken without question.
const ORDINARY_STEP_S: f64 = 10.0;
/// A shore network's line may be this late without any clock having been set.
const SHORE_DELAY_S: f64 = 300.0;
/// How many later stamps judge a step.
const WITNESSES: usize = 16;
/// Own receiver's time is looked for in this many lines after a logger's step.
const RECEIVER_WITHIN_LINES: usize = 256;
/// A log's last stamp has no witness. It may step this far, or ten times the longest step before it.
const LAST_STEP_S: f64 = 3600.0;
/// Bounds on what is held back while waiting for stamps.
const HELD_LINES: usize = 200_000;
const HELD_BYTES: usize = 32 << 20;
const SPARE_RECORDS: usize = 64;
/// A larger buffer is not used again, or each short line might come to lie in one.
const SPARE_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug)]
pub enum Stamp {
    /// From a logger's or a receiver's clock, which may be set or go wrong.
    Clock(Time),
    /// From a logger's clock, on a line that also has own receiver's time.
    Logged(Time, ReceiverTime),
    /// From one of a shore network's many receivers, whose clocks and delays differ.
    Shore(Time),
    /// From a recording or a payload. Other times in the log refer to it, so it is never shifted.
    Stated(Time),
    /// Seconds into the UTC day, from a sentence without a date.
    TimeOfDay(f64),
}

#[derive(Default)]
pub struct RecordTimes {
    held: VecDeque<(Option<Stamp>, Record)>,
    held_bytes: usize,
    held_stamps: usize,
    held_dates: usize,
    spare: Vec<Record>,
    now: Option<Time>,
    /// Added to the clock's stamps since it was set.
    pub offset_s: f64,
    longest_step_s: f64,
    /// The time of the latest line with own receiver's time, and that.
    receiver: Option<(Time, ReceiverTime)>,
    pace: Pace,
    /// Between the lines up to the next stamp; `None` until that is known.
    spacing_s: Option<f64>,
    /// What the user says of a log without dates: when it began, and its lines a second.
    start: Option<Time>,
    rate: Option<f64>,
    counted_lines: Option<u64>,
    /// Whether the log began with no stamp in sight.
    untimed: bool,
    pub has_time_of_day: bool,
    pub ignored_stamps: u64,
    pub clock_steps: u64,
    pub logger_steps: u64,
    pub rolled_over: bool,
}

impl Stamp {
    fn dated(self) -> Option<Time> {
        match self {
            Stamp::Clock(time)
            | Stamp::Logged(time, _)
            | Stamp::Shore(time)
            | Stamp::Stated(time) => Some(time),
            Stamp::TimeOfDay(_) => None,
        }
    }
}

/// The instant with this time of day that is nearest to `near`.
fn on_nearest_day(time_of_day_s: f64, near: Time) -> Time {
    let same_day = near.midnight().plus(time_of_day_s);
    same_day.plus((near.since(same_day) / DAY_S).round() * DAY_S)
}

fn receiver_step_s(before: ReceiverTime, after: ReceiverTime) -> f64 {
    let time_of_day_s = |stated| match stated {
        ReceiverTime::Dated(time) => time.since(time.midnight()),
        ReceiverTime::TimeOfDay(seconds) => seconds,
    };
    match (before, after) {
        (ReceiverTime::Dated(before), ReceiverTime::Dated(after)) => after.since(before),
        _ => (time_of_day_s(after) - time_of_day_s(before)).rem_euclid(DAY_S),
    }
}

/// The whole rollovers in a step, if that is what the step is.
pub fn rollovers_s(step_s: f64) -> Option<f64> {
    let whole = (step_s / WEEK_ROLLOVER_S).round() * WEEK_ROLLOVER_S;
    (whole != 0.0 && (step_s - whole).abs() < DAY_S).then_some(whole)
}

impl RecordTimes {
    pub fn new(start: Option<Time>, rate: Option<f64>) -> RecordTimes {
        RecordTimes { start, rate, ..RecordTimes::default() }
    }

    /// An empty record, whose buffers have mostly been used before.
    pub fn blank(&mut self) -> Record {
        let mut record = self.spare.pop().unwrap_or_default();
        record.topic.clear();
        record.payload.clear();
        record.retained = false;
        record
    }

    pub fn recycle(&mut self, record: Record) {
        if self.spare.len() < SPARE_RECORDS && record.held_bytes() < SPARE_BYTES {
            self.spare.push(record);
        }
    }

    pub fn push(&mut self, stamp: Option<Stamp>, record: Record) {
        self.held_bytes += record.held_bytes();
        self.held_stamps += usize::from(stamp.is_some());
        self.held_dates += usize::from(stamp.and_then(Stamp::dated).is_some());
        self.has_time_of_day |= matches!(stamp, Some(Stamp::TimeOfDay(_)));
        self.held.push_back((stamp, record));
    }

    pub fn held_bytes(&self) -> usize {
        self.held_bytes + self.held.capacity() * size_of::<(Option<Stamp>, Record)>()
    }

    fn has_begun(&self) -> bool {
        self.now.is_some() || self.untimed
    }

    /// The next record, or `None` if more lines must be pushed first. `at_once`: none will be.
    pub fn pop(&mut self, at_once: bool) -> Option<Record> {
        let (stamp, _) = *self.held.front()?;
        let must = at_once || self.held.len() >= HELD_LINES || self.held_bytes >= HELD_BYTES;
        if !self.has_begun() {
            self.begin(must)?;
        }
        if let (Some(count), Some(start), Some(rate)) =
            (&mut self.counted_lines, self.start, self.rate)
        {
            self.now = Some(start.plus(*count as f64 / rate));
            *count += 1;
        } else if let Some((stamp, now)) = stamp.zip(self.now) {
            self.follow(stamp, now, must)?;
            if let Stamp::Logged(_, stated) = stamp {
                self.receiver = self.now.map(|now| (now, stated));
            }
            // Only a receiver's stamps can stop while other lines go on.
            self.spacing_s = matches!(stamp, Stamp::Shore(_) | Stamp::Stated(_)).then_some(0.0);
        } else if let Some(now) = self.now {
            self.now = Some(now.plus(self.spacing_s(now, must)?));
        } else {
            self.now = stamp.and_then(Stamp::dated);
        }
        let (_, record) = self.held.pop_front()?;
        self.held_bytes -= record.held_bytes();
        self.held_stamps -= usize::from(stamp.is_some());
        self.held_dates -= usize::from(stamp.and_then(Stamp::dated).is_some());
        Some(Record { time: self.now.unwrap_or(UNTIMED), ..record })
    }

    fn stamps(&self) -> impl Iterator<Item = Stamp> {
        self.held.iter().filter_map(|(stamp, _)| *stamp)
    }

    /// `None` while the next stamp has not come.
    fn spacing_s(&mut self, now: Time, must: bool) -> Option<f64> {
        if self.spacing_s.is_none() && (must || self.held_stamps > 0) {
            let next = self.held.iter().enumerate().find_map(|(lines, (stamp, _))| {
                Some((lines, self.shifted((*stamp)?, now).since(now)))
            });
            self.spacing_s =
                Some(next.map_or(0.0, |(lines, gap_s)| self.pace.spacing_s(lines, gap_s)));
        }
        self.spacing_s
    }

    /// Finds the time of the first line. `None` while that needs more lines.
    fn begin(&mut self, must: bool) -> Option<()> {
        let is_stated = matches!(self.held.front(), Some((Some(Stamp::Stated(_)), _)));
        if !must && self.held_dates <= if is_stated { 2 } else { WITNESSES } {
            return None;
        }
        let dates: Vec<Stamp> = self.stamps().filter(|stamp| stamp.dated().is_some()).collect();
        let first_date = (0..dates.len()).find(|index| !is_false_start(&dates[*index..]));
        let near = first_date.and_then(|index| dates[index].dated());
        let first_stamp = self.stamps().next();
        self.now = match (first_stamp, near, self.start) {
            (Some(Stamp::TimeOfDay(seconds)), Some(near), _) => {
                let first = on_nearest_day(seconds, near);
                // A receiver that is starting up counts from midnight.
                Some(if (0.0..LAST_STEP_S).contains(&near.since(first)) { first } else { near })
            }
            (Some(Stamp::TimeOfDay(seconds)), None, Some(start)) => {
                Some(start.midnight().plus(seconds))
            }
            _ => near,
        };
        if self.now.is_none() {
            self.counted_lines = self.start.and(self.rate).map(|_| 0);
            self.untimed = true;
        }
        Some(())
    }

    fn shifted(&self, stamp: Stamp, now: Time) -> Time {
        match stamp {
            Stamp::Stated(time) => time,
            Stamp::Clock(time) | Stamp::Logged(time, _) | Stamp::Shore(time) => {
                time.plus(self.offset_s)
            }
            Stamp::TimeOfDay(seconds) => {
                on_nearest_day(seconds, now.plus(-self.offset_s)).plus(self.offset_s)
            }
        }
    }

    /// Moves time on by the first held line's stamp. `None` while that needs more witnesses.
    fn follow(&mut self, stamp: Stamp, now: Time, must: bool) -> Option<()> {
        let time = self.shifted(stamp, now);
        let step_s = time.since(now);
        let is_stated = matches!(stamp, Stamp::Stated(_));
        if step_s.abs() <= ORDINARY_STEP_S {
            self.now = Some(now.max(time));
            self.pace.seconds += step_s.max(0.0);
            self.longest_step_s = self.longest_step_s.max(step_s);
            return Some(());
        }
        let is_late = match stamp {
            Stamp::Stated(_) => step_s < 0.0,
            Stamp::Shore(_) => (-SHORE_DELAY_S..0.0).contains(&step_s),
            _ => false,
        };
        if is_late || self.is_outvoted(stamp, now, must)? {
            self.ignored_stamps += 1;
        } else if let Some(whole_s) = rollovers_s(step_s).filter(|_| !is_stated) {
            self.offset_s -= whole_s;
            self.rolled_over = true;
            self.now = Some(now.max(time.plus(-whole_s)));
        } else if step_s < 0.0 {
            self.offset_s -= step_s;
            self.clock_steps += 1;
        } else if !is_stated
            && self.offset_s > 0.0
            && (step_s - self.offset_s).abs() <= ORDINARY_STEP_S
        {
            // The clock has been put right again.
            self.now = Some(now.max(time.plus(-self.offset_s)));
            self.offset_s = 0.0;
        } else if !is_stated && let Some(gained_s) = self.logger_gain_s(step_s, now, must)? {
            self.offset_s -= gained_s;
            self.logger_steps += 1;
            self.now = Some(now.max(time.plus(-gained_s)));
        } else {
            self.now = Some(time);
            self.longest_step_s = self.longest_step_s.max(step_s);
        }
        Some(())
    }

    /// What the logger's clock gained on a receiver that ran on, if that accounts for its step. The outer
    /// `None` means that more lines are needed.
    fn logger_gain_s(&self, step_s: f64, now: Time, must: bool) -> Option<Option<f64>> {
        let Some((then, before)) = self.receiver else { return Some(None) };
        if !must && self.held.len() < RECEIVER_WITHIN_LINES {
            return None;
        }
        // Not the first few, since after a real pause they may have waited in a buffer.
        let lines = self.held.iter().take(RECEIVER_WITHIN_LINES);
        let later = lines.filter_map(|(stamp, _)| match (*stamp)? {
            Stamp::Logged(logged, stated) => Some((logged, stated)),
            _ => None,
        });
        Some(later.take(WITNESSES).last().and_then(|(logged, after)| {
            let ran_s = receiver_step_s(before, after);
            let gained_s = logged.plus(self.offset_s).since(then) - ran_s;
            let is_step =
                gained_s > ORDINARY_STEP_S && (gained_s - step_s).abs() <= ORDINARY_STEP_S;
            (ran_s > 0.0 && is_step && now.since(then) <= ORDINARY_STEP_S).then_some(gained_s)
        }))
    }

    /// Whether the stamps after this one say that it is wild.
    fn is_outvoted(&self, stamp: Stamp, now: Time, must: bool) -> Option<bool> {
        let time = self.shifted(stamp, now);
        // A time of day fits every date, so it cannot speak against one.
        let needs_date = time.since(now).abs() > DAY_S / 2.0;
        let held = if needs_date { self.held_dates } else { self.held_stamps };
        if !must && held <= WITNESSES {
            return None;
        }
        let witnesses =
            self.stamps().skip(1).filter(|stamp| !needs_date || stamp.dated().is_some());
        let mut times = witnesses.take(WITNESSES).map(|stamp| self.shifted(stamp, now)).peekable();
        if times.peek().is_none() {
            let allowed_s = LAST_STEP_S.max(10.0 * self.longest_step_s);
            let is_far = self.longest_step_s > 0.0 && time.since(now) > allowed_s;
            return Some(time < now || (is_far && !matches!(stamp, Stamp::Stated(_))));
        }
        Some(times.any(|later| {
            let is_back = later.since(now) >= -ORDINARY_STEP_S;
            is_back
                && later.since(now).abs() < later.since(time).abs()
                && (time < now || later < time)
        }))
    }
}

/// Whether the first of these stamps is at odds with the next two, which agree with each other.
fn is_false_start(stamps: &[Stamp]) -> bool {
    let mut times = stamps.iter().filter_map(|stamp| stamp.dated());
    let (Some(first), Some(second), Some(third)) = (times.next(), times.next(), times.next())
    else {
        return false;
    };
    let is_early =
        second.since(first) > DAY_S - LAST_STEP_S && !matches!(stamps[0], Stamp::Stated(_));
    third.since(second).abs() < LAST_STEP_S
        && (is_early || first.since(third.max(second)) > LAST_STEP_S)
}
