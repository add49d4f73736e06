//! A restart on a clock that has stepped, with or without a reboot.

use leadtime_base::Time;
use leadtime_engine::{Boot, ClockReading, Engine, Restart, stored};
use serde_json::{Value, json};

use crate::site::{PLACE, Seen, Site};

const HOUR_S: f64 = 3600.0;
const DAY_S: f64 = 24.0 * HOUR_S;
const DATED: &str = "iceberg-dated";
const UNDATED: &str = "iceberg-undated";

/// A site on a computer whose clock can be set. The test alone knows the true time.
struct Computer {
    site: Site,
    /// Ahead of the true time.
    engine_error_s: f64,
    system_error_s: f64,
    booted: Time,
}

impl Computer {
    fn new(error_s: f64) -> Computer {
        let site = Site::with_warning();
        Computer { site, engine_error_s: error_s, system_error_s: error_s, booted: Time::default() }
    }

    fn true_time(&self) -> Time {
        self.site.engine.now().plus(-self.engine_error_s)
    }

    fn clocks(&self, time: Time) -> ClockReading {
        ClockReading {
            engine: time.plus(self.engine_error_s),
            system: time.plus(self.system_error_s),
            boot: Some(Boot { id: self.booted.to_string(), uptime_s: time.since(self.booted) }),
        }
    }

    /// Two icebergs far to the north, each seen twice. One is dated by its sender, and is under tow.
    fn sight_icebergs(&mut self) {
        for hours_ago in [1.0, 0.1] {
            let time = self.true_time().plus(-hours_ago * HOUR_S);
            let lat = 47.5 + 0.008 * hours_ago;
            let sighting = json!({"id": "dated", "time": time, "lat": lat, "lon": PLACE.lon});
            self.site.send("in/iceberg", sighting);
        }
        self.site.send("in/iceberg", json!({"id": "undated", "lat": 47.6, "lon": PLACE.lon}));
        let tow = json!({"threat": DATED, "action": "tow", "status": "started"});
        assert_eq!(self.site.ask("in/action", tow)["accepted"], true);
    }

    fn restart(&mut self, downtime_s: f64, error_s: f64) {
        self.start_again(downtime_s, error_s, false);
    }

    fn reboot(&mut self, downtime_s: f64, error_s: f64) {
        self.start_again(downtime_s, error_s, true);
    }

    fn start_again(&mut self, downtime_s: f64, error_s: f64, reboots: bool) {
        let stopped = self.true_time();
        let saved = stored::to_json_with(self.site.engine.state(), Some(self.clocks(stopped)));
        self.engine_error_s = error_s;
        self.system_error_s = error_s;
        if reboots {
            self.booted = stopped.plus(downtime_s);
        }
        let last = stored::clocks_in(saved.as_bytes()).unwrap();
        let restart = Restart::between(&last, &self.clocks(stopped.plus(downtime_s)));
        let state = stored::from_json(saved.as_bytes()).unwrap().state;
        let setup = self.site.engine.setup().clone();
        let journal = std::mem::take(&mut self.site.seen).journal;
        self.site.engine =
            Engine::resume(setup, Some(state), journal, restart, &mut self.site.seen);
        self.site.wait(2);
    }

    /// Of the latest sighting.
    fn age_s(&self, id: &str) -> f64 {
        self.site.engine.now().since(time(&self.site.threat(id)["fix_time"]))
    }

    fn is_towing(&self) -> bool {
        let options = self.site.threat(DATED)["advice"]["options"].as_array().unwrap();
        options.iter().any(|option| option["action"] == "tow" && option["status"] == "started")
    }

    /// Of the warning's silence or shelving.
    fn left_s(&self) -> f64 {
        time(&self.site.alert("feed-gps")["until"]).since(self.site.engine.now())
    }
}

fn time(value: &Value) -> Time {
    value.as_str().expect("a time").parse().unwrap()
}

