//! Judges one iceberg against own unit: the chances, the advice, and when to look again.

use leadtime_advice::response::{ActionConditions, Circumstances};
use leadtime_advice::threat::Threat;
use leadtime_base::Quality;

use super::berg::{CALM_EVERY_S, Occasion, Scene, Scratch, TrackedIceberg};
use super::detail::IcebergDetail;
use crate::advice::{
    BURST_S, IcebergFacts, IcebergLevel, IcebergWording, Severity, cost_factor, keep_in_view,
};
use crate::forecast::{Course, RelativeCourse};
use crate::settings::LOST_THREAT_KEPT_S;

/// The share of its cost by which the standing advice must be beaten.
const FAVOUR: f64 = 0.1;
/// Between assessments of a threat, and of an iceberg that a vessel could come up with in `NEAR_S`,
/// whatever course she steers now.
const THREAT_EVERY_S: f64 = 60.0;
const NEAR_EVERY_S: f64 = 10.0;
const NEAR_S: f64 = 3600.0;
/// A vessel has left an iceberg behind once the chance of its reaching her zone is below this.
const STEAMED_CLEAR: f64 = 0.001;
/// A fix that arrives older than this may be part of a history.
const LATE_S: f64 = 60.0;

impl TrackedIceberg {
    /// Fills in all that depends on where own unit is. `None` if that is not known.
    pub fn judge(
        &mut self,
        course: &Course,
        scene: &Scene<'_>,
        scratch: &mut Scratch,
        occasion: Occasion,
        threat: &mut Threat<IcebergDetail>,
        detail: &mut IcebergDetail,
    ) -> Option<()> {
        let (now, settings, own) = (scene.context.now, &scene.model.settings, &scene.own);
        let (unit, response) = (own.unit.as_ref()?, scene.model.response(own.under_way));
        let passage = RelativeCourse::new(course, unit, settings.horizon.seconds());
        let (closest_in_s, closest) = passage.closest_approach();
        let unseen_s = self.drifter.unseen_s(course);
        let odds =
            scratch.ensemble.run(&scene.model.draws, &passage, self.drifter.size(), Some(unseen_s));

        let conditions = ActionConditions {
            wave_height_m: scene.context.weather.at(now).wave_height_m,
            length_m: detail.length_m,
        };
        let situation = Circumstances {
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

        let (age_s, stale) = (now.since(course.fix_time), now > self.last.stale_from);
        let needs_s = response.actions.iter().map(|action| action.needs_s(conditions));
        let facts = IcebergFacts {
            now,
            fix_time: course.fix_time,
            p_accident: odds.p_accident,
            p_limit: odds.p_limit,
            arrives_in_s: odds.time_available_s,
            under_way: own.under_way,
            steamed_clear: own.is_making_way() && odds.p_limit < STEAMED_CLEAR,
            catching_up: occasion == Occasion::Fix && age_s > LATE_S,
            reported: occasion == Occasion::Action,
            alarm_margin_s: needs_s.fold(f64::INFINITY, f64::min),
        };
        keep_in_view(&mut verdict, response, &facts);
        let settled = self.counsel.settle(&mut verdict, &facts);
        let overdue = age_s > settings.forget_after.seconds() && self.level() >= IcebergLevel::Wait;
        let wording = IcebergWording {
            name: &self.name,
            model: response,
            facts: &facts,
            settled,
            stale,
            grounded: detail.grounded,
            contradicted: course.contradicted,
            severity: detail.severity,
            closest_m: closest.length(),
            closest_in_s,
            given_up: overdue.then(|| course.fix_time.plus(LOST_THREAT_KEPT_S)),
        };
        wording.tell(&mut verdict);

        let range_m = passage.offset().length();
        self.last.range_m = Some(range_m);
        self.due = now.plus(match self.level() {
            _ if settled.rising => BURST_S,
            _ if range_m < NEAR_S * unit.velocity.length() => NEAR_EVERY_S,
            IcebergLevel::Wait | IcebergLevel::Act | IcebergLevel::Urgent if !overdue => {
                THREAT_EVERY_S
            }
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
