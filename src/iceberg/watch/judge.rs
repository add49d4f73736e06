//! Judges one iceberg against own unit: the chances, the advice, and when to look again.

use crate::tuning::TUNING;
use leadtime_advice::policy::Level;
use leadtime_advice::response::{ActionConditions, Circumstances};
use leadtime_advice::threat::Threat;
use leadtime_base::Quality;

use super::berg::{CALM_EVERY_S, Scene, Scratch, TrackedIceberg};
use super::detail::IcebergDetail;
use crate::advice::{IcebergFacts, IcebergWording, Severity, cost_factor};
use crate::forecast::{Course, RelativeCourse};
use crate::settings::LOST_THREAT_KEPT_S;

impl TrackedIceberg {
    /// Fills in all that depends on where own unit is. `None` if that is not known.
    pub fn judge(
        &mut self,
        course: &Course,
        scene: &Scene<'_>,
        scratch: &mut Scratch,
        follows_fix: bool,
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
        let circumstances = Circumstances {
            now,
            progress: &self.progress,
            conditions,
            never_tolerated: settings.never_tolerated.0,
        };
        let sized = detail.length_m.is_some();
        let cost = |energy_j| {
            response.accident_cost
                * if sized { cost_factor(energy_j, &settings.severity) } else { 1.0 }
        };
        let (mut verdict, accident_cost) =
            scratch.adviser.advise(response, &scratch.ensemble, cost, &circumstances);
        detail.impact_energy_j = sized.then_some(odds.impact_energy_j);
        detail.severity =
            detail.impact_energy_j.map(|energy_j| Severity::of(energy_j, &settings.severity));
        detail.accident_cost = Some(accident_cost.unwrap_or_else(|| cost(odds.impact_energy_j)));
        (detail.p_remaining, detail.last_action_in_s) =
            (Some(verdict.p_remaining), verdict.last_action_in_s);

        let (age_s, stale) = (now.since(course.fix_time), now > self.last.stale_from);
        let facts = IcebergFacts {
            model: response,
            circumstances,
            fix_time: course.fix_time,
            p_accident: odds.p_accident,
            p_limit: odds.p_limit,
            arrives_in_s: odds.time_available_s,
            under_way: own.under_way,
            steamed_clear: own.is_making_way() && odds.p_limit < TUNING.advice.steamed_clear,
            catching_up: follows_fix && age_s > TUNING.advice.late_s,
        };
        let is_rising = facts.advise(&mut self.policy, &mut verdict);
        let overdue = age_s > settings.forget_after.seconds() && self.level() >= Level::Caution;
        let wording = IcebergWording {
            name: &self.name,
            facts: &facts,
            is_alerted: self.level() >= Level::Caution,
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
            _ if is_rising => TUNING.advice.burst_s,
            _ if range_m < TUNING.advice.near_s * unit.velocity.length() => {
                TUNING.advice.near_every_s
            }
            Level::Caution | Level::Act | Level::Urgent if !overdue => {
                let to_zone_s = odds.time_available_s.map(|time| time.p05);
                let coming = [
                    verdict.advice.decide_in_s,
                    verdict.last_action_in_s,
                    verdict.result_in_s,
                    to_zone_s,
                ];
                let soonest_s = coming.into_iter().flatten().reduce(f64::min).unwrap_or(0.0);
                (TUNING.advice.share_between_looks * soonest_s)
                    .clamp(TUNING.advice.threat_every_s, CALM_EVERY_S)
            }
            _ => CALM_EVERY_S,
        });
        if let Some(deadline) = verdict.advice.deadline.filter(|deadline| *deadline > now) {
            self.due = self.due.min(deadline);
        }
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
