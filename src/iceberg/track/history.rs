//! The fixes that a track keeps: in order of time, close together while recent, and bounded in number.

use std::ops::Deref;

use arrayvec::ArrayVec;
use leadtime_base::{LatLon, Time};
use serde::{Deserialize, Serialize};

use super::motion::Forced;
use crate::stored::StoredSighting;
use crate::tuning::TUNING;

const MOST_FIXES: usize = 128;
/// What thinning leaves, and how many of the latest it spares.
const THINNED_FIXES: usize = 96;
const SPARED_FIXES: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrackFix {
    pub time: Time,
    pub position: LatLon,
    pub accuracy_m: Option<f64>,
    /// It came here under tow, which says nothing of its drift.
    pub(super) towed: bool,
    /// See [`StoredSighting::dated`].
    dated: Option<Time>,
    /// A running total: only the difference between two fixes has a meaning.
    pub(super) forced: Forced,
}

impl TrackFix {
    pub fn store(&self) -> StoredSighting {
        let LatLon { lat, lon } = self.position;
        StoredSighting {
            time: self.time,
            lat,
            lon,
            accuracy_m: self.accuracy_m,
            towed: self.towed,
            dated: self.dated,
        }
    }

    pub fn restore(stored: &StoredSighting) -> TrackFix {
        let position = LatLon { lat: stored.lat, lon: stored.lon };
        TrackFix {
            towed: stored.towed,
            dated: stored.dated,
            ..TrackFix::new(stored.time, position, stored.accuracy_m)
        }
    }

    pub fn new(time: Time, position: LatLon, accuracy_m: Option<f64>) -> TrackFix {
        TrackFix {
            time,
            position,
            accuracy_m,
            towed: false,
            dated: None,
            forced: Forced::default(),
        }
    }
}

/// How far the force balance moves this iceberg between two times.
pub type Forcing<'a> = &'a dyn Fn(Time, Time) -> Forced;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct History(ArrayVec<TrackFix, MOST_FIXES>);

impl Deref for History {
    type Target = [TrackFix];
    fn deref(&self) -> &[TrackFix] {
        &self.0
    }
}

impl History {
    pub fn of(fixes: impl Iterator<Item = TrackFix>) -> History {
        let mut history = History(fixes.take(MOST_FIXES).collect());
        history.0.sort_by_key(|fix| fix.time);
        history
    }

    /// Returns how many fixes at the start are as they were. A second fix for one time corrects the first.
    pub fn add(&mut self, fix: TrackFix, forcing: Forcing<'_>) -> usize {
        let thinned = self.0.is_full();
        if thinned {
            self.thin();
        }
        let place = match (self.binary_search_by_key(&fix.time, |known| known.time), &self.0[..]) {
            (Ok(place), _) => {
                self.0[place] = TrackFix {
                    position: fix.position,
                    accuracy_m: fix.accuracy_m,
                    ..self.0[place]
                };
                return if thinned { 0 } else { place };
            }
            (Err(place), [.., before, last])
                if place == self.len()
                    && last.time.since(before.time) < TUNING.track.least_gap_s =>
            {
                self.0.pop();
                place - 1
            }
            (Err(place), _) => place,
        };
        self.0.insert(place, fix);
        self.force_from(place, forcing);
        if thinned { 0 } else { place }
    }

    pub fn force_from(&mut self, first: usize, forcing: Forcing<'_>) {
        for index in first.max(1)..self.len() {
            let before = self.0[index - 1];
            self.0[index].forced = before.forced + forcing(before.time, self.0[index].time);
        }
    }

    pub fn mark_towed(&mut self, from: Time) {
        self.0.iter_mut().for_each(|fix| fix.towed |= fix.time > from);
    }

    pub fn mark_dated(&mut self, time: Time) {
        if let Ok(place) = self.binary_search_by_key(&time, |fix| fix.time) {
            self.0[place].dated = Some(time);
        }
    }

    pub fn keep_latest(&mut self, count: usize) {
        self.0.drain(..self.len().saturating_sub(count));
    }

    fn thin(&mut self) {
        let spared_from = self.0[MOST_FIXES - SPARED_FIXES].time;
        let mut kept: Option<Time> = None;
        self.0.retain(|fix| {
            let keep = fix.time >= spared_from
                || kept.is_none_or(|kept| fix.time.since(kept) >= TUNING.track.thinned_gap_s);
            if keep {
                kept = Some(fix.time);
            }
            keep
        });
        self.keep_latest(THINNED_FIXES);
    }
}
