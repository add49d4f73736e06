//! Tells a ship's new report from a repeat of one, and from a late copy of a ship that we hear directly.

use arrayvec::ArrayVec;
use leadtime_base::Time;
use leadtime_feed::clocks::{Dating, ON_TIME_S, SLOWEST_LINK_S};
use leadtime_feed::{AisClass, Provenance, ShipReport};
use serde::{Deserialize, Serialize};

/// Reports remembered of each ship: five minutes of them at the usual 10 s.
const REMEMBERED: usize = 32;
const FORGOTTEN_AFTER_S: f64 = 600.0;
const MOST_SHIPS: usize = 8192;
/// A slower ship may really be at one place twice, and a repeat does her track no harm.
const UNDER_WAY_MPS: f64 = 0.5;
/// A repeater's copy is this old at most.
const RELAYED_WITHIN_S: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Novelty {
    New,
    /// Her reports so far were of doubtful age, and this one is dated otherwise. It must not be joined to them.
    Redated,
    Copy,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct HeardShip {
    mmsi: u32,
    last: Time,
    /// When a report last came directly and on time.
    on_time: Option<Time>,
    /// How her latest report was dated, if its age was in doubt.
    doubt: Option<Dating>,
    /// Oldest first.
    fingerprints: ArrayVec<u32, REMEMBERED>,
}

/// In order of MMSI.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Copies(Vec<HeardShip>);

impl Copies {
    /// `dated` is the time that the report was given.
    pub fn judge(
        &mut self,
        report: &ShipReport,
        provenance: &Provenance,
        dated: Time,
        now: Time,
    ) -> Novelty {
        let Some(fingerprint) = fingerprint(report) else { return Novelty::New };
        let Some(ship) = self.ship(report.mmsi, now) else { return Novelty::New };
        let oldest_s = now.since(dated)
            + match provenance.dating {
                Dating::CorrectedInDoubt => -provenance.clock_offset_s.unwrap_or(0.0),
                _ => 0.0,
            };
        let is_late = oldest_s > ON_TIME_S;
        let oldest_s = if provenance.is_relayed { oldest_s + RELAYED_WITHIN_S } else { oldest_s };
        let is_second_hand = is_late || provenance.is_relayed;
        let has_newer = ship.on_time.is_some_and(|then| now.since(then) < oldest_s);
        if (is_second_hand && has_newer) || ship.fingerprints.contains(&fingerprint) {
            // A report that we first heard with a doubtful stamp is worth hearing again.
            if is_second_hand || ship.doubt.is_none() {
                return Novelty::Copy;
            }
        }
        if ship.fingerprints.is_full() {
            ship.fingerprints.remove(0);
        }
        ship.fingerprints.push(fingerprint);
        ship.last = now;
        if !is_second_hand {
            ship.on_time = Some(now);
        }
        let is_steady = provenance.clock_offset_s.is_some_and(|offset_s| -offset_s > ON_TIME_S);
        let doubt =
            (is_late && (is_steady || oldest_s > SLOWEST_LINK_S)).then_some(provenance.dating);
        match std::mem::replace(&mut ship.doubt, doubt) {
            Some(_) if !is_late => Novelty::Redated,
            Some(before) if before != provenance.dating => Novelty::Redated,
            _ => Novelty::New,
        }
    }

    /// `None` if there is no room.
    fn ship(&mut self, mmsi: u32, now: Time) -> Option<&mut HeardShip> {
        let is_recent = |ship: &HeardShip| now.since(ship.last) < FORGOTTEN_AFTER_S;
        let unheard = || HeardShip { mmsi, last: now, ..HeardShip::default() };
        if let Ok(index) = self.0.binary_search_by_key(&mmsi, |ship| ship.mmsi) {
            if !is_recent(&self.0[index]) {
                self.0[index] = unheard();
            }
            return Some(&mut self.0[index]);
        }
        if self.0.len() == MOST_SHIPS {
            return None;
        }
        let index = self.0.partition_point(|ship| ship.mmsi < mmsi);
        self.0.insert(index, unheard());
        Some(&mut self.0[index])
    }

    pub fn forget_silent(&mut self, now: Time) {
        self.0.retain(|ship| now.since(ship.last) < FORGOTTEN_AFTER_S);
    }
}

/// Of her position and its second. `None` if they may rightly come twice.
fn fingerprint(report: &ShipReport) -> Option<u32> {
    const STEPS_IN_DEGREE: f64 = 600_000.0;
    /// Odd, and with no pattern in its bits: 2^32 over the golden ratio.
    const MIXER: u32 = 0x9e37_79b1;
    let is_under_way = report.speed_mps.is_some_and(|speed_mps| speed_mps >= UNDER_WAY_MPS);
    let position =
        report.position.filter(|_| is_under_way && report.class != AisClass::LongRange)?;
    let steps = |degrees: f64| (degrees * STEPS_IN_DEGREE).round() as i32 as u32;
    let second = report.second.map_or(60, u32::from);
    let mix = |sum: u32, part: u32| sum.wrapping_mul(MIXER).wrapping_add(part);
    Some([steps(position.lat), steps(position.lon), second].into_iter().fold(0, mix))
}
