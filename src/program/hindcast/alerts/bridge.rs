//! Plays traffic to the engine as own unit would have heard it, and notes the warnings.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::number::{Latitude, Longitude, Metres, Mmsi};
use leadtime_base::{Id, Time};
use leadtime_config::Loaded;
use leadtime_engine::{AnyThreat, Detail, Engine, Event, Output, SETUP_TOPIC, Setup};
use leadtime_logs::ais::{Sender, Transmission};
use leadtime_logs::{Record, own_ship, recording};
use leadtime_picture::Profile;
use leadtime_picture::chart::Chart;

use super::findings::Warning;
use super::scene::{Scene, Ship};
use super::vantage::{Own, OwnFix, Vantage};

const TRAFFIC_TOPIC: &str = "in/nmea/ais";

pub struct Bridge {
    loaded: Loaded,
    /// Kept from one vantage to the next, since a chart and models take time to prepare.
    setup: Option<Arc<Setup>>,
}

impl Bridge {
    pub fn new(loaded: &Loaded) -> Bridge {
        let mut loaded = loaded.clone();
        // The sources are those of the logs, and networks have no part in a ship's alert.
        loaded.settings.source.clear();
        loaded.settings.network.clear();
        Bridge { loaded, setup: None }
    }

    /// The user's settings, with the place and the hull of this vantage.
    pub fn move_to(&mut self, vantage: &Vantage<'_>) -> Result<()> {
        let mut loaded = self.loaded.clone();
        let (site, ship) = (&mut loaded.settings.site, &mut loaded.settings.ship);
        match &vantage.own {
            Own::Site(frame) => {
                site.profile = Profile::Production;
                site.mmsi = None;
                site.latitude = Some(Latitude(frame.origin().lat));
                site.longitude = Some(Longitude(frame.origin().lon));
            }
            Own::Ship(own, _) => {
                site.profile = Profile::Vessel;
                site.mmsi = Some(Mmsi(own.mmsi));
                site.latitude = None;
                site.longitude = None;
                if let (Some(length_m), beam_m) = own.size_m() {
                    ship.own_length_m = Metres(length_m);
                    ship.own_beam_m = beam_m.map(Metres);
                }
            }
        }
        let is_alike = |setup: &&mut Setup| {
            let kept = &setup.settings;
            (kept.site.profile, kept.site.position()) == (site.profile, site.position())
                && (kept.ship.own_length_m, kept.ship.own_beam_m)
                    == (ship.own_length_m, ship.own_beam_m)
        };
        match self.setup.as_mut().and_then(Arc::get_mut).filter(is_alike) {
            Some(setup) => setup.settings.site.mmsi = site.mmsi,
            None => self.setup = Some(Arc::new(Setup::load(&loaded)?)),
        }
        Ok(())
    }

    pub fn chart(&self) -> &Chart {
        &self.setup().chart
    }

    fn setup(&self) -> &Arc<Setup> {
        self.setup.as_ref().expect("a bridge is moved to a vantage before it is used")
    }

    pub fn play(&self, records: &[Record]) -> Vec<Warning> {
        let Some(first) = records.first() else { return Vec::new() };
        let mut engine = Engine::new(Arc::clone(self.setup()), first.time);
        let mut log = WarningLog::default();
        for record in records {
            engine.handle(&record.message(), &mut log);
        }
        for standing in log.standing.into_values() {
            log.warnings[standing].ended = engine.now();
        }
        log.warnings
    }

