//! The drift of an iceberg: the force balance in the weather, corrected by its own track.
//!
//! - `weather_log`, `weather`, `balance`, `drive`: what wind, waves and current do to it.
//! - `course`: that and the track together, with the uncertainty.
//! - `passage`: its course as own unit sees it.
//! - `draws`, `ensemble`, `nearness`, `ending`, `later`: the simulated futures, how they end, and what the
//!   forecast would say on the way.

mod balance;
mod bell;
mod course;
mod draws;
mod drive;
mod ending;
mod ensemble;
mod later;
mod nearness;
mod passage;
mod weather;
mod weather_log;

use serde::{Deserialize, Serialize};

pub use course::Course;
pub use draws::IcebergDraws;
use drive::{ForcedDrift, gain_variance};
pub use ensemble::{FUTURES, IcebergEnsemble};
pub use passage::{OwnCircle, RelativeCourse};
use weather::KnownWeather;
pub use weather::WeatherSeries;
pub use weather_log::WeatherLog;

use leadtime_base::Time;
use leadtime_feed::Sighting;

use crate::track::{Estimate, Fitting, IcebergTrack, Prior, Size, TrackFix, coriolis_rad_s};
use crate::tuning::TUNING;

/// One iceberg: all that is needed to forecast it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Drifter {
    track: IcebergTrack,
    size: Size,
    /// The weather and the size that the track was read against. The forecast must use the same, or
    /// it would count one drift twice.
    basis: Option<(KnownWeather, Size)>,
}

impl Drifter {
    /// The track is read against the weather when it is first needed.
    pub fn restore(fixes: impl Iterator<Item = TrackFix>, size: Size) -> Drifter {
        Drifter { track: IcebergTrack::of(fixes), size, basis: None }
    }

    pub fn size(&self) -> &Size {
        &self.size
    }

    pub fn fixes(&self) -> &[TrackFix] {
        self.track.fixes()
    }

    pub fn handle_sighting(&mut self, time: Time, sighting: &Sighting, elements: &WeatherSeries) {
        let latest = self.fixes().last().map_or(time, |fix| fix.time);
        if time >= latest || self.size.reported_m().is_none() {
            self.size.note(sighting);
        }
        self.rebase(elements, sighting.position.lat);
        let before = self.fixes().iter().rev().filter(|fix| fix.time < time).take(2).last();
        let from = before.map_or(time, |fix| fix.time);
        let drive = self.drive(elements, sighting.position.lat, (from, time.max(latest)));
        let fix = TrackFix::new(time, sighting.position, sighting.accuracy_m);
        self.track.add(fix, &|from, to| drive.between(from, to));
    }

    /// The sighting of this time was dated by its sender, and not by its arrival.
    pub fn mark_dated(&mut self, time: Time) {
        self.track.mark_dated(time);
    }

    /// It has been under tow since then, so its fixes say nothing of its drift.
    pub fn handle_tow(&mut self, since: Time) {
        self.track.mark_towed(since);
    }

    /// Does a bounded part of the fitting that [`Drifter::course`] would do all at once.
    pub fn fit_slice(&mut self, elements: &WeatherSeries) -> Fitting {
        let Some(latest) = self.fixes().last() else { return Fitting::Done };
        self.rebase(elements, latest.position.lat);
        self.track.fit_slice()
    }

    /// The fit was not saved.
    pub fn handle_restart(&mut self) {
        self.track.refit_from(0);
    }

    /// `None` before the first sighting.
    pub fn course(
        &mut self,
        now: Time,
        horizon_s: f64,
        elements: &WeatherSeries,
    ) -> Option<Course> {
        let latitude = self.fixes().last()?.position.lat;
        self.rebase(elements, latitude);
        let mut estimate = self.track.estimate()?;
        let grounding = self.track.grounding(&estimate);
        if let Some(grounding) = grounding {
            let fix = TrackFix::new(estimate.time, grounding.position, Some(estimate.fix_error_m));
            estimate = Estimate { contradicted: estimate.contradicted, ..self.track.afresh(&fix) };
        }
        let drive = self.drive(elements, latitude, (estimate.time, now.plus(horizon_s)));
        Some(Course::new(&estimate, grounding, drive, elements.leeway_error_mps, now))
    }

    /// How far a later forecast's knowledge can be expected to lag behind the iceberg: half the wait
    /// for a fix, and the time that a drift takes to show above a fix's error.
    pub fn unseen_s(&self, course: &Course) -> f64 {
        let gap_s = match self.fixes() {
            [.., before, last] => last.time.since(before.time),
            _ => 0.0,
        };
        let wait_s =
            gap_s.max(course.now.since(course.fix_time)).min(TUNING.ensemble.longest_wait_s);
        0.5 * wait_s + course.fix_error_m / TUNING.ensemble.usual_drift_mps
    }

    fn drive(
        &self,
        elements: &WeatherSeries,
        latitude_deg: f64,
        span: (Time, Time),
    ) -> ForcedDrift {
        let (known, size) = self.basis.unwrap_or_default();
        ForcedDrift::new(elements, &size, known.steady_current, coriolis_rad_s(latitude_deg), span)
    }

    fn rebase(&mut self, elements: &WeatherSeries, latitude_deg: f64) {
        let now = elements.known;
        let holds = |(was, size): (KnownWeather, Size)| {
            (was.wind, was.forecast_current) == (now.wind, now.forecast_current)
                && (was.steady_current - now.steady_current).length()
                    < TUNING.fit.current_change_mps
                && (self.size.length_m(0.0) / size.length_m(0.0) - 1.0).abs()
                    < TUNING.fit.length_change
        };
        if self.basis.is_some_and(holds) {
            return;
        }
        self.basis = Some((now, self.size));
        let time = |fix: Option<&TrackFix>| fix.map_or(Time::default(), |fix| fix.time);
        let drive = self.drive(
            elements,
            latitude_deg,
            (time(self.fixes().first()), time(self.fixes().last())),
        );
        let prior = Prior {
            gain_variance: gain_variance(&self.size, coriolis_rad_s(latitude_deg)),
            explained: if now.wind { TUNING.fit.explained_by_wind } else { 0.0 },
        };
        self.track.force(&|from, to| drive.between(from, to), prior);
    }
}
