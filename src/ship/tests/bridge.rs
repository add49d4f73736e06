//! A ship watch on virtual time, with own unit sailing as told and a record of what it finds.

use leadtime_advice::alert::Priority;
use leadtime_advice::watch::{ActionRefusal, Context, Findings, Watch};
use leadtime_base::Name;
use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Files, Frame, Id, LatLon, Ne, Quality, Time, Word};
use leadtime_feed::{ActionReport, ActionStatus, AisClass, Observation, Operation, ShipReport};
use leadtime_feed::{HullSize, ShipDetails};
use leadtime_picture::Profile;
use leadtime_picture::chart::{Chart, Polygon};
use leadtime_picture::navigation::Navigation;
use leadtime_picture::own::OwnState;
use leadtime_picture::plant::PlantCondition;
use leadtime_picture::weather::Weather;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_ship::ShipThreat;
use leadtime_ship::helm::Manoeuvre;
use leadtime_ship::settings::ShipSettings;
use leadtime_ship::watch::{ShipDetail, ShipModel, ShipWatch};

pub const NORTH_SEA: LatLon = LatLon { lat: 57.0, lon: 2.0 };
pub const MMSI: u32 = 219_000_001;
pub const ID: &str = "ship-219000001";

#[derive(Clone, Default, Debug, PartialEq)]
pub struct Record {
    pub threats: Vec<ShipThreat>,
    pub ended: Vec<(Id, usize)>,
}

impl Findings<ShipDetail> for Record {
    fn assessed(&mut self, threat: ShipThreat) {
        self.threats.push(threat);
    }

    fn ended(&mut self, id: &Id) {
        self.ended.push((*id, self.threats.len()));
    }
}

impl Record {
    /// As it is published now.
    pub fn standing(&self, id: &str) -> Option<&ShipThreat> {
        let since = self.ended.iter().rfind(|(ended, _)| *ended == id).map_or(0, |(_, at)| *at);
        self.threats[since..].iter().rfind(|threat| threat.id == id)
    }

    pub fn first_warning(&self) -> Option<&ShipThreat> {
        self.threats.iter().find(|threat| warns(threat))
    }

    /// How often an alert rose to a warning or more.
    pub fn warnings(&self) -> usize {
        let before = |at: usize| {
            let id = self.threats[at].id;
            let earlier = self.threats[..at].iter().rposition(|threat| threat.id == id)?;
            let ended = self
                .ended
                .iter()
                .any(|(ended, after)| *ended == id && (earlier + 1..=at).contains(after));
            (!ended).then_some(&self.threats[earlier])
        };
        (0..self.threats.len())
            .filter(|at| warns(&self.threats[*at]) && !before(*at).is_some_and(warns))
            .count()
    }
}

pub fn warns(threat: &ShipThreat) -> bool {
    threat.urgency >= Some(Priority::Warning)
}

/// A ship on a straight line, in metres from the site.
#[derive(Clone, Copy)]
pub struct Line {
    pub mmsi: u32,
    pub start: Ne,
    pub velocity: Ne,
}

impl Line {
    /// From the north, leaving the site `miss_m` to the west.
    pub fn inbound(range_m: f64, miss_m: f64, knots: f64) -> Line {
        Line {
            mmsi: MMSI,
            start: Ne::new(range_m, miss_m),
            velocity: Ne::new(-knots * KNOT_MPS, 0.0),
        }
    }

    pub fn at(&self, elapsed_s: f64) -> Ne {
        self.start + self.velocity * elapsed_s
    }
}

pub struct Bridge<F = Record> {
    pub watch: ShipWatch,
    pub model: ShipModel,
    pub settings: ShipSettings,
    pub profile: Profile,
    pub own_mmsi: Option<u32>,
    pub site: Frame,
    pub now: Time,
    pub own_place: Ne,
    pub own_velocity: Ne,
    pub own_heading_deg: Option<f64>,
    pub own_quality: Quality,
    pub operation: Operation,
    pub navigation: Navigation,
    pub chart: Chart,
    pub record: F,
    pub weather: Weather,
}

/// 08:00 UTC.
pub fn start() -> Time {
    Time::from_millis(1_800_000_000_000)
}

impl Bridge {
    pub fn installation() -> Bridge {
        Bridge::new("production", NORTH_SEA, "")
    }

    /// Heading north.
    pub fn under_way(knots: f64) -> Bridge {
        Bridge::under_way_with(knots, "")
    }

    pub fn under_way_with(knots: f64, settings: &str) -> Bridge {
        let own_velocity = Ne::new(knots * KNOT_MPS, 0.0);
        Bridge {
            own_velocity,
            own_heading_deg: Some(0.0),
            ..Bridge::new("vessel", NORTH_SEA, settings)
        }
    }

    /// A ship that is where own ship is after `in_s`, but for `miss_m` across their relative motion.
    pub fn meeting(&self, course_deg: f64, knots: f64, in_s: f64, miss_m: f64) -> Line {
        let velocity = Ne::toward(course_deg, knots * KNOT_MPS);
        let start = (self.own_velocity - velocity) * in_s;
        Line { mmsi: MMSI, start: start + Ne::toward(start.bearing_deg() + 90.0, miss_m), velocity }
    }

    pub fn manoeuvre(&self) -> Option<&Manoeuvre> {
        self.watch.helm.manoeuvre()
    }

    /// Charts one rectangle of land.
    pub fn chart_land(&mut self, south_west: Ne, north_east: Ne) {
        let corners = [
            south_west,
            Ne::new(south_west.north, north_east.east),
            north_east,
            Ne::new(north_east.north, south_west.east),
        ];
        let ring = corners.map(|corner| self.site.point(corner)).map(|it| [it.lon, it.lat]);
        self.chart =
            Chart::of(vec![Polygon { name: Some(Name::new("Holm")), rings: vec![ring.to_vec()] }]);
    }

