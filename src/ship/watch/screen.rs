//! How much attention a ship gets: dead reckoning, a forecast, or advice; and how soon again.

use crate::encounter::Order;
use leadtime_advice::policy::Level;
use leadtime_advice::watch::{Context, Findings};
use leadtime_base::Time;
use leadtime_picture::own::Basis;

use super::detail::{ShipDetail, ShipThreat};
use super::fleet::TrackedShip;
use super::model::{Footing, ShipModel};
use super::nature::Nature;
use super::own::OwnUnit;
use super::pair::Pair;
use super::{ShipWatch, distress};
use crate::advice::Conduct;
use crate::forecast::{Closing, Sea};
use crate::track::{Sensor, ShipTrack};
use crate::tuning::TUNING;

impl ShipWatch {
    /// Assesses one ship, publishes her or ends her threat, and sets when to look again.
    pub(super) fn look_at(
        &mut self,
        place: usize,
        reported: bool,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        self.look_around(model, context);
        let need = self.fleet.ships[place].helm_need();
        let Some(threat) = self.assess(place, reported, model, context, findings) else { return };
        if self.fleet.ships[place].helm_need() != need && self.review_helm(model, context) {
            self.advise_again(Some(place), model, context, findings);
        } else {
            findings.assessed(threat);
        }
    }

    /// The manoeuvre has changed, and no ship may go on telling of the old one.
    pub(super) fn advise_again(
        &mut self,
        also: Option<usize>,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        for place in 0..self.fleet.ships.len() {
            if (self.fleet.ships[place].has_alert() || also == Some(place))
                && let Some(threat) = self.assess(place, false, model, context, findings)
            {
                findings.assessed(threat);
            }
        }
    }

    /// `None` if there is nothing to publish of her.
    fn assess(
        &mut self,
        place: usize,
        reported: bool,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<ShipThreat> {
        let now = context.now;
        let track = self.fleet.best_track(&self.fleet.ships[place], now).copied();
        let own = self.own.look(model, context, self.helm.passage().is_some());
        let ship = &mut self.fleet.ships[place];
        ship.due = now.plus(TUNING.screen.out_of_reach_every_s);
        let track = track.filter(|track| is_followed(ship, track, now));
        let threat = match (ship.nature(), track, own) {
            (Nature::Beacon, ..) => distress::assess(ship, context),
            (Nature::Ship | Nature::Structure, Some(_), None) => {
                ship.due = now;
                return None;
            }
            // A unit that holds its station has chosen to lie beside it.
            (Nature::Structure, ..) if !context.under_way() => None,
            (Nature::Ship | Nature::Structure, Some(track), Some(own)) => {
                self.screen(place, &track, &own, reported, model, context, findings)
            }
            _ => {
                ship.soonest_s = None;
                None
            }
        };
        let ship = &mut self.fleet.ships[place];
        if threat.is_some() {
            // Ticks come on whole seconds.
            ship.due = now.floor(1).plus(if ship.is_warned_of() {
                TUNING.screen.alert_every_s
            } else {
                TUNING.screen.threat_every_s
            });
        } else {
            end(ship, findings);
        }
        threat
    }

    #[expect(
        clippy::too_many_arguments,
        reason = "a `Pair` would borrow the fleet, which this changes"
    )]
    fn screen(
        &mut self,
        place: usize,
        track: &ShipTrack,
        own: &OwnUnit<'_>,
        reported: bool,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<ShipThreat> {
        let (now, closing) = (context.now, Closing::of(track, &own.way));
        let pair = Pair { model, context, own, ship: &self.fleet.ships[place], track, closing };
        let (watched_m, has_alert) = (pair.watched_m(), pair.ship.has_alert());
        let soonest_s = closing.soonest_s(watched_m);
        let in_reach = soonest_s <= pair.horizon_s() || has_alert;
        let is_near = closing.offset.length() <= TUNING.encounter.overtakes_within_m;
        let (mut conduct, mut slowing) = (Conduct::default(), pair.ship.slowing);
        if let Some(motion) = own.motion().filter(|_| in_reach || is_near) {
            conduct = pair.ship.conduct;
            conduct.find_role(motion, closing.offset, pair.her_motion(), has_alert);
        }
        if is_near && (reported || track.is_at_rest()) {
            // Own manoeuvre is no sign that anybody means to come alongside.
            let ours = self.helm.passage().map_or(own.way.velocity, Order::velocity);
            let speeds_mps = closing.velocity.length() + ours.length();
            let speeds_mps = Some(speeds_mps).filter(|_| !pair.either_goes_alongside());
            slowing.follow(now, pair.gap().width_m, (closing.velocity - ours).length(), speeds_mps);
        }
        let sea = Sea {
            routes: &self.routes,
            chart: context.chart,
            weather: context.weather,
            is_confined: own.is_confined,
        };
        let forecast = in_reach.then(|| pair.forecast(sea)).flatten();
        let matters = match &forecast {
            Some(it) if watched_m > model.zone_m() => {
                it.approach.p_within(watched_m) >= TUNING.screen.published_from
            }
            Some(it) => it.p_limit >= TUNING.screen.published_from,
            None => closing.offset.length() <= watched_m,
        };

        let ship = &mut self.fleet.ships[place];
        ship.soonest_s = Some(soonest_s);
        ship.conduct = conduct;
        ship.slowing = slowing;
        if in_reach && own.footing == Footing::MakingWay {
            ship.due = now.plus(TUNING.screen.in_reach_every_s);
        }
        if matters && ship.adviser.is_none() {
            self.fleet.match_twin(place, now, findings);
        }
        let ship = &self.fleet.ships[place];
        if ship.is_merged() || (!matters && ship.level() < Level::Caution) {
            return None;
        }

        let mut adviser = ship.adviser.clone().unwrap_or_default();
        let pair = Pair { model, context, own, ship, track, closing };
        let threat = match &forecast {
            _ if self.is_in_doubt(ship, track, context) => pair.untrusted(),
            Some(forecast) => {
                pair.threat(forecast, &self.helm, reported, &mut adviser, self.solver.get())
            }
            None => pair.unknown(),
        };
        (matters || threat.urgency.is_some()).then(|| {
            self.fleet.ships[place].adviser = Some(adviser);
            threat
        })
    }

    /// Whether a new warning of her would rest on a position that may be spoofed. A radar needs no satellites.
    fn is_in_doubt(&self, ship: &TrackedShip, track: &ShipTrack, context: &Context<'_>) -> bool {
        let basis = context.own.map_or(Basis::Sound, |own| own.basis);
        let was_moved = ship.jump.is_some_and(|jump| jump.is_sign)
            && (self.evidence.jumped || basis != Basis::Sound);
        (was_moved || basis == Basis::Doubted)
            && track.sensor != Sensor::Radar
            && !ship.is_warned_of()
    }
}

pub(super) fn is_followed(ship: &TrackedShip, track: &ShipTrack, now: Time) -> bool {
    let recent = now.since(track.time) <= TUNING.screen.reckoned_for_s || !track.is_lost(now);
    ship.confirmed && !ship.is_merged() && (recent || ship.has_alert())
}

pub(super) fn end(ship: &mut TrackedShip, findings: &mut dyn Findings<ShipDetail>) {
    if ship.adviser.take().is_some() {
        findings.ended(&ship.key.id());
    }
}