    /// Writes a recording, which replays to the same warnings.
    pub fn save(&self, records: &[Record], path: &Path) -> Result<()> {
        let setup = records.first().map(|first| Record {
            time: first.time,
            topic: SETUP_TOPIC.into(),
            payload: self.setup().to_json().into(),
            retained: false,
        });
        let write = || {
            let mut out = BufWriter::new(std::fs::File::create(path)?);
            recording::write_header(&mut out)?;
            for record in setup.iter().chain(records) {
                recording::write_line(&mut out, &record.message())?;
            }
            out.flush()
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }
}

/// All that own unit hears during `fixes`, in order of time, after the `opening` messages.
pub fn heard(
    scene: &Scene,
    vantage: &Vantage<'_>,
    fixes: &[OwnFix],
    targets: &[&Ship],
    opening: &[Record],
) -> Vec<Record> {
    let (from, to) = (fixes[0].time, fixes[fixes.len() - 1].time);
    let record =
        |time, topic: &str, payload| Record { time, topic: topic.into(), payload, retained: false };
    let sentence = |time, sender, transmission: Transmission| {
        let mut payload = Vec::new();
        transmission.write(sender, &mut payload);
        record(
            time,
            if matches!(sender, Sender::Own) { own_ship::TOPIC } else { TRAFFIC_TOPIC },
            payload,
        )
    };
    let mut records: Vec<Record> =
        opening.iter().map(|record| Record { time: from, ..record.clone() }).collect();
    for fix in fixes {
        records.extend(
            fix.report
                .map(|report| sentence(fix.time, Sender::Own, Transmission::position(&report))),
        );
    }
    let own = vantage.ship().map(|ship| (ship, Sender::Own));
    for (ship, sender) in targets.iter().map(|ship| (*ship, Sender::Other)).chain(own) {
        let points = ship
            .points
            .iter()
            .filter(|point| (from..=to).contains(&point.time) && matches!(sender, Sender::Other));
        records.extend(
            points.map(|point| sentence(point.time, sender, Transmission::position(&point.report))),
        );
        // Class B sends her details in two parts, so the last two from before the start are known.
        let known = ship.details.partition_point(|(time, _)| *time < from).saturating_sub(2);
        let details = ship.details[known..].iter().filter(|(time, _)| *time <= to);
        records.extend(details.map(|(time, details)| {
            sentence(from.max(*time), sender, Transmission::details(details))
        }));
    }
    let structures = scene.structures.iter().filter(|(time, _)| (from..=to).contains(time));
    records.extend(structures.map(|(time, payload)| record(*time, TRAFFIC_TOPIC, payload.clone())));
    records.push(record(to, leadtime_engine::TICK_TOPIC, Vec::new()));
    records.sort_by_key(|record| record.time);
    records
}

/// Nobody acknowledges here, so it goes by what each situation calls for, and not by its alert's priority.
#[derive(Default)]
struct WarningLog {
    warnings: Vec<Warning>,
    /// The index of each that stands.
    standing: BTreeMap<Id, usize>,
}

impl WarningLog {
    fn assessed(&mut self, time: Time, threat: &AnyThreat) {
        let Detail::Ship(ship) = &threat.detail else { return };
        let Some(priority) = threat.urgency.filter(|priority| *priority >= Priority::Warning)
        else {
            return self.end(time, &threat.id);
        };
        let advice = &threat.advice;
        let index = *self.standing.entry(threat.id).or_insert_with(|| {
            self.warnings.push(Warning {
                target: ship.mmsi.unwrap_or_default(),
                raised: time,
                ended: time,
                priority,
                general_alarm: None,
                range_m: threat.range_m,
                cpa_m: threat.cpa_m,
                tcpa_s: threat.tcpa_s,
                p_accident: threat.p_accident,
                own_speed_mps: 0.0,
                speed_mps: ship.speed_mps,
                action: advice.action,
                basis: advice.basis.name,
                text: advice.text.to_string(),
                passed_m: None,
            });
            self.warnings.len() - 1
        });
        let warning = &mut self.warnings[index];
        warning.priority = warning.priority.max(priority);
        if advice.stance == Stance::Act && advice.text.contains("general alarm") {
            warning.general_alarm.get_or_insert(time);
        }
    }

    fn end(&mut self, time: Time, id: &Id) {
        if let Some(index) = self.standing.remove(id) {
            self.warnings[index].ended = time;
        }
    }
}

impl Output for WarningLog {
    fn emit(&mut self, time: Time, event: Event<'_>) {
        match event {
            Event::Threat(threat) => self.assessed(time, threat),
            Event::ThreatEnded(id) => self.end(time, id),
            _ => {}
        }
    }
}
