//! What the watches on position, ships and icebergs have in common.

use schemars::JsonSchema;
use serde::Serialize;

use super::threat::Threat;
use crate::base::{Frame, Id, Name, Time};
use crate::config::{Profile, Settings};
use crate::feed::{ActionReport, Operation};
use crate::risk::crew::Crew;
use crate::track::own::OwnState;
use crate::track::weather::Weather;

/// All that a watch may know besides its own targets.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub now: Time,
    pub settings: &'a Settings,
    /// The well or the installation, which `cmd/operation` can move.
    pub site: Option<&'a Frame>,
    pub operation: Operation,
    /// `None` until the first fix.
    pub own: Option<&'a OwnState>,
    pub weather: &'a Weather,
    pub crew: &'a Crew,
}

impl Context<'_> {
    /// Whether own unit is free to manoeuvre, as opposed to an installation that must stay put.
    pub fn under_way(&self) -> bool {
        self.settings.site.profile == Profile::Vessel || self.operation == Operation::Transit
    }
}

/// Takes a watch's findings. Each assessment is published, and its urgency drives the alert of the same id.
pub trait Findings {
    fn assessed(&mut self, threat: &Threat);
    /// A threat that was assessed before is one no longer.
    fn ended(&mut self, id: &Id);
}

/// A watch joins the track, forecast and advice of one kind of threat.
///
/// Its `Model` is compiled when the settings load and can be swapped under it. The watch itself is the
/// state: saved and restored, it must go on to the very same findings.
pub trait Watch {
    type Model;

    /// Called on every whole second, or less often while a replay skips idle time.
    fn handle_tick(
        &mut self,
        model: &Self::Model,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    );

    /// Somebody acknowledged the alert of this id, which may be another watch's.
    fn handle_acknowledged(&mut self, id: &Id, now: Time);

    fn handle_action(
        &mut self,
        model: &Self::Model,
        report: &ActionReport,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) -> Result<(), ActionRefusal>;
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
