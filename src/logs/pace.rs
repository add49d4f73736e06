//! Tells an outage of the receiver that stamps a log, during which other lines went on, from a pause.

/// Fewer lines or seconds than these show nothing.
const LEAST_LINES: usize = 10;
const LEAST_SECONDS: f64 = 10.0;
/// An outage holds at least this share of the lines that its length would usually bring.
const LEAST_SHARE: f64 = 0.25;

/// The usual flow of lines without stamps.
#[derive(Default)]
pub struct Pace {
    pub lines: usize,
    pub seconds: f64,
}

impl Pace {
    /// The seconds between each of `lines` that lie between two stamps `gap_s` apart. It is 0, so that
    /// they keep the earlier stamp's time, unless they fill an outage.
    pub fn spacing_s(&mut self, lines: usize, gap_s: f64) -> f64 {
        if gap_s <= LEAST_SECONDS {
            self.lines += lines;
            return 0.0;
        }
        let is_known = self.seconds >= LEAST_SECONDS && self.lines > 0;
        let usual_lines = gap_s * self.lines as f64 / self.seconds;
        if is_known && lines >= LEAST_LINES && lines as f64 >= LEAST_SHARE * usual_lines {
            // In whole milliseconds, rounded down so that they never add up to more than the gap.
            (1000.0 * gap_s / (lines + 1) as f64).floor() / 1000.0
        } else {
            0.0
        }
    }
}
