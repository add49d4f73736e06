//! An iceberg watch on virtual time, with all that it has said.

use leadtime_advice::watch::{ActionRefusal, Context, Findings, Watch};
use leadtime_base::{Files, Frame, Id, LatLon, Name, Ne, Time, Word};
use leadtime_feed::{ActionReport, ActionStatus, Operation, Sighting, WeatherReport};
use leadtime_iceberg::IcebergThreat;
use leadtime_iceberg::settings::IcebergSettings;
use leadtime_iceberg::watch::{IcebergDetail, IcebergModel, IcebergWatch};
use leadtime_picture::Profile;
use leadtime_picture::own::OwnState;
use leadtime_picture::plant::PlantCondition;
use leadtime_picture::weather::Weather;
use leadtime_risk::crew::Crew;
use leadtime_risk::evidence::SequenceEvidence;

pub const HOUR: f64 = 3600.0;
pub const GRAND_BANKS: LatLon = LatLon { lat: 46.8, lon: -48.0 };
/// The usual drift in these tests, in m/s.
pub const SOUTH: Ne = Ne::new(-0.25, 0.0);

#[derive(Default)]
pub struct Said {
    pub threats: Vec<IcebergThreat>,
    pub ended: Vec<Id>,
}

impl Findings<IcebergDetail> for Said {
    fn assessed(&mut self, threat: IcebergThreat) {
        self.threats.push(threat);
    }

    fn ended(&mut self, id: &Id) {
        self.ended.push(*id);
    }
}

/// Times are seconds from the start, and places are metres from the site.
pub struct Bridge {
    pub watch: IcebergWatch,
    pub said: Said,
    pub site: Frame,
    /// A vessel that leaves the site at the start with this velocity; `None` for one that has no fix.
    pub velocity: Option<Ne>,
    /// What each sighting says besides its place.
    pub berg: Sighting,
    pub now_s: f64,
    /// Work is left for `slice`.
    pub keeps_backlog: bool,
    profile: Profile,
    model: IcebergModel,
    weather: Weather,
}

pub fn time(seconds: f64) -> Time {
    "2026-03-29T00:00:00Z".parse::<Time>().unwrap().plus(seconds)
}

impl Bridge {
    pub fn new(profile: &str, at: LatLon, iceberg_settings: &str) -> Bridge {
        let settings: IcebergSettings = toml::from_str(iceberg_settings).unwrap();
        Bridge {
            watch: IcebergWatch::default(),
            said: Said::default(),
            site: Frame::at(at),
            velocity: None,
            berg: Sighting {
                id: Name::new("A17"),
                position: at,
                length_m: Some(100.0),
                size: None,
                accuracy_m: Some(30.0),
            },
            now_s: 0.0,
            keeps_backlog: false,
            model: IcebergModel::compile(&settings, &mut Files::default()).unwrap(),
            profile: profile.to_owned().try_into().unwrap(),
            weather: Weather::default(),
        }
    }

    pub fn platform() -> Bridge {
        Bridge::new("production", GRAND_BANKS, "")
    }

    fn with<T>(
        &mut self,
        call: impl FnOnce(&mut IcebergWatch, &IcebergModel, &Context<'_>, &mut Said) -> T,
    ) -> T {
        let own = self
            .velocity
            .map(|velocity| OwnState { velocity, ..OwnState::fixed(self.site, time(0.0)) });
        let context = Context {
            now: time(self.now_s),
            profile: self.profile,
            own_mmsi: None,
            measured: None,
            site: Some(&self.site),
            operation: Operation::Connected,
            navigation: Default::default(),
            chart: &Default::default(),
            own: own.as_ref(),
            weather: &self.weather,
            crew: &Crew::default(),
            plant: PlantCondition::USUAL,
            evidence: SequenceEvidence::NONE,
        };
        let result = call(&mut self.watch, &self.model, &context, &mut self.said);
        if !self.keeps_backlog {
            self.watch.finish_backlog(&self.model, &context, &mut self.said);
        }
        result
    }

    /// A fix of that time arrives now, or at its time if that is later.
    pub fn sight(&mut self, at_s: f64, place: Ne) {
        self.now_s = self.now_s.max(at_s);
        let sighting = Sighting { position: self.site.point(place), ..self.berg };
        self.with(|watch, model, context, said| {
            watch.handle_sighting(model, time(at_s), &sighting, context, said)
        });
    }

    /// Hourly fixes from one hour to another.
    pub fn follow(&mut self, hours: std::ops::RangeInclusive<i32>, place: impl Fn(f64) -> Ne) {
        for at_s in hours.map(|hour| f64::from(hour) * HOUR) {
            self.sight(at_s, place(at_s));
        }
    }

    pub fn tick_until(&mut self, until_s: f64, every_s: f64) {
        while self.now_s < until_s {
            self.now_s = until_s.min(self.now_s + every_s);
            self.with(|watch, model, context, said| watch.handle_tick(model, context, said));
        }
    }

    pub fn slice(&mut self) {
        self.with(|watch, model, context, said| watch.work_slice(model, context, said));
    }

    pub fn report(&mut self, action: &str, status: ActionStatus) -> Result<(), ActionRefusal> {
        let report = ActionReport {
            threat: Id::from_name("iceberg", &self.berg.id),
            action: Word::new(action),
            status,
        };
        self.with(|watch, model, context, said| watch.handle_action(model, &report, context, said))
    }

    pub fn weather(&mut self, valid_s: f64, report: WeatherReport) {
        self.weather.handle_report(time(self.now_s), time(valid_s), &report);
    }

    pub fn last(&self) -> &IcebergThreat {
        self.said.threats.last().unwrap()
    }

    pub fn action(&self) -> &str {
        self.last().advice.action.as_ref().map_or("", |action| action.as_str())
    }

    /// The last forecast's place and 90 % radius at a whole hour ahead.
    pub fn forecast(&self, hours: usize) -> (Ne, f64) {
        let point = self.last().forecast[hours - 1];
        assert_eq!(point.in_s, hours as f64 * HOUR);
        (self.site.offset(LatLon { lat: point.lat, lon: point.lon }), point.radius90_m)
    }
}

/// Drifts south, and is this far east of the site at this hour.
pub fn passing(hour: f64, east_m: f64) -> impl Fn(f64) -> Ne + Copy {
    move |at_s| Ne::new(0.0, east_m) + SOUTH * (at_s - hour * HOUR)
}

/// The same with a tide and an eddy, which make it as hard to foresee as a real one.
pub fn wandering(hour: f64, east_m: f64) -> impl Fn(f64) -> Ne + Copy {
    let circles = |at_s: f64| {
        [(12.42, 500.0), (-31.0, 700.0), (7.0, 120.0)]
            .iter()
            .fold(Ne::ZERO, |sum, (period_h, radius_m)| {
                sum + Ne::toward(360.0 * at_s / HOUR / period_h, *radius_m)
            })
    };
    move |at_s| passing(hour, east_m)(at_s) + circles(at_s) - circles(hour * HOUR)
}

pub fn wind(toward: Ne) -> WeatherReport {
    WeatherReport {
        wind_mps: Some(toward.length()),
        wind_from_deg: Some((-toward).bearing_deg()),
        ..WeatherReport::default()
    }
}
