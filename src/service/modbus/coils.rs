//! The only two things that leadtime ever writes to another system: the horn, and its own heartbeat.

use std::io;
use std::time::{Duration, Instant};

use leadtime_config::service::ModbusSettings;
use tokio_modbus::Request;
use tokio_modbus::client::Context;

use super::requests::{call, describe};
use crate::outputs::{OutputReport, Outputs, Signals};
use crate::status::OutputKind;

/// Reports may come closer together, and a controller that scans slowly would miss a short pulse.
const SHORTEST_BEAT: Duration = Duration::from_millis(700);

struct Coil {
    address: u16,
    report: OutputReport,
    /// What the server last took from us.
    written: Option<bool>,
    refusal: Option<String>,
}

pub struct Coils {
    horn: Option<Coil>,
    heartbeat: Option<Coil>,
    /// The count of the engine's reports at the last beat, and its time.
    beat: Option<(u64, Instant)>,
}

impl Coils {
    pub fn new(server: &ModbusSettings, outputs: &Outputs) -> Coils {
        let coil = |address: u16, kind| Coil {
            address,
            report: outputs.add(&server.source, kind),
            written: None,
            refusal: None,
        };
        Coils {
            horn: server.horn_coil.map(|address| coil(address.0, OutputKind::Horn)),
            heartbeat: server.heartbeat_coil.map(|address| coil(address.0, OutputKind::Heartbeat)),
            beat: None,
        }
    }

    /// The horn is written with every beat too, since a controller that restarts forgets it. Tells
    /// whether the server has answered anything.
    pub async fn write(&mut self, server: &mut Context, signals: Signals) -> io::Result<bool> {
        if !signals.is_active {
            self.forget();
            return Ok(false);
        }
        let is_due =
            |(beats, at): (u64, Instant)| beats != signals.beats && at.elapsed() >= SHORTEST_BEAT;
        let beats = self.beat.is_none_or(is_due);
        let mut has_answered = false;
        if let Some(horn) = &mut self.horn
            && (beats || (horn.refusal.is_none() && horn.written != Some(signals.is_sounding)))
        {
            let starts = signals.is_sounding && horn.written != Some(true);
            horn.write(server, signals.is_sounding, starts).await?;
            has_answered = true;
        }
        if beats {
            self.beat = Some((signals.beats, Instant::now()));
            if let Some(heartbeat) = &mut self.heartbeat {
                heartbeat.write(server, heartbeat.written != Some(true), true).await?;
                has_answered = true;
            }
        }
        Ok(has_answered)
    }

    /// Nothing is known of the coils once the connection, or the watch, is no longer ours.
    pub fn forget(&mut self) {
        for coil in self.horn.iter_mut().chain(&mut self.heartbeat) {
            coil.written = None;
            coil.refusal = None;
            coil.report.set_connected(false);
        }
    }

    pub fn refusal(&self) -> Option<&str> {
        self.horn.iter().chain(&self.heartbeat).find_map(|coil| coil.refusal.as_deref())
    }
}

impl Coil {
    async fn write(&mut self, server: &mut Context, value: bool, counts: bool) -> io::Result<()> {
        let answer = call(server, Request::WriteSingleCoil(self.address, value)).await?;
        self.report.set_connected(answer.is_ok());
        if answer.is_ok() && counts {
            self.report.count_sent();
        }
        self.written = answer.is_ok().then_some(value);
        self.refusal = answer
            .err()
            .map(|exception| format!("coil {} ({})", self.address, describe(exception)));
        Ok(())
    }
}
