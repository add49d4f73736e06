//! Scores the iceberg forecast: at each fix it forecasts from what was known by then.

mod truth;

use std::collections::BTreeMap;

use leadtime_base::limits::Limit;
use leadtime_base::units::HOUR_S;
use leadtime_base::{Frame, LatLon, Name, Ne, Rng, Time, seeded};
use leadtime_config::Settings;
use leadtime_feed::{Observation, Sighting, WeatherReport};
use leadtime_iceberg::forecast::{
    Course, Drifter, IcebergDraws, IcebergEnsemble, OwnCircle, RelativeCourse, WeatherLog,
    WeatherSeries,
};
use leadtime_iceberg::settings::IcebergSettings;
use leadtime_iceberg::track::Size;
use leadtime_iceberg::tuning::TUNING;
use leadtime_picture::weather::Weather;
use rand::RngExt;

use super::HindcastOptions;
use super::allowance::Allowance;
use super::score::{ChanceScore, DetectionScore, Scorecard, StraightPass, TrackScore};
use truth::{RULES, TrueTrack};

const TRACK_HORIZONS_H: [f64; 4] = [3.0, 6.0, 12.0, 24.0];
const DETECTION_HORIZONS_H: [f64; 8] = [1.0, 2.0, 4.0, 6.0, 9.0, 12.0, 18.0, 24.0];
/// A chance of reaching the zone that counts as a "yes": about where towing starts to pay.
const YES_FROM: f64 = 0.1;
/// The cases tried for each site asked for.
const CASES_PER_SITE: usize = 20;
const HELD_BYTES: Limit = Limit::bytes(96 << 20);
/// A sighting or a weather report, with the room to sort it.
const INPUT_BYTES: usize = 2 * size_of::<(Time, LoggedInput)>();
/// The least that a track takes.
const TRACK_BYTES: usize = 256;
/// Each iceberg that is followed has a filter of some kilobytes.
const MOST_FOLLOWED: Limit = Limit::count(5000);

enum LoggedInput {
    Sighting(Sighting),
    Weather { valid_at: Time, report: WeatherReport },
}

pub struct IcebergHindcast {
    settings: IcebergSettings,
    options: HindcastOptions,
    /// Each with the time from which it may be used.
    events: Vec<(Time, LoggedInput)>,
    truths: BTreeMap<Name, TrueTrack>,
    allowance: Allowance,
}

impl IcebergHindcast {
    pub fn new(settings: &Settings, options: &HindcastOptions) -> IcebergHindcast {
        let settings = settings.iceberg.clone();
        IcebergHindcast {
            settings,
            options: *options,
            events: Vec::new(),
            truths: BTreeMap::new(),
            allowance: Allowance::new(HELD_BYTES),
        }
    }

    /// `time` is what the observation is dated: for a weather forecast, later than its arrival.
    pub fn observe(&mut self, arrived: Time, time: Time, observation: &Observation) {
        match *observation {
            Observation::Iceberg(sighting) => {
                let last = self.truths.get(&sighting.id).and_then(|truth| truth.0.last());
                let bytes = INPUT_BYTES + if last.is_none() { TRACK_BYTES } else { 0 };
                // Fixes that come faster are left out, as the track itself leaves them out.
                if last.is_none_or(|last| time.since(last.0).abs() >= TUNING.track.least_gap_s)
                    && self.allowance.take(bytes)
                {
                    self.truths.entry(sighting.id).or_default().0.push((time, sighting.position));
                    self.events.push((time, LoggedInput::Sighting(sighting)));
                }
            }
            Observation::Weather(report) if self.allowance.take(INPUT_BYTES) => {
                self.events
                    .push((time.min(arrived), LoggedInput::Weather { valid_at: time, report }));
            }
            _ => {}
        }
    }

