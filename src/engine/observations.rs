//! Takes each observation to the track or the watch that it concerns.

use super::own::Surroundings;
use super::position::{self, PositionWatch};
use super::{Engine, Output, State};
use crate::base::{Frame, LatLon, Ne, Time};
use crate::config::source::SourceSettings;
use crate::feed::{DpPlace, DpReport, Observation, RadarReport, RadarStatus, Sighting};
use crate::track::own::{Progress, Reading};
use crate::track::ship::radar_position;

/// One standard deviation, for a sensor that states none.
const DP_ACCURACY_M: f64 = 1.0;
/// A radar's range and bearing put an echo within this much, plus this share of its range.
const RADAR_ACCURACY: (f64, f64) = (30.0, 0.01);
/// A course stands in for a missing heading above this speed.
const STEERAGE_MPS: f64 = 1.0;

impl Engine {
    pub(super) fn handle_observation(
        &mut self,
        dated: Time,
        source: &str,
        observation: &Observation,
        out: &mut dyn Output,
    ) {
        let (setup, state) = (&*self.setup, &mut self.state);
        let (now, time) = (state.now, dated.min(state.now));
        state.observations += 1;
        state.feeds.note(now, source, observation);
        match *observation {
            Observation::Fix(fix) => {
                if let Some(accuracy_m) = state.receivers.accuracy_of_new_fix(source, time, &fix) {
                    self.handle_position(
                        source,
                        fix.from_transponder,
                        time,
                        fix.position,
                        accuracy_m,
                    );
                }
            }
            Observation::FixAccuracy { accuracy_m } => {
                state.receivers.note_accuracy(source, time, accuracy_m)
            }
            Observation::Motion { speed_mps, course_deg } => {
                state.own.handle_motion(time, speed_mps, course_deg)
            }
            Observation::Heading { heading_deg, magnetic } => {
                state.own.handle_heading(source, time, heading_deg, magnetic)
            }
            Observation::Clock(claimed) => state.receivers.note_clock(source, now, claimed),
            Observation::Dp(report) => self.handle_dp(source, time, &report),
            Observation::Wind(wind) => {
                let own = state.place.own_for_targets(&setup.settings, state.own.state(now), now);
                let velocity = own.map_or(Ne::ZERO, |own| own.velocity);
                let course_deg = (velocity.length() > STEERAGE_MPS).then(|| velocity.bearing_deg());
                state.weather.handle_wind(
                    time,
                    &wind,
                    state.own.heading_deg(now).or(course_deg),
                    velocity,
                );
            }
            Observation::Weather(report) => {
                state.weather.handle_report(now, dated, &report);
                self.unsaved |= dated > now;
            }
            Observation::Ship(report) => {
                let (watches, surroundings, mut desk) = state.split(&setup.settings, out);
                watches.ships.handle_report(
                    &setup.ship,
                    time,
                    &report,
                    &surroundings.for_targets(),
                    &mut desk,
                );
            }
            Observation::ShipDetails(details) => state.watches.ships.handle_details(time, &details),
            Observation::Radar(report) => self.handle_radar(time, &report, out),
            Observation::Iceberg(sighting) => {
                let (watches, surroundings, mut desk) = state.split(&setup.settings, out);
                watches.icebergs.handle_sighting(
                    &setup.iceberg,
                    time,
                    &sighting,
                    &surroundings.for_targets(),
                    &mut desk,
                );
                self.unsaved = true;
            }
            Observation::Turn { .. } | Observation::Station(_) => {}
        }
    }

    fn handle_dp(&mut self, source: &str, time: Time, report: &DpReport) {
        let state = &mut self.state;
        if let Some(heading_deg) = report.heading_deg {
            state.own.handle_heading(source, time, heading_deg, false);
        }
        state.watches.position.handle_dp(time, report.thrust, report.state);
        let position = match report.place {
            DpPlace::At(position) => Some(position),
            DpPlace::FromSite(offset) => state.place.site.map(|site| site.point(offset)),
        };
        if let Some(position) = position {
            self.handle_position(
                source,
                false,
                time,
                position,
                report.accuracy_m.unwrap_or(DP_ACCURACY_M),
            );
        }
    }

    fn handle_position(
        &mut self,
        source: &str,
        from_transponder: bool,
        time: Time,
        position: LatLon,
        accuracy_m: f64,
    ) {
        let (setup, state) = (&*self.setup, &mut self.state);
        let sensor = setup.settings.source.get(source).copied().unwrap_or_default();
        let reading =
            reading(time, position, accuracy_m, &sensor, state.own.heading_deg(state.now));
        let station = state
            .place
            .station(&setup.settings)
            .filter(|_| state.place.needs_position_feed(&setup.settings));
        let progress = state.own.handle_reading(source, from_transponder, reading, station);
        if progress == Progress::Restarted {
            *state.watches.position = PositionWatch::default();
            state.alerts.doubt(state.now, position::ID);
        }
        if progress != Progress::Unchanged && state.place.watched_site(&setup.settings).is_some() {
            let State { now, place, own, weather, crew, watches, .. } = state;
            let surroundings = Surroundings::new(*now, &setup.settings, place, own, weather, crew);
            watches.position.handle_fix(&setup.position, &surroundings.for_position());
        }
    }

    fn handle_radar(&mut self, time: Time, report: &RadarReport, out: &mut dyn Output) {
        let (setup, state) = (&*self.setup, &mut self.state);
        let declared =
            state.declared.iter().find(|(number, _)| *number == report.number).map(|(_, id)| *id);
        if report.status == RadarStatus::Lost {
            // The radar will give this number to its next target, which may well be a ship.
            state.declared.retain(|(number, _)| *number != report.number);
        }
        let (watches, surroundings, mut desk) = state.split(&setup.settings, out);
        let context = surroundings.for_targets();
        let Some(id) = declared else {
            return watches.ships.handle_radar(&setup.ship, time, report, &context, &mut desk);
        };
        if let Some(position) =
            radar_position(report, context.own, time).filter(|_| report.status != RadarStatus::Lost)
        {
            let range_m = context.own.map_or(0.0, |own| own.frame.offset(position).length());
            let accuracy_m = Some(RADAR_ACCURACY.0 + RADAR_ACCURACY.1 * range_m);
            let sighting = Sighting { id, position, length_m: None, size: None, accuracy_m };
            watches.icebergs.handle_sighting(&setup.iceberg, time, &sighting, &context, &mut desk);
        }
    }
}

/// Moves a fix from the antenna to the reference point. With no heading, the lever adds to the doubt instead.
fn reading(
    time: Time,
    antenna: LatLon,
    stated_accuracy_m: f64,
    sensor: &SourceSettings,
    heading_deg: Option<f64>,
) -> Reading {
    let lever = Ne::new(sensor.antenna_forward_m.0, sensor.antenna_starboard_m.0);
    let accuracy_m = sensor
        .accuracy_m
        .map_or(stated_accuracy_m, |metres| metres.0)
        .max(Reading::BEST_ACCURACY_M);
    let at_antenna = Reading { time, place: Frame::at(antenna), stated: antenna, accuracy_m };
    match heading_deg {
        _ if lever == Ne::ZERO => at_antenna,
        Some(heading_deg) => Reading {
            place: Frame::at(at_antenna.place.point(-lever.turned(heading_deg))),
            ..at_antenna
        },
        None => Reading { accuracy_m: accuracy_m + lever.length(), ..at_antenna },
    }
}
