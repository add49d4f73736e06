//! Random kills, freezes and partitions of either daemon of a pair, while a ship closes and the officer answers.
//!
//! `LEADTIME_STANDBY_FAULTS` sets their number, and `LEADTIME_STANDBY_SEED` the draw.

use std::collections::BTreeMap;
use std::thread::{JoinHandle, scope, spawn};
use std::time::{Duration, Instant};

use leadtime_base::{Rng, seeded};
use rand::RngExt;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::cable::Cut;
use crate::client::{Client, FOURTEEN_KNOTS_MPS, STATUS, evidence, inbound_ship, lamp};
use crate::pair::{Pair, alert_in, check_no_revision_goes_back, confirms};
use crate::rig::{LAMPS, PATIENCE};
use crate::web::page_shows;

const PAIRS: u64 = 5;
const LONGEST_GAP: Duration = Duration::from_secs(5);
/// A ship is followed from here, which is inside the range at which she is warned of.
const FIRST_RANGE_M: f64 = 4000.0;
/// Then she falls silent, and another comes.
const ENCOUNTER: Duration = Duration::from_secs(150);

#[derive(Clone, Copy, Debug)]
enum Fault {
    Kill,
    Freeze,
    Partition(Cut),
}

const FAULTS: [Fault; 5] = [
    Fault::Kill,
    Fault::Freeze,
    Fault::Partition(Cut::Delays),
    Fault::Partition(Cut::Resets),
    Fault::Partition(Cut::Swallows),
];

#[derive(Debug, Default)]
struct Tally {
    takeovers: u64,
    confirmed: u64,
    /// For each fault, the longest that the status was silent or a warning was late, in seconds.
    gaps_s: Vec<f64>,
}

/// What a subscriber on the broker sees and does.
struct Bridge {
    client: Client,
    began: Instant,
    reported: Instant,
    heard: Instant,
    active: Value,
    /// Warnings that are due, and since when.
    awaited: BTreeMap<String, Instant>,
    /// Alerts that must stand.
    standing: Vec<String>,
    longest_gap: Duration,
    tally: Tally,
}

impl Bridge {
    fn ship(&self) -> String {
        format!("ship-{}", 219_000_001 + self.began.elapsed().as_secs() / ENCOUNTER.as_secs())
    }

    /// Keeps the ship's reports going, and checks all that comes.
    fn watch_until(&mut self, what: &str, mut is_over: impl FnMut(&Client) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !is_over(&self.client) {
            assert!(Instant::now() < deadline, "waited in vain for {what}");
            if self.reported.elapsed() >= Duration::from_secs(1) {
                self.reported = Instant::now();
                let sailed_s = self.began.elapsed().as_secs_f64() % ENCOUNTER.as_secs_f64();
                let mmsi = self.ship()["ship-".len()..].parse().unwrap();
                self.client.send(
                    "in/nmea",
                    inbound_ship(mmsi, FIRST_RANGE_M - FOURTEEN_KNOTS_MPS * sailed_s),
                );
            }
            if self.client.listen(Instant::now() + Duration::from_millis(20)) {
                self.check_latest();
            }
        }
    }

    fn watch_for(&mut self, seconds: f64) {
        let end = Instant::now() + Duration::from_secs_f64(seconds);
        self.watch_until("time to pass", |_| Instant::now() >= end);
    }

    fn check_latest(&mut self) {
        let (topic, payload) = self.client.history.last().unwrap();
        if topic == STATUS && payload["state"] == "online" {
            self.longest_gap = self.longest_gap.max(self.heard.elapsed());
            self.heard = Instant::now();
            let before = std::mem::replace(&mut self.active, payload["daemon"].clone());
            self.tally.takeovers += u64::from(before.is_string() && before != self.active);
        }
        let Some(id) = topic.strip_prefix("out/alert/") else { return };
        let is_warned_of = payload["priority"].as_str().is_some_and(|it| it != "caution")
            && payload["state"] != "rectified";
        assert!(
            is_warned_of || !self.standing.iter().any(|it| it == id),
            "{id} has gone: {payload}"
        );
        if is_warned_of && let Some(since) = self.awaited.remove(id) {
            self.longest_gap = self.longest_gap.max(since.elapsed());
            self.standing.push(id.into());
        } else if is_warned_of && id == self.ship() {
            self.standing.push(id.into());
        }
    }

