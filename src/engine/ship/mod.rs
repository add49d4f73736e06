//! The watch on ships.
//!
//! A report updates one track, which is screened by dead reckoning. Only a ship that could reach the
//! zone gets a forecast, and only one with a real chance of doing so gets advice and is published.

mod assess;
mod clearing;
mod detail;
mod fleet;
mod model;
mod own;
mod twins;

use serde::{Deserialize, Serialize};

pub use detail::{DecisionWindow, ShipDetail};
pub use fleet::MOST_TARGETS;
pub use model::ShipModel;

use self::assess::{Assessment, Forecast};
use self::fleet::{Fleet, Key, Ship};
use self::model::Footing;
use self::own::{Own, OwnMotion};

use super::watch::{ActionRefusal, Context, Findings, Target, Watch};
use crate::base::{Id, Time, WorkingMemory};
use crate::decide::ship::{Deliberation, Level};
use crate::feed::{ActionReport, RadarReport, RadarStatus, ShipDetails, ShipReport};
use crate::forecast::ship::{Approach, Closing, Outlook};
use crate::track::ship::{Plot, Routes, Track, Wake, radar_plot};

/// A ship without an alert is published from this chance of reaching the zone.
const PUBLISHED_FROM: f64 = 0.01;
/// Between reports a threat is published this often, and more so while it calls for action.
const THREAT_EVERY_S: f64 = 10.0;
const ALERT_EVERY_S: f64 = 5.0;
/// Between reports, other ships are looked at this often: those in reach, and the rest.
const IN_REACH_EVERY_S: f64 = 15.0;
const OUT_OF_REACH_EVERY_S: f64 = 60.0;
/// A lost ship that has no alert is reckoned on for this long, and forgotten after the second time.
const RECKONED_FOR_S: f64 = 600.0;
const REMEMBERED_FOR_S: f64 = 1800.0;
/// Routes are kept from ships within this range.
const ROUTES_WITHIN_M: f64 = 60_000.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ShipWatch {
    fleet: Fleet,
    routes: Routes,
    own: OwnMotion,
    #[serde(skip)]
    deliberation: WorkingMemory<Deliberation>,
}

impl ShipWatch {
    pub fn handle_report(
        &mut self,
        model: &ShipModel,
        time: Time,
        report: &ShipReport,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        if context.settings.site.mmsi.is_some_and(|own| own.0 == report.mmsi) {
            return;
        }
        let Some(plot) = Plot::from_ais(time, report) else { return };
        let Some(place) = self.fleet.admit(Key::Mmsi(report.mmsi), time) else { return };
        if self.plot(place, &plot, context) {
            self.look_at(place, true, model, context, findings);
        }
    }

    pub fn handle_details(&mut self, time: Time, details: &ShipDetails) {
        if let Some(place) = self.fleet.admit(Key::Mmsi(details.mmsi), time) {
            self.fleet.ships[place].particulars.learn(details);
        }
    }

    pub fn handle_radar(
        &mut self,
        model: &ShipModel,
        time: Time,
        report: &RadarReport,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        let key = Key::Radar(report.number);
        if report.status == RadarStatus::Lost {
            if let Some(track) =
                self.fleet.find(key).and_then(|place| self.fleet.ships[place].track.as_mut())
            {
                track.given_up = true;
            }
            return;
        }
        let Some(plot) = radar_plot(report, context.own, time) else { return };
        let Some(place) = self.fleet.admit(key, time) else { return };
        let ship = &mut self.fleet.ships[place];
        ship.particulars.name = report.name.or(ship.particulars.name);
        // A radar gives the number of a target that it has lost to the next one that it finds.
        if ship.track.take_if(|track| track.given_up).is_some() {
            self.fleet.part(place);
        }
        if !self.plot(place, &plot, context) {
            return;
        }
        self.fleet.match_twin(place, context.now, findings);
        let Some(twin) = self.fleet.twin_of(place) else {
            return self.look_at(place, true, model, context, findings);
        };
        let ais = &mut self.fleet.ships[twin];
        ais.heard = ais.heard.max(time);
        let stands_in = ais.track.is_none_or(|track| track.is_lost(context.now));
        if stands_in || ais.due <= context.now {
            self.look_at(twin, stands_in, model, context, findings);
        }
    }

    /// The echo was declared an iceberg.
    pub fn forget_radar(&mut self, number: u32, findings: &mut dyn Findings) {
        if let Some(place) = self.fleet.find(Key::Radar(number)) {
            end(&mut self.fleet.remove(place), findings);
        }
    }

    pub fn targets(&self, now: Time) -> impl Iterator<Item = Target> {
        self.fleet.ships.iter().filter_map(move |ship| {
            let track =
                self.fleet.best_track(ship, now).filter(|track| is_followed(ship, track, now))?;
            let (speed_mps, course_deg) = detail::speed_and_course(track);
            Some(Target {
                id: ship.key.id(),
                name: ship.particulars.name,
                lat: track.frame.origin().lat,
                lon: track.frame.origin().lon,
                fix_time: track.time,
                speed_mps,
                course_deg,
                length_m: ship.particulars.length_m(),
                stale: track.is_lost(now),
            })
        })
    }

    /// Targets dropped at the limit of [`MOST_TARGETS`], least threatening first.
    pub fn dropped(&self) -> u64 {
        self.fleet.dropped
    }

