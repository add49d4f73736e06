//! One watched iceberg, and its assessment.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::model::IcebergModel;
use super::own::Own;
use crate::base::{Id, LatLon, Name, Ne, Quality, Sentence, Time};
use crate::config::iceberg::LOST_THREAT_KEPT_S;
use crate::decide::iceberg::{
    Adviser, BURST_S, Counsel, Grounds, Level, Severity, Story, cost_factor,
};
use crate::decide::response::{Conditions, Model, Progress, Situation};
use crate::engine::threat::{Detail, Threat};
use crate::engine::watch::{Context, Target};
use crate::feed::{ActionReport, ActionStatus};
use crate::forecast::iceberg::{Course, Drifter, Elements, Ensemble, Passage};

/// The share of its cost by which the standing advice must be beaten.
const FAVOUR: f64 = 0.1;
/// Between assessments: of any iceberg, which leaves a minute's slack in the promised ten; of a threat;
/// and of one that a vessel under way could soon come up with, whatever course she steers now.
const CALM_EVERY_S: f64 = 540.0;
const THREAT_EVERY_S: f64 = 60.0;
const NEAR_EVERY_S: f64 = 10.0;
const NEAR_S: f64 = 3600.0;
/// A vessel has left an iceberg behind once the chance of its reaching her zone is below this.
const STEAMED_CLEAR: f64 = 0.001;
/// A fix that arrives older than this may be part of a history.
const LATE_S: f64 = 60.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct IcebergDetail {
    /// As reported, or the middle of its reported class.
    pub length_m: Option<f64>,
    /// Its present drift over the ground, once it has two fixes.
    pub drift_mps: Option<f64>,
    pub drift_to_deg: Option<f64>,
    pub grounded: bool,
    /// The mean kinetic energy of an impact, added mass included. It needs a size.
    pub impact_energy_j: Option<f64>,
    pub severity: Option<Severity>,
    /// The mean cost of an impact, in the response model's unit.
    pub accident_cost: Option<f64>,
    /// `p_accident`, less what the reported actions are expected to avert.
    pub p_remaining: Option<f64>,
    /// Seconds until the last effective action is down to half of its chance.
    pub last_action_in_s: Option<f64>,
}

/// Working memory, shared by all icebergs.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    pub ensemble: Ensemble,
    adviser: Adviser,
}

pub(super) struct Scene<'a> {
    pub model: &'a IcebergModel,
    pub context: &'a Context<'a>,
    pub own: Own,
    pub elements: Elements,
}

/// What the last assessment found, for the plan view and for choosing whom to drop.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Glance {
    position: LatLon,
    drift: Option<Ne>,
    fix_time: Time,
    stale_from: Time,
    range_m: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Berg {
    pub name: Name,
    pub drifter: Drifter,
    /// Of the next assessment, failing a fix.
    pub due: Time,
    progress: Progress,
    counsel: Counsel,
    glance: Glance,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    Fix,
    Action,
    Due,
}

impl Berg {
    pub fn new(name: Name) -> Berg {
        Berg { name, ..Berg::default() }
    }

    pub fn id(&self) -> Id {
        Id::from_name("iceberg", &self.name)
    }

    pub fn level(&self) -> Level {
        self.counsel.level()
    }

    pub fn range_m(&self) -> Option<f64> {
        self.glance.range_m
    }

    /// One that is in an alert is kept far longer, and its advice announces the end.
    pub fn is_forgotten(&self, model: &IcebergModel, now: Time) -> bool {
        let kept_s = if self.level() < Level::Wait {
            model.settings.forget_after.seconds()
        } else {
            LOST_THREAT_KEPT_S
        };
        self.drifter.fixes().last().is_none_or(|fix| now.since(fix.time) > kept_s)
    }

    pub fn target(&self, now: Time) -> Target {
        let Glance { position, drift, fix_time, stale_from, .. } = self.glance;
        Target {
            id: self.id(),
            name: Some(self.name),
            lat: position.lat,
            lon: position.lon,
            fix_time,
            speed_mps: drift.map(Ne::length),
            course_deg: drift.filter(|drift| *drift != Ne::ZERO).map(Ne::bearing_deg),
            length_m: self.drifter.size().reported_m(),
            stale: now > stale_from,
        }
    }

    pub fn handle_action(&mut self, report: &ActionReport, now: Time, under_way: bool) {
        // What an installation does with success moves the iceberg; a vessel moves only herself.
        if let Some((ActionStatus::Started, since)) = self.progress.of(&report.action)
            && report.status == ActionStatus::Succeeded
            && !under_way
        {
            self.drifter.handle_tow(since);
        }
        self.progress.report(report.action, report.status, now);
    }

    /// An action whose success has worn off can be taken again.
    fn reopen_actions(&mut self, response: &Model, now: Time) {
        let reported = std::mem::take(&mut self.progress);
        for action in &response.actions {
            match reported.of(&action.name) {
                Some((ActionStatus::Succeeded, time))
                    if now.since(time) >= action.protects_for_s => {}
                Some((status, time)) => self.progress.report(action.name, status, time),
                None => {}
            }
        }
    }

