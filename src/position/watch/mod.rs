//! The watch on own position: from each fix to the advice on a drift-off or a drive-off.

mod assessment;
mod backup;
mod detail;
mod forecasts;
mod model;
mod plant;

use crate::tuning::TUNING;
use leadtime_base::{FileError, Files, Ne};
use leadtime_feed::Observation;
use leadtime_picture::Profile;
use serde::{Deserialize, Serialize};

use crate::settings::PositionSettings;
use crate::stored::{StoredLoss, StoredPosition};

pub use detail::{PositionDetail, PositionThreat, Side};
pub use model::PositionModel;

use leadtime_advice::threat::Threat;
use leadtime_advice::watch::{ActionRefusal, Context, Findings, Watch};
use leadtime_base::{Id, Quality, Time, WorkingMemory};
use leadtime_feed::{ActionReport, ActionStatus, DpState, PlannedMove, Thrust};
use leadtime_risk::sequence::Odds;

use crate::advice::{AdviceInputs, ChoiceSolver, PositionAction, PositionAdviser};
use crate::forecast::{
    Bounds, Diagnosis, DpReports, FixBatch, FixContext, Intent, OffsetFix, UnitTrack,
    reported_fault,
};
use assessment::PositionAssessment;
use forecasts::Forecasts;
use plant::losses_per_year;

pub const ID: &str = "position";

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PositionWatch {
    batch: FixBatch,
    reports: DpReports,
    intent: Intent,
    track: Option<UnitTrack>,
    forecasts: Forecasts,
    adviser: PositionAdviser,

    /// A loss that was in progress when another build stored the state. The first fix takes it up.
    inherited_loss: Option<StoredLoss>,
    #[serde(skip)]
    odds: Odds,
    #[serde(skip)]
    solver: WorkingMemory<ChoiceSolver>,
}

impl PositionWatch {
    /// `context.measured` is the new fix.
    pub fn handle_fix(&mut self, model: &PositionModel, context: &Context<'_>) {
        let (Some(own), Some(site)) = (context.measured, context.site) else { return };
        let Some(fix) = self.batch.add(OffsetFix {
            time: own.time,
            offset: site.offset_of(&own.frame),
            heading_deg: own.heading_deg,
            accuracy_m: own.accuracy_m,
        }) else {
            return;
        };
        let weather = context.weather.at(context.now);
        let Some(track) = &mut self.track else {
            let track = self.track.insert(UnitTrack::start(&fix, weather));
            let recent = |loss: &StoredLoss| {
                fix.time.since(loss.fix_time).abs() <= TUNING.advice.loss_goes_on_s
            };
            if let Some(loss) = self.inherited_loss.take().filter(recent) {
                track.take_up_loss(
                    loss.driven,
                    Ne::toward(loss.course_deg, loss.speed_mps),
                    loss.in_doubt,
                );
            }
            return;
        };
        let structure = model.structure((context.site, context.chart), fix.offset);
        let bounds = Bounds { circles: &model.limits.circles, structure: structure.as_ref() };
        let heading_deg = track.heading_deg();
        let around = FixContext {
            hull: &model.hull,
            inside_m: &|place: Ne| bounds.circles.yellow_m - bounds.range_m(place, heading_deg),
            goal: self.intent.goal(context.now),
            losses_per_year: losses_per_year(context.plant),
            weather,
            thrust: self.reports.thrust(context.now),
            state: self.reports.state(context.now),
        };
        track.follow(&fix, &around);
    }

    /// Own track begins anew. A loss in progress, and what the crew has reported of it, still hold.
    pub fn start_afresh(&mut self) {
        *self = PositionWatch::restore(self.store());
    }

    pub fn handle_dp(&mut self, time: Time, thrust: Option<Thrust>, state: Option<DpState>) {
        self.reports.note(time, thrust, state);
    }

    pub fn handle_set_point(&mut self, time: Time, place: Ne) {
        self.intent.note_set_point(time, place);
    }

