//! The contract between the engine and each kind of threat.

use leadtime_base::{FileError, Files, Frame, Id, Name, Time};
use leadtime_feed::{ActionReport, Observation, Operation};
use leadtime_picture::Profile;
use leadtime_picture::chart::Chart;
use leadtime_picture::navigation::Navigation;
use leadtime_picture::own::OwnState;
use leadtime_picture::plant::PlantCondition;
use leadtime_picture::weather::Weather;
use leadtime_risk::crew::Crew;
use leadtime_risk::evidence::SequenceEvidence;
use schemars::JsonSchema;
use serde::Serialize;

use crate::clock_step::FollowsClock;
use crate::threat::{Threat, ThreatDetail};

/// All that a watch may know besides its own targets.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub now: Time,
    pub profile: Profile,
    pub own_mmsi: Option<u32>,
    /// The well or the installation, which `cmd/operation` can move.
    pub site: Option<&'a Frame>,
    pub operation: Operation,
    pub navigation: Navigation,
    pub chart: &'a Chart,
    /// Own unit as targets are judged against it: a connected unit is at rest, and at its site if its
    /// fixes fail. `None` if there is neither site nor fix.
    pub own: Option<&'a OwnState>,
    /// Own unit as its sensors have it. `None` until the first fix.
    pub measured: Option<&'a OwnState>,
    pub weather: &'a Weather,
    pub crew: &'a Crew,
    pub plant: &'a PlantCondition,
    /// All else that bears on the crew's event sequence.
    pub evidence: &'a SequenceEvidence,
}

impl Context<'_> {
    /// Whether own unit is free to manoeuvre, as opposed to an installation that must stay put.
    pub fn under_way(&self) -> bool {
        self.profile == Profile::Vessel || self.operation == Operation::Transit
    }

    /// Whether own unit holds position over a well or beside a structure, so that its position is watched.
    pub fn is_on_station(&self) -> bool {
        self.profile.holds_position()
            && self.operation == Operation::Connected
            && self.site.is_some()
    }
}

/// Takes a watch's findings. Each assessment is published, and its urgency drives the alert of the same id.
pub trait Findings<D> {
    fn assessed(&mut self, threat: Threat<D>);

    /// A threat that was assessed before is one no longer.
    fn ended(&mut self, id: &Id);
}

/// A watch joins the track, forecast and advice of one kind of threat.
///
/// The watch itself is the state. Serialised and read back by the same build, it must go on to the
/// very same findings.
pub trait Watch: Default {
    /// Its section of the settings.
    type Settings;
    /// Compiled when the settings load, and swapped under the watch by a reload.
    type Model;
    type Detail: ThreatDetail;
    /// What the feeds could not tell it again. Every later release must read this.
    type Stored: Default + FollowsClock;

    fn compile(
        settings: &Self::Settings,
        profile: Profile,
        files: &mut Files,
    ) -> Result<Self::Model, FileError>;

    /// Every watch is offered every report of a target or of the DP system. `time` is the report's own.
    fn handle_observation(
        &mut self,
        model: &Self::Model,
        time: Time,
        observation: &Observation,
        context: &Context<'_>,
        findings: &mut dyn Findings<Self::Detail>,
    );

    /// Called on every whole second, or less often while a replay skips idle time.
    fn handle_tick(
        &mut self,
        model: &Self::Model,
        context: &Context<'_>,
        findings: &mut dyn Findings<Self::Detail>,
    );

    /// Whether a tick or a report has left work for [`Watch::work_slice`].
    fn has_backlog(&self) -> bool {
        false
    }

    /// Does about a millisecond of that work, at most. Every input waits meanwhile.
    fn work_slice(
        &mut self,
        _model: &Self::Model,
        _context: &Context<'_>,
        _findings: &mut dyn Findings<Self::Detail>,
    ) {
    }

    /// For a caller that keeps no input waiting.
    fn finish_backlog(
        &mut self,
        model: &Self::Model,
        context: &Context<'_>,
        findings: &mut dyn Findings<Self::Detail>,
    ) {
        while self.has_backlog() {
            self.work_slice(model, context, findings);
        }
    }

    /// Somebody acknowledged the alert of this id, which may be another watch's.
    fn handle_acknowledged(&mut self, _id: &Id) {}

    /// A report on another watch's threat is refused as unknown.
    fn handle_action(
        &mut self,
        model: &Self::Model,
        report: &ActionReport,
        context: &Context<'_>,
        findings: &mut dyn Findings<Self::Detail>,
    ) -> Result<(), ActionRefusal>;

    /// The daemon has started again, and its subscribers know nothing of what stands.
    fn handle_restart(&mut self) {}

    /// How many targets it has had no room for.
    fn dropped(&self) -> u64 {
        0
    }

    fn store(&self) -> Self::Stored;

    /// Its filters start cold.
    fn restore(stored: Self::Stored) -> Self;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionRefusal {
    UnknownThreat,
    UnknownAction,
}

/// A tracked ship or iceberg for the plan view, threat or not.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Target {
    pub id: Id,
    pub name: Option<Name>,
    pub lat: f64,
    pub lon: f64,
    pub fix_time: Time,
    pub speed_mps: Option<f64>,
    pub course_deg: Option<f64>,
    pub length_m: Option<f64>,
    pub stale: bool,
}
