//! Scores the ship forecast on a log, at installations imagined near where ships later sailed.

mod sailed;
mod trial;

use std::collections::BTreeSet;

use leadtime_base::Time;
use leadtime_base::limits::Limit;
use leadtime_base::units::{distance, duration};
use leadtime_config::Settings;
use leadtime_feed::Observation;
use leadtime_picture::chart::Chart;
use leadtime_ship::track::Plot;

use self::trial::{ReceivedReport, ScoredCase, ShipTrial};
use super::HindcastOptions;
use super::allowance::Allowance;
use super::score::{ChanceScore, DetectionScore, Scorecard, TrackScore};

const BASELINE: &str = "straight line";
/// Looking farther ahead would leave few tracks long enough to show the outcome.
const LONGEST_HORIZON_S: f64 = 1200.0;
const DETECTION_HORIZONS_S: [f64; 6] = [120.0, 300.0, 480.0, 720.0, 960.0, 1200.0];
const YES_FROM: f64 = 0.5;
const HELD_BYTES: Limit = Limit::bytes(256 << 20);
/// A report, and its place in her track as she sailed it.
const REPORT_BYTES: usize = 300;
/// Her filter, and the least that her track takes.
const SHIP_BYTES: usize = 2048;

pub struct ShipHindcast {
    trial: ShipTrial,
    own_mmsi: Option<u32>,
    log: Vec<(Time, ReceivedReport)>,
    ships: BTreeSet<u32>,
    allowance: Allowance,
}

impl ShipHindcast {
    pub fn new(settings: &Settings, chart: Chart, options: &HindcastOptions) -> ShipHindcast {
        let trial = ShipTrial {
            chart,
            confined_within_m: settings.ship.confined_within_m.0,
            zone_m: settings.ship.zone_m.0,
            horizon_s: settings.ship.horizon.seconds().min(LONGEST_HORIZON_S),
            sites: options.sites,
            seed: options.seed,
        };
        ShipHindcast {
            trial,
            own_mmsi: settings.site.mmsi.map(|mmsi| mmsi.0),
            log: Vec::new(),
            ships: BTreeSet::new(),
            allowance: Allowance::new(HELD_BYTES),
        }
    }

    pub fn observe(&mut self, time: Time, observation: &Observation) {
        let heard = match observation {
            Observation::Ship(report) if Some(report.mmsi) != self.own_mmsi => {
                Plot::from_ais(time, report).map(|plot| ReceivedReport::Position(report.mmsi, plot))
            }
            Observation::ShipDetails(details) => Some(ReceivedReport::Details(Box::new(*details))),
            _ => None,
        };
        let Some(heard) = heard else { return };
        let (mmsi, boxed_bytes) = match &heard {
            ReceivedReport::Position(mmsi, _) => (*mmsi, 0),
            ReceivedReport::Details(details) => (details.mmsi, size_of_val(&**details)),
        };
        let new_bytes = if self.ships.contains(&mmsi) { 0 } else { SHIP_BYTES };
        if self.allowance.take(REPORT_BYTES + boxed_bytes + new_bytes) {
            self.ships.insert(mmsi);
            self.log.push((time, heard));
        }
    }

    /// `None` if no ship was under way for long enough to score.
    pub fn finish(mut self) -> Option<Scorecard> {
        self.log.sort_by_key(|(time, _)| *time);
        let (mut tracks, mut chances) = (TrackScore::new(&[BASELINE]), ChanceScore::new(BASELINE));
        let mut detection = DetectionScore::new(YES_FROM, &DETECTION_HORIZONS_S);
        self.trial.run(&self.log, &mut |case| match case {
            ScoredCase::Place { ahead_s, error_m, radius90_m, straight_error_m } => {
                tracks.add(ahead_s, error_m, radius90_m, &[straight_error_m]);
            }
            ScoredCase::Zone { ahead_s, chance, straight, happened } => {
                chances.add(chance, straight, happened);
                detection.add(ahead_s, chance, happened);
            }
        });
        let ShipTrial { zone_m, horizon_s, sites, .. } = self.trial;
        let (zone, horizon) = (distance(zone_m), duration(horizon_s));
        let mut about = format!(
            "Whether each ship under way comes within {zone} of {sites} imagined sites in the next {horizon}, once a minute"
        );
        if let Some(note) = self.allowance.note(self.log.len()) {
            about += &format!("; {note}");
        }
        Some(Scorecard::new("ship", about, &tracks, &chances, &detection))
            .filter(|card| !card.is_empty())
    }
}