    fn light(&mut self, name: &str) {
        self.client.send("in/evidence", evidence(name, true));
        self.awaited.insert(lamp(name), Instant::now());
    }

    fn await_state(&mut self, id: &str, state: Option<&str>) {
        let topic = format!("out/alert/{id}");
        let what = format!("{id} to be {state:?}");
        self.watch_until(&what, |client| {
            client.latest.get(&topic).and_then(|it| it["state"].as_str()) == state
        });
    }

    /// On a page, or else over MQTT. Tells whether it was confirmed.
    fn acknowledge(&self, pair: &Pair, name: &str, way: usize) -> JoinHandle<bool> {
        let command = json!({"command": "ack", "alert": lamp(name), "by": "mate"});
        if let Some(page) = pair.rigs.get(way).map(|rig| rig.web) {
            return spawn(move || confirms(page, "cmd", &command));
        }
        let mut client = pair.client();
        spawn(move || {
            let id = client.request("cmd", command);
            let deadline = Instant::now() + Duration::from_secs(10);
            let answer =
                |client: &Client| client.events().find(|it| it["request_id"] == id).cloned();
            while answer(&client).is_none() && client.listen(deadline) {}
            answer(&client).is_some_and(|answer| answer["accepted"] == true)
        })
    }

    /// Puts out every lamp, for the next round.
    fn clear_lamps(&mut self) {
        let ship = self.ship();
        self.standing.retain(|id| *id == ship);
        for name in LAMPS {
            self.client.send("cmd", json!({"command": "ack", "alert": lamp(name)}));
            self.client.send("in/evidence", evidence(name, false));
        }
        LAMPS.iter().for_each(|name| self.await_state(&lamp(name), None));
    }
}

/// One warning is answered just before the fault and one during it. Two more fall due during it.
fn play_round(pair: &mut Pair, bridge: &mut Bridge, rng: &mut Rng, fault: Fault, victim: usize) {
    for name in ["a", "b"] {
        bridge.light(name);
        bridge.await_state(&lamp(name), Some("unacknowledged"));
    }
    bridge.watch_for(rng.random_range(0.0..1.0));
    let before = bridge.acknowledge(pair, "a", rng.random_range(0..3));
    // Half of the faults fall while the command is on its way, and half right after its answer.
    if rng.random_bool(0.5) {
        std::thread::sleep(Duration::from_micros(rng.random_range(0..30_000)));
    } else {
        bridge.watch_until("the answer", |_| before.is_finished());
    }
    match fault {
        Fault::Kill => pair.rigs[victim].kill(),
        Fault::Freeze => pair.rigs[victim].signal(Signal::STOP),
        Fault::Partition(cut) => pair.cables[victim].cut(cut),
    }
    bridge.light("c");
    let lasts_s = rng.random_range(0.2..9.0);
    let share = rng.random_range(0.0..1.0);
    bridge.watch_for(lasts_s * share);
    bridge.light("d");
    let during = bridge.acknowledge(pair, "b", rng.random_range(0..3));
    bridge.watch_for(lasts_s * (1.0 - share));
    scope(|threads| {
        let mending = threads.spawn(|| {
            match fault {
                Fault::Kill => pair.rigs[victim].start(),
                Fault::Freeze => pair.rigs[victim].signal(Signal::CONT),
                Fault::Partition(_) => pair.cables[victim].mend(),
            }
            let confirmed =
                [("a", before), ("b", during)].map(|(name, it)| it.join().unwrap().then_some(name));
            pair.settled();
            for name in confirmed.into_iter().flatten() {
                for rig in &pair.rigs {
                    let what = format!("the confirmed acknowledgement of {name}");
                    page_shows(rig, &what, |it| {
                        alert_in(it, &lamp(name))["state"] == "acknowledged"
                    });
                }
            }
            confirmed
        });
        bridge.watch_until("the pair to settle", |_| mending.is_finished());
        for name in mending.join().unwrap().into_iter().flatten() {
            bridge.await_state(&lamp(name), Some("acknowledged"));
            bridge.tally.confirmed += 1;
        }
    });
    ["c", "d"].iter().for_each(|name| bridge.await_state(&lamp(name), Some("unacknowledged")));
    bridge.clear_lamps();
}

