//! An engine that stalls, panics or is flooded, and a system clock that steps. The program has no switch
//! for these, so the daemon runs in this process, on a clock that misbehaves when the engine reads it.

use std::io::Write;
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::thread::JoinHandle;
use std::time::Duration;

use leadtime_base::Time;
use leadtime_engine::message::Mode;
use leadtime_service::{Clock, Daemon, DaemonOptions, SteadyClock, Stopper};
use serde_json::json;

use crate::client::{Client, evidence, lamp};
use crate::feeds::accept;
use crate::rig::{Rig, eventually};
use crate::web::http;

struct FaultyClock {
    steady: SteadyClock,
    stalls: AtomicBool,
    has_stalled: AtomicBool,
    panics: AtomicBool,
    step_s: AtomicI32,
}

impl Clock for FaultyClock {
    fn now(&self) -> Time {
        if std::thread::current().name() == Some("engine") {
            assert!(!self.panics.load(Relaxed), "the panic that this test is about");
            while self.stalls.load(Relaxed) {
                self.has_stalled.store(true, Relaxed);
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        self.steady.now()
    }

    fn system_time(&self) -> Time {
        self.steady.now().plus(self.step_s.load(Relaxed).into())
    }
}

struct Trial {
    rig: Rig,
    client: Client,
    clock: Arc<FaultyClock>,
    stopper: Stopper,
    daemon: JoinHandle<anyhow::Result<()>>,
}

impl Trial {
    fn start(rig: Rig) -> Trial {
        let no = || AtomicBool::new(false);
        let steady = SteadyClock::live();
        let clock = Arc::new(FaultyClock {
            steady,
            stalls: no(),
            has_stalled: no(),
            panics: no(),
            step_s: 0.into(),
        });
        let options = DaemonOptions { mode: Mode::Live, clock: clock.clone(), settings_file: None };
        let daemon = Daemon::start(rig.loaded(), options).unwrap();
        let (stopper, daemon) = (daemon.stopper(), std::thread::spawn(|| daemon.wait()));
        Trial { client: rig.client().online(), rig, clock, stopper, daemon }
    }

    fn check_it_ends(mut self, why: &str) {
        let error = self.daemon.join().unwrap().unwrap_err().to_string();
        assert!(error.contains(why), "{error}");
        self.client.status(|status| status["state"] == "offline");
    }

    fn stop(self) {
        self.stopper.stop();
        self.daemon.join().unwrap().unwrap();
    }
}

#[test]
fn a_stalled_engine_fails_its_health_and_ends_the_daemon() {
    let trial = Trial::start(Rig::new());
    trial.clock.stalls.store(true, Relaxed);
    eventually("ill health", || (http(trial.rig.web, "GET /healthz", &[]).0 == 503).then_some(()));
    trial.check_it_ends("the engine has stalled");
}

#[test]
fn a_panic_of_the_engine_ends_the_daemon() {
    let trial = Trial::start(Rig::new());
    trial.clock.panics.store(true, Relaxed);
    trial.check_it_ends("the engine thread has failed");
}

#[test]
fn a_step_of_the_system_clock_is_reported_and_not_followed() {
    let mut trial = Trial::start(Rig::new());
    trial.clock.step_s.store(-7200, Relaxed);
    assert!(trial.client.caution("clock").contains("2h back"));
    let time: Time = trial.client.next_status()["time"].as_str().unwrap().parse().unwrap();
    assert!(trial.clock.now().since(time) < 3600.0);
    trial.clock.step_s.store(0, Relaxed);
    trial.client.sees_cleared("out/alert/clock");
    trial.stop();
}

#[test]
fn a_flood_overflows_its_own_queue_and_costs_no_fix_and_no_command() {
    const QUEUE: usize = 16_384;
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let feed = format!("feed = [{{ source = 'all', tcp = '{}' }}]", server.local_addr().unwrap());
    let mut trial = Trial::start(Rig::new().with(&feed));
    let client = &mut trial.client;
    trial.clock.stalls.store(true, Relaxed);
    eventually("the stall", || trial.clock.has_stalled.load(Relaxed).then_some(()));
    client.send("in/evidence", evidence("a", true));
    // What is not understood shares a queue with AIS. The daemon connects again once it has read it all.
    let lines = format!("$HEHDT,90.0,T*16\n{}", "x\n".repeat(QUEUE + 100));
    accept(&server).write_all(lines.as_bytes()).unwrap();
    let _again = accept(&server);
    trial.clock.stalls.store(false, Relaxed);

    client.alert(&lamp("a"), "unacknowledged");
    assert!(client.caution("overflow").contains("traffic"));
    let status = client.status(|status| status["rejected"]["not-nmea"] == QUEUE);
    let lost = ["own", "command", "traffic"].map(|queue| status["overflow"][queue].clone());
    assert_eq!((json!(lost), &status["observations"]), (json!([0, 0, 100]), &json!(1)));
    trial.stop();
}