    pub fn describe(&mut self, mmsi: u32, name: &str, ship_type: u8, length_m: f64) {
        let (half_m, side_m) = (length_m / 2.0, length_m / 12.0);
        let hull = HullSize {
            to_bow_m: half_m,
            to_stern_m: half_m,
            to_port_m: side_m,
            to_starboard_m: side_m,
        };
        let details = ShipDetails {
            mmsi,
            name: Some(Name::new(name)),
            ship_type: Some(ship_type),
            hull: Some(hull),
            call_sign: None,
        };
        self.observe_at(self.now, &Observation::ShipDetails(details));
    }

    /// As `follow`, with each report changed.
    pub fn follow_as(
        &mut self,
        line: &Line,
        seconds: u32,
        change: impl Fn(ShipReport) -> ShipReport,
    ) {
        for _ in 0..seconds / 10 {
            self.hear(change(self.report_of(line)));
            self.wait(10);
        }
    }

    /// The second from which a warning of the ship has stood without a break.
    pub fn warned_from_s(&self) -> Option<f64> {
        self.record.standing(ID).filter(|threat| warns(threat))?;
        let hers = self.record.threats.iter().rev().filter(|threat| threat.id == ID);
        Some(hers.take_while(|threat| warns(threat)).last()?.time.since(start()))
    }

    pub fn gravest(&self) -> Option<Priority> {
        self.record.threats.iter().filter_map(|threat| threat.urgency).max()
    }

    pub fn ever_said(&self, words: &str) -> bool {
        self.record.threats.iter().any(|threat| threat.advice.text.to_lowercase().contains(words))
    }

    #[track_caller]
    pub fn threat(&self) -> &ShipThreat {
        self.record.standing(ID).expect("the ship is published")
    }
}

impl<F: Findings<ShipDetail> + Default> Bridge<F> {
    pub fn new(profile: &str, site: LatLon, more: &str) -> Bridge<F> {
        let profile: Profile = profile.to_owned().try_into().unwrap();
        let settings: ShipSettings = toml::from_str(more).unwrap();
        Bridge {
            watch: ShipWatch::default(),
            model: ShipModel::compile(&settings, profile, &mut Files::default()).unwrap(),
            settings,
            profile,
            own_mmsi: None,
            site: Frame::at(site),
            now: start(),
            own_place: Ne::ZERO,
            own_velocity: Ne::ZERO,
            own_heading_deg: None,
            own_quality: Quality::Good,
            operation: Operation::Connected,
            navigation: Navigation::default(),
            chart: Chart::default(),
            record: F::default(),
            weather: Weather::default(),
        }
    }

    pub fn elapsed_s(&self) -> f64 {
        self.now.since(start())
    }

    fn with<T>(
        &mut self,
        call: impl FnOnce(&mut ShipWatch, &ShipModel, &Context<'_>, &mut F) -> T,
    ) -> T {
        let frame = Frame::at(self.site.point(self.own_place));
        let own = OwnState {
            velocity: frame.vector_from(&self.site, self.own_velocity),
            heading_deg: self.own_heading_deg,
            quality: self.own_quality,
            ..OwnState::fixed(frame, self.now)
        };
        let context = Context {
            now: self.now,
            profile: self.profile,
            own_mmsi: self.own_mmsi,
            measured: None,
            site: Some(&self.site),
            operation: self.operation,
            navigation: self.navigation,
            chart: &self.chart,
            own: Some(&own),
            weather: &self.weather,
            crew: &Default::default(),
            plant: PlantCondition::USUAL,
            evidence: SequenceEvidence::NONE,
        };
        call(&mut self.watch, &self.model, &context, &mut self.record)
    }

    pub fn observe_at(&mut self, time: Time, observation: &Observation) {
        self.with(|watch, model, context, record| {
            watch.handle_observation(model, time, observation, context, record)
        });
    }

    pub fn hear(&mut self, report: ShipReport) {
        self.observe_at(self.now, &Observation::Ship(report));
    }

    pub fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds {
            self.now = self.now.plus(1.0);
            self.own_place += self.own_velocity;
            self.with(|watch, model, context, record| {
                watch.handle_tick(model, context, record);
                watch.finish_backlog(model, context, record);
            });
        }
    }

    pub fn report(&self, mmsi: u32, place: Ne, velocity: Ne) -> ShipReport {
        let position = self.site.point(place);
        let velocity = Frame::at(position).vector_from(&self.site, velocity);
        ShipReport {
            source: Default::default(),
            mmsi,
            class: AisClass::A,
            position: Some(position),
            speed_mps: Some(velocity.length()),
            course_deg: Some(velocity.bearing_deg()),
            heading_deg: None,
            turn_deg_per_s: None,
            status: Some(0),
            second: None,
            precise: true,
        }
    }

    pub fn report_of(&self, line: &Line) -> ShipReport {
        self.report(line.mmsi, line.at(self.elapsed_s()), line.velocity)
    }

    /// Each ship reports every 10 s.
    pub fn follow(&mut self, lines: &[Line], seconds: u32) {
        for _ in 0..seconds / 10 {
            for line in lines {
                self.hear(self.report_of(line));
            }
            self.wait(10);
        }
    }

    pub fn act(&mut self, action: &str, status: ActionStatus) -> Result<(), ActionRefusal> {
        let report = ActionReport { threat: Id::new(ID), action: Word::new(action), status };
        self.with(|watch, model, context, record| {
            watch.handle_action(model, &report, context, record)
        })
    }
}
