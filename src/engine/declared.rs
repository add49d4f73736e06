//! Radar targets that the officer has declared icebergs.
//!
//! A declaration is of one radar's echo, not of its number, which the radar will give to a ship one day.

use leadtime_base::{Frame, LatLon, Name, Time};
use leadtime_feed::source_settings::is_part_of;
use leadtime_feed::{RadarReport, RadarStatus, Sighting};
use leadtime_picture::own::OwnState;
use leadtime_ship::track::{radar_plot, radar_position};
use serde::{Deserialize, Serialize};

const MOST_DECLARED: usize = 256;
/// A radar's range and bearing put an echo within this much, plus a share of its range.
const ECHO_ACCURACY_M: f64 = 30.0;
const ECHO_ACCURACY_SHARE: f64 = 0.01;
/// An echo is still the iceberg's within this distance of the last, plus three accuracies and its drift.
const SAME_ECHO_M: f64 = 300.0;
/// Icebergs seldom drift at 3 kn.
const FASTEST_DRIFT_MPS: f64 = 1.5;
/// After this silence the number may have been given away, so an echo that makes 5 kn is a ship.
const FADED_S: f64 = 30.0;
const SHIP_MPS: f64 = 2.5;
/// After this silence the declaration is over.
const EXPIRES_S: f64 = 1800.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Declaration {
    pub number: u32,
    /// `None` until a radar reports the number.
    pub radar: Option<Name>,
    pub iceberg: Name,
    /// When and where its echo was last seen.
    pub last: Option<(Time, LatLon)>,
}

impl Declaration {
    /// With no radar given, any will do.
    fn is_of(&self, number: u32, radar: Option<&str>) -> bool {
        let one_radar =
            |(own, other): (Name, &str)| is_part_of(other, &own) || is_part_of(&own, other);
        self.number == number && self.radar.zip(radar).is_none_or(one_radar)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct DeclaredIcebergs(Vec<Declaration>);

impl DeclaredIcebergs {
    /// False if there is no room.
    pub fn declare(&mut self, declaration: Declaration, now: Time) -> bool {
        self.undo(declaration.number, declaration.radar.as_deref());
        self.0.retain(|known| known.last.is_none_or(|(time, _)| now.since(time) <= EXPIRES_S));
        let has_room = self.0.len() < MOST_DECLARED;
        if has_room {
            self.0.push(declaration);
        }
        has_room
    }

    pub fn undo(&mut self, number: u32, radar: Option<&str>) {
        self.0.retain(|declaration| !declaration.is_of(number, radar));
    }

    pub fn iter(&self) -> impl Iterator<Item = &Declaration> {
        self.0.iter()
    }

    /// The iceberg that this report is of, if any.
    pub fn follow(
        &mut self,
        report: &RadarReport,
        own: Option<&OwnState>,
        time: Time,
    ) -> Option<Name> {
        let index =
            self.0.iter().position(|known| known.is_of(report.number, Some(&report.source)))?;
        let declaration = &mut self.0[index];
        if report.status == RadarStatus::Lost {
            return Some(self.0.remove(index).iceberg);
        }
        let Some(plot) = radar_plot(report, own, time) else { return Some(declaration.iceberg) };
        let is_another = declaration.last.is_some_and(|(then, position)| {
            let silent_s = time.since(then).max(0.0);
            let reach_m = SAME_ECHO_M + 3.0 * plot.accuracy_m + FASTEST_DRIFT_MPS * silent_s;
            let is_fast = plot.velocity.is_some_and(|velocity| velocity.length() > SHIP_MPS);
            silent_s > EXPIRES_S
                || (silent_s > FADED_S && is_fast)
                || Frame::at(position).offset(plot.position).length() > reach_m
        });
        if is_another {
            self.0.remove(index);
            return None;
        }
        declaration.radar = Some(report.source);
        declaration.last = Some((time, plot.position));
        Some(declaration.iceberg)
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
    use leadtime_base::Ne;
    use leadtime_feed::{RadarMotion, RadarPlace};

    use super::*;

    /// Declares target 7, and tells of each report whether it is the iceberg's: radar, second, metres north, m/s.
    fn follow<const N: usize>(reports: [(&str, f64, f64, f64, RadarStatus); N]) -> [bool; N] {
        let mut declared = DeclaredIcebergs::default();
        let declaration =
            Declaration { number: 7, radar: None, iceberg: Name::new("A17"), last: None };
        declared.declare(declaration, Time::default());
        reports.map(|(radar, second, north_m, speed_mps, status)| {
            let report = RadarReport {
                source: Name::new(radar),
                number: 7,
                name: None,
                place: RadarPlace::At(
                    Frame::at(LatLon { lat: 47.0, lon: -48.0 }).point(Ne::new(north_m, 0.0)),
                ),
                motion: Some(RadarMotion { speed_mps, course_deg: 0.0, relative: false }),
                status,
            };
            declared.follow(&report, None, Time::default().plus(second)).is_some()
        })
    }

    #[test]
    fn a_declaration_ends_when_the_radar_loses_the_target() {
        let statuses = [RadarStatus::Tracking, RadarStatus::Lost, RadarStatus::Tracking];
        assert_eq!(
            follow(statuses.map(|status| ("x", 0.0, 0.0, 0.0, status))),
            [true, true, false]
        );
    }

    #[test]
    fn a_declaration_holds_for_one_radar_and_for_an_echo_that_can_be_the_same() {
        let after = |radar, second, north_m, speed_mps| {
            let status = RadarStatus::Tracking;
            follow([("x", 0.0, 0.0, 0.3, status), (radar, second, north_m, speed_mps, status)])[1]
        };
        assert!(after("x", 600.0, 400.0, 0.6));
        assert!(!after("s", 3.0, 0.0, 0.3), "another radar");
        assert!(!after("x", 600.0, 4000.0, 0.6), "too far");
        assert!(!after("x", 600.0, 400.0, 6.0), "too fast");
        assert!(!after("x", 4000.0, 0.0, 0.3), "too late");
    }
}
