//! From one ship's track to her threat.

use crate::tuning::TUNING;
use leadtime_advice::Reason;
use leadtime_advice::policy::Level;
use leadtime_advice::response::ActionConditions;
use leadtime_advice::threat::Threat;
use leadtime_advice::watch::Context;
use leadtime_base::{Ne, Quality, Sentence};

use super::detail::{DecisionWindow, ShipDetail};
use super::fleet::TrackedShip;
use super::key::Claim;
use super::model::{Footing, ShipModel};
use super::own::{OwnUnit, head_deg};
use crate::advice::{
    self, EncounterFacts, FutureSolver, Hazard, Meeting, ShipAdviser, ShipWording,
};
use crate::encounter::{self, Window};
use crate::forecast::{Approach, Closing, ShipForecast};
use crate::track::ShipTrack;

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
        adviser: &mut ShipAdviser,
        solver: &mut FutureSolver,
    ) -> Threat<ShipDetail> {
        let ShipAssessment { model, own, track, .. } = *self;
        let ZoneForecast { outlook, approach, p_limit } = forecast;
        let (now, closing, response) =
            (self.context.now, &approach.closing, model.response(own.footing));
        self.find_role(adviser, closing);
        let allowed_mps = self.allowed_mps(closing);
        let mut hazard = self.hazard(approach, adviser);
        let is_under_control =
            allowed_mps.is_some_and(|allowed_mps| closing.closing_mps() <= allowed_mps);
        if is_under_control {
            hazard.p_accident = TUNING.advice.fails_to_stop * hazard.p_contact;
        }
        hazard.p_accident = hazard.p_accident.min(*p_limit);

        let time_available_s = approach.time_to(model.zone_m());
        let conditions = ActionConditions {
            wave_height_m: self.context.weather.at(now).wave_height_m,
            length_m: Some(self.ship.particulars.hull(track.sensor).length_m),
        };

        let lost_since = track.is_lost(now).then_some(track.time);
        let forbidden =
            own.footing == Footing::Installation && !track.is_at_rest() && !is_under_control;
        let case = EncounterFacts {
            now,
            model: response,
            conditions,
            never_tolerated: model.settings.never_tolerated.0,
            is_under_control,
            hazard: &hazard,
            p_limit: *p_limit,
            intrudes_in_s: time_available_s.filter(|_| forbidden).map(|time| time.p50),
            tcpa_s: closing.tcpa_s(),
            closing_mps: closing.closing_mps(),
            stale: lost_since.or(own.lost_since).is_some(),
            reported: self.reported,
        };
        let circumstances = case.circumstances(&adviser.progress);
        let verdict = solver.advise(response, &model.navigator, approach, &hazard, &circumstances);
        let mut advice = adviser.advise(&case, verdict);
        self.find_alteration(adviser);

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
        advice::write(&mut advice, adviser, &wording);
        threat.quality = if case.stale { Quality::Stale } else { Quality::Good };
        (threat.cpa_m, threat.tcpa_s) = (Some(closing.cpa_m()), Some(case.tcpa_s));
        (threat.p_limit, threat.p_accident) = (Some(*p_limit), Some(hazard.p_accident));
        (threat.time_available_s, threat.forecast) =
            (time_available_s, outlook.path(now, model.horizon_s()));
        (threat.advice, threat.urgency) = (advice, adviser.level().priority());
        threat.detail = ShipDetail {
            closing_mps: Some(case.closing_mps),
            allowed_closing_mps: allowed_mps,
            p_contact: Some(hazard.p_contact),
            p_response: Some(hazard.p_response),
            role: adviser.conduct.role,
            decision_window: adviser.conduct.role.map(|role| DecisionWindow {
                opens_in_s: case.tcpa_s - role.window().opens_s,
                closes_in_s: case.tcpa_s - role.window().closes_s,
            }),
            alteration: adviser.conduct.alteration,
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
        threat.advice.reason = Reason::new("Her reports give no course or speed.");
        threat
    }

    /// A ship whose position, or ours, may be false. Whatever alert she had stands.
    pub fn untrusted(&self, closing: &Closing) -> Threat<ShipDetail> {
        let mut threat = self.sighted(closing);
        threat.urgency = self.ship.level().priority();
        threat.advice.text = Sentence::of(format_args!("Find {} by radar or by eye.", threat.name));
        threat.advice.reason.append("Positions from GNSS cannot be trusted.");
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

    fn hazard(&self, approach: &Approach, adviser: &ShipAdviser) -> Hazard {
        let ShipAssessment { model, own, track, .. } = *self;
        let now = self.context.now;
        let bow = |heading_deg: Option<f64>, velocity: Ne| {
            (heading_deg.is_some() || velocity != Ne::ZERO)
                .then(|| Ne::toward(head_deg(heading_deg, velocity), 1.0))
        };
        let she_stands_on = adviser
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
            unanswered: adviser.first_action_failed(model.response(own.footing), now),
        };
        meeting.hazard(&model.navigator)
    }

    /// `None` unless she attends the installation.
    fn allowed_mps(&self, closing: &Closing) -> Option<f64> {
        let settings = &self.model.settings;
        let listed =
            settings.attending.iter().any(|mmsi| Claim::Mmsi(mmsi.0).first() == self.ship.key);
        ((listed || self.ship.is_marked_attending) && self.own.footing != Footing::MakingWay).then(
            || {
                advice::allowed_approach_mps(
                    closing.offset.length(),
                    settings.zone_m.0,
                    settings.approach_speed_mps.0,
                )
            },
        )
    }

    fn find_role(&self, adviser: &mut ShipAdviser, closing: &Closing) {
        let settled = adviser.level() >= Level::Caution;
        match self.own.motion() {
            Some(own) => adviser.conduct.find_role(
                own,
                closing.offset,
                motion_of(self.track, closing),
                settled,
            ),
            None => adviser.conduct = advice::Conduct::default(),
        }
    }
}

pub(super) fn motion_of(track: &ShipTrack, closing: &Closing) -> encounter::Motion {
    encounter::Motion {
        velocity: closing.velocity,
        heading_deg: head_deg(track.heading_deg, closing.velocity),
    }
}