#[test]
fn a_clock_that_is_set_wrong_and_right_again_loses_nothing() {
    for error_s in [-400.0 * DAY_S, -DAY_S, -HOUR_S, -120.0, 120.0, DAY_S, 400.0 * DAY_S] {
        let mut computer = Computer::new(0.0);
        computer.sight_icebergs();
        computer.site.command("shelve", "feed-gps");
        computer.restart(8.0, error_s);
        assert!(computer.is_towing());
        assert_eq!([computer.age_s(UNDATED), computer.left_s()], [10.0, 590.0], "{error_s}");
        // A step of minutes may be a correction, and then the sender's date is the better one.
        let dated_s = if error_s.abs() == 120.0 { 370.0 + error_s } else { 370.0 };
        assert_eq!(computer.age_s(DATED), dated_s, "{error_s}");
        computer.restart(8.0, 0.0);
        assert!(computer.is_towing());
        let found = [computer.age_s(UNDATED), computer.age_s(DATED), computer.left_s()];
        assert_eq!(found, [20.0, 380.0, 580.0], "{error_s}");
    }
}

#[test]
fn a_step_that_the_last_run_saw_is_no_downtime_after_a_reboot() {
    for error_s in [-120.0, 120.0, 5.0 * HOUR_S] {
        let mut computer = Computer::new(error_s);
        computer.sight_icebergs();
        computer.site.command("shelve", "feed-gps");
        computer.system_error_s = 0.0;
        computer.reboot(58.0, 0.0);
        let found = [computer.age_s(UNDATED), computer.age_s(DATED), computer.left_s()];
        assert_eq!(found, [60.0, 420.0, 540.0], "{error_s}");
    }
}

#[test]
fn after_a_boot_a_day_behind_a_silence_lasts_30_s() {
    let mut computer = Computer::new(0.0);
    computer.site.command("silence", "feed-gps");
    computer.reboot(60.0, -DAY_S);
    computer.site.wait(27);
    assert_eq!(computer.site.state_of("feed-gps").1, "silenced");
    computer.site.wait(1);
    assert_eq!(computer.site.state_of("feed-gps").1, "unacknowledged");
}

#[test]
fn a_silence_that_only_the_journal_knows_lasts_30_s_too() {
    let mut site = Site::with_warning();
    let saved = site.engine.state().clone();
    site.command("silence", "feed-gps");
    for saved in [Some(saved), None] {
        let mut seen = Seen::default();
        let (setup, journal) = (site.engine.setup().clone(), site.seen.journal.clone());
        let engine =
            Engine::resume(setup, saved, journal, site.engine.now().plus(-DAY_S), &mut seen);
        assert_eq!(engine.alerts().next().unwrap().until, Some(engine.now().plus(30.0)));
    }
}

#[test]
fn sightings_get_their_true_ages_back_when_a_clock_that_booted_behind_is_put_right() {
    for is_seen_running in [true, false] {
        let mut computer = Computer::new(0.0);
        computer.sight_icebergs();
        computer.reboot(HOUR_S, -DAY_S);
        // Nothing tells how long the computer was off.
        assert_eq!([computer.age_s(UNDATED), computer.age_s(DATED)], [2.0, 362.0]);
        if is_seen_running {
            computer.system_error_s = 0.0;
        }
        computer.reboot(6.0, 0.0);
        let ages_s = [computer.age_s(UNDATED), computer.age_s(DATED)];
        assert_eq!(ages_s, [HOUR_S + 10.0, HOUR_S + 370.0]);
        assert!(computer.is_towing());
    }
}

#[test]
fn a_clock_that_was_ahead_does_not_bring_its_dates_back_later() {
    let mut computer = Computer::new(600.0);
    computer.sight_icebergs();
    computer.reboot(0.0, 0.0);
    computer.site.wait(700);
    computer.restart(6.0, 0.0);
    assert_eq!(computer.age_s(UNDATED), 710.0);
}

#[test]
fn downtime_runs_a_shelving_out_but_is_not_time_left_unanswered() {
    let mut computer = Computer::new(0.0);
    computer.site.wait(60);
    computer.reboot(HOUR_S, 0.0);
    computer.site.wait(50);
    let changes = |site: &Site| {
        site.seen
            .events
            .iter()
            .filter(|event| event["id"] == "feed-gps" && event["change"] != "updated")
            .count()
    };
    assert_eq!(changes(&computer.site), 1, "it is only restored");
    computer.site.wait(10);
    assert_eq!(changes(&computer.site), 2, "two minutes have now gone unanswered");

    let mut computer = Computer::new(0.0);
    computer.site.command("shelve", "feed-gps");
    computer.reboot(HOUR_S, 0.0);
    assert_eq!(computer.site.state_of("feed-gps").1, "unacknowledged");
}
