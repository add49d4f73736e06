//! A position watch with all that the engine would put around it. The closed-loop study uses it too.

#![allow(dead_code, reason = "the tests and the study each use their own part")]

use std::sync::Arc;

use leadtime_advice::watch::{ActionRefusal, Context, Findings, Watch};
use leadtime_base::{Files, Frame, Id, LatLon, Name, Ne, Quality, Time, Word};
use leadtime_feed::{ActionReport, ActionStatus, Operation, PlannedMove, WeatherReport};
use leadtime_picture::Profile;
use leadtime_picture::chart::{Chart, Polygon};
use leadtime_picture::own::OwnState;
use leadtime_picture::plant::PlantCondition;
use leadtime_picture::weather::Weather;
use leadtime_position::PositionThreat;
use leadtime_position::settings::PositionSettings;
use leadtime_position::watch::{PositionDetail, PositionModel, PositionWatch};
use leadtime_risk::crew::Crew;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_simulators::unit::SensorReading;

#[derive(Clone)]
pub struct Bridge {
    pub watch: PositionWatch,
    pub model: Arc<PositionModel>,
    pub crew: Crew,
    pub now: Time,
    pub plant: PlantCondition,

    profile: Profile,
    chart: Arc<Chart>,
    site: Frame,
    own: Option<OwnState>,
    weather: Weather,
}

struct Latest(Option<PositionThreat>);

impl Findings<PositionDetail> for Latest {
    fn assessed(&mut self, threat: PositionThreat) {
        self.0 = Some(threat);
    }

    fn ended(&mut self, _: &Id) {
        panic!("the position threat never ends");
    }
}

pub fn settings(lines: &str) -> PositionSettings {
    toml::from_str(lines).unwrap()
}

impl Bridge {
    /// `position` holds the lines of `[position]`.
    pub fn new(position: &str) -> Bridge {
        Bridge::of(Profile::Drilling, position)
    }

    /// A supply vessel beside ECHO, whose outline is in metres from the site.
    pub fn alongside(outline: &[Ne]) -> Bridge {
        let mut bridge = Bridge::of(Profile::Alongside, "vessel = 'supply'");
        let points = outline.iter().map(|corner| bridge.site.point(*corner));
        let rings = vec![points.map(|point| [point.lon, point.lat]).collect()];
        bridge.chart = Arc::new(Chart::of(vec![Polygon { name: Some(Name::new("ECHO")), rings }]));
        bridge
    }

    fn of(profile: Profile, position: &str) -> Bridge {
        let settings = settings(position);
        Bridge {
            watch: PositionWatch::default(),
            model: Arc::new(
                PositionModel::compile(&settings, profile, &mut Files::here()).unwrap(),
            ),
            crew: Crew::default(),
            now: "2026-03-29T02:00:00Z".parse().unwrap(),

            plant: PlantCondition::default(),
            profile,
            chart: Arc::default(),
            site: Frame::at(LatLon { lat: 46.8, lon: -48.0 }),
            own: None,
            weather: Weather::default(),
        }
    }

    pub fn pass(&mut self, seconds: f64) {
        self.now = self.now.plus(seconds);
    }

    pub fn weather(&mut self, report: &WeatherReport) {
        self.weather.handle_report(self.now, self.now, report);
    }

    pub fn fix(&mut self, offset: Ne, heading_deg: Option<f64>) {
        self.own = Some(OwnState {
            heading_deg,
            accuracy_m: 1.0,
            quality: Quality::Good,
            ..OwnState::fixed(Frame::at(self.site.point(offset)), self.now)
        });
        self.with_context(|watch, model, context| watch.handle_fix(model, context));
    }

    pub fn read(&mut self, reading: &SensorReading) {
        if let Some(wind) = reading.apparent_wind.map(|wind| wind + reading.velocity) {
            self.weather(&WeatherReport {
                wind_mps: Some(wind.length()),
                wind_from_deg: Some((-wind).bearing_deg()),
                ..WeatherReport::default()
            });
        }
        self.watch.handle_dp(self.now, reading.thrust, reading.state);
        if let Some(set_point) = reading.set_point {
            self.watch.handle_set_point(self.now, set_point);
        }
        self.fix(reading.offset, reading.heading_deg);
    }

    pub fn tick(&mut self) -> PositionThreat {
        let mut latest = Latest(None);
        self.with_context(|watch, model, context| watch.handle_tick(model, context, &mut latest));
        latest.0.expect("every tick assesses the position")
    }

    /// Exact fixes at one place, heading north; gives the last assessment.
    pub fn hold(&mut self, seconds: u32, offset: Ne) -> PositionThreat {
        let second = |_| {
            self.pass(1.0);
            self.fix(offset, Some(0.0));
            self.tick()
        };
        (0..seconds).map(second).reduce(|_, later| later).expect("at least a second")
    }

    /// Holds, then gathers way steadily until the first warning.
    pub fn drift_until_warned(&mut self, acceleration: f64) -> PositionThreat {
        self.drift_until(acceleration, |threat| threat.urgency.is_some())
    }

    /// The same, until the loss is no longer in doubt.
    pub fn drift_until_sure(&mut self, acceleration: f64) -> PositionThreat {
        self.drift_until(acceleration, |threat| threat.detail.p_control_lost > Some(0.9))
    }

    fn drift_until(
        &mut self,
        acceleration: f64,
        ends: fn(&PositionThreat) -> bool,
    ) -> PositionThreat {
        self.hold(120, Ne::ZERO);
        let offsets =
            (1..600).map(|second| Ne::new(acceleration * f64::from(second * second) / 2.0, 0.0));
        offsets.map(|offset| self.hold(1, offset)).find(ends).expect("a warning")
    }

    pub fn announce(&mut self, plan: Option<&PlannedMove>) -> Result<(), &'static str> {
        self.with_context(|watch, _, context| watch.handle_move(plan, context))
    }

    pub fn acknowledge(&mut self) {
        self.watch.handle_acknowledged(&Id::new("position"));
    }

    pub fn report(
        &mut self,
        action: &str,
        status: ActionStatus,
    ) -> Result<PositionThreat, ActionRefusal> {
        let report =
            ActionReport { threat: Id::new("position"), action: Word::new(action), status };
        let mut latest = Latest(None);
        self.with_context(|watch, model, context| {
            watch.handle_action(model, &report, context, &mut latest)
        })?;
        Ok(latest.0.expect("a report is answered with an assessment"))
    }

    fn with_context<T>(
        &mut self,
        call: impl FnOnce(&mut PositionWatch, &PositionModel, &Context<'_>) -> T,
    ) -> T {
        let context = Context {
            now: self.now,
            profile: self.profile,
            own_mmsi: None,
            measured: self.own.as_ref(),
            site: Some(&self.site),
            operation: Operation::Connected,
            navigation: Default::default(),
            chart: &self.chart,
            own: self.own.as_ref(),
            weather: &self.weather,
            crew: &self.crew,
            plant: &self.plant,
            evidence: SequenceEvidence::NONE,
        };
        call(&mut self.watch, &self.model, &context)
    }
}
