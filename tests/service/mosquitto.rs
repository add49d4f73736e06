//! A Mosquitto of the test's own.

use std::net::SocketAddr;
use std::process::{Command, Stdio};

use rustix::process::Signal;
use tempfile::TempDir;

use crate::rig::{Process, free_address};

pub struct Mosquitto {
    pub address: SocketAddr,
    folder: TempDir,
    process: Option<Process>,
}

impl Mosquitto {
    /// Not yet started. `lines` are added to its settings.
    pub fn new(lines: &str) -> Mosquitto {
        let (address, folder) = (free_address(), TempDir::new().unwrap());
        // Started by root, it would otherwise change to a user who cannot read the test's files.
        let settings = format!(
            "user root\npersistence_location {}/\nset_tcp_nodelay true\nlistener {} 127.0.0.1\nallow_anonymous true\n{lines}\n",
            folder.path().display(),
            address.port()
        );
        std::fs::write(folder.path().join("mosquitto.conf"), settings).unwrap();
        Mosquitto { address, folder, process: None }
    }

    pub fn started(lines: &str) -> Mosquitto {
        let mut broker = Mosquitto::new(lines);
        broker.start();
        broker
    }

    /// Anonymous clients may do anything. `rules` are those of the account `daemon`.
    pub fn with_access_list(rules: &str) -> Mosquitto {
        let mut broker = Mosquitto::new("");
        let settings = broker.folder.path().join("mosquitto.conf");
        let list = format!("acl_file {}\n", broker.folder.path().join("acl").display());
        std::fs::write(&settings, std::fs::read_to_string(&settings).unwrap() + &list).unwrap();
        broker.set_access_list(rules);
        broker.start();
        broker
    }

    /// A running broker takes it up, and keeps its connections.
    pub fn set_access_list(&self, rules: &str) {
        let list = format!("topic readwrite #\nuser daemon\n{rules}\n");
        std::fs::write(self.folder.path().join("acl"), list).unwrap();
        self.process.iter().for_each(|process| process.signal(Signal::HUP));
    }

    pub fn start(&mut self) {
        let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap_or_default());
        let mut command = Command::new("mosquitto");
        command.env("PATH", path).arg("-c").arg(self.folder.path().join("mosquitto.conf"));
        let child = command.stderr(Stdio::null()).spawn().expect("install Debian's mosquitto");
        self.process.insert(Process(child)).await_port(self.address);
    }

    pub fn stop(&mut self) {
        self.process.take().unwrap().end(Signal::TERM);
    }

    /// `mosquitto_pub` or `mosquitto_sub` for a broker of ours.
    pub fn tool(name: &str, broker: SocketAddr, topic: &str) -> Command {
        let mut command = Command::new(name);
        command.args(["-h", "127.0.0.1", "-p", &broker.port().to_string(), "-t", topic]);
        command
    }
}
