//! Views of the engine for status and display. They allocate, so they are not part of the hot path.

use std::collections::BTreeMap;
use std::sync::Arc;

use leadtime_advice::watch::Target;
use leadtime_base::{Id, LatLon, Name, Ne, Quality, Time, wrap_360};
use leadtime_feed::{Operation, Rejects, Visibility, Waters};
use leadtime_picture::Profile;
use leadtime_picture::chart::Chart;
use leadtime_picture::health::FeedKind;
use schemars::JsonSchema;
use serde::Serialize;

use crate::blind;
use crate::order::most_urgent_first;
use crate::setup::Setup;
use crate::state::State;

/// What the plan view draws besides the threats.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Picture {
    pub time: Time,
    pub site: SitePicture,
    pub own: Option<OwnPicture>,
    pub weather: WeatherPicture,
    /// The factors reported on `in/crew`.
    pub crew: BTreeMap<String, String>,
    /// The levels that each factor can take.
    pub crew_levels: BTreeMap<String, Vec<String>>,
    /// Too large to send with every picture.
    #[serde(skip)]
    pub chart: Arc<Chart>,
    /// A number that changes with the chart. `null` without one.
    pub chart_edition: Option<u32>,
    pub ships: Vec<Target>,
    /// The ships that the officer has marked as attending.
    pub attending: Vec<Id>,
    pub icebergs: Vec<Target>,
    /// Under way, while a ship has an alert: the arcs of courses that pass every target clear, each from and to.
    pub clear_courses_deg: Option<Vec<[f64; 2]>>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SitePicture {
    pub name: String,
    pub profile: Profile,
    pub position: Option<LatLon>,
    pub ship_zone_m: f64,
    pub iceberg_zone_m: f64,
    /// `null` while no watch circles hold.
    pub circles: Option<WatchCircles>,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct WatchCircles {
    pub yellow_m: f64,
    pub red_m: f64,
    pub riser_limit_m: f64,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct OwnPicture {
    pub lat: f64,
    pub lon: f64,
    pub fix_time: Time,
    pub quality: Quality,
    pub accuracy_m: f64,
    pub speed_mps: f64,
    pub course_deg: Option<f64>,
    pub heading_deg: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct WeatherPicture {
    pub wind_mps: Option<f64>,
    pub wind_from_deg: Option<f64>,
    pub current_mps: Option<f64>,
    pub current_to_deg: Option<f64>,
    pub wave_height_m: Option<f64>,
    pub wave_period_s: Option<f64>,
}

/// The engine's part of `out/status`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Health {
    pub operation: Operation,
    /// As the officer has set them.
    pub waters: Waters,
    pub visibility: Visibility,
    /// The ids of the published threats, in the order in which to deal with them.
    pub threats: Vec<Id>,
    /// The ids of the alerts, the most urgent first.
    pub alerts: Vec<Id>,
    /// What we cannot see, in short phrases, the most urgent first. Empty when all is well.
    pub blind: Vec<String>,
    pub feeds: Vec<FeedStatus>,
    /// Observations taken in since the start.
    pub observations: u64,
    /// Messages and lines dropped, by cause.
    #[schemars(with = "BTreeMap<String, u64>")]
    pub rejected: Rejects,
    /// Sound NMEA sentences that are not read, by type.
    pub skipped: BTreeMap<String, u64>,
    /// Targets dropped at the limit on their number.
    pub targets_dropped: u64,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
pub struct FeedStatus {
    pub source: Name,
    pub kind: FeedKind,
    pub age_s: f64,
    pub longest_gap_s: f64,
    pub count: u64,
    /// Seconds that its stamps lie steadily ahead of their arrival. `null` if it has none, or they are unsteady.
    pub clock_offset_s: Option<f64>,
    pub quality: Quality,
}

pub(crate) fn picture(setup: &Setup, state: &State) -> Picture {
    let (settings, now) = (&setup.settings, state.now);
    let position = &settings.position;
    let well = state
        .surroundings
        .place
        .watched_site(&settings.site)
        .filter(|_| settings.site.profile == Profile::Drilling);
    let circles = well.map(|_| WatchCircles {
        yellow_m: position.yellow_m.0,
        red_m: position.red_m.0,
        riser_limit_m: position.riser_limit_m(),
    });
    let (weather, factors) =
        (state.surroundings.weather.at(now), setup.threats.position.sequence().factors());
    Picture {
        time: now,
        site: SitePicture {
            name: settings.site.name.clone(),
            profile: settings.site.profile,
            position: state.surroundings.place.site.map(|site| site.origin()),
            ship_zone_m: settings.ship.zone_m.0,
            iceberg_zone_m: settings.iceberg.zone_m.0,
            circles,
        },
        own: own_picture(setup, state),
        weather: WeatherPicture {
            wind_mps: weather.wind.map(Ne::length),
            wind_from_deg: weather.wind.map(|wind| wrap_360(wind.bearing_deg() + 180.0)),
            current_mps: weather.current.map(Ne::length),
            current_to_deg: weather.current.map(Ne::bearing_deg),
            wave_height_m: weather.wave_height_m,
            wave_period_s: weather.wave_period_s,
        },
        crew: state.crew.levels().map(|(factor, level)| (factor.into(), level.into())).collect(),
        crew_levels: factors
            .map(|(factor, levels)| (factor.into(), levels.into_iter().map(String::from).collect()))
            .collect(),
        chart: Arc::clone(&setup.chart),
        chart_edition: setup.chart.edition(),
        ships: state.watches.ship.targets(now).collect(),
        attending: state.watches.ship.marked_attending().collect(),
        icebergs: state.watches.iceberg.targets(now).collect(),
        clear_courses_deg: state.watches.ship.helm.clear_arcs_deg(),
    }
}

/// Where the feeds put own unit, or its site if it is fixed there.
pub(crate) fn own_picture(setup: &Setup, state: &State) -> Option<OwnPicture> {
    let (settings, now) = (&setup.settings, state.now);
    let measured = state.surroundings.own.state(now);
    let own = if state.surroundings.place.needs_position_feed(&settings.site) {
        measured
    } else {
        state.surroundings.place.own_for_targets(&settings.site, measured, now)
    }?;
    Some(OwnPicture {
        lat: own.frame.origin().lat,
        lon: own.frame.origin().lon,
        fix_time: own.time,
        quality: own.quality,
        accuracy_m: own.accuracy_m,
        speed_mps: own.velocity.length(),
        course_deg: (own.velocity != Ne::ZERO).then(|| own.velocity.bearing_deg()),
        heading_deg: state.surroundings.own.heading_deg(now),
    })
}

pub(crate) fn health(state: &State) -> Health {
    let now = state.now;
    let feeds = state.surroundings.feeds.feeds().iter().map(|feed| FeedStatus {
        source: feed.source,
        kind: feed.kind,
        age_s: now.since(feed.last),
        longest_gap_s: feed.longest_gap_s,
        count: feed.count,
        clock_offset_s: feed.lateness.clock_offset_s.or_else(|| {
            state
                .surroundings
                .receivers
                .clock_offset_s(&feed.source, now)
                .filter(|_| feed.kind == FeedKind::Position)
        }),
        quality: if feed.is_stale(now) || feed.lateness.delay_s().is_some() {
            Quality::Stale
        } else {
            Quality::Good
        },
    });
    Health {
        operation: state.surroundings.place.operation,
        waters: state.surroundings.place.navigation.waters,
        visibility: state.surroundings.place.navigation.visibility,
        threats: most_urgent_first(state.threats.summaries(), now),
        alerts: state.alerts.ids_most_urgent_first(),
        blind: blind::phrases(state.alerts.alerts()),
        feeds: feeds.collect(),
        observations: state.observations,
        rejected: state.rejects,
        skipped: state.decoder.as_ref().map(|it| it.skipped().by_type()).unwrap_or_default(),
        targets_dropped: state.watches.dropped(),
    }
}
