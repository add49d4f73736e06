//! Recent latency. Two histograms take every value and are emptied in turn, so one is always well filled.

use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

use crate::status::Latency;

const TURN: Duration = Duration::from_secs(60);
const LONGEST_MICROS: u64 = 60_000_000;
const DIGITS: u8 = 2;

pub struct Latencies {
    older: Histogram<u32>,
    younger: Histogram<u32>,
    turned: Instant,
}

impl Latencies {
    pub fn new() -> Latencies {
        let empty = Histogram::new_with_max(LONGEST_MICROS, DIGITS).expect("the bounds are valid");
        Latencies { older: empty.clone(), younger: empty, turned: Instant::now() }
    }

    pub fn record(&mut self, latency: Duration) {
        let micros = latency.as_micros() as u64;
        self.older.saturating_record(micros);
        self.younger.saturating_record(micros);
    }

    pub fn recent(&mut self) -> Option<Latency> {
        if self.turned.elapsed() >= TURN {
            std::mem::swap(&mut self.older, &mut self.younger);
            self.younger.reset();
            self.turned = Instant::now();
        }
        let at =
            |quantile| Duration::from_micros(self.older.value_at_quantile(quantile)).as_secs_f64();
        (!self.older.is_empty()).then(|| Latency { p50: at(0.5), p99: at(0.99), max: at(1.0) })
    }
}