    /// Whether the report was believed.
    fn plot(&mut self, place: usize, plot: &Plot, context: &Context<'_>) -> bool {
        let ship = &mut self.fleet.ships[place];
        let merged = ship.is_merged();
        let Some(track) = &mut ship.track else {
            (ship.track, ship.wake) = (Some(Track::new(plot)), Wake::default());
            return true;
        };
        let Some(run) = track.update(plot) else { return false };
        let near = context
            .own
            .is_none_or(|own| own.frame.offset_of(&track.frame).length() < ROUTES_WITHIN_M);
        if near && !merged {
            self.routes.lay(ship.key.number(), &mut ship.wake, track, run);
        } else {
            ship.wake = Wake::default();
        }
        true
    }

    /// Assesses one ship, publishes her or ends her threat, and sets when to look again.
    fn look_at(
        &mut self,
        place: usize,
        reported: bool,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        let now = context.now;
        self.fleet.ships[place].due = now.plus(OUT_OF_REACH_EVERY_S);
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
            ship.due = now.plus(IN_REACH_EVERY_S);
        }

        let forecast = forecast(ship, &track, &self.routes, &own, model);
        let matters = match &forecast {
            Some(forecast) => forecast.p_limit >= PUBLISHED_FROM,
            None => closing.offset.length() <= model.zone_m(),
        };
        if matters && ship.counsel.is_none() {
            self.fleet.match_twin(place, now, findings);
        }
        let ship = &mut self.fleet.ships[place];
        if ship.is_merged() || (!matters && ship.level() < Level::Caution) {
            return end(ship, findings);
        }

        let mut counsel = ship.counsel.clone().unwrap_or_default();
        let fleet = &self.fleet.ships;
        let assessment = Assessment {
            model,
            context,
            own: &own,
            ship: &fleet[place],
            track: &track,
            fleet,
            reported,
        };
        let threat = match &forecast {
            Some(forecast) => assessment.threat(forecast, &mut counsel, self.deliberation.get()),
            None => assessment.unknown(&closing),
        };
        let ship = &mut self.fleet.ships[place];
        if matters || threat.urgency.is_some() {
            // Ticks come on whole seconds.
            ship.due = now.floor(1).plus(if counsel.level() >= Level::Act {
                ALERT_EVERY_S
            } else {
                THREAT_EVERY_S
            });
            ship.counsel = Some(counsel);
            findings.assessed(&threat);
        } else {
            end(ship, findings);
        }
    }

    fn threat_at(&mut self, id: &Id) -> Option<usize> {
        self.fleet
            .find(Key::from_id(id)?)
            .filter(|place| self.fleet.ships[*place].counsel.is_some())
    }
}

impl Watch for ShipWatch {
    type Model = ShipModel;

    fn handle_tick(
        &mut self,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) {
        // Own steadiness is learnt whether or not a ship is near.
        self.own.look(context);
        // From the back, since the last ship takes the place of one that is forgotten.
        for place in (0..self.fleet.ships.len()).rev() {
            if self.fleet.ships[place].due > context.now {
                continue;
            }
            self.look_at(place, false, model, context, findings);
            let ship = &self.fleet.ships[place];
            if ship.counsel.is_none() && context.now.since(ship.heard) > REMEMBERED_FOR_S {
                self.fleet.remove(place);
            }
        }
    }

    fn handle_acknowledged(&mut self, id: &Id, _: Time) {
        if let Some(counsel) =
            self.threat_at(id).and_then(|place| self.fleet.ships[place].counsel.as_mut())
        {
            counsel.acknowledged = true;
        }
    }

    fn handle_action(
        &mut self,
        model: &ShipModel,
        report: &ActionReport,
        context: &Context<'_>,
        findings: &mut dyn Findings,
    ) -> Result<(), ActionRefusal> {
        let place = self.threat_at(&report.threat).ok_or(ActionRefusal::UnknownThreat)?;
        let own = self.own.look(context).ok_or(ActionRefusal::UnknownThreat)?;
        model.response(own.footing).action(&report.action).ok_or(ActionRefusal::UnknownAction)?;
        if let Some(counsel) = &mut self.fleet.ships[place].counsel {
            counsel.report(report.action, report.status, context.now);
        }
        self.look_at(place, false, model, context, findings);
        Ok(())
    }
}

/// `None` while her motion is not known.
fn forecast(
    ship: &Ship,
    track: &Track,
    routes: &Routes,
    own: &Own<'_>,
    model: &ShipModel,
) -> Option<Forecast> {
    let run_s = own.way.now.since(track.time).max(0.0) + model.horizon_s();
    let outlook = Outlook::new(ship.key.number(), track, &ship.particulars, routes, run_s)?;
    let approach = Approach::new(&outlook, &own.way, model.horizon_s());
    Some(Forecast { p_limit: approach.p_within(model.zone_m()), outlook, approach })
}

fn is_followed(ship: &Ship, track: &Track, now: Time) -> bool {
    let recent = now.since(track.time) <= RECKONED_FOR_S || !track.is_lost(now);
    !ship.is_merged() && (recent || ship.level() >= Level::Caution)
}

fn end(ship: &mut Ship, findings: &mut dyn Findings) {
    if ship.counsel.take().is_some() {
        findings.ended(&ship.key.id());
    }
}
