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
mod screen;
mod storing;
mod twins;

use leadtime_base::{FileError, Files};
use leadtime_feed::Observation;
use leadtime_picture::Profile;
use serde::{Deserialize, Serialize};

use crate::settings::ShipSettings;
use crate::stored::StoredShips;

pub use detail::{DecisionWindow, ShipDetail, ShipThreat};
pub use fleet::MOST_TARGETS;
pub use model::ShipModel;

use leadtime_advice::watch::{ActionRefusal, Context, Findings, Target, Watch};
use leadtime_base::{Id, Time, WorkingMemory};
use leadtime_feed::{ActionReport, RadarReport, RadarStatus, ShipDetails, ShipReport};

use self::fleet::{Fleet, TargetKey};
use self::own::OwnMotion;
use self::screen::is_followed;
use crate::advice::FutureSolver;
use crate::track::{Plot, Routes, ShipTrack, Wake, radar_plot};
use crate::tuning::TUNING;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ShipWatch {
    fleet: Fleet,
    routes: Routes,
    own: OwnMotion,
    #[serde(skip)]
    solver: WorkingMemory<FutureSolver>,
}

impl ShipWatch {
    fn handle_report(
        &mut self,
        model: &ShipModel,
        time: Time,
        report: &ShipReport,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        if context.own_mmsi == Some(report.mmsi) {
            return;
        }
        let Some(plot) = Plot::from_ais(time, report) else { return };
        let Some(place) = self.fleet.admit(TargetKey::Mmsi(report.mmsi), time) else { return };
        if self.plot(place, &plot, context) {
            self.look_at(place, true, model, context, findings);
        }
    }

    fn handle_details(&mut self, time: Time, details: &ShipDetails) {
        if let Some(place) = self.fleet.admit(TargetKey::Mmsi(details.mmsi), time) {
            self.fleet.ships[place].particulars.learn(details);
        }
    }

    fn handle_radar(
        &mut self,
        model: &ShipModel,
        time: Time,
        report: &RadarReport,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        let key = TargetKey::Radar(report.number);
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

    /// The echo was declared an iceberg. Returns the id of the threat that this ends, if it was one.
    pub fn forget_radar(&mut self, number: u32) -> Option<Id> {
        let ship = self.fleet.remove(self.fleet.find(TargetKey::Radar(number))?);
        ship.counsel.map(|_| ship.key.id())
    }

    /// Her reports so far were wrongly dated, so the one that follows begins her track afresh.
    pub fn restart_track(&mut self, mmsi: u32) {
        if let Some(place) = self.fleet.find(TargetKey::Mmsi(mmsi)) {
            self.fleet.ships[place].track = None;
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

    /// Whether the report was believed.
    fn plot(&mut self, place: usize, plot: &Plot, context: &Context<'_>) -> bool {
        let ship = &mut self.fleet.ships[place];
        let merged = ship.is_merged();
        let Some(track) = &mut ship.track else {
            (ship.track, ship.wake) = (Some(ShipTrack::new(plot)), Wake::default());
            return true;
        };
        let Some(run) = track.update(plot) else { return false };
        let near = context.own.is_none_or(|own| {
            own.frame.offset_of(&track.frame).length() < TUNING.routes.kept_within_m
        });
        if near && !merged {
            self.routes.lay(ship.key.number(), &mut ship.wake, track, run);
        } else {
            ship.wake = Wake::default();
        }
        true
    }

    fn threat_at(&mut self, id: &Id) -> Option<usize> {
        self.fleet
            .find(TargetKey::from_id(id)?)
            .filter(|place| self.fleet.ships[*place].counsel.is_some())
    }
}

impl Watch for ShipWatch {
    type Settings = ShipSettings;
    type Model = ShipModel;
    type Detail = ShipDetail;
    type Stored = StoredShips;

    fn compile(
        settings: &ShipSettings,
        profile: Profile,
        files: &mut Files,
    ) -> Result<ShipModel, FileError> {
        ShipModel::compile(settings, profile, files)
    }

    fn handle_observation(
        &mut self,
        model: &ShipModel,
        time: Time,
        observation: &Observation,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        match observation {
            Observation::Ship(report) => self.handle_report(model, time, report, context, findings),
            Observation::ShipDetails(details) => self.handle_details(time, details),
            Observation::Radar(report) => self.handle_radar(model, time, report, context, findings),
            _ => {}
        }
    }

    /// Targets dropped at the limit of [`MOST_TARGETS`], least threatening first.
    fn dropped(&self) -> u64 {
        self.fleet.dropped
    }

    fn store(&self) -> StoredShips {
        storing::store(&self.fleet)
    }

    fn restore(stored: StoredShips) -> ShipWatch {
        ShipWatch { fleet: storing::restore(stored), ..ShipWatch::default() }
    }

    fn handle_tick(
        &mut self,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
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
            if ship.counsel.is_none()
                && context.now.since(ship.heard) > TUNING.screen.remembered_for_s
            {
                self.fleet.remove(place);
            }
        }
    }

    fn handle_acknowledged(&mut self, id: &Id) {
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
        findings: &mut dyn Findings<ShipDetail>,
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
