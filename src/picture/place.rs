//! Where own unit counts as being: at its site or where the feeds put it, by profile and operation.

use crate::navigation::Navigation;
use leadtime_base::{Frame, LatLon, Ne, Quality, Time};
use leadtime_feed::Operation;
use serde::{Deserialize, Serialize};

use crate::own::OwnState;
use crate::site::{Profile, SiteSettings};
use crate::stored::StoredPlace;

/// Slower than this, an installation off its site is lying still. Over hours, noise in its speed would mislead.
const LYING_STILL_MPS: f64 = 0.5;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Place {
    pub operation: Operation,
    pub navigation: Navigation,
    pub site: Option<Frame>,
    /// The settings' site. One given by `cmd/operation` holds until this changes.
    configured: Option<LatLon>,
}

impl Place {
    pub fn store(&self) -> StoredPlace {
        StoredPlace {
            operation: self.operation,
            waters: self.navigation.waters,
            visibility: self.navigation.visibility,
            site: self.site.as_ref().map(Frame::origin),
            configured_site: self.configured,
        }
    }

    pub fn restore(stored: StoredPlace) -> Place {
        Place {
            operation: stored.operation,
            navigation: Navigation {
                waters: stored.waters,
                visibility: stored.visibility,
                ..Navigation::default()
            },
            site: stored.site.map(Frame::at),
            configured: stored.configured_site,
        }
    }

    pub fn follow_settings(&mut self, settings: &SiteSettings) {
        if self.configured != settings.position() {
            self.configured = settings.position();
            self.site = self.configured.map(Frame::at);
        }
    }

    /// The site, while an installation is connected there.
    pub fn station(&self, settings: &SiteSettings) -> Option<&Frame> {
        self.site.as_ref().filter(|_| {
            self.operation == Operation::Connected && settings.profile != Profile::Vessel
        })
    }

    /// The centre of the watch circles, while they hold.
    pub fn watched_site(&self, settings: &SiteSettings) -> Option<LatLon> {
        self.station(settings).filter(|_| settings.profile.holds_position()).map(Frame::origin)
    }

    pub fn needs_position_feed(&self, settings: &SiteSettings) -> bool {
        settings.profile != Profile::Production || self.operation != Operation::Connected
    }

    /// Own unit as ships and icebergs are judged against it.
    pub fn own_for_targets(
        &self,
        settings: &SiteSettings,
        measured: Option<OwnState>,
        now: Time,
    ) -> Option<OwnState> {
        let Some(site) = self.station(settings) else {
            let under_way =
                settings.profile == Profile::Vessel || self.operation == Operation::Transit;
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
