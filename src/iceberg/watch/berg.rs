//! One watched iceberg, and the part of its assessment that holds wherever own unit is.

use leadtime_advice::Reason;
use leadtime_advice::policy::Level;
use leadtime_advice::policy::Policy;
use leadtime_advice::response::{ActionReports, ResponseModel};
use leadtime_advice::threat::Threat;
use leadtime_advice::watch::{Context, Target};
use leadtime_base::{Id, LatLon, Name, Ne, Sentence, Time};
use leadtime_feed::{ActionReport, ActionStatus, Sighting};
use serde::{Deserialize, Serialize};

use super::detail::IcebergDetail;
use super::model::IcebergModel;
use super::own::OwnPlace;
use crate::advice::IcebergSolver;
use crate::forecast::{Drifter, IcebergEnsemble, WeatherSeries};
use crate::settings::LOST_THREAT_KEPT_S;
use crate::stored::StoredIceberg;
use crate::track::{Size, TrackFix};

/// The longest between assessments. It leaves a minute's slack in the promised ten.
pub(super) const CALM_EVERY_S: f64 = 540.0;

/// Working memory, shared by all icebergs.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    pub ensemble: IcebergEnsemble,
    pub adviser: IcebergSolver,
}

pub(super) struct Scene<'a> {
    pub model: &'a IcebergModel,
    pub context: &'a Context<'a>,
    pub own: OwnPlace,
    pub elements: WeatherSeries,
}

/// What the last assessment found, for the plan view and for choosing whom to drop.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct LastAssessed {
    position: LatLon,
    drift: Option<Ne>,
    fix_time: Time,
    pub stale_from: Time,
    pub range_m: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct TrackedIceberg {
    pub name: Name,
    pub drifter: Drifter,
    /// Of the next assessment, failing a fix.
    pub due: Time,
    /// Since the last assessment.
    pub has_new_fix: bool,
    pub progress: ActionReports,
    pub policy: Policy,
    pub last: LastAssessed,
}

impl TrackedIceberg {
    pub fn first_seen(time: Time, sighting: &Sighting, range_m: Option<f64>) -> TrackedIceberg {
        let last = LastAssessed {
            position: sighting.position,
            drift: None,
            fix_time: time,
            stale_from: Time::MAX,
            range_m,
        };
        TrackedIceberg { name: sighting.id, due: Time::MAX, last, ..TrackedIceberg::default() }
    }

    pub fn handle_sighting(&mut self, time: Time, sighting: &Sighting, scene: &Scene<'_>) {
        let now = scene.context.now;
        self.drifter.handle_sighting(time, sighting, &scene.elements);
        if time < now {
            self.drifter.mark_dated(time);
        }
        self.has_new_fix = true;
        self.due = self.due.min(now);
    }

    pub fn store(&self) -> StoredIceberg {
        let response = self.policy.store(false, self.progress.store());
        StoredIceberg {
            name: self.name,
            size: self.drifter.size().store(),
            sightings: self.drifter.fixes().iter().map(TrackFix::store).collect(),
            response,
        }
    }

    pub fn restore(stored: &StoredIceberg) -> TrackedIceberg {
        let drifter = Drifter::restore(
            stored.sightings.iter().map(TrackFix::restore),
            Size::restore(stored.size),
        );
        let fix_time = drifter.fixes().last().map_or(Time::default(), |fix| fix.time);
        TrackedIceberg {
            drifter,
            progress: ActionReports::restore(&stored.response.actions),
            policy: Policy::restore(&stored.response, fix_time),
            name: stored.name,
            ..TrackedIceberg::default()
        }
    }

    pub fn id(&self) -> Id {
        Id::from_name("iceberg", &self.name)
    }

    pub fn level(&self) -> Level {
        self.policy.level()
    }

    pub fn range_m(&self) -> Option<f64> {
        self.last.range_m
    }

    /// One that is in an alert is kept far longer, and its advice announces the end.
    pub fn is_forgotten(&self, model: &IcebergModel, now: Time) -> bool {
        let kept_s = if self.level() < Level::Caution {
            model.settings.forget_after.seconds()
        } else {
            LOST_THREAT_KEPT_S
        };
        self.drifter.fixes().last().is_none_or(|fix| now.since(fix.time) > kept_s)
    }

    pub fn target(&self, now: Time) -> Target {
        let LastAssessed { position, drift, fix_time, stale_from, .. } = self.last;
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
        self.policy.note_report();
    }

    /// An action whose success has worn off can be taken again.
    fn reopen_actions(&mut self, response: &ResponseModel, now: Time) {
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
    ) -> Option<Threat<IcebergDetail>> {
        let (now, settings) = (scene.context.now, &scene.model.settings);
        let follows_fix = std::mem::take(&mut self.has_new_fix);
        self.due = now.plus(CALM_EVERY_S);
        let course = self.drifter.course(now, settings.horizon.seconds(), &scene.elements)?;
        let here = course.point(0.0);
        let drift = (self.drifter.fixes().len() > 1).then(|| course.velocity());
        let position = LatLon { lat: here.lat, lon: here.lon };
        let stale_from = course.fix_time.plus(settings.stale_after.seconds());
        self.last =
            LastAssessed { position, drift, fix_time: course.fix_time, stale_from, range_m: None };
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
            ..Threat::unknown(target.id, self.name, now, IcebergDetail::default())
        };
        self.reopen_actions(scene.model.response(scene.own.under_way), now);
        if self.judge(&course, scene, scratch, follows_fix, &mut threat, &mut detail).is_none() {
            threat.advice.text =
                Sentence::of(format_args!("Judge iceberg {} by eye and radar.", self.name));
            threat.advice.reason = Reason::new("Own position is not known.");
        }
        threat.urgency = self.level().priority();
        threat.detail = detail;
        Some(threat)
    }
}
