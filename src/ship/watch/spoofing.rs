//! What the targets say of jamming and spoofing: ships that jump together, and echoes that miss their ships.

use arrayvec::ArrayVec;
use leadtime_base::{Frame, Ne, Time};
use leadtime_picture::own::{OwnState, TrafficEvidence};

use super::fleet::{Fleet, TrackedShip};
use super::key::TargetKey;
use super::namesakes::Jump;
use super::twins::apart;
use crate::track::ShipTrack;
use crate::tuning::TUNING;

/// More witnesses would add work, and no certainty.
const MOST_WITNESSES: usize = 32;

/// A ship that has jumped, in metres from own unit.
struct Jumper {
    from: Ne,
    now_at: Ne,
    shift: Ne,
    is_recent: bool,
}

impl Jumper {
    fn is_with(&self, other: &Jumper) -> bool {
        let apart_m = (self.now_at - other.now_at).length();
        let one_place = apart_m <= TUNING.identity.one_place_m;
        // Ships that were far apart and now lie together stay suspect for as long as they do.
        let gathered = one_place && (self.from - other.from).length() > TUNING.identity.one_place_m;
        gathered
            || (self.is_recent
                && other.is_recent
                && (one_place || are_alike(self.shift, other.shift)))
    }
}

fn are_alike(one: Ne, other: Ne) -> bool {
    (one - other).length() <= TUNING.identity.alike_share * one.length().max(other.length())
}

fn is_recent(jump: &Jump, now: Time) -> bool {
    now.since(jump.time) <= TUNING.identity.jump_counts_s
}

fn followed(ship: &TrackedShip, now: Time) -> Option<&ShipTrack> {
    ship.track.as_ref().filter(|track| !track.is_lost(now))
}

impl Fleet {
    /// Also forgets the old jumps that have turned out to mean nothing.
    pub fn survey(&mut self, own: &OwnState, now: Time) -> TrafficEvidence {
        let jumped = self.jumped_together(&own.frame, now);
        if !jumped {
            for ship in &mut self.ships {
                ship.jump.take_if(|jump| !is_recent(jump, now));
            }
        }
        TrafficEvidence { jumped, ..self.compare_echoes(now) }
    }

    fn jumped_together(&self, own: &Frame, now: Time) -> bool {
        let is_near = |place: Ne| place.length() <= TUNING.identity.witnesses_within_m;
        let transponders = || self.ships.iter().filter(|ship| !ship.key.is_echo());
        let jumper = |ship: &TrackedShip| {
            let jump = ship.jump.filter(|jump| jump.is_sign)?;
            let now_at = own.offset_of(&followed(ship, now)?.frame);
            let from = own.offset(jump.from);
            (is_near(from) || is_near(now_at)).then(|| Jumper {
                from,
                now_at,
                shift: jump.shift,
                is_recent: is_recent(&jump, now),
            })
        };
        let jumpers: ArrayVec<Jumper, MOST_WITNESSES> =
            transponders().filter_map(jumper).take(MOST_WITNESSES).collect();
        let least = TUNING.identity.least_jumpers;
        let with = |one: &Jumper| {
            jumpers.iter().filter(|other| std::ptr::eq(one, *other) || one.is_with(other)).count()
        };
        if jumpers.iter().any(|jumper| with(jumper) >= least) {
            return true;
        }
        // Jamming scatters them, so they have only the time in common. But a few of many may be faulty.
        let recent = jumpers.iter().filter(|jumper| jumper.is_recent).count();
        let is_sound = |track: &&ShipTrack| {
            now.since(track.time) <= TUNING.identity.sound_within_s
                && is_near(own.offset_of(&track.frame))
        };
        let steady = transponders().filter(|ship| ship.confirmed && ship.jump.is_none());
        recent >= least
            && recent >= steady.filter_map(|ship| ship.track.as_ref()).filter(is_sound).count()
    }

    /// Echoes are placed from own position. If that is wrong, they all miss their ships by the same amount.
    fn compare_echoes(&self, now: Time) -> TrafficEvidence {
        let miss = |echo: &TrackedShip, ship: Option<TargetKey>| {
            let ship = &self.ships[self.find(ship.filter(|key| !key.is_echo())?)?];
            Some(apart(followed(ship, now)?, followed(echo, now)?, now))
        };
        let agreeing = self.ships.iter().filter_map(|echo| miss(echo, echo.twin)).count();
        let misses: ArrayVec<Ne, MOST_WITNESSES> = (self.ships.iter())
            .filter_map(|echo| miss(echo, echo.parted_from))
            .filter(|miss| miss.length() > TUNING.twins.parting * TUNING.twins.same_place_m)
            .take(MOST_WITNESSES)
            .collect();
        let is_shared = |one: &Ne| {
            let alike = misses.iter().filter(|other| are_alike(*one, **other)).count();
            alike >= TUNING.identity.least_echoes && alike > agreeing
        };
        TrafficEvidence {
            jumped: false,
            radar_disagrees: misses.iter().any(is_shared),
            radar_agrees: agreeing >= TUNING.identity.least_echoes && agreeing > misses.len(),
        }
    }
}
