//! The force balance run through the weather: how far current and leeway move one iceberg.

use arrayvec::ArrayVec;
use leadtime_base::units::HOUR_S;
use leadtime_base::{Ne, Time};

use super::balance::{BODIES, IceBody};
use super::weather::{MOST_HOURS, WeatherSeries};
use crate::track::{Forced, Size};
use crate::tuning::TUNING;

/// The variance of the factor by which the mean leeway is wrong for the true iceberg.
pub(super) fn gain_variance(size: &Size, coriolis_rad_s: f64) -> f64 {
    let slips = IceBody::sampled(size).map(|body| {
        body.step(
            Ne::ZERO,
            TUNING.balance.usual_wind_mps,
            TUNING.balance.usual_waves_m,
            coriolis_rad_s,
            f64::INFINITY,
        )
    });
    let mean = mean(&slips);
    let scatter: f64 = slips.iter().map(|slip| (*slip - mean).dot(*slip - mean)).sum();
    scatter / BODIES as f64 / mean.dot(mean)
        + TUNING.balance.unsampled_error * TUNING.balance.unsampled_error
}

fn mean(slips: &[Ne; BODIES]) -> Ne {
    slips.iter().fold(Ne::ZERO, |sum, slip| sum + *slip) / BODIES as f64
}

#[derive(Default)]
pub(super) struct ForcedDrift {
    start: Time,
    steady_current: Ne,
    /// Hour by hour from the start: the distance run so far, and the velocity.
    hours: ArrayVec<(Forced, Forced), MOST_HOURS>,
}

fn times(forced: Forced, factor: f64) -> Forced {
    Forced { current: forced.current * factor, leeway: forced.leeway * factor }
}

impl ForcedDrift {
    /// Good between the two times.
    pub fn new(
        elements: &WeatherSeries,
        size: &Size,
        steady_current: Ne,
        coriolis_rad_s: f64,
        (from, to): (Time, Time),
    ) -> ForcedDrift {
        let Some(last) = elements.hours.len().checked_sub(1) else { return ForcedDrift::default() };
        let place = |time: Time, hours: f64| {
            ((time.since(elements.start) / HOUR_S + hours) as usize).min(last)
        };
        let first = place(from, -TUNING.balance.spin_up_hours);
        let start = elements.start.plus(first as f64 * HOUR_S);
        let mut drive = ForcedDrift { start, steady_current, hours: ArrayVec::new() };
        let (bodies, mut slips) = (IceBody::sampled(size), [Ne::ZERO; BODIES]);
        for hour in &elements.hours[first..=place(to.max(from), 1.0)] {
            let step_s = if drive.hours.is_empty() { f64::INFINITY } else { HOUR_S };
            if elements.known.wind {
                for (slip, body) in slips.iter_mut().zip(&bodies) {
                    let air = hour.wind - hour.current - *slip;
                    *slip = body.step(*slip, air, hour.wave_height_m, coriolis_rad_s, step_s);
                }
            }
            let velocity = Forced { current: hour.current, leeway: mean(&slips) };
            let run = drive
                .hours
                .last()
                .map(|(run, before)| *run + times(*before + velocity, 0.5 * HOUR_S));
            drive.hours.push((run.unwrap_or_default(), velocity));
        }
        drive
    }

    pub fn between(&self, from: Time, to: Time) -> Forced {
        let steady = Forced { current: self.steady_current * to.since(from), leeway: Ne::ZERO };
        self.run_at(to) - self.run_at(from) + steady
    }

    /// The velocity changes evenly between hours, and holds beyond them.
    fn run_at(&self, time: Time) -> Forced {
        let Some(last) = self.hours.len().checked_sub(1) else { return Forced::default() };
        let index = ((time.since(self.start) / HOUR_S) as usize).min(last);
        let past_s = time.since(self.start) - index as f64 * HOUR_S;
        let (run, velocity) = self.hours[index];
        let next =
            self.hours.get(index + 1).filter(|_| past_s > 0.0).map_or(velocity, |next| next.1);
        run + times(velocity, past_s) + times(next - velocity, 0.5 * past_s * past_s / HOUR_S)
    }
}
