//! The watch on ships.
//!
//! A report updates one track, which is screened by dead reckoning. Only a ship that could reach the
//! zone gets a forecast, and only one with a real chance of doing so gets advice and is published.

mod assess;
mod clearing;
mod detail;
mod distress;
mod echoes;
mod fleet;
mod key;
mod model;
mod namesakes;
mod nature;
mod own;
mod pair;
mod screen;
mod spoofing;
mod storing;
mod twins;
mod waters;

use leadtime_base::{FileError, Files};
use leadtime_feed::Observation;
use leadtime_picture::Profile;
use leadtime_picture::own::TrafficEvidence;
use serde::{Deserialize, Serialize};

use crate::settings::ShipSettings;
use crate::stored::StoredShips;

pub use detail::{DecisionWindow, ShipDetail, ShipThreat};
pub use echoes::{Ambiguous, Echo};
pub use fleet::MOST_TARGETS;
pub use model::ShipModel;
pub use nature::Nature;

use leadtime_advice::watch::{ActionRefusal, Context, Findings, Target, Watch};
use leadtime_base::{Id, Time, WorkingMemory};
use leadtime_feed::{
    ActionReport, RadarReport, RadarStatus, ShipDetails, ShipReport, Station, StationKind,
};

use self::fleet::Fleet;
use self::key::{Claim, TargetKey};
use self::namesakes::Sighting;
use self::own::OwnMotion;
use self::screen::is_followed;

