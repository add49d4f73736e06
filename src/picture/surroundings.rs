//! All that is known of own unit and the weather, and how each observation adds to it.

use leadtime_base::{LatLon, Ne, Time};
use leadtime_feed::source_settings::SourceSettings;
use leadtime_feed::{DpPlace, DpReport, Observation, Provenance, Wind};
use serde::{Deserialize, Serialize};

use crate::copies::Copies;
use crate::health::FeedHealth;
use crate::own::{GnssTrust, OwnState, OwnTrack, Reading, TrackChange};
use crate::place::Place;
use crate::receivers::Receivers;
use crate::site::SiteSettings;
use crate::weather::Weather;

/// One standard deviation, for a sensor that states none.
const DP_ACCURACY_M: f64 = 1.0;
const ACOUSTIC_ACCURACY_M: f64 = 3.0;
/// A course stands in for a missing heading above this speed.
const STEERAGE_MPS: f64 = 1.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Surroundings {
    pub place: Place,
    pub own: Box<OwnTrack>,
    pub trust: GnssTrust,
    pub weather: Weather,
    pub feeds: FeedHealth,
    pub receivers: Receivers,
    pub copies: Copies,
}

/// Who made an observation, and when.
#[derive(Clone, Copy, Debug)]
pub struct Witness<'a> {
    pub source: &'a str,
    pub settings: Option<&'a SourceSettings>,
    /// When it arrived.
    pub now: Time,
    /// The time that it is for. Only a weather forecast is dated after `now`.
    pub dated: Time,
    pub provenance: Provenance,
}

impl Witness<'_> {
    pub fn time(&self) -> Time {
        self.dated.min(self.now)
    }
}

impl Surroundings {
    /// Returns what the observation did to own track.
    pub fn observe(
        &mut self,
        site: &SiteSettings,
        witness: &Witness<'_>,
        observation: &Observation,
    ) -> TrackChange {
        let (source, now, time) = (witness.source, witness.now, witness.time());
        self.feeds.note(now, time, source, &witness.provenance, observation);
        match *observation {
            Observation::Fix(fix) => {
                if let Some(accuracy_m) = self.receivers.accuracy_of_new_fix(source, time, &fix) {
                    return self.follow_position(
                        site,
                        witness,
                        fix.from_transponder,
                        fix.position,
                        accuracy_m,
                    );
                }
            }
            Observation::Acoustic { from_site, accuracy_m } => {
                if let Some(position) = self.place.site.map(|site| site.point(from_site)) {
                    let accuracy_m = accuracy_m.unwrap_or(ACOUSTIC_ACCURACY_M);
                    return self.follow_position(site, witness, false, position, accuracy_m);
                }
            }
            Observation::Dp(report) => return self.follow_dp(site, witness, &report),
            Observation::FixAccuracy { accuracy_m } => {
                self.receivers.note_accuracy(source, time, accuracy_m)
            }
            Observation::Motion { speed_mps, course_deg } => {
                self.own.handle_motion(time, speed_mps, course_deg)
            }
            Observation::Heading { heading_deg, magnetic } => {
                self.own.handle_heading(source, time, heading_deg, magnetic)
            }
            Observation::WaterSpeed { speed_mps } => self.trust.handle_water_speed(time, speed_mps),
            Observation::Clock(claimed) => self.receivers.note_clock(source, now, claimed),
            Observation::Wind(wind) => self.follow_wind(site, witness, &wind),
            Observation::Weather(report) => {
                self.weather.handle_report_from(now, witness.dated, &report, &witness.provenance)
            }
            _ => {}
        }
        TrackChange::Unchanged
    }

    /// Own unit as ships and icebergs are judged against it.
    pub fn own_for_targets(&self, site: &SiteSettings, now: Time) -> Option<OwnState> {
        let own = self.place.own_for_targets(site, self.own.state(now), now)?;
        let own = self.trust.qualify(own, self.place.station(site).is_none());
        let heading_deg = self.own.heading_for_bearings(now, self.place.station(site).is_some());
        Some(OwnState { heading_deg, ..own })
    }

    fn follow_wind(&mut self, site: &SiteSettings, witness: &Witness<'_>, wind: &Wind) {
        let velocity = self.own_for_targets(site, witness.now).map_or(Ne::ZERO, |own| own.velocity);
        let course_deg = (velocity.length() > STEERAGE_MPS).then(|| velocity.bearing_deg());
        let heading_deg = self.own.heading_deg(witness.now).or(course_deg);
        self.weather.handle_wind(witness.time(), wind, heading_deg, velocity);
    }

    fn follow_dp(
        &mut self,
        site: &SiteSettings,
        witness: &Witness<'_>,
        report: &DpReport,
    ) -> TrackChange {
        if let Some(heading_deg) = report.heading_deg {
            self.own.handle_heading(witness.source, witness.time(), heading_deg, false);
        }
        let position = match report.place {
            DpPlace::At(position) => Some(position),
            DpPlace::FromSite(offset) => self.place.site.map(|site| site.point(offset)),
        };
        let Some(position) = position else { return TrackChange::Unchanged };
        self.follow_position(
            site,
            witness,
            false,
            position,
            report.accuracy_m.unwrap_or(DP_ACCURACY_M),
        )
    }

    fn follow_position(
        &mut self,
        site: &SiteSettings,
        witness: &Witness<'_>,
        from_transponder: bool,
        position: LatLon,
        accuracy_m: f64,
    ) -> TrackChange {
        let sensor = witness.settings.copied().unwrap_or_default();
        let station = self.place.station(site).filter(|_| self.place.needs_position_feed(site));
        let heading = self.own.lever_heading(witness.now, station.is_some());
        let reading = Reading::new(witness.time(), position, accuracy_m, &sensor, heading);
        self.own.handle_reading(witness.source, from_transponder, reading, station)
    }
}
