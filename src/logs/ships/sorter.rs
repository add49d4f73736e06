//! Puts a table's reports in order of time, in memory that does not grow with the table.
//!
//! A table that begins in order streams through a window. Any other is sorted in runs, which wait in a
//! temporary file and are then merged.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use leadtime_base::Time;

use crate::ais::Transmission;

/// Reports held at once, in 6 MB. It is five minutes of all Danish waters.
const WINDOW: usize = 1 << 16;
/// A table is in order if no report comes later than this.
const IN_ORDER_WITHIN_S: f64 = 60.0;
const RUN_BUFFER_BYTES: usize = 8 << 10;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub time: Time,
    /// Keeps the table's order at equal times.
    pub number: u64,
    pub mmsi: u32,
    pub transmission: Transmission,
}

#[derive(Default)]
pub struct Sorter {
    /// Each with the run that it came from, while runs are merged.
    window: BinaryHeap<Reverse<(Entry, usize)>>,
    /// The part of the window that came in order, and so needs no sorting.
    in_order: VecDeque<Entry>,
    pushed: u64,
    latest: Time,
    first_mmsi: Option<u32>,
    has_several_ships: bool,
    is_disordered: bool,
    is_streaming: bool,
    spill: Option<Arc<File>>,
    runs: Vec<BufReader<Run>>,
    is_merging: bool,
}

impl Sorter {
    pub fn is_streaming(&self) -> bool {
        self.is_streaming
    }

    pub fn held_bytes(&self) -> usize {
        self.window.capacity() * size_of::<(Entry, usize)>() + self.runs.len() * RUN_BUFFER_BYTES
    }

    pub fn push(&mut self, time: Time, mmsi: u32, transmission: Transmission) -> io::Result<()> {
        self.is_disordered |= self.latest.since(time) > IN_ORDER_WITHIN_S;
        self.latest = self.latest.max(time);
        // One ship's track may be the start of a table that is in order of ship.
        self.has_several_ships |= *self.first_mmsi.get_or_insert(mmsi) != mmsi;
        self.pushed += 1;
        let entry = Entry { time, number: self.pushed, mmsi, transmission };
        if time == self.latest {
            self.in_order.push_back(entry);
        } else {
            self.window.push(Reverse((entry, 0)));
        }
        if self.held() < WINDOW || self.is_streaming {
            return Ok(());
        }
        self.is_streaming = self.runs.is_empty() && self.has_several_ships && !self.is_disordered;
        if self.is_streaming { Ok(()) } else { self.write_run() }
    }

    /// `None` if more must be pushed first or, once the table `has_ended`, if none is left.
    pub fn pop(&mut self, has_ended: bool) -> io::Result<Option<Entry>> {
        if !has_ended && self.held() < WINDOW {
            return Ok(None);
        }
        if !self.runs.is_empty() && !self.is_merging {
            self.write_run()?;
            self.is_merging = true;
            (0..self.runs.len()).try_for_each(|run| self.take_from(run))?;
        }
        let comes_first =
            |entry: &mut Entry| self.window.peek().is_none_or(|late| *entry < late.0.0);
        if let Some(entry) = self.in_order.pop_front_if(comes_first) {
            return Ok(Some(entry));
        }
        let Some(Reverse((entry, run))) = self.window.pop() else { return Ok(None) };
        if self.is_merging {
            self.take_from(run)?;
        }
        Ok(Some(entry))
    }

    fn held(&self) -> usize {
        self.window.len() + self.in_order.len()
    }

    fn write_run(&mut self) -> io::Result<()> {
        let file = match &self.spill {
            Some(file) => Arc::clone(file),
            None => Arc::clone(self.spill.insert(Arc::new(tempfile::tempfile()?))),
        };
        let mut entries = std::mem::take(&mut self.window).into_vec();
        entries.extend(self.in_order.drain(..).map(|entry| Reverse((entry, 0))));
        entries.sort_unstable_by_key(|Reverse((entry, _))| (entry.time, entry.number));
        let mut out = BufWriter::new(&*file);
        let at = out.stream_position()?;
        for Reverse((entry, _)) in &entries {
            out.write_all(&entry.time.millis().to_le_bytes())?;
            out.write_all(&entry.mmsi.to_le_bytes())?;
            out.write_all(&[entry.transmission.0.len() as u8])?;
            out.write_all(&entry.transmission.0)?;
        }
        let end = out.stream_position()?;
        drop(out);
        self.runs.push(BufReader::with_capacity(RUN_BUFFER_BYTES, Run { file, at, end }));
        Ok(())
    }

    fn take_from(&mut self, run: usize) -> io::Result<()> {
        let reader = &mut self.runs[run];
        if reader.fill_buf()?.is_empty() {
            return Ok(());
        }
        let time = Time::from_millis(i64::from_le_bytes(bytes(reader)?));
        let mmsi = u32::from_le_bytes(bytes(reader)?);
        let [length] = bytes(reader)?;
        let mut transmission = Transmission(std::iter::repeat_n(0, length.into()).collect());
        reader.read_exact(&mut transmission.0)?;
        // The runs follow the table's order.
        self.window.push(Reverse((Entry { time, number: run as u64, mmsi, transmission }, run)));
        Ok(())
    }
}

fn bytes<const N: usize>(reader: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).map(|()| bytes)
}

/// What is left of one sorted stretch of the temporary file.
struct Run {
    file: Arc<File>,
    at: u64,
    end: u64,
}

impl Read for Run {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let mut file = &*self.file;
        file.seek(SeekFrom::Start(self.at))?;
        let count = file.take(self.end - self.at).read(into)?;
        self.at += count as u64;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds and ships that come out, and the most that were held.
    fn sorted(reports: impl Iterator<Item = (i64, u32)>) -> (Vec<(i64, u32)>, usize) {
        let mut sorter = Sorter::default();
        let mut entries = Vec::new();
        let mut most_held = 0;
        for (second, mmsi) in reports {
            sorter.push(Time::from_millis(second * 1000), mmsi, Transmission::default()).unwrap();
            most_held = most_held.max(sorter.held());
            entries.extend(sorter.pop(false).unwrap());
        }
        entries.extend(std::iter::from_fn(|| sorter.pop(true).unwrap()));
        (entries.iter().map(|entry| (entry.time.millis() / 1000, entry.mmsi)).collect(), most_held)
    }

    #[test]
    fn tables_larger_than_the_window_come_out_whole_and_in_order() {
        let seconds = WINDOW as i64 + 100;
        let by_time = || (0..seconds).flat_map(|second| [(second, 1), (second, 2)]);
        let by_ship =
            [1, 2].into_iter().flat_map(|mmsi| (0..seconds).map(move |second| (second, mmsi)));
        // The second ship's reports come a few rows late.
        let delayed = (0..seconds + 3).flat_map(|second| [(second, 1), (second - 3, 2)]);
        let delayed = delayed.filter(|(second, _)| (0..seconds).contains(second));
        for (out, most_held) in [sorted(by_time()), sorted(by_ship), sorted(delayed)] {
            assert!(out.into_iter().eq(by_time()));
            assert!(most_held <= WINDOW);
        }
    }
}
