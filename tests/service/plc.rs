//! pymodbus as the automation system. `plc.py` says what it holds.

use std::io::{BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

use crate::rig::{Process, eventually};

/// The function code, the address and the values.
pub type Written = (u8, u16, Vec<u8>);

pub struct Plc {
    pub process: Process,
    writes: Arc<Mutex<Vec<Written>>>,
}

/// A command that sets a register or a bit.
pub fn word(table: &str, address: u16, value: u16) -> Value {
    json!({"table": table, "address": address, "value": value})
}

/// One that has pymodbus encode a number. `order` is `big` or `little`.
pub fn number(table: &str, address: u16, (kind, order): (&str, &str), value: Value) -> Value {
    json!({"table": table, "address": address, "type": kind, "order": order, "value": value})
}

impl Plc {
    pub fn start(address: SocketAddr, commands: &[Value]) -> Plc {
        let mut command = Command::new("python3");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/service/plc.py"));
        command.args([address.port().to_string(), json!(commands).to_string()]);
        let mut process =
            Process(command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let lines = BufReader::new(process.0.stdout.take().unwrap()).lines();
        let writes = Arc::<Mutex<Vec<Written>>>::default();
        let noted = Arc::clone(&writes);
        std::thread::spawn(move || {
            for line in lines.map_while(Result::ok) {
                noted.lock().unwrap().push(serde_json::from_str(&line).unwrap());
            }
        });
        process.await_port(address);
        Plc { process, writes }
    }

    pub fn tell(&mut self, command: Value) {
        writeln!(self.process.0.stdin.as_mut().unwrap(), "{command}").unwrap();
    }

    pub fn writes(&self) -> Vec<Written> {
        self.writes.lock().unwrap().clone()
    }

    /// Each value that the coil was given.
    pub fn coil(&self, coil: u16) -> Vec<u8> {
        let writes = self.writes().into_iter().filter(|(_, address, _)| *address == coil);
        writes.map(|(.., values)| values[0]).collect()
    }

    #[track_caller]
    pub fn await_coil(&self, coil: u16, value: u8) {
        eventually("the coil", || (self.coil(coil).last() == Some(&value)).then_some(()));
    }
}
