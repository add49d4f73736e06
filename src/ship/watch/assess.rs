//! From one ship's track to her threat.

use leadtime_advice::response::{ActionConditions, Circumstances};
use leadtime_advice::threat::Threat;
use leadtime_advice::watch::Context;
use leadtime_base::{Ne, Quality, Sentence};

use super::detail::{DecisionWindow, ShipDetail};
use super::fleet::{TargetKey, TrackedShip};
use super::model::{Footing, ShipModel};
use super::own::{OwnUnit, head_deg};
use crate::advice::{
    self, EncounterFacts, FutureSolver, Hazard, Meeting, ShipAdviser, ShipLevel, ShipWording,
};
use crate::encounter::{self, Window};
use crate::forecast::{Approach, Closing, ShipForecast};
use crate::track::ShipTrack;

/// The share of its cost by which the advice that stands must be beaten.
const FAVOUR: f64 = 0.1;
/// The chance that an attending vessel which closes slowly enough then fails to stop. Illustrative.
const FAILS_TO_STOP: f64 = 1e-5;

/// One ship at one instant.
pub(super) struct ShipAssessment<'a> {
    pub model: &'a ShipModel,
    pub context: &'a Context<'a>,
    pub own: &'a OwnUnit<'a>,
    pub ship: &'a TrackedShip,
    pub track: &'a ShipTrack,
    /// Every target, for an alteration to clear.
    pub fleet: &'a [TrackedShip],
    pub reported: bool,
}

/// Her forecast, which is all that most ships need.
pub(super) struct ZoneForecast {
    pub outlook: ShipForecast,
    pub approach: Approach,
    pub p_limit: f64,
}

