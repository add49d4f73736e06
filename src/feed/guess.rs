//! Which MMSI is own ship's, when no setting says. A VDO suggests one, and what follows may refute it.

use leadtime_base::{Frame, LatLon, Time};
use serde::{Deserialize, Serialize};

use crate::observation::ShipReport;

/// A transponder farther than this from own fix is on another ship.
const SAME_SHIP_M: f64 = 500.0;
/// Coast stations are numbered 00MIDxxxx.
const LOWEST_SHIP_MMSI: u32 = 10_000_000;
/// After this many VDOs at own fix, a distance means a late copy or a wrong fix, and not a wrong guess.
const PROVEN_AFTER: u32 = 3;
/// A transponder that has sent no VDO for this long may never have been ours.
const SILENT_S: f64 = 30.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Candidate {
    mmsi: u32,
    last_vdo: Time,
    /// Its VDOs, less the VDMs that came while they were silent.
    support: u32,
    /// Its VDOs that lay at own fix.
    proofs: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct MmsiGuess(Option<Candidate>);

impl MmsiGuess {
    pub fn mmsi(&self) -> Option<u32> {
        self.0.map(|candidate| candidate.mmsi)
    }

    /// `own_fix` is a recent one from a receiver.
    pub fn weigh(&mut self, report: &ShipReport, is_vdo: bool, own_fix: Option<LatLon>, now: Time) {
        if !is_vdo && self.mmsi() != Some(report.mmsi) {
            return;
        }
        let Some(position) = report.position else { return };
        let is_here = own_fix.map(|fix| Frame::at(fix).offset(position).length() <= SAME_SHIP_M);
        let is_silent = |candidate: &Candidate| now.since(candidate.last_vdo) > SILENT_S;
        let Some(candidate) = self.0.as_mut().filter(|known| known.mmsi == report.mmsi) else {
            let gives_way = |known: &Candidate| {
                is_silent(known) || (is_here == Some(true) && known.proofs == 0)
            };
            if report.mmsi >= LOWEST_SHIP_MMSI
                && is_here != Some(false)
                && self.0.as_ref().is_none_or(gives_way)
            {
                let proofs = u32::from(is_here == Some(true));
                self.0 = Some(Candidate { mmsi: report.mmsi, last_vdo: now, support: 1, proofs });
            }
            return;
        };
        if is_vdo {
            candidate.last_vdo = now;
            candidate.support = candidate.support.saturating_add(1);
            candidate.proofs = candidate.proofs.saturating_add(u32::from(is_here == Some(true)));
        } else if is_silent(candidate) && is_here != Some(true) {
            candidate.support -= 1;
        }
        if candidate.support == 0 || (is_here == Some(false) && candidate.proofs < PROVEN_AFTER) {
            self.0 = None;
        }
    }
}