    /// `None` if no iceberg was sighted.
    pub fn finish(mut self) -> Option<Scorecard> {
        self.truths.first_key_value()?;
        self.events.sort_by_key(|(time, _)| *time);
        for truth in self.truths.values_mut() {
            truth.0.sort_by_key(|fix| fix.0);
            truth.drop_wild_fixes();
        }
        let fixes: usize = self.truths.values().map(|truth| truth.0.len()).sum();
        let mut scorer = Scorer::new(&self.settings, &self.options, fixes);
        let (mut weather, mut log) = (Weather::default(), WeatherLog::default());
        let mut drifters: BTreeMap<Name, Box<Drifter>> = BTreeMap::new();
        let longest_s = self.settings.horizon.seconds().max(24.0 * HOUR_S);
        let mut unfollowed = 0;
        for (now, event) in &self.events {
            if let LoggedInput::Weather { valid_at, report } = event {
                weather.handle_report(*now, *valid_at, report);
            }
            log.note(*now, weather.at(*now));
            let LoggedInput::Sighting(sighting) = event else { continue };
            let forget_s = self.settings.forget_after.seconds();
            drifters.retain(|_, drifter| {
                drifter.fixes().last().is_some_and(|fix| now.since(fix.time) <= forget_s)
            });
            if drifters.len() >= MOST_FOLLOWED.get() && !drifters.contains_key(&sighting.id) {
                unfollowed += 1;
                continue;
            }
            let elements = WeatherSeries::gather(&log, &weather, *now, longest_s);
            let drifter = drifters.entry(sighting.id).or_default();
            drifter.handle_sighting(*now, sighting, &elements);
            if let Some(course) = drifter.course(*now, longest_s, &elements) {
                scorer.score(
                    &course,
                    drifter.size(),
                    sighting.position,
                    &self.truths[&sighting.id],
                );
            }
        }
        let mut about = format!(
            "{fixes} fixes of {} icebergs; chances are of reaching {} m from sites imagined in their way",
            self.truths.len(),
            self.settings.zone_m.0
        );
        if let Some(note) = self.allowance.note(self.events.len()) {
            about += &format!("; {note}");
        }
        if unfollowed > 0 {
            about += &format!(
                "; {unfollowed} fixes are left out, since only {MOST_FOLLOWED} icebergs are followed at once"
            );
        }
        Some(Scorecard::new("iceberg", about, &scorer.tracks, &scorer.chances, &scorer.detection))
    }
}

struct Scorer<'a> {
    settings: &'a IcebergSettings,
    tracks: TrackScore,
    chances: ChanceScore,
    detection: DetectionScore,
    /// How many sites to imagine at each fix, on average.
    sites_per_fix: f64,
    rng: Rng,
    draws: IcebergDraws,
    ensemble: Box<IcebergEnsemble>,
}

impl<'a> Scorer<'a> {
    fn new(settings: &'a IcebergSettings, options: &HindcastOptions, fixes: usize) -> Scorer<'a> {
        let sites = options.sites as f64;
        Scorer {
            settings,
            tracks: TrackScore::new(&RULES),
            chances: ChanceScore::new(RULES[2]),
            detection: DetectionScore::new(
                YES_FROM,
                &DETECTION_HORIZONS_H.map(|hours| hours * HOUR_S),
            ),
            sites_per_fix: (sites * CASES_PER_SITE as f64 / fixes as f64).min(sites),
            rng: seeded(options.seed),
            draws: IcebergDraws::default(),
            ensemble: Box::default(),
        }
    }

    fn score(&mut self, course: &Course, size: &Size, fix: LatLon, truth: &TrueTrack) {
        let (now, frame) = (course.now, Frame::at(fix));
        let Some(rules) = truth.rules(now, &frame) else { return };
        for horizon_s in TRACK_HORIZONS_H.map(|hours| hours * HOUR_S) {
            let Some((time, position)) = truth.after(now, horizon_s) else { continue };
            let (point, went) = (course.point(time.since(now)), frame.offset(position));
            let error_m = (went - frame.offset(LatLon { lat: point.lat, lon: point.lon })).length();
            let baselines = rules.map(|velocity| (went - velocity * time.since(now)).length());
            self.tracks.add(horizon_s, error_m, point.radius90_m, &baselines);
        }
        let horizon_s = self.settings.horizon.seconds();
        let Some(onward) = truth.onward(now, horizon_s) else { return };
        let zone_m = self.settings.zone_m.0 + 0.5 * size.length_m(0.0);
        for _ in 0..(self.sites_per_fix + self.rng.random::<f64>()) as usize {
            let site = self.imagine_site(course, &frame, rules[2]);
            let from = site.offset(fix);
            let outcome = truth::outcome(onward, &site, zone_m, horizon_s);
            let Some(outcome) = outcome.filter(|_| from.length() > zone_m) else { continue };
            let unit = OwnCircle::at_rest(site, self.settings);
            let chance = self
                .ensemble
                .run(&self.draws, &RelativeCourse::new(course, &unit, horizon_s), size, None)
                .p_limit;
            let (miss_m, in_s) = truth::closest(from, rules[2], horizon_s);
            let straight = StraightPass { zone_m, miss_m, run_m: rules[2].length() * in_s };
            self.chances.add(chance, straight, outcome.reached);
            self.detection.add(outcome.in_s, chance, outcome.reached);
        }
    }

    /// Near our forecast or the rule's, with even odds. Placing sites by the true track would bias the chances.
    fn imagine_site(&mut self, course: &Course, frame: &Frame, rule: Ne) -> Frame {
        let point = course.point(self.settings.horizon.seconds() * self.rng.random::<f64>());
        let ours = frame.offset(LatLon { lat: point.lat, lon: point.lon });
        let centre = if self.rng.random() { ours } else { rule * point.in_s };
        let reach_m = point.radius90_m + self.settings.zone_m.0;
        let aside =
            Ne::toward(self.rng.random_range(0.0..360.0), reach_m * self.rng.random::<f64>());
        Frame::at(frame.point(centre + aside))
    }
}
