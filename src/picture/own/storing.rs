//! What own track keeps over a restart, so that a fault that was being allowed for is not then believed.

use arrayvec::ArrayVec;
use leadtime_base::{Frame, Name, Ne, Time};
use serde::{Deserialize, Serialize};

use super::fusion::OwnTrack;
use super::jump::OwnJump;
use super::reading::{Reading, agreement_m};
use super::vote::MOST_SENSORS;
use crate::stored::StoredOwn;

/// A smaller offset is noise.
const LEAST_OFFSET_M: f64 = 1.0;

/// The unit on station, before the restart.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Remembered {
    pub place: Frame,
    offsets: ArrayVec<(Name, Ne), MOST_SENSORS>,
}

impl Remembered {
    pub fn has_offsets(&self) -> bool {
        !self.offsets.is_empty()
    }

    /// A sensor's old offset, unless its fix shows that the fault has been mended meanwhile. Devices on one
    /// feed are named in the order heard, so an offset that fits closely counts under any name.
    pub fn offset_of(&self, source: &Name, fix: &Reading) -> Option<Ne> {
        let miss = self.place.offset_of(&fix.place);
        let left_m = |offset: &Ne| (miss - *offset).length();
        let close_m = agreement_m(fix.accuracy_m, fix.accuracy_m);
        let offsets = self
            .offsets
            .iter()
            .filter(|(known, offset)| known == source || left_m(offset) <= close_m);
        let best = offsets
            .map(|(_, offset)| *offset)
            .min_by(|one, other| left_m(one).total_cmp(&left_m(other)));
        best.filter(|offset| left_m(offset) < miss.length())
    }
}

impl OwnTrack {
    pub fn store(&self) -> StoredOwn {
        let on_station = self.nearest_m.and(self.confirmed()).map(|track| track.frame);
        let before = self.remembered.as_ref().filter(|_| self.began.is_none());
        let present =
            self.sensors.iter().map(|sensor| (sensor.source, sensor.offset + sensor.wander));
        let offsets =
            present.chain(before.into_iter().flat_map(|before| before.offsets.iter().copied()));
        let place = on_station.or(before.map(|before| before.place));
        StoredOwn {
            on_station_at: place.map(|place| place.origin()),
            heading_deg: place.and(self.compasses.last_true_heading_deg()),
            offsets_m: offsets
                .filter(|(_, offset)| offset.length() > LEAST_OFFSET_M)
                .map(|(source, offset)| (source, offset.north, offset.east))
                .collect(),
            jump: self.jump.map(|jump| jump.store()),
        }
    }

    /// The sensors themselves start afresh.
    pub fn restore(stored: &StoredOwn) -> OwnTrack {
        let offsets =
            stored.offsets_m.iter().map(|&(source, north, east)| (source, Ne::new(north, east)));
        let mut track = OwnTrack::default();
        track.remembered = stored.on_station_at.map(|position| Remembered {
            place: Frame::at(position),
            offsets: offsets.take(MOST_SENSORS).collect(),
        });
        if let Some(heading_deg) = stored.heading_deg {
            // It is dated long ago, so it is only ever the last heading, never a fresh one.
            track.handle_heading("", Time::default(), heading_deg, false);
        }
        track.jump = stored.jump.map(OwnJump::restore);
        track
    }
}
