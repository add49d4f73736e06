//! What a receiver says in one message about the positions in its others: their datum, and whether they are fixes.

use arrayvec::ArrayVec;
use leadtime_base::{LatLon, Name, Time, wrap_180};
use serde::{Deserialize, Serialize};

use crate::limits::is_position;
use crate::out::Out;
use crate::reject::Cause;
use crate::sources::Origin;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Datum {
    #[default]
    Wgs84,
    /// A position on it, less the same on WGS 84.
    Offset {
        north_deg: f64,
        east_deg: f64,
    },
    Unknown,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct ReceiverMode {
    pub datum: Datum,
    /// Until then its positions are by dead reckoning or by hand.
    pub reckons_until: Option<Time>,
}

impl ReceiverMode {
    /// A stated position on WGS 84, if it is a fix.
    pub fn fix(&self, stated: LatLon, now: Time) -> Result<LatLon, Cause> {
        if !is_position(&stated) || self.reckons_until.is_some_and(|until| now <= until) {
            return Err(Cause::NoData);
        }
        match self.datum {
            Datum::Wgs84 => Ok(stated),
            Datum::Offset { north_deg, east_deg } => {
                LatLon::checked(stated.lat - north_deg, wrap_180(stated.lon - east_deg))
                    .ok_or(Cause::OutOfRange)
            }
            Datum::Unknown => Err(Cause::UnknownDatum),
        }
    }
}

/// Only receivers that are in an unusual mode are listed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct ReceiverModes(ArrayVec<(Name, Origin, ReceiverMode), 16>);

impl ReceiverModes {
    /// Of the receiver that is being read.
    pub fn of(&self, out: &Out<'_>) -> ReceiverMode {
        self.find(out).map_or_else(ReceiverMode::default, |index| self.0[index].2)
    }

    pub fn change(&mut self, out: &Out<'_>, change: impl FnOnce(&mut ReceiverMode)) {
        let mut mode =
            self.find(out).map_or_else(ReceiverMode::default, |index| self.0.remove(index).2);
        change(&mut mode);
        if mode != ReceiverMode::default() {
            if self.0.is_full() {
                self.0.remove(0);
            }
            self.0.push((Name::new(out.feed), out.origin, mode));
        }
    }

    fn find(&self, out: &Out<'_>) -> Option<usize> {
        let mut modes = self.0.iter();
        modes.position(|(feed, origin, _)| *origin == out.origin && *feed == Name::new(out.feed))
    }
}
