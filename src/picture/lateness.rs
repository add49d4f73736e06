//! How a source's stamps stand to our clock, and whether its reports keep coming late.

use leadtime_base::Time;
use leadtime_feed::Provenance;
use leadtime_feed::clocks::{Dating, ON_TIME_S};
use serde::{Deserialize, Serialize};

/// A link is slow once this many reports in a row, over this long, have been late.
const SLOW_AFTER: (u32, f64) = (4, 60.0);

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Lateness {
    /// Seconds that its stamps lie steadily ahead of their arrival.
    pub clock_offset_s: Option<f64>,
    pub dating: Dating,
    late_since: Time,
    late_reports: u32,
    is_slow: bool,
    /// Of the latest report.
    age_s: f64,
}

impl Lateness {
    pub fn note(&mut self, provenance: &Provenance, dated: Time, now: Time) {
        self.clock_offset_s = provenance.clock_offset_s;
        self.dating = provenance.dating;
        self.age_s = now.since(dated);
        // A slow link must get well inside the limit, so that one near it raises one alert.
        if self.age_s <= if self.is_slow { ON_TIME_S / 2.0 } else { ON_TIME_S } {
            self.late_reports = 0;
        } else {
            if self.late_reports == 0 {
                self.late_since = now;
            }
            self.late_reports = self.late_reports.saturating_add(1);
        }
        let (reports, span_s) = SLOW_AFTER;
        self.is_slow = self.late_reports >= reports && now.since(self.late_since) >= span_s;
    }

    pub fn is_amiss(&self) -> bool {
        self.is_slow || self.dating != Dating::AsStamped
    }

    /// The age on arrival of its reports, if they keep coming late.
    pub fn delay_s(&self) -> Option<f64> {
        let steady_s = self.clock_offset_s.map(|offset_s| -offset_s);
        let steady_s = steady_s.filter(|lag_s| (self.age_s - lag_s).abs() <= ON_TIME_S);
        self.is_slow.then(|| steady_s.unwrap_or(self.age_s))
    }
}
