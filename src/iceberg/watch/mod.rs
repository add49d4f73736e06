//! The watch on the iceberg threat: which icebergs are kept, and when each is assessed.

mod berg;
mod detail;
mod judge;
mod model;
mod own;

use std::sync::Arc;

use leadtime_advice::policy::Level;
use leadtime_base::{FileError, Files};
use leadtime_feed::Observation;
use leadtime_picture::Profile;
use serde::{Deserialize, Serialize};

use crate::settings::IcebergSettings;
use crate::stored::StoredIcebergs;

use berg::{Scene, Scratch, TrackedIceberg};
pub use detail::{IcebergDetail, IcebergThreat};
pub use model::IcebergModel;
use own::OwnPlace;

use leadtime_advice::watch::{ActionRefusal, Context, Findings, Target, Watch};
use leadtime_base::{Time, WorkingMemory};
use leadtime_feed::{ActionReport, Sighting};

use crate::forecast::{WeatherLog, WeatherSeries};
use crate::track::Fitting;
use crate::tuning::TUNING;

pub const MOST_ICEBERGS: usize = 500;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IcebergWatch {
    /// Each is tens of kilobytes, so a copy of the state shares them until they change.
    bergs: Vec<Arc<TrackedIceberg>>,
    weather: WeatherLog,
    weather_noted: Time,
    /// No iceberg is due sooner.
    due: Time,
    has_backlog: bool,
    dropped: u64,
    #[serde(skip)]
    scratch: WorkingMemory<Scratch>,
}

impl IcebergWatch {
    /// `time` is that of the fix, which may be hours old, repeated or out of order. It is only noted
    /// here, so that a whole history leads to one assessment.
    pub fn handle_sighting(
        &mut self,
        model: &IcebergModel,
        time: Time,
        sighting: &Sighting,
        context: &Context<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) {
        // A fix from the future would outrank every true one until its time came.
        let time = time.min(context.now);
        // In a history, this is the only sight of the weather that went with the fix.
        self.weather.note(time, context.weather.at(time));
        let scene = self.scene(model, context);
        let known = self.bergs.iter().position(|berg| berg.name == sighting.id);
        let Some(index) = known.or_else(|| self.admit(time, sighting, &scene, findings)) else {
            return;
        };
        Arc::make_mut(&mut self.bergs[index]).handle_sighting(time, sighting, &scene);
        self.has_backlog = true;
    }

    /// The site or the settings have changed, so every iceberg is assessed after the next tick.
    pub fn reassess_all(&mut self) {
        self.due = Time::default();
        self.bergs.iter_mut().for_each(|berg| Arc::make_mut(berg).due = Time::default());
    }

    pub fn targets(&self, now: Time) -> impl Iterator<Item = Target> {
        self.bergs.iter().map(move |berg| berg.target(now))
    }

    fn scene<'a>(&self, model: &'a IcebergModel, context: &'a Context<'a>) -> Scene<'a> {
        let horizon_s = model.settings.horizon.seconds();
        let elements =
            WeatherSeries::gather(&self.weather, context.weather, context.now, horizon_s);
        Scene { model, context, own: OwnPlace::of(context, &model.settings), elements }
    }

    /// At the limit, the most distant iceberg of the lowest priority is dropped, unless the new one is
    /// more distant still.
    fn admit(
        &mut self,
        time: Time,
        sighting: &Sighting,
        scene: &Scene<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) -> Option<usize> {
        let newcomer_m = scene.own.unit.map(|unit| unit.frame.offset(sighting.position).length());
        if self.bergs.len() >= MOST_ICEBERGS {
            self.dropped += 1;
            let range_m = |berg: &TrackedIceberg| berg.range_m().unwrap_or(f64::INFINITY);
            let (index, least) = (self.bergs.iter().enumerate()).min_by(|(_, a), (_, b)| {
                a.level().cmp(&b.level()).then(range_m(b).total_cmp(&range_m(a)))
            })?;
            if least.level() >= Level::Act || newcomer_m > Some(range_m(least)) {
                return None;
            }
            findings.ended(&self.bergs.remove(index).id());
        }
        self.bergs.push(Arc::new(TrackedIceberg::first_seen(time, sighting, newcomer_m)));
        Some(self.bergs.len() - 1)
    }

    /// Of those that are due, the ones that call for action come first.
    fn most_pressing(&self, now: Time) -> Option<usize> {
        let due = self.bergs.iter().enumerate().filter(|(_, berg)| berg.due <= now);
        Some(due.min_by_key(|(_, berg)| (berg.level() < Level::Act, berg.due))?.0)
    }

    fn assess(
        &mut self,
        index: usize,
        scene: &Scene<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) {
        let berg = Arc::make_mut(&mut self.bergs[index]);
        if let Some(threat) = berg.assess(scene, self.scratch.get()) {
            findings.assessed(threat);
        }
        self.due = self.bergs.iter().map(|berg| berg.due).min().unwrap_or(Time::MAX);
        self.has_backlog = self.due <= scene.context.now;
    }
}

