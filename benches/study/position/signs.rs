//! What a fixed limit can sound on: all that the watch is told of the unit, cleaned of wild fixes.

use leadtime_base::Ne;
use leadtime_feed::DpState;
use leadtime_simulators::unit::SensorReading;

/// A speed is taken over one of these numbers of fixes.
pub const SPANS: [usize; 3] = [3, 6, 10];
/// The thrust that holds the unit is the mean over this many fixes.
const THRUST_MEMORY: usize = 120;
/// The name and the unit of each thing that can have an alarm.
pub const ALARMS: [(&str, &str); 9] = [
    ("offset", "m"),
    ("offset 10 s ahead", "m"),
    ("offset 20 s ahead", "m"),
    ("speed over 3 fixes", "m/s"),
    ("speed over 6 fixes", "m/s"),
    ("speed over 10 fixes", "m/s"),
    ("thrust fallen", "times"),
    ("thrust changed", "MN"),
    ("thrust pushing away", "MN"),
];
pub const PUSHING_AWAY: usize = 8;

/// A size for each of `ALARMS`. Offsets and speeds are from the set point.
pub type Sizes = [f64; ALARMS.len()];

#[derive(Clone, Copy)]
pub struct Signs {
    pub at_s: f64,
    /// From the well, and its rate over each of `SPANS`.
    pub range_m: f64,
    pub range_mps: [f64; SPANS.len()],
    pub sizes: Sizes,
    pub failure_is_reported: bool,
}

#[derive(Default)]
pub struct Recorder {
    pub signs: Vec<Signs>,
    /// The last three distances from the well, and from the set point.
    raw_m: [[f64; 3]; 2],
    holding_mn: Ne,
}

impl Recorder {
    pub fn note(&mut self, second: u32, fix: &SensorReading) {
        let at_s = f64::from(second);
        let departure = fix.offset - fix.set_point.unwrap_or_default();
        for (raw_m, distance) in self.raw_m.iter_mut().zip([fix.offset, departure]) {
            *raw_m = [raw_m[1], raw_m[2], distance.length()];
        }
        let [range_m, off_m] = self.raw_m.map(|mut sorted| {
            sorted.sort_by(f64::total_cmp);
            sorted[1]
        });
        let rates = |now_m: f64, then_m: fn(&Signs) -> f64| {
            SPANS.map(|fixes| {
                let then = self.signs.len().checked_sub(fixes).map(|index| &self.signs[index]);
                // The first fixes have no median yet.
                let then = then.filter(|then| then.at_s > 10.0);
                then.map_or(0.0, |then| (now_m - then_m(then)) / (at_s - then.at_s))
            })
        };
        let range_mps = rates(range_m, |then| then.range_m);
        let [quick, middling, slow] = rates(off_m, |then| then.sizes[0]);
        let [soon_m, later_m] = [off_m + 10.0 * middling, off_m + 20.0 * slow];
        let [fallen, changed, pushing] = self.thrust_signs(fix, departure).unwrap_or_default();
        self.signs.push(Signs {
            at_s,
            range_m,
            range_mps,
            sizes: [off_m, soon_m, later_m, quick, middling, slow, fallen, changed, pushing],
            failure_is_reported: matches!(fix.state, Some(DpState::Blackout | DpState::DriveOff)),
        });
    }

    fn thrust_signs(&mut self, fix: &SensorReading, departure: Ne) -> Option<[f64; 3]> {
        let thrust = fix.thrust?;
        let thrust_mn = Ne::new(thrust.surge_n, thrust.sway_n).turned(fix.heading_deg?) / 1e6;
        let fixes = (self.signs.len() + 1).min(THRUST_MEMORY);
        self.holding_mn += (thrust_mn - self.holding_mn) / fixes as f64;
        let change = thrust_mn - self.holding_mn;
        Some([
            self.holding_mn.length() / thrust_mn.length().max(f64::EPSILON),
            change.length(),
            change.dot(departure) / departure.length().max(f64::EPSILON),
        ])
    }
}
