//! From one ship's forecast to her threat.

use crate::track::Sensor;
use leadtime_advice::Reason;
use leadtime_advice::policy::Level;
use leadtime_advice::response::{ActionConditions, ResponseModel};
use leadtime_base::{Ne, Quality, Sentence, Time};

use super::detail::{DecisionWindow, ShipDetail, ShipThreat};
use super::model::Footing;
use super::nature::Nature;
use super::own::bow;
use super::pair::{Attendance, Pair};
use crate::advice::{
    self, EncounterFacts, FutureSolver, Hazard, Intrusion, Meeting, Passing, ShipAdviser,
    ShipWording,
};
use crate::encounter::{Duty, Window};
use crate::forecast::{Approach, Sea, ShipForecast};
use crate::helm::{Helm, Phase};
use crate::tuning::TUNING;

/// Her forecast, which is all that most ships need.
pub(super) struct ZoneForecast {
    pub outlook: ShipForecast,
    pub approach: Approach,
    pub p_limit: f64,
}

impl Pair<'_> {
    /// `None` while her motion is not known.
    pub fn forecast(&self, sea: Sea<'_>) -> Option<ZoneForecast> {
        let (ship, horizon_s) = (self.ship, self.horizon_s());
        let run_s = self.context.now.since(self.track.time).max(0.0) + horizon_s;
        let outlook =
            ShipForecast::new(ship.key.number(), self.track, &ship.particulars, sea, run_s)?;
        let approach = Approach::new(&outlook, &self.own.way, horizon_s);
        Some(ZoneForecast { p_limit: approach.p_within(self.model.zone_m()), outlook, approach })
    }

    pub fn threat(
        &self,
        forecast: &ZoneForecast,
        helm: &Helm,
        reported: bool,
        adviser: &mut ShipAdviser,
        solver: &mut FutureSolver,
    ) -> ShipThreat {
        let Pair { model, own, track, .. } = *self;
        let ZoneForecast { outlook, approach, p_limit } = forecast;
        let (now, closing) = (self.context.now, &approach.closing);
        let mut threat = self.sighted();
        let manoeuvre = helm.manoeuvre_for(&threat.id);
        // An order for another ship is no cause to warn of her again.
        let phase = manoeuvre.map(|it| match it.phase {
            Phase::Act if adviser.level() < Level::Act => Phase::Hold,
            phase => phase,
        });
        let has_room = manoeuvre.is_some() || !self.is_confined() && !helm.is_hemmed_in();
        let response = model.response(own.footing, has_room, track.is_adrift);

        let mut hazard = self.hazard(approach, response, adviser);
        let attendance = self.attendance(hazard.p_contact);
        let is_under_control = attendance.is_some_and(Attendance::can_stop);
        if is_under_control {
            hazard.p_accident = TUNING.attending.fails_to_stop * hazard.p_contact;
        }
        hazard.p_accident = hazard.p_accident.min(*p_limit);
        let passing = match attendance {
            Some(it) if it.is_expected && is_under_control => Passing::Alongside,
            _ => self.passing(approach, &hazard, phase, adviser),
        };
        let lost_since = track.is_lost(now).then_some(track.time);
        let case = EncounterFacts {
            now,
            model: response,
            conditions: ActionConditions {
                wave_height_m: self.context.weather.at(now).wave_height_m,
                length_m: Some(self.hull().length_m),
            },
            never_tolerated: model.settings.never_tolerated.0,
            hazard: &hazard,
            p_limit: *p_limit,
            intrusion: self.intrusion(approach).filter(|_| passing == Passing::Close),
            passing,
            tcpa_s: self.tcpa_s(approach),
            closing_mps: closing.closing_mps(),
            duty: self.duty(),
            pace: self.pace(),
            phase,
            is_manoeuvring: helm.passage().is_some(),
            is_under_control,
            has_watch: self.has_watch(),
            stale: lost_since.or(own.lost_since).is_some(),
            reported,
        };
        let circumstances = case.circumstances(&adviser.progress);
        let verdict = solver.advise(response, &model.navigator, approach, &hazard, &circumstances);
        threat.advice = adviser.advise(&case, verdict);

        let allowed_mps = attendance.filter(|it| it.is_expected).map(|it| it.allowed_mps);
        let wording = ShipWording {
            case: &case,
            ship: &threat.name,
            closing,
            manoeuvre,
            lacks_room: own.footing == Footing::MakingWay && !has_room,
            shore: own.shore.as_deref(),
            is_adrift: track.is_adrift,
            is_structure: self.ship.nature() == Nature::Structure,
            own_heading_deg: own.motion().map(|motion| motion.heading_deg),
            allowed_mps,
            lost_since,
            own_lost_since: own.lost_since,
        };
        advice::write(&mut threat.advice, adviser, &wording);
        threat.quality = if case.stale { Quality::Stale } else { Quality::Good };
        threat.cpa_m = Some(self.cpa_m(approach));
        threat.tcpa_s = Some(case.tcpa_s);
        threat.p_limit = Some(*p_limit);
        threat.p_accident = Some(hazard.p_accident);
        threat.time_available_s = approach.time_to(model.zone_m());
        threat.forecast = outlook.path(now, self.horizon_s());
        threat.urgency = adviser.level().priority();
        threat.detail = ShipDetail {
            closing_mps: Some(case.closing_mps),
            allowed_closing_mps: allowed_mps,
            p_contact: Some(hazard.p_contact),
            p_response: Some(hazard.p_response),
            role: case.duty.map(|duty| duty.role),
            decision_window: case.window().map(|window| DecisionWindow {
                opens_in_s: case.tcpa_s - window.opens_s,
                closes_in_s: case.tcpa_s - window.closes_s,
            }),
            alteration: manoeuvre.filter(|it| it.phase != Phase::Hold).map(|it| it.alteration),
            ..threat.detail
        };
        threat
    }

    /// A ship whose motion is not known yet. Whatever alert she had stands.
    pub fn unknown(&self) -> ShipThreat {
        let mut threat = self.sighted();
        threat.advice.text =
            Sentence::of(format_args!("Watch {} until her motion is known.", threat.name));
        threat.advice.reason = Reason::new("Her reports give no course or speed.");
        threat
    }

    /// A ship whose position, or ours, may be false. Whatever alert she had stands.
    pub fn untrusted(&self) -> ShipThreat {
        let mut threat = self.sighted();
        threat.advice.text = Sentence::of(format_args!("Find {} by radar or by eye.", threat.name));
        threat.advice.reason.append("Positions from GNSS cannot be trusted.");
        threat
    }

    /// Where she is now, by dead reckoning.
    fn sighted(&self) -> ShipThreat {
        let (ship, offset) = (self.ship, self.closing.offset);
        let detail = ShipDetail::reported(ship, self.track);
        let mut threat = ShipThreat::unknown(ship.key.id(), ship.name(), self.context.now, detail);
        let place = self.own.way.frame.point(self.own.way.place + offset);
        threat.fix_time = Some(self.track.time);
        threat.lat = Some(place.lat);
        threat.lon = Some(place.lon);
        threat.range_m = Some(offset.length());
        threat.bearing_deg = Some(offset.bearing_deg());
        threat.urgency = ship.level().priority();
        threat
    }

    /// A drift may be forecast to turn towards us.
    fn tcpa_s(&self, approach: &Approach) -> f64 {
        let in_s = approach.passages[0].in_s;
        if self.track.is_adrift && in_s > 0.0 { in_s } else { approach.closing.tcpa_s() }
    }

    fn cpa_m(&self, approach: &Approach) -> f64 {
        if self.track.is_adrift { approach.passages[0].miss_m } else { approach.closing.cpa_m() }
    }

    fn hazard(
        &self,
        approach: &Approach,
        response: &ResponseModel,
        adviser: &ShipAdviser,
    ) -> Hazard {
        let Pair { model, own, track, .. } = *self;
        let now = self.context.now;
        let manoeuvred = track.motion.and_then(|motion| motion.manoeuvred);
        let since = |time: Option<Time>| time.map_or(f64::INFINITY, |time| now.since(time));
        let she_stands_on = self.duty().is_some_and(Duty::she_stands_on);
        let meeting = Meeting {
            approach,
            hull: self.hull(),
            least_hull: self.ship.particulars.hull(Sensor::ClassB),
            own_hull: model.own_hull,
            // A ship adrift lies across her way, whatever her course says.
            bow: bow(track.heading_deg, if track.is_adrift { Ne::ZERO } else { track.velocity() }),
            own_bow: bow(own.heading_deg, own.way.velocity),
            making_way: own.footing == Footing::MakingWay,
            window: if she_stands_on { Window::STANDING_ON } else { Window::GIVING_WAY },
            pace: self.pace(),
            has_watch: self.has_watch(),
            harmless_mps: if track.is_adrift {
                TUNING.drift.harmless_mps
            } else {
                TUNING.hazard.harmless_mps
            },
            steady_for_s: since(manoeuvred),
            conned_s_ago: since(if track.is_at_rest() {
                own.manoeuvred
            } else {
                manoeuvred.filter(|_| self.has_watch())
            }),
            unanswered: adviser.first_action_failed(response, now),
        };
        meeting.hazard(&model.navigator)
    }

    fn passing(
        &self,
        approach: &Approach,
        hazard: &Hazard,
        phase: Option<Phase>,
        adviser: &mut ShipAdviser,
    ) -> Passing {
        // A warning ends only with something to spare, unless own ship is holding the course that was ordered.
        let share = match phase {
            Some(Phase::Hold | Phase::Resume) => TUNING.helm.harm_from,
            _ if adviser.level() >= Level::Act => TUNING.helm.spare,
            _ => 1.0,
        };
        let holding = &approach.passages[0];
        let hulls_clear =
            hazard.miss_m.abs() >= share * (hazard.clear_m + TUNING.encounter.hull_margin_m);
        let is_opening = holding.in_s <= 0.0;
        let is_tolerable = hazard.p_accident < self.model.settings.never_tolerated.0;
        let keeps_distance =
            hulls_clear && is_tolerable && holding.miss_m >= share * self.orders().least_m;
        // In a harbour the bow sweeps across every ship at a quay. Own way is the course that is held.
        let aimed_s = adviser.aimed_for_s(self.context.now, !hulls_clear && !is_opening);
        let is_own_way = aimed_s
            .is_some_and(|aimed_s| aimed_s >= hazard.contact_in_s.min(TUNING.encounter.held_for_s));
        match self.own.footing {
            Footing::Installation => Passing::Close,
            _ if self.track.is_at_rest() && !is_own_way => Passing::Still,
            _ if keeps_distance || is_opening => Passing::Clear,
            _ => Passing::Close,
        }
    }

    fn intrusion(&self, approach: &Approach) -> Option<Intrusion> {
        let orders = self.orders();
        let holding = &approach.passages[0];
        let is_coming = holding.in_s > 0.0
            && !self.track.is_at_rest()
            && (self.track.is_adrift || holding.relative_mps >= TUNING.hazard.harmless_mps);
        if !is_coming || approach.p_passing_within(orders.least_m) <= 0.5 {
            return None;
        }
        let in_s = approach.time_to(orders.least_m)?.p50;
        Some(Intrusion { in_s, warn_in_s: in_s - orders.within_s })
    }
}