impl Watch for IcebergWatch {
    type Settings = IcebergSettings;
    type Model = IcebergModel;
    type Detail = IcebergDetail;
    type Stored = StoredIcebergs;

    fn compile(
        settings: &IcebergSettings,
        _: Profile,
        files: &mut Files,
    ) -> Result<IcebergModel, FileError> {
        IcebergModel::compile(settings, files)
    }

    fn handle_observation(
        &mut self,
        model: &IcebergModel,
        time: Time,
        observation: &Observation,
        context: &Context<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) {
        if let Observation::Iceberg(sighting) = observation {
            self.handle_sighting(model, time, sighting, context, findings);
        }
    }

    /// Every iceberg is published after the next tick.
    fn handle_restart(&mut self) {
        self.reassess_all();
        self.bergs.iter_mut().for_each(|berg| Arc::make_mut(berg).drifter.handle_restart());
    }

    /// How often an iceberg was refused or given up because [`MOST_ICEBERGS`] were tracked.
    fn dropped(&self) -> u64 {
        self.dropped
    }

    fn store(&self) -> StoredIcebergs {
        StoredIcebergs {
            icebergs: self.bergs.iter().map(|berg| berg.store()).collect(),
            past_weather: self.weather.store(),
        }
    }

    fn restore(stored: StoredIcebergs) -> IcebergWatch {
        let bergs = stored
            .icebergs
            .iter()
            .take(MOST_ICEBERGS)
            .map(|berg| Arc::new(TrackedIceberg::restore(berg)));
        IcebergWatch {
            bergs: bergs.collect(),
            weather: WeatherLog::restore(&stored.past_weather),
            ..IcebergWatch::default()
        }
    }

    fn handle_tick(
        &mut self,
        model: &IcebergModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) {
        let now = context.now;

        if now.since(self.weather_noted).abs() >= TUNING.watch.weather_every_s {
            self.weather_noted = now;
            self.weather.note(now, context.weather.at(now));
        }
        if now < self.due {
            return;
        }
        self.bergs.retain(|berg| {
            let forgotten = berg.due <= now && !berg.has_new_fix && berg.is_forgotten(model, now);
            if forgotten {
                findings.ended(&berg.id());
            }
            !forgotten
        });
        self.has_backlog = true;
    }

    fn has_backlog(&self) -> bool {
        self.has_backlog
    }

    /// Fits a part of one track, or assesses one iceberg.
    fn work_slice(
        &mut self,
        model: &IcebergModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) {
        let Some(index) = self.most_pressing(context.now) else {
            self.due = self.bergs.iter().map(|berg| berg.due).min().unwrap_or(Time::MAX);
            self.has_backlog = false;
            return;
        };
        let scene = self.scene(model, context);
        if Arc::make_mut(&mut self.bergs[index]).drifter.fit_slice(&scene.elements) == Fitting::Done
        {
            self.assess(index, &scene, findings);
        }
    }

    fn handle_action(
        &mut self,
        model: &IcebergModel,
        report: &ActionReport,
        context: &Context<'_>,
        findings: &mut dyn Findings<IcebergDetail>,
    ) -> Result<(), ActionRefusal> {
        let index = self.bergs.iter().position(|berg| berg.id() == report.threat);
        let index = index.ok_or(ActionRefusal::UnknownThreat)?;
        let scene = self.scene(model, context);
        let under_way = scene.own.under_way;
        // A unit that has just disconnected may still report how that went.
        let known = |under_way| model.response(under_way).action(&report.action).is_some();
        let was_on_station = context.site.is_some() && known(false);
        if !known(under_way) && !was_on_station {
            return Err(ActionRefusal::UnknownAction);
        }
        Arc::make_mut(&mut self.bergs[index]).handle_action(report, context.now, under_way);
        self.assess(index, &scene, findings);
        Ok(())
    }
}
