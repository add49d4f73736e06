//! Radar targets that the officer has declared icebergs.

use leadtime_base::{Name, Time};
use leadtime_feed::{RadarReport, RadarStatus, Sighting};
use leadtime_picture::own::OwnState;
use leadtime_ship::track::radar_position;
use serde::{Deserialize, Serialize};

const MOST_DECLARED: usize = 256;
/// A radar's range and bearing put an echo within this much, plus a share of its range.
const ECHO_ACCURACY_M: f64 = 30.0;
const ECHO_ACCURACY_SHARE: f64 = 0.01;

/// Each radar number with its iceberg's name.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct DeclaredIcebergs(Vec<(u32, Name)>);

impl DeclaredIcebergs {
    /// False if there is no room.
    pub fn declare(&mut self, number: u32, iceberg: Name) -> bool {
        self.undo(number);
        let has_room = self.0.len() < MOST_DECLARED;
        if has_room {
            self.0.push((number, iceberg));
        }
        has_room
    }

    pub fn undo(&mut self, number: u32) {
        self.0.retain(|(declared, _)| *declared != number);
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, Name)> {
        self.0.iter().copied()
    }

    /// The iceberg that this report is of, if any.
    pub fn follow(&mut self, report: &RadarReport) -> Option<Name> {
        let (_, name) = self.iter().find(|(number, _)| *number == report.number)?;
        if report.status == RadarStatus::Lost {
            // The radar will give this number to its next target, which may well be a ship.
            self.undo(report.number);
        }
        Some(name)
    }
}

pub(crate) fn sighting(
    id: Name,
    report: &RadarReport,
    own: Option<&OwnState>,
    time: Time,
) -> Option<Sighting> {
    let position =
        radar_position(report, own, time).filter(|_| report.status != RadarStatus::Lost)?;
    let range_m = own.map_or(0.0, |own| own.frame.offset(position).length());
    let accuracy_m = Some(ECHO_ACCURACY_M + ECHO_ACCURACY_SHARE * range_m);
    Some(Sighting { id, position, length_m: None, size: None, accuracy_m })
}

#[cfg(test)]
mod tests {
    use leadtime_base::LatLon;
    use leadtime_feed::RadarPlace;

    use super::*;

    #[test]
    fn a_declaration_ends_when_the_radar_loses_the_target() {
        let place = RadarPlace::At(LatLon::default());
        let report = |status| RadarReport {
            source: Default::default(),
            number: 7,
            name: None,
            place,
            motion: None,
            status,
        };
        let mut declared = DeclaredIcebergs::default();
        declared.declare(7, Name::new("A17"));
        let statuses = [RadarStatus::Tracking, RadarStatus::Lost, RadarStatus::Tracking];
        assert_eq!(
            statuses.map(|status| declared.follow(&report(status)).is_some()),
            [true, true, false]
        );
    }
}
