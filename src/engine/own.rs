//! Where own unit counts as being: at its site or where the feeds put it, by profile and operation.

use serde::{Deserialize, Serialize};

use super::watch::Context;
use crate::base::{Frame, LatLon, Ne, Quality, Time};
use crate::config::{Profile, Settings};
use crate::feed::Operation;
use crate::risk::crew::Crew;
use crate::track::own::{OwnState, OwnTrack};
use crate::track::weather::Weather;

/// Slower than this, an installation off its site is lying still. Over hours, noise in its speed would mislead.
const LYING_STILL_MPS: f64 = 0.5;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Place {
    pub operation: Operation,
    pub site: Option<Frame>,
    /// The settings' site. One given by `cmd/operation` holds until this changes.
    configured: Option<LatLon>,
}

impl Place {
    pub fn follow_settings(&mut self, settings: &Settings) {
        if self.configured != settings.site.position() {
            self.configured = settings.site.position();
            self.site = self.configured.map(Frame::at);
        }
    }

    /// The site, while an installation is connected there.
    pub fn station(&self, settings: &Settings) -> Option<&Frame> {
        self.site.as_ref().filter(|_| {
            self.operation == Operation::Connected && settings.site.profile != Profile::Vessel
        })
    }

    /// The centre of the watch circles, while they hold.
    pub fn watched_site(&self, settings: &Settings) -> Option<LatLon> {
        self.station(settings)
            .filter(|_| settings.site.profile == Profile::Drilling)
            .map(Frame::origin)
    }

    pub fn needs_position_feed(&self, settings: &Settings) -> bool {
        settings.site.profile != Profile::Production || self.operation != Operation::Connected
    }

    /// Own unit as ships and icebergs are judged against it.
    pub fn own_for_targets(
        &self,
        settings: &Settings,
        measured: Option<OwnState>,
        now: Time,
    ) -> Option<OwnState> {
        let Some(site) = self.station(settings) else {
            let under_way =
                settings.site.profile == Profile::Vessel || self.operation == Operation::Transit;
            let still = |own: &OwnState| !under_way && own.velocity.length() < LYING_STILL_MPS;
            return measured
                .map(|own| if still(&own) { OwnState { velocity: Ne::ZERO, ..own } } else { own });
        };
        // A connected unit is at its site, near enough, even when its own fixes fail.
        let usable =
            |own: &OwnState| own.quality == Quality::Good && self.needs_position_feed(settings);
        Some(match measured.filter(usable) {
            Some(own) => OwnState { velocity: Ne::ZERO, ..own },
            None => OwnState::fixed(*site, now),
        })
    }
}

/// Makes each watch's [`Context`].
pub(super) struct Surroundings<'a> {
    common: Context<'a>,
    measured: Option<OwnState>,
    for_targets: Option<OwnState>,
    watches_position: bool,
}

impl<'a> Surroundings<'a> {
    pub fn new(
        now: Time,
        settings: &'a Settings,
        place: &'a Place,
        track: &OwnTrack,
        weather: &'a Weather,
        crew: &'a Crew,
    ) -> Self {
        let measured = track.state(now);
        let for_targets = place.own_for_targets(settings, measured, now);
        Surroundings {
            common: Context {
                now,
                settings,
                site: place.site.as_ref(),
                operation: place.operation,
                own: None,
                weather,
                crew,
            },
            measured,
            for_targets: for_targets
                .map(|own| OwnState { heading_deg: track.heading_deg(now), ..own }),
            watches_position: place.watched_site(settings).is_some(),
        }
    }

    pub fn watches_position(&self) -> bool {
        self.watches_position
    }

    pub fn for_position(&self) -> Context<'_> {
        Context { own: self.measured.as_ref(), ..self.common }
    }

    pub fn for_targets(&self) -> Context<'_> {
        Context { own: self.for_targets.as_ref(), ..self.common }
    }
}