use crate::advice::{FutureSolver, RESUME};
use crate::helm::Helm;
use crate::track::{Plot, Routes, Wake, radar_plot};
use crate::tuning::TUNING;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ShipWatch {
    fleet: Fleet,
    routes: Routes,
    own: OwnMotion,
    pub helm: Helm,
    evidence: TrafficEvidence,
    /// The round of the ships that are due has still to come to this many, counted from the first.
    round_left: usize,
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
        let sighting = Sighting { claim: Claim::Mmsi(report.mmsi), radar: None, plot: &plot };
        if let Some(place) = self.plot(&sighting, context, findings) {
            self.look_at(place, true, model, context, findings);
        }
    }

    fn handle_station(
        &mut self,
        model: &ShipModel,
        time: Time,
        station: &Station,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        let Station { mmsi, kind: StationKind::Structure(hull), position: Some(position), name } =
            *station
        else {
            return;
        };
        self.handle_details(time, &ShipDetails { mmsi, name, hull, ..ShipDetails::default() });
        let plot = &Plot::of_structure(time, position);
        if let Some(place) =
            self.plot(&Sighting { claim: Claim::Mmsi(mmsi), radar: None, plot }, context, findings)
        {
            self.look_at(place, true, model, context, findings);
        }
    }

    /// Nothing tells which of several namesakes has sent them, so they hold for all.
    fn handle_details(&mut self, time: Time, details: &ShipDetails) {
        let claim = Claim::Mmsi(details.mmsi);
        let mut namesakes = self.fleet.namesakes(claim);
        if namesakes.len() <= 1 {
            let key = namesakes.pop().map_or(claim.first(), |place| self.fleet.ships[place].key);
            namesakes.extend(self.fleet.admit(key, time));
        }
        for place in namesakes {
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
        let claim = Claim::Radar(report.number);
        let radar = Some(report.source);
        if report.status == RadarStatus::Lost {
            for place in self.fleet.namesakes(claim) {
                let ship = &mut self.fleet.ships[place];
                let is_its_own = ship.is_seen_by(radar);
                ship.track.iter_mut().for_each(|track| track.given_up |= is_its_own);
            }
            return;
        }
        let Some(plot) = radar_plot(report, context.own, time) else { return };
        let Some(place) = self.plot(&Sighting { claim, radar, plot: &plot }, context, findings)
        else {
            return;
        };
        let ship = &mut self.fleet.ships[place];
        ship.particulars.name = report.name.or(ship.particulars.name);
        self.fleet.match_twin(place, context.now, findings);
        let Some(twin) = self.fleet.twin_of(place) else {
            return self.look_at(place, true, model, context, findings);
        };
        let leader = &mut self.fleet.ships[twin];
        leader.heard = leader.heard.max(time);
        let stands_in = leader.track.is_none_or(|track| track.is_lost(context.now));
        if stands_in || leader.due <= context.now {
            self.look_at(twin, stands_in, model, context, findings);
        }
    }

    /// False if there is no such ship. The mark lasts until she is forgotten.
    pub fn mark_attending(&mut self, id: &Id, attending: bool) -> bool {
        let place = TargetKey::from_id(id).and_then(|key| self.fleet.find(key));
        let Some(ship) = place.map(|place| &mut self.fleet.ships[place]) else { return false };
        ship.is_marked_attending = attending;
        ship.due = Time::default();
        true
    }

    pub fn marked_attending(&self) -> impl Iterator<Item = Id> {
        self.fleet.ships.iter().filter(|ship| ship.is_marked_attending).map(|ship| ship.key.id())
    }

    /// What the targets say of jamming and spoofing.
    pub fn evidence(&self) -> TrafficEvidence {
        self.evidence
    }

    /// Her reports before this one were wrongly dated, so it begins her track afresh.
    pub fn restart_track(&mut self, time: Time, report: &ShipReport) {
        if let Some(plot) = Plot::from_ais(time, report) {
            self.fleet.redate(Claim::Mmsi(report.mmsi), &plot);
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

    /// Returns the track that took the report, if it was believed.
    fn plot(
        &mut self,
        sighting: &Sighting<'_>,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<usize> {
        let (place, run) = self.fleet.take_report(sighting, context, findings)?;
        let ship = &mut self.fleet.ships[place];
        let is_first = ship.interval_s.is_none();
        ship.track.as_mut()?.judge_drift(&ship.particulars);
        let sails_a_route =
            ship.nature() == Nature::Ship && !ship.is_merged() && ship.jump.is_none();
        let track = ship.track.as_ref()?;
        let near = context.own.is_none_or(|own| {
            own.frame.offset_of(&track.frame).length() < TUNING.routes.kept_within_m
        });
        if near && !is_first && sails_a_route && !track.is_adrift {
            self.routes.lay(ship.key.number(), &mut ship.wake, track, run);
        } else {
            ship.wake = Wake::default();
        }
        Some(place)
    }

    /// Looks at the ships that are due, until this much work is done.
    fn go_round(
        &mut self,
        most_work: u32,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        let mut work = 0;
        self.round_left = self.round_left.min(self.fleet.ships.len());
        // From the back, since the last ship takes the place of one that is forgotten.
        while self.round_left > 0 && work < most_work {
            self.round_left -= 1;
            let place = self.round_left;
            if self.fleet.ships[place].due > context.now {
                continue;
            }
            self.look_at(place, false, model, context, findings);
            let ship = &self.fleet.ships[place];
            let in_reach =
                ship.soonest_s.is_some_and(|in_s| in_s <= model.settings.horizon.seconds());
            work +=
                if in_reach || ship.adviser.is_some() { TUNING.screen.forecast_work } else { 1 };
            if ship.adviser.is_none()
                && context.now.since(ship.heard) > TUNING.screen.remembered_for_s
            {
                self.fleet.remove(place);
            }
        }
    }

    fn threat_at(&mut self, id: &Id) -> Option<usize> {
        self.fleet
            .find(TargetKey::from_id(id)?)
            .filter(|place| self.fleet.ships[*place].adviser.is_some())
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
            Observation::Station(station) => {
                self.handle_station(model, time, station, context, findings)
            }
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
        self.own.look(model, context, false);
        self.look_around(model, context);
        if self.helm.is_review_due(context.now) && self.review_helm(model, context) {
            self.advise_again(None, model, context, findings);
        }
        if let Some(own) = context.own
            && context.now.floor(TUNING.identity.survey_every_s) == context.now
        {
            self.evidence = self.fleet.survey(own, context.now);
        }
        if self.round_left == 0 {
            self.round_left = self.fleet.ships.len();
        }
        // The tick has other work too. It stops after one forecast, and leaves a large fleet to the slices.
        if self.round_left <= TUNING.screen.work_in_a_slice as usize {
            self.go_round(TUNING.screen.forecast_work, model, context, findings);
        }
    }

    fn has_backlog(&self) -> bool {
        self.round_left > 0
    }

    fn work_slice(
        &mut self,
        model: &ShipModel,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) {
        self.go_round(TUNING.screen.work_in_a_slice, model, context, findings);
    }

    fn handle_restart(&mut self) {
        self.helm.announce_again();
    }

    fn handle_acknowledged(&mut self, id: &Id) {
        if let Some(adviser) =
            self.threat_at(id).and_then(|place| self.fleet.ships[place].adviser.as_mut())
        {
            adviser.acknowledged = true;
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
        let own = self.own.look(model, context, self.helm.passage().is_some());
        let footing = own.ok_or(ActionRefusal::UnknownThreat)?.footing;
        // These are journalled like any report, and change nothing.
        if [RESUME, distress::ANSWER].contains(&report.action.as_str()) {
            return Ok(());
        }
        if !model.has_action(footing, &report.action) {
            return Err(ActionRefusal::UnknownAction);
        }
        if let Some(adviser) = &mut self.fleet.ships[place].adviser {
            adviser.report(report.action, report.status, context.now);
        }
        self.look_at(place, false, model, context, findings);
        Ok(())
    }
}