    /// `None` withdraws the move that was announced. The error says why it is refused.
    pub fn handle_move(
        &mut self,
        plan: Option<&PlannedMove>,
        context: &Context<'_>,
    ) -> Result<(), &'static str> {
        match (plan, &self.track) {
            _ if !context.is_on_station() => return Err("own position is not being watched"),
            (None, _) => self.intent.cancel(),
            (Some(_), None) => return Err("there is no position yet"),
            (Some(plan), Some(track)) => {
                self.intent.announce(context.now, plan, track.station(), track.heading_deg());
            }
        }
        Ok(())
    }

    fn assess(&mut self, model: &PositionModel, context: &Context<'_>) -> Threat<PositionDetail> {
        let now = context.now;
        let solver = self.solver.get();
        let (Some(track), Some(site), Some(response)) =
            (&mut self.track, context.site, &model.response)
        else {
            return assessment::without_position(
                now,
                model.limits.duty,
                reported_fault(self.reports.last_state()),
            );
        };
        track.reckon(now);
        track.follow_fault(&model.hull, self.reports.state(now));
        let structure = model.structure((context.site, context.chart), track.offset());
        let bounds = Bounds { circles: &model.limits.circles, structure: structure.as_ref() };
        let range_m = bounds.range_m(track.offset(), track.heading_deg());
        self.forecasts.refresh(model, track, bounds);
        let stale =
            context.measured.is_none_or(|own| own.quality != Quality::Good) || track.is_stale(now);
        let (outlook, age_s) = self.forecasts.outlook(now);
        let inputs = AdviceInputs {
            now,
            limits: &model.limits,
            odds: model.odds(context, &mut self.odds),
            plant: context.plant,
            response,
            diagnosis: track.diagnosis(),
            belief: track.belief(
                now,
                losses_per_year(context.plant),
                bounds.circles.red_m - range_m,
            ),
            is_only_nearing_yellow: track.is_only_nearing_yellow(),
            move_end: self
                .intent
                .end(now)
                .map(|end| (end, bounds.range_m(end, track.heading_deg()))),
            structure: bounds.structure,
            range_m,
            offset: track.offset(),
            doubt_m: context.measured.map_or(0.0, |own| own.doubt_m),
            velocity: track.velocity(),
            stale_since: stale.then(|| track.time()),
            outlook,
            age_s,
            weather_known: track.weather_is_known(),
        };
        let stamp = inputs.odds.stamp();
        let kept = self.forecasts.margin_outcomes.as_ref().filter(|(of, _)| *of == stamp);
        let if_lost_now = kept.map_or_else(|| inputs.from_the_start(), |(_, ends)| *ends);
        let keep = kept.is_none() && !inputs.diagnosis.is_loss();
        let advised = self.adviser.advise(&inputs, if_lost_now, solver);
        let forecasts = &self.forecasts;
        let threat =
            PositionAssessment { model, site, track, forecasts, inputs: &inputs }.threat(advised);
        if keep {
            self.forecasts.margin_outcomes = Some((stamp, if_lost_now));
        }
        threat
    }
}

impl Watch for PositionWatch {
    type Settings = PositionSettings;
    type Model = PositionModel;
    type Detail = PositionDetail;
    type Stored = StoredPosition;

    fn compile(
        settings: &PositionSettings,
        profile: Profile,
        files: &mut Files,
    ) -> Result<PositionModel, FileError> {
        PositionModel::compile(settings, profile, files)
    }

    fn handle_observation(
        &mut self,
        _: &PositionModel,
        time: Time,
        observation: &Observation,
        _: &Context<'_>,
        _: &mut dyn Findings<PositionDetail>,
    ) {
        if let Observation::Dp(report) = observation {
            self.handle_dp(time, report.thrust, report.state);
            if let Some(place) = report.set_point {
                self.handle_set_point(time, place);
            }
        }
    }

    fn store(&self) -> StoredPosition {
        let losing = self.track.as_ref().filter(|track| track.diagnosis().is_loss());
        let loss = losing.map(|track| StoredLoss {
            fix_time: track.time(),
            driven: track.diagnosis() == Diagnosis::DriveOff,
            speed_mps: track.velocity().length(),
            course_deg: track.velocity().bearing_deg(),
            in_doubt: self.adviser.is_in_doubt(),
        });
        StoredPosition {
            loss: loss.or(self.inherited_loss),
            response: self.adviser.store(),
            planned_move: self.intent.store(),
        }
    }

    fn restore(stored: StoredPosition) -> PositionWatch {
        PositionWatch {
            adviser: PositionAdviser::restore(&stored.response),
            inherited_loss: stored.loss,
            intent: Intent::restore(stored.planned_move),
            ..PositionWatch::default()
        }
    }

    fn handle_tick(
        &mut self,
        model: &PositionModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<PositionDetail>,
    ) {
        if context.is_on_station() {
            findings.assessed(self.assess(model, context));
        }
    }

    fn handle_acknowledged(&mut self, id: &Id) {
        if *id == ID {
            self.adviser.acknowledge();
        }
    }

    fn handle_action(
        &mut self,
        model: &PositionModel,
        report: &ActionReport,
        context: &Context<'_>,
        findings: &mut dyn Findings<PositionDetail>,
    ) -> Result<(), ActionRefusal> {
        let report = &backup::as_disconnection(report);
        if report.threat != ID || !context.is_on_station() {
            return Err(ActionRefusal::UnknownThreat);
        }
        let action = PositionAction::named(&report.action, model.limits.duty)
            .ok_or(ActionRefusal::UnknownAction)?;
        self.adviser.note(context.now, action, report.status);
        let has_failed = action == PositionAction::Recover && report.status == ActionStatus::Failed;
        if let Some(track) = &mut self.track
            && (has_failed || action == PositionAction::Disconnect)
        {
            track.confirm_loss();
        }
        self.handle_tick(model, context, findings);
        Ok(())
    }
}
