//! What own track keeps over a restart, so that a fault that was being allowed for is not then believed.

use arrayvec::ArrayVec;
use leadtime_base::{Frame, Name, Ne};
use serde::{Deserialize, Serialize};

use super::fusion::OwnTrack;
use super::jump::OwnJump;
use super::vote::MOST_SENSORS;
use crate::stored::StoredOwn;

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

    /// A sensor's old offset, unless its fix shows that the fault has been mended meanwhile.
    pub fn offset_of(&self, source: &Name, fix: &Frame) -> Option<Ne> {
        let (_, offset) = self.offsets.iter().find(|(known, _)| known == source)?;
        let miss = self.place.offset_of(fix);
        ((miss - *offset).length() < miss.length()).then_some(*offset)
    }
}

impl OwnTrack {
    pub fn store(&self) -> StoredOwn {
        let on_station = self.nearest_m.and(self.confirmed()).map(|track| track.frame);
        let before = self.remembered.as_ref().filter(|_| self.began.is_none());
        let present = self.sensors.iter().map(|sensor| (sensor.source, sensor.offset));
        let offsets =
            present.chain(before.into_iter().flat_map(|before| before.offsets.iter().copied()));
        StoredOwn {
            on_station_at: on_station
                .or(before.map(|before| before.place))
                .map(|place| place.origin()),
            offsets_m: offsets
                .filter(|(_, offset)| *offset != Ne::ZERO)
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
        track.jump = stored.jump.map(OwnJump::restore);
        track
    }
}