impl ShipAssessment<'_> {
    pub fn threat(
        &self,
        forecast: &ZoneForecast,
        counsel: &mut ShipAdviser,
        solver: &mut FutureSolver,
    ) -> Threat<ShipDetail> {
        let ShipAssessment { model, own, track, .. } = *self;
        let ZoneForecast { outlook, approach, p_limit } = forecast;
        let (now, closing, response) =
            (self.context.now, &approach.closing, model.response(own.footing));
        self.find_role(counsel, closing);
        let allowed_mps = self.allowed_mps(closing);
        let mut hazard = self.hazard(approach, counsel);
        if allowed_mps.is_some_and(|allowed_mps| closing.closing_mps() <= allowed_mps) {
            hazard.p_accident = FAILS_TO_STOP * hazard.p_contact;
        }
        hazard.p_accident = hazard.p_accident.min(*p_limit);

        let time_available_s = approach.time_to(model.zone_m());
        let conditions = ActionConditions {
            wave_height_m: self.context.weather.at(now).wave_height_m,
            length_m: Some(self.ship.particulars.hull(track.sensor).length_m),
        };
        let situation = Circumstances {
            now,
            progress: &counsel.progress,
            conditions,
            never_tolerated: model.settings.never_tolerated.0,
            standing: counsel.standing(),
            favour: FAVOUR,
        };
        let verdict = solver.advise(response, &model.navigator, approach, &hazard, &situation);

        let lost_since = track.is_lost(now).then_some(track.time);
        let forbidden = own.footing == Footing::Installation
            && !track.is_at_rest()
            && allowed_mps.is_none_or(|allowed_mps| closing.closing_mps() > allowed_mps);
        let case = EncounterFacts {
            now,
            model: response,
            conditions,
            hazard: &hazard,
            p_limit: *p_limit,
            intrudes_in_s: time_available_s.filter(|_| forbidden).map(|time| time.p50),
            tcpa_s: closing.tcpa_s(),
            closing_mps: closing.closing_mps(),
            stale: lost_since.or(own.lost_since).is_some(),
            reported: self.reported,
        };
        let mut advice = counsel.advise(&case, verdict);
        self.find_alteration(counsel);

        let mut threat = self.sighted(closing);
        let wording = ShipWording {
            now,
            ship: &threat.name,
            model: response,
            closing,
            hazard: &hazard,
            own_heading_deg: own.motion().map(|motion| motion.heading_deg),
            allowed_mps,
            lost_since,
            own_lost_since: own.lost_since,
        };
        advice::write(&mut advice, counsel, &wording);
        threat.quality = if case.stale { Quality::Stale } else { Quality::Good };
        (threat.cpa_m, threat.tcpa_s) = (Some(closing.cpa_m()), Some(case.tcpa_s));
        (threat.p_limit, threat.p_accident) = (Some(*p_limit), Some(hazard.p_accident));
        (threat.time_available_s, threat.forecast) =
            (time_available_s, outlook.path(now, model.horizon_s()));
        (threat.advice, threat.urgency) = (advice, counsel.level().priority());
        threat.detail = ShipDetail {
            closing_mps: Some(case.closing_mps),
            allowed_closing_mps: allowed_mps,
            p_contact: Some(hazard.p_contact),
            p_response: Some(hazard.p_response),
            role: counsel.conduct.role,
            decision_window: counsel.conduct.role.map(|role| DecisionWindow {
                opens_in_s: case.tcpa_s - role.window().opens_s,
                closes_in_s: case.tcpa_s - role.window().closes_s,
            }),
            alteration: counsel.conduct.alteration,
            ..ShipDetail::reported(self.ship, track)
        };
        threat
    }

    /// A ship whose motion is not known yet. Whatever alert she had stands.
    pub fn unknown(&self, closing: &Closing) -> Threat<ShipDetail> {
        let mut threat = self.sighted(closing);
        threat.urgency = self.ship.level().priority();
        threat.advice.text =
            Sentence::of(format_args!("Watch {} until her motion is known.", threat.name));
        threat.advice.reason = Sentence::new("Her reports give no course or speed.");
        threat
    }

    /// Where she is now, by dead reckoning.
    fn sighted(&self, closing: &Closing) -> Threat<ShipDetail> {
        let (ship, track, now) = (self.ship, self.track, self.context.now);
        let detail = ShipDetail::reported(ship, track);
        let mut threat = Threat::unknown(ship.key.id(), ship.name(), now, detail);
        let place = self.own.way.frame.point(self.own.way.place + closing.offset);
        (threat.fix_time, threat.lat, threat.lon) =
            (Some(track.time), Some(place.lat), Some(place.lon));
        (threat.range_m, threat.bearing_deg) =
            (Some(closing.offset.length()), Some(closing.offset.bearing_deg()));
        threat
    }

    fn hazard(&self, approach: &Approach, counsel: &ShipAdviser) -> Hazard {
        let ShipAssessment { model, own, track, .. } = *self;
        let now = self.context.now;
        let bow = |heading_deg: Option<f64>, velocity: Ne| {
            (heading_deg.is_some() || velocity != Ne::ZERO)
                .then(|| Ne::toward(head_deg(heading_deg, velocity), 1.0))
        };
        let she_stands_on = counsel
            .conduct
            .role
            .is_some_and(|role| role.gives_way() && role != encounter::Role::HeadOn);
        let manoeuvred = track.motion.and_then(|motion| motion.manoeuvred);
        let meeting = Meeting {
            approach,
            hull: self.ship.particulars.hull(track.sensor),
            own_hull: model.own_hull,
            bow: bow(track.heading_deg, track.velocity()),
            own_bow: bow(own.heading_deg, own.way.velocity),
            making_way: own.footing == Footing::MakingWay,
            window: if she_stands_on { Window::STANDING_ON } else { Window::GIVING_WAY },
            steady_for_s: manoeuvred.map_or(f64::INFINITY, |time| now.since(time)),
            unanswered: counsel.first_action_failed(model.response(own.footing), now),
        };
        meeting.hazard(&model.navigator)
    }

    /// `None` unless she attends the installation.
    fn allowed_mps(&self, closing: &Closing) -> Option<f64> {
        let settings = &self.model.settings;
        let listed = settings.attending.iter().any(|mmsi| TargetKey::Mmsi(mmsi.0) == self.ship.key);
        (listed && self.own.footing != Footing::MakingWay).then(|| {
            advice::allowed_approach_mps(
                closing.offset.length(),
                settings.zone_m.0,
                settings.approach_speed_mps.0,
            )
        })
    }

    fn find_role(&self, counsel: &mut ShipAdviser, closing: &Closing) {
        let settled = counsel.level() >= ShipLevel::Caution;
        match self.own.motion() {
            Some(own) => counsel.conduct.find_role(
                own,
                closing.offset,
                motion_of(self.track, closing),
                settled,
            ),
            None => counsel.conduct = advice::Conduct::default(),
        }
    }
}

pub(super) fn motion_of(track: &ShipTrack, closing: &Closing) -> encounter::Motion {
    encounter::Motion {
        velocity: closing.velocity,
        heading_deg: head_deg(track.heading_deg, closing.velocity),
    }
}