    /// `None` before the first sighting.
    pub fn assess(
        &mut self,
        scene: &Scene<'_>,
        scratch: &mut Scratch,
        occasion: Occasion,
    ) -> Option<Threat> {
        let (now, settings) = (scene.context.now, &scene.model.settings);
        let course = self.drifter.course(now, settings.horizon.seconds(), &scene.elements)?;
        let here = course.point(0.0);
        let drift = (self.drifter.fixes().len() > 1).then(|| course.velocity());
        let position = LatLon { lat: here.lat, lon: here.lon };
        let stale_from = course.fix_time.plus(settings.stale_after.seconds());
        self.glance =
            Glance { position, drift, fix_time: course.fix_time, stale_from, range_m: None };
        self.due = now.plus(CALM_EVERY_S);
        let target = self.target(now);
        let mut detail = IcebergDetail {
            length_m: target.length_m,
            drift_mps: target.speed_mps,
            drift_to_deg: target.course_deg,
            grounded: course.grounding.is_some(),
            ..IcebergDetail::default()
        };
        let mut threat = Threat {
            fix_time: Some(course.fix_time),
            lat: Some(position.lat),
            lon: Some(position.lon),
            forecast: course.path(settings.horizon.seconds()),
            ..Threat::unknown(target.id, self.name, now, Detail::Iceberg(IcebergDetail::default()))
        };
        self.reopen_actions(scene.model.response(scene.own.under_way), now);
        if self.judge(&course, scene, scratch, occasion, &mut threat, &mut detail).is_none() {
            threat.advice.text =
                Sentence::of(format_args!("Judge iceberg {} by eye and radar.", self.name));
            threat.advice.reason = Sentence::new("Own position is not known.");
        }
        threat.urgency = self.level().priority();
        threat.detail = Detail::Iceberg(detail);
        Some(threat)
    }

    /// Fills in all that depends on where own unit is. `None` if that is not known.
    fn judge(
        &mut self,
        course: &Course,
        scene: &Scene<'_>,
        scratch: &mut Scratch,
        occasion: Occasion,
        threat: &mut Threat,
        detail: &mut IcebergDetail,
    ) -> Option<()> {
        let (now, settings, own) = (scene.context.now, &scene.model.settings, &scene.own);
        let (unit, response) = (own.unit.as_ref()?, scene.model.response(own.under_way));
        let passage = Passage::new(course, unit, settings.horizon.seconds());
        let (closest_in_s, closest) = passage.closest_approach();
        let unseen_s = self.drifter.unseen_s(course);
        let odds =
            scratch.ensemble.run(&scene.model.draws, &passage, self.drifter.size(), Some(unseen_s));

        let conditions = Conditions {
            wave_height_m: scene.context.weather.at(now).wave_height_m,
            length_m: detail.length_m,
        };
        let situation = Situation {
            now,
            progress: &self.progress,
            conditions,
            never_tolerated: settings.never_tolerated.0,
            standing: self.counsel.standing(),
            favour: FAVOUR,
        };
        let sized = detail.length_m.is_some();
        let cost = |energy_j| {
            response.accident_cost
                * if sized { cost_factor(energy_j, &settings.severity) } else { 1.0 }
        };
        let (mut verdict, accident_cost) =
            scratch.adviser.advise(response, &scratch.ensemble, cost, &situation);
        detail.impact_energy_j = sized.then_some(odds.impact_energy_j);
        detail.severity =
            detail.impact_energy_j.map(|energy_j| Severity::of(energy_j, &settings.severity));
        detail.accident_cost = Some(accident_cost.unwrap_or_else(|| cost(odds.impact_energy_j)));
        (detail.p_remaining, detail.last_action_in_s) =
            (Some(verdict.p_remaining), verdict.last_action_in_s);

        let (age_s, stale) = (now.since(course.fix_time), now > self.glance.stale_from);
        let needs_s = response.actions.iter().map(|action| action.needs_s(conditions));
        let grounds = Grounds {
            now,
            fix_time: course.fix_time,
            p_accident: odds.p_accident,
            arrives_in_s: odds.time_available_s.map(|time| time.p05),
            under_way: own.under_way,
            steamed_clear: own.is_making_way() && odds.p_limit < STEAMED_CLEAR,
            catching_up: occasion == Occasion::Fix && age_s > LATE_S,
            reported: occasion == Occasion::Action,
            alarm_margin_s: needs_s.fold(f64::INFINITY, f64::min),
        };
        let settled = self.counsel.settle(&mut verdict, &grounds);
        let overdue = age_s > settings.forget_after.seconds() && self.level() >= Level::Wait;
        let story = Story {
            name: &self.name,
            model: response,
            grounds: &grounds,
            settled,
            stale,
            grounded: detail.grounded,
            contradicted: course.contradicted,
            severity: detail.severity,
            closest_m: closest.length(),
            closest_in_s,
            given_up: overdue.then(|| course.fix_time.plus(LOST_THREAT_KEPT_S)),
        };
        story.tell(&mut verdict);

        let range_m = passage.offset().length();
        self.glance.range_m = Some(range_m);
        self.due = now.plus(match self.level() {
            _ if settled.rising => BURST_S,
            _ if range_m < NEAR_S * unit.velocity.length() => NEAR_EVERY_S,
            Level::Wait | Level::Act | Level::Urgent if !overdue => THREAT_EVERY_S,
            _ => CALM_EVERY_S,
        });
        let fix_quality = if stale || course.contradicted { Quality::Stale } else { Quality::Good };
        threat.quality = own.quality.max(fix_quality);
        (threat.range_m, threat.bearing_deg) =
            (Some(range_m), Some(passage.offset().bearing_deg()));
        (threat.cpa_m, threat.tcpa_s) = (Some(closest.length()), Some(closest_in_s));
        (threat.p_limit, threat.p_accident) = (Some(odds.p_limit), Some(odds.p_accident));
        threat.time_available_s = odds.time_available_s;
        threat.advice = verdict.advice;
        Some(())
    }
}
