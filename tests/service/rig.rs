//! A site for one test: a folder, settings on ports of its own, and the daemon's process.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use leadtime_advice::alert::{Alert, ChangeKind};
use leadtime_config::Loaded;
use leadtime_service::Endpoint;
use leadtime_service::storage::{JournalEntry, journal};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::client::Client;

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);
pub const LATITUDE: f64 = 46.7885;
pub const LONGITUDE: f64 = -48.014;
/// Evidence on one of these nodes raises or ends its warning at once.
pub const LAMPS: [&str; 4] = ["a", "b", "c", "d"];

/// A port that nothing listens on. It lies below those that the system hands out, so it stays free.
pub fn free_address() -> SocketAddr {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let port =
        || 20_000 + (std::process::id() % 40 * 300 + NEXT.fetch_add(1, Ordering::Relaxed)) % 12_000;
    let mut addresses =
        std::iter::repeat_with(|| SocketAddr::from(([127, 0, 0, 1], port() as u16)));
    addresses.find(|address| TcpListener::bind(address).is_ok()).unwrap()
}

#[track_caller]
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Runs checks that mostly wait, each on a thread of its own.
pub fn side_by_side(checks: &[fn()]) {
    let began = Instant::now();
    std::thread::scope(|threads| {
        for (index, check) in checks.iter().enumerate() {
            threads.spawn(move || {
                check();
                println!("check {index} has passed after {:.0?}", began.elapsed());
            });
        }
    });
}

/// A child that does not outlive its test.
pub struct Process(pub Child);

impl Process {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    pub fn end(mut self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        eventually("the process to end", || self.0.try_wait().unwrap())
    }

    #[track_caller]
    pub fn await_port(&mut self, address: SocketAddr) -> TcpStream {
        eventually("the port to open", || {
            assert_eq!(self.0.try_wait().unwrap(), None, "the process has ended");
            TcpStream::connect(address).ok()
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

pub struct Rig {
    pub name: &'static str,
    pub broker: SocketAddr,
    pub web: SocketAddr,
    folder: TempDir,
    daemon: Option<Process>,
}

impl Rig {
    /// A production unit on the embedded broker.
    pub fn new() -> Rig {
        Rig::on("rig", free_address()).with("mqtt.embedded = true")
    }

    /// One on somebody else's broker.
    pub fn on(name: &'static str, broker: SocketAddr) -> Rig {
        let rig = Rig {
            name,
            broker,
            web: free_address(),
            folder: TempDir::new().unwrap(),
            daemon: None,
        };
        let nodes = LAMPS.map(|lamp| format!("node.{lamp}.probability = 0.01\n"));
        let alerts = LAMPS.map(|lamp| format!("{{ node = '{lamp}', state = 'yes', above = 0.5 }}"));
        rig.write("lamps.toml", nodes.concat());
        let settings = format!(
            "site.name = '{name}'\nsite.profile = 'production'\n\
             site.latitude = {LATITUDE}\nsite.longitude = {LONGITUDE}\n\
             mqtt.url = 'mqtt://{broker}'\nweb.listen = '{}'\nstorage.dir = 'storage'\n\
             network.lamp = {{ model = 'lamps.toml', alert = [{}] }}\n",
            rig.web,
            alerts.join(", ")
        );
        rig.write("site.toml", settings);
        rig
    }

    pub fn with(self, lines: &str) -> Rig {
        self.set(lines);
        self
    }

    /// Sets dotted keys, one to a line. A key without a value is removed.
    pub fn set(&self, lines: &str) {
        let key = |line: &str| line.split(' ').next().map(str::to_owned);
        let old = self.read("site.toml");
        let kept = old.lines().filter(|old| lines.lines().all(|new| key(new) != key(old)));
        let all = kept.chain(lines.lines().filter(|line| line.contains('=')));
        self.write("site.toml", all.collect::<Vec<_>>().join("\n"));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// The files of a folder, in order.
    pub fn files(&self, folder: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
        files.sort();
        files
    }

    pub fn loaded(&self) -> Loaded {
        Loaded::from_file(&self.path("site.toml")).unwrap()
    }

    /// The program with these words and our settings.
    pub fn command(&self, words: &[&str]) -> Command {
        let mut command = crate::program::leadtime();
        command.args(words).arg("--config").arg(self.path("site.toml"));
        command
    }

    pub fn spawn(&mut self, command: &mut Command) {
        let log = File::options().create(true).append(true).open(self.path("log")).unwrap();
        self.daemon = Some(Process(command.stderr(log).spawn().unwrap()));
        // A port that answers proves nothing: a process that another test is starting holds a copy of
        // the socket by which `free_address` tried it. Only the daemon speaks HTTP there.
        let daemon = self.daemon.as_mut().unwrap();
        eventually("the page", || {
            let mut stream = daemon.await_port(self.web);
            stream.write_all(b"GET /healthz HTTP/1.0\r\n\r\n").ok()?;
            stream.read_exact(&mut [0]).ok()
        });
    }

    pub fn start(&mut self) {
        self.spawn(&mut self.command(&["run"]));
    }

    /// Starts the daemon, and gives a client that has seen it online.
    pub fn run(&mut self) -> Client {
        self.start();
        self.client().online()
    }

    pub fn client(&self) -> Client {
        let endpoint = Endpoint::of(&self.loaded()).unwrap();
        eventually("the broker", || Client::connect(&endpoint, self.name).ok())
    }

    pub fn signal(&self, signal: Signal) {
        self.daemon.as_ref().unwrap().signal(signal);
    }

    #[track_caller]
    pub fn stop(&mut self) {
        assert!(self.daemon.take().unwrap().end(Signal::TERM).success());
    }

    /// How long the daemon's threads and the calling one have waited for a processor.
    pub fn time_starved(&self) -> Duration {
        let listed = self
            .daemon
            .iter()
            .flat_map(|daemon| fs::read_dir(format!("/proc/{}/task", daemon.0.id())));
        let threads = listed
            .flatten()
            .flatten()
            .map(|thread| thread.path())
            .chain(["/proc/thread-self".into()]);
        let counts = threads.flat_map(|thread| fs::read_to_string(thread.join("schedstat")));
        Duration::from_nanos(
            counts.filter_map(|counts| counts.split(' ').nth(1)?.parse::<u64>().ok()).sum(),
        )
    }

    /// The most that the daemon has had resident.
    pub fn peak_memory_mib(&self) -> usize {
        let id = self.daemon.as_ref().unwrap().0.id();
        let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        peak.trim().trim_end_matches(" kB").parse::<usize>().unwrap() / 1024
    }

    pub fn kill(&mut self) {
        self.daemon = None;
    }

    /// Waits for an alert to be raised, which the journal shows when no broker does.
    #[track_caller]
    pub fn raised(&self, id: &str) -> Alert {
        eventually(id, || self.alerts_raised().into_iter().find(|alert| alert.id == id))
    }

    pub fn alerts_raised(&self) -> Vec<Alert> {
        let raised = |entry| match entry {
            JournalEntry::Alert(change) if change.kind == ChangeKind::Raised => Some(change.alert),
            _ => None,
        };
        self.journal().into_iter().filter_map(raised).collect()
    }

    /// Empty until the daemon has made it.
    pub fn journal(&self) -> Vec<JournalEntry> {
        let mut entries = Vec::new();
        journal::read(&self.path("storage"), |entry| entries.push(entry)).unwrap_or_default();
        entries
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("the log of {}:\n{}", self.name, self.read("log"));
        }
    }
}
