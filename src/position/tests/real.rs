//! Real station keeping, as it was and with blackouts added to it. `--nocapture` shows the figures.

use std::fs::File;
use std::ops::Range;

use flate2::read::GzDecoder;
use leadtime_advice::alert::Priority;
use leadtime_base::{Ne, seeded};
use leadtime_position::PositionThreat;
use rand::RngExt;

use super::bridge::Bridge;
use super::score::{RED_M, Told, YELLOW_M};

const WHOLE: Range<f64> = 0.0..f64::INFINITY;
/// Each log, the seconds of it that are scored, and the most warnings that they may raise.
type Spell = (&'static str, Range<f64>, u32);
/// `revolt-box` holds moves of 5 m at up to 1 kn, which nobody announced.
const TUNED_ON: [Spell; 5] = [
    ("merian-rough", 0.0..1800.0, 0),
    ("merian-calm", WHOLE, 0),
    ("basin-drillship-1", WHOLE, 0),
    ("basin-drillship-2", WHOLE, 0),
    ("revolt-box", WHOLE, 3),
];
const SET_ASIDE: [Spell; 3] =
    [("merian-rough", 1800.0..3600.0, 1), ("svea", WHOLE, 0), ("basin-drillship-3", WHOLE, 0)];

struct Fix {
    at_s: f64,
    offset: Ne,
    heading_deg: Option<f64>,
}

fn log(name: &str) -> Vec<Fix> {
    let file = File::open(leadtime_test_support::data(&format!("station/{name}.csv.gz"))).unwrap();
    let rows = csv::Reader::from_reader(GzDecoder::new(file)).into_deserialize::<Vec<f64>>();
    let fix = |row: Vec<f64>| Fix {
        at_s: row[0],
        offset: Ne::new(row[1], row[2]),
        heading_deg: row.get(3).copied(),
    };
    rows.map(|row| fix(row.unwrap())).collect()
}

#[derive(Clone)]
struct Replay<'a> {
    bridge: Bridge,
    rest: &'a [Fix],
    second: f64,
}

impl Replay<'_> {
    /// Feeds the next second, with a displacement added to each fix.
    fn step(&mut self, added: impl Fn(f64) -> Ne) {
        let start = self.bridge.now;
        while let [fix, rest @ ..] = self.rest
            && fix.at_s <= self.second + 1.0
        {
            self.bridge.now = start.plus(fix.at_s - self.second);
            self.bridge.fix(fix.offset + added(fix.at_s), fix.heading_deg);
            self.rest = rest;
        }
        self.bridge.now = start.plus(1.0);
        self.second += 1.0;
    }

    /// The seconds of notice before yellow, and the error of the time available halfway to red. `warned_s` is
    /// when a warning that already stands began, or infinite.
    fn blackout(mut self, push: Ne, terminal_mps: f64, mut warned_s: f64) -> Option<(f64, f64)> {
        let (from_s, lag_s) = (self.second, terminal_mps / push.length());
        // From rest, against a drag that grows with the square of the speed.
        let added = |at_s: f64| push * (lag_s * lag_s * ((at_s - from_s) / lag_s).cosh().ln());
        let reaches_s = |radius_m: f64| {
            let outside = |fix: &&Fix| (fix.offset + added(fix.at_s)).length() >= radius_m;
            self.rest.iter().find(outside).map(|fix| fix.at_s)
        };
        let (yellow_s, red_s) = (reaches_s(YELLOW_M)?, reaches_s(RED_M)?);

        let mut last: Option<PositionThreat> = None;
        while self.second < yellow_s {
            self.step(added);
            if warned_s.is_infinite() || self.second >= yellow_s {
                let threat = last.insert(self.bridge.tick());
                if threat.urgency >= Some(Priority::Warning) {
                    warned_s = warned_s.min(self.second);
                }
            }
        }
        let told_s = last?.time_available_s.map_or(f64::INFINITY, |time| time.p50);
        Some((yellow_s - warned_s, (told_s / (red_s - self.second) - 1.0).abs()))
    }
}

/// `short` is how many blackouts in a log may have under 5 s of notice. All must have some.
fn check(spells: &[Spell], seed: u64, short: usize) {
    let (fresh, mut random) =
        (Bridge::new("vessel = 'drillship'\nriser_limit_m = 90"), seeded(seed));
    let mut faults: Vec<&&str> = Vec::new();
    for (name, scored_s, most_warnings) in spells {
        let fixes = log(name);
        let mut replay = Replay { bridge: fresh.clone(), rest: &fixes, second: -1.0 };
        let (mut told, mut notices_s, mut errors) = (Told::default(), Vec::new(), Vec::new());
        let mut warned_s = f64::INFINITY;
        let every_s = if *name == "merian-rough" { 10.0 } else { 50.0 };
        while !replay.rest.is_empty() && replay.second < scored_s.end {
            replay.step(|_| Ne::ZERO);
            let threat = replay.bridge.tick();
            if !scored_s.contains(&replay.second) {
                continue;
            }
            told.note(&threat);
            let is_sounding = threat.urgency >= Some(Priority::Warning);
            warned_s = if is_sounding { warned_s.min(replay.second) } else { f64::INFINITY };
            if replay.second >= 60.0 && replay.second % every_s == 0.0 {
                let push_mps2 = 0.003 * 10f64.powf(random.random());
                let push = Ne::toward(random.random_range(0.0..360.0), push_mps2);
                let scores = replay.clone().blackout(push, 15.0 * push_mps2.sqrt(), warned_s);
                notices_s.extend(scores.map(|(notice_s, _)| notice_s));
                errors.extend(scores.map(|(_, error)| error));
            }
        }
        notices_s.sort_by(f64::total_cmp);
        errors.sort_by(f64::total_cmp);
        let (count, error) = (errors.len(), errors[errors.len() / 2]);
        println!(
            "{name:18} {} warnings, {} s told to disconnect, p_limit up to {:.4}; {count} blackouts, \
             notice {:.0?} s (median {:.0} s), median error {:.1} %",
            told.warnings,
            told.disconnect_s,
            told.highest_p_limit,
            &notices_s[..count.min(4)],
            notices_s[count / 2],
            100.0 * error,
        );
        let is_quiet = told.warnings <= *most_warnings && told.disconnect_s == 0;
        faults.extend(
            (!is_quiet || notices_s[0] <= 0.0 || notices_s[short] < 5.0 || error >= 0.2)
                .then_some(name),
        );
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
#[ignore = "needs the public data"]
fn the_logs_that_were_tuned_on_are_quiet_and_their_blackouts_are_timed() {
    check(&TUNED_ON, 1, 0);
}

#[test]
#[ignore = "needs the public data"]
fn so_are_those_that_were_set_aside() {
    // Three of the 170 in the swell get 2 s.
    check(&SET_ASIDE, 2, 3);
}