fn try_pair(seed: u64, first: usize, faults: u64) -> Tally {
    let (mut pair, client) = Pair::running("");
    let now = Instant::now();
    let mut bridge = Bridge {
        client,
        began: now,
        reported: now,
        heard: now,
        active: Value::Null,
        awaited: BTreeMap::new(),
        standing: Vec::new(),
        longest_gap: Duration::ZERO,
        tally: Tally::default(),
    };
    let ship = format!("out/alert/{}", bridge.ship());
    bridge.watch_until("the ship's warning", |it| {
        it.latest.get(&ship).is_some_and(|it| it["priority"] != "caution")
    });
    let mut rng = seeded(seed);
    for round in 0..faults {
        // However few there are, each kind strikes an active daemon once.
        let (fault, victim) = match round {
            0 => (FAULTS[first], 0),
            _ => (
                FAULTS[[0, 0, 0, 1, 1, 1, 2, 3, 4][rng.random_range(0..9)]],
                rng.random_range(0..2),
            ),
        };
        println!(
            "seed {seed}, round {round}: {fault:?} of daemon {victim} at {}",
            jiff::Timestamp::now()
        );
        let starved = pair.rigs[1 - victim].time_starved();
        bridge.longest_gap = Duration::ZERO;
        play_round(&mut pair, &mut bridge, &mut rng, fault, victim);
        let starved = pair.rigs[1 - victim].time_starved().saturating_sub(starved);

        check_no_revision_goes_back(&bridge.client.history);
        bridge.client.history.retain(|(topic, _)| topic.starts_with("out/alert/"));
        // The time that a busy computer withheld from us and the other daemon is excused. The gaps that are
        // printed have nothing taken off.
        let gap = bridge.longest_gap;
        println!("seed {seed}, round {round}: a gap of {gap:.2?}, starved for {starved:.2?}");
        assert!(
            gap <= LONGEST_GAP + starved,
            "seed {seed}, round {round}: {gap:?}, starved for {starved:?}"
        );
        bridge.tally.gaps_s.push(gap.as_secs_f64());
    }
    bridge.tally
}

#[test]
#[ignore = "needs mosquitto"]
fn no_confirmed_acknowledgement_is_lost_and_no_warning_is_missing_for_over_5_s() {
    let number =
        |name: &str, usual: u64| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let faults = number("LEADTIME_STANDBY_FAULTS", PAIRS).div_ceil(PAIRS);
    let seed = number("LEADTIME_STANDBY_SEED", 1) * PAIRS;
    let pairs: Vec<_> = (0..PAIRS)
        .map(|index| spawn(move || try_pair(seed + index, index as usize, faults)))
        .collect();
    let outcomes: Vec<_> = pairs.into_iter().map(|pair| pair.join()).collect();
    let tallies: Vec<Tally> = outcomes.into_iter().map(Result::unwrap).collect();

    let sum = |count: fn(&Tally) -> u64| tallies.iter().map(count).sum::<u64>();
    let mut gaps_s: Vec<f64> = tallies.iter().flat_map(|tally| tally.gaps_s.clone()).collect();
    gaps_s.sort_by(|one, other| other.total_cmp(one));
    println!(
        "{} faults, {} takeovers, {} confirmed acknowledgements; the longest gaps in seconds: {:.2?}",
        gaps_s.len(),
        sum(|it| it.takeovers),
        sum(|it| it.confirmed),
        &gaps_s[..5]
    );
    assert!(
        sum(|it| it.takeovers) >= 2 && sum(|it| it.confirmed) >= PAIRS,
        "too little was put to the test"
    );
}
