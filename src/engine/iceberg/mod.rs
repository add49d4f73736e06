//! The watch on the iceberg threat: which icebergs are kept, and when each is assessed.

mod berg;
mod judge;
mod model;
mod own;

use serde::{Deserialize, Serialize};

pub use berg::IcebergDetail;
use berg::{Berg, Occasion, Scene, Scratch};
pub use model::IcebergModel;
use own::Own;

use super::watch::{ActionRefusal, Context, Findings, Target, Watch};
use crate::base::{Id, Time, WorkingMemory};
use crate::decide::iceberg::Level;
use crate::feed::{ActionReport, Sighting};
use crate::forecast::iceberg::{Elements, WeatherLog};

pub const MOST_ICEBERGS: usize = 500;
const WEATHER_EVERY_S: f64 = 60.0;
/// The work allowed in a second of ticks, in assessments of icebergs out of reach, and what a
/// simulated one counts for. Every message waits while it is done.
const WORK_PER_S: f64 = 8.0;
const SIMULATED_WORK: f64 = 8.0;
/// More is done only so that no assessment is put off for longer than this.
const LONGEST_DELAY_S: f64 = 45.0;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IcebergWatch {
    /// Boxed: each is tens of kilobytes, too much to move about.
    bergs: Vec<Box<Berg>>,
    weather: WeatherLog,
    weather_noted: Time,
    ticked: Time,
    /// No iceberg is due sooner.
    due: Time,
    dropped: u64,
    #[serde(skip)]
    scratch: WorkingMemory<Scratch>,
}

impl IcebergWatch {
    /// `time` is that of the fix, which may be hours old, repeated or out of order.
    pub fn handle_sighting(
        &mut self,
        model: &IcebergModel,
        time: Time,
        sighting: &Sighting,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        // A fix from the future would outrank every true one until its time came.
        let time = time.min(context.now);
        // In a history, this is the only sight of the weather that went with the fix.
        self.weather.note(time, context.weather.at(time));
        let scene = self.scene(model, context);
        let known = self.bergs.iter().position(|berg| berg.name == sighting.id);
        let Some(index) = known.or_else(|| self.admit(sighting, &scene, findings)) else { return };
        self.bergs[index].drifter.handle_sighting(time, sighting, &scene.elements);
        self.assess(index, &scene, Occasion::Fix, findings);
    }

    /// Makes the next tick publish every iceberg, as is needed after a restart.
    pub fn publish_again(&mut self) {
        self.due = Time::default();
        self.bergs.iter_mut().for_each(|berg| berg.due = Time::default());
    }

    pub fn targets(&self, now: Time) -> impl Iterator<Item = Target> {
        self.bergs.iter().map(move |berg| berg.target(now))
    }

    /// How often an iceberg was refused or given up because [`MOST_ICEBERGS`] were tracked.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    fn scene<'a>(&self, model: &'a IcebergModel, context: &'a Context<'a>) -> Scene<'a> {
        let horizon_s = model.settings.horizon.seconds();
        let elements = Elements::gather(&self.weather, context.weather, context.now, horizon_s);
        Scene { model, context, own: Own::of(context, &model.settings), elements }
    }

    /// With no room, the farthest of the calmest gives way, unless the newcomer is farther still.
    fn admit(
        &mut self,
        sighting: &Sighting,
        scene: &Scene<'_>,
        findings: &mut dyn Findings,
    ) -> Option<usize> {
        if self.bergs.len() >= MOST_ICEBERGS {
            self.dropped += 1;
            let range_m = |berg: &Berg| berg.range_m().unwrap_or(f64::INFINITY);
            let (index, least) = (self.bergs.iter().enumerate()).min_by(|(_, a), (_, b)| {
                a.level().cmp(&b.level()).then(range_m(b).total_cmp(&range_m(a)))
            })?;
            let newcomer_m =
                scene.own.unit.map_or(0.0, |unit| unit.frame.offset(sighting.position).length());
            if least.level() >= Level::Act || newcomer_m > range_m(least) {
                return None;
            }
            findings.ended(&self.bergs.remove(index).id());
        }
        self.bergs.push(Box::new(Berg::new(sighting.id)));
        Some(self.bergs.len() - 1)
    }

    /// Of those that are due, the ones that call for action come first.
    fn most_pressing(&self, now: Time) -> Option<usize> {
        let due = self.bergs.iter().enumerate().filter(|(_, berg)| berg.due <= now);
        Some(due.min_by_key(|(_, berg)| (berg.level() < Level::Act, berg.due))?.0)
    }

    /// Returns the work that it took.
    fn assess(
        &mut self,
        index: usize,
        scene: &Scene<'_>,
        occasion: Occasion,
        findings: &mut dyn Findings,
    ) -> f64 {
        let (berg, scratch) = (&mut self.bergs[index], self.scratch.get());
        let threat = berg.assess(scene, scratch, occasion);
        self.due = self.due.min(berg.due);
        let Some(threat) = &threat else { return 0.0 };
        findings.assessed(threat);
        if threat.p_limit > Some(0.0) { SIMULATED_WORK } else { 1.0 }
    }
}

impl Watch for IcebergWatch {
    type Model = IcebergModel;

    fn handle_tick(
        &mut self,
        model: &IcebergModel,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        let now = context.now;
        let mut allowed = WORK_PER_S * now.since(std::mem::replace(&mut self.ticked, now));
        if now.since(self.weather_noted).abs() >= WEATHER_EVERY_S {
            self.weather_noted = now;
            self.weather.note(now, context.weather.at(now));
        }
        if now < self.due {
            return;
        }
        self.bergs.retain(|berg| {
            let forgotten = berg.due <= now && berg.is_forgotten(model, now);
            if forgotten {
                findings.ended(&berg.id());
            }
            !forgotten
        });
        let scene = self.scene(model, context);
        let due = || self.bergs.iter().map(|berg| berg.due).filter(|due| *due <= now);
        let (backlog, late_s) = (due().count(), now.since(due().min().unwrap_or(now)));
        let quota = backlog as f64 / (LONGEST_DELAY_S - late_s).max(1.0);
        for done in 0..backlog {
            let has_time = allowed > 0.0 || (done as f64) < quota;
            let Some(index) = self.most_pressing(now).filter(|_| has_time) else { break };
            allowed -= self.assess(index, &scene, Occasion::Due, findings);
        }
        self.due = self.bergs.iter().map(|berg| berg.due).min().unwrap_or(Time::MAX);
    }

    /// The advice on an iceberg does not depend on who has seen it.
    fn handle_acknowledged(&mut self, _: &Id, _: Time) {}

    fn handle_action(
        &mut self,
        model: &IcebergModel,
        report: &ActionReport,
        context: &Context<'_>,
        findings: &mut dyn Findings,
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
        self.bergs[index].handle_action(report, context.now, under_way);
        self.assess(index, &scene, Occasion::Action, findings);
        Ok(())
    }
}
