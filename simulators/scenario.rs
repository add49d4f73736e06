//! Scenario files: a site, and the unit, ships and icebergs around it.

use std::path::Path;

use include_dir::{Dir, include_dir};
use leadtime_base::files::read_file;
use leadtime_base::limits::SETTINGS_BYTES;
use leadtime_base::number::Pace;
use leadtime_base::particulars::MainParticulars;
use leadtime_base::{FileError, Files, Frame, LatLon, Source, Span, Time, did_you_mean};
use serde::Deserialize;

use crate::ship::{ShipPlan, SimulatedShip, Traffic, TrafficPlan};
use crate::{Actor, Simulation, iceberg, unit};

static SHIPPED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/scenarios");

/// The Grand Banks, where rigs, shipping and icebergs meet. Used when the settings name no site position.
const USUAL_PLACE: LatLon = LatLon { lat: 46.7885, lon: -48.0140 };
const USUAL_START: &str = "2026-03-29T02:00:00Z";
/// `demo` plays a scenario in about this long, unless it says otherwise.
const DEMO_LENGTH_S: f64 = 120.0;
const FASTEST_DEMO: f64 = 600.0;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    pub title: String,
    pub duration: Span,
    /// When a recording of it begins.
    start: Option<Time>,
    /// How many times faster than real time `demo` plays it.
    demo_speed: Option<Pace>,
    /// What to judge it by, unless `--config` is given. A scenario's model files lie beside it.
    settings: toml::Table,
    #[serde(skip)]
    name: String,
    #[serde(skip)]
    folder: std::path::PathBuf,
    unit: Option<unit::UnitPlan>,
    #[serde(default)]
    ship: Vec<ShipPlan>,
    traffic: Option<TrafficPlan>,
    #[serde(default)]
    iceberg: Vec<iceberg::IcebergPlan>,
}

impl Scenario {
    pub fn shipped_names() -> impl Iterator<Item = &'static str> + Clone {
        SHIPPED.entries().iter().filter_map(|entry| entry.path().file_stem()?.to_str())
    }

    /// A shipped scenario by its name, or a file.
    pub fn load(name: &str) -> Result<Scenario, FileError> {
        let path = Path::new(name);
        let source = match SHIPPED.get_file(format!("{name}.toml")) {
            Some(file) => Source::decode(name, file.contents()),
            None if path.extension().is_some() || path.exists() => read_file(path)?,
            None => {
                let mend = did_you_mean(name, Scenario::shipped_names());
                return Err(FileError::new(
                    name,
                    format!("no shipped scenario has this name; {mend}"),
                ));
            }
        };
        SETTINGS_BYTES
            .check(source.text.len(), "a scenario may have at most {}; shorten it")
            .map_err(|why| source.error(why))?;
        let mut scenario: Scenario = source.parse_toml()?;
        let folder = path.parent().unwrap_or(Path::new(""));
        if let Some(unit) = &mut scenario.unit
            && let Some(file) = &unit.hull_file
        {
            let hull = Files::in_folder(folder).read(file)?;
            if !MainParticulars::are_in(&hull) {
                return Err(source.error_at_key("unit.hull_file", "must be a file of main particulars; `leadtime models main-particulars` prints one"));
            }
            unit.particulars = Some(MainParticulars::parse(&hull)?);
        }
        Ok(Scenario { name: source.name, folder: folder.into(), ..scenario })
    }

    /// Its `[settings]` as a file of their own, and the folder that their paths are relative to.
    pub fn settings(&self) -> (Source, &Path) {
        (Source::new(format!("{}, [settings]", self.name), self.settings.to_string()), &self.folder)
    }

    /// The log whose motion the unit is to replay. Give what it holds to [`Scenario::replay_motion`].
    pub fn motion_log(&self) -> Option<std::path::PathBuf> {
        Some(self.folder.join(self.unit.as_ref()?.motion.as_ref()?))
    }

    pub fn replay_motion(&mut self, motion: unit::RecordedMotion) {
        if let Some(unit) = &mut self.unit {
            unit.recorded = Some(motion);
        }
    }

    pub fn start(&self) -> Time {
        self.start.unwrap_or_else(|| USUAL_START.parse().expect("the constant is a valid time"))
    }

    pub fn demo_speed(&self) -> f64 {
        let fitting = (self.duration.seconds() / DEMO_LENGTH_S).ceil().clamp(1.0, FASTEST_DEMO);
        self.demo_speed.map_or(fitting, |speed| speed.0)
    }

    /// Sets it going around a site.
    pub fn play(&self, site: Option<LatLon>, start: Time, seed: u64) -> Simulation {
        // Each actor draws from its own stream, and no two scenario seeds share one.
        let mut seeds =
            (0..).map(|actor: u64| seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(actor));
        let mut seed = || seeds.next().unwrap_or_default();
        let mut actors: Vec<Box<dyn Actor + Send>> = Vec::new();
        actors.extend(self.unit.iter().map(|plan| Box::new(unit::new(plan, seed())) as _));
        actors.extend(self.ship.iter().map(|plan| Box::new(SimulatedShip::new(plan, seed())) as _));
        actors.extend(self.traffic.iter().map(|plan| Box::new(Traffic::new(plan, seed())) as _));
        actors.extend(
            self.iceberg
                .iter()
                .map(|plan| Box::new(iceberg::SimulatedIceberg::new(plan, seed())) as _),
        );
        let site = Frame::at(site.unwrap_or(USUAL_PLACE));
        Simulation::new(actors, site, start, self.duration)
    }
}
