//! How much attention a ship gets: dead reckoning, a forecast, or advice; and how soon again.

use leadtime_advice::policy::Level;
use leadtime_advice::watch::{Context, Findings};
use leadtime_base::Time;
use leadtime_picture::own::Basis;

use super::ShipWatch;
use super::assess::{ShipAssessment, ZoneForecast};
use super::detail::ShipDetail;
use super::fleet::TrackedShip;
use super::model::{Footing, ShipModel};
use super::own::OwnUnit;
use crate::forecast::{Approach, Closing, ShipForecast};
use crate::track::{Routes, Sensor, ShipTrack};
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
        let now = context.now;
        self.fleet.ships[place].due = now.plus(TUNING.screen.out_of_reach_every_s);
        let track = self.fleet.best_track(&self.fleet.ships[place], now).copied();
        let ship = &mut self.fleet.ships[place];
        let Some(track) = track.filter(|track| is_followed(ship, track, now)) else {
            ship.soonest_s = None;
            return end(ship, findings);
        };
        let Some(own) = self.own.look(context) else {
            ship.due = now;
            return;
        };
        let closing = Closing::of(&track, &own.way);
        let soonest_s = closing.soonest_s(model.zone_m());
        ship.soonest_s = Some(soonest_s);
        let in_reach = soonest_s <= model.horizon_s();
        if !in_reach && ship.level() < Level::Caution {
            return end(ship, findings);
        }
        if own.footing == Footing::MakingWay {
            ship.due = now.plus(TUNING.screen.in_reach_every_s);
        }

        let forecast = forecast(ship, &track, &self.routes, &own, model);
        let matters = match &forecast {
            Some(forecast) => forecast.p_limit >= TUNING.screen.published_from,
            None => closing.offset.length() <= model.zone_m(),
        };
        if matters && ship.adviser.is_none() {
            self.fleet.match_twin(place, now, findings);
        }
        let ship = &mut self.fleet.ships[place];
        if ship.is_merged() || (!matters && ship.level() < Level::Caution) {
            return end(ship, findings);
        }

        let mut adviser = ship.adviser.clone().unwrap_or_default();
        let fleet = &self.fleet.ships;
        let assessment = ShipAssessment {
            model,
            context,
            own: &own,
            ship: &fleet[place],
            track: &track,
            fleet,
            reported,
        };
        let threat = match &forecast {
            _ if self.is_in_doubt(&fleet[place], &track, context) => assessment.untrusted(&closing),
            Some(forecast) => assessment.threat(forecast, &mut adviser, self.solver.get()),
            None => assessment.unknown(&closing),
        };
        let ship = &mut self.fleet.ships[place];
        if matters || threat.urgency.is_some() {
            // Ticks come on whole seconds.
            ship.due = now.floor(1).plus(if adviser.level() >= Level::Act {
                TUNING.screen.alert_every_s
            } else {
                TUNING.screen.threat_every_s
            });
            ship.adviser = Some(adviser);
            findings.assessed(threat);
        } else {
            end(ship, findings);
        }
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

/// `None` while her motion is not known.
fn forecast(
    ship: &TrackedShip,
    track: &ShipTrack,
    routes: &Routes,
    own: &OwnUnit<'_>,
    model: &ShipModel,
) -> Option<ZoneForecast> {
    let run_s = own.way.now.since(track.time).max(0.0) + model.horizon_s();
    let outlook = ShipForecast::new(ship.key.number(), track, &ship.particulars, routes, run_s)?;
    let approach = Approach::new(&outlook, &own.way, model.horizon_s());
    Some(ZoneForecast { p_limit: approach.p_within(model.zone_m()), outlook, approach })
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
