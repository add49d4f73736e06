//! What the unit's track takes in besides positions, smoothed or kept for as long as it holds.

use leadtime_base::{Ne, Time};
use leadtime_feed::{DpState, Thrust};
use leadtime_picture::weather::Conditions;
use serde::{Deserialize, Serialize};

use super::blend_share;
use crate::tuning::TUNING;

/// One measured position, from the well.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct OffsetFix {
    pub time: Time,
    pub offset: Ne,
    pub heading_deg: Option<f64>,
    pub accuracy_m: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct FixBatch {
    closed: Option<Time>,
    count: f64,
    offsets: Ne,
    /// Summed seconds since `closed`.
    delays_s: f64,
}

impl FixBatch {
    /// The mean of the fixes since the last mean, once a second's worth has come.
    pub fn add(&mut self, fix: OffsetFix) -> Option<OffsetFix> {
        let closed = self
            .closed
            .filter(|closed| fix.time.since(*closed).abs() < 2.0 * TUNING.inputs.batch_s);
        let Some(closed) = closed else {
            *self = FixBatch { closed: Some(fix.time), ..FixBatch::default() };
            return Some(fix);
        };
        let delay_s = fix.time.since(closed);
        if delay_s <= 0.0 {
            return None;
        }
        self.count += 1.0;
        self.offsets += fix.offset;
        self.delays_s += delay_s;
        if delay_s < TUNING.inputs.batch_s {
            return None;
        }
        let (time, offset) = (closed.plus(self.delays_s / self.count), self.offsets / self.count);
        *self = FixBatch { closed: Some(fix.time), ..FixBatch::default() };
        Some(OffsetFix { time, offset, ..fix })
    }
}

/// The weather, without its gusts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MeanWeather {
    wind: Option<Ne>,
    current: Option<Ne>,
    wave_height_m: Option<f64>,
    wave_period_s: Option<f64>,
}

impl MeanWeather {
    pub fn follow(&mut self, now: Conditions, step_s: f64) {
        let Conditions { wind, current, wave_height_m, wave_period_s } = now;
        let wind = wind.map(|wind| match self.wind {
            Some(mean)
                if (wind - mean).length()
                    < TUNING.inputs.new_wind_share * mean.length() + TUNING.inputs.new_wind_mps =>
            {
                mean + (wind - mean) * blend_share(step_s, TUNING.inputs.wind_memory_s)
            }
            _ => wind,
        });
        *self = MeanWeather { wind, current, wave_height_m, wave_period_s };
    }

    pub fn conditions(self) -> Conditions {
        let MeanWeather { wind, current, wave_height_m, wave_period_s } = self;
        Conditions { wind, current, wave_height_m, wave_period_s }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct DpReports {
    thrust: Option<(Time, Thrust)>,
    state: Option<(Time, DpState)>,
}

impl DpReports {
    pub fn note(&mut self, time: Time, thrust: Option<Thrust>, state: Option<DpState>) {
        self.thrust = thrust.map(|thrust| (time, thrust)).or(self.thrust);
        self.state = state.map(|state| (time, state)).or(self.state);
    }

    pub fn thrust(&self, now: Time) -> Option<Thrust> {
        self.thrust
            .filter(|(time, _)| now.since(*time).abs() <= TUNING.inputs.thrust_holds_s)
            .map(|(_, it)| it)
    }

    pub fn last_state(&self) -> Option<DpState> {
        self.state.map(|(_, state)| state)
    }

    pub fn state(&self, now: Time) -> Option<DpState> {
        self.state
            .filter(|(time, _)| now.since(*time).abs() <= TUNING.inputs.state_holds_s)
            .map(|(_, it)| it)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn averaged_fixes_of_a_steady_run_lie_on_it_about_a_second_apart() {
        let mut batch = FixBatch::default();
        let fix = |fifth: i64| OffsetFix {
            time: Time::from_millis(200 * fifth),
            offset: Ne::new(0.4 * fifth as f64, 0.0),
            heading_deg: None,
            accuracy_m: 1.0,
        };
        let means: Vec<_> = (0..=50).filter_map(|fifth| batch.add(fix(fifth))).collect();
        assert_eq!(means.len(), 11);
        for mean in means {
            let run_m = 2.0 * mean.time.since(Time::from_millis(0));
            assert!((mean.offset.north - run_m).abs() < 0.005, "{mean:?}");
        }
    }

    #[test]
    fn a_gust_is_smoothed_but_a_squall_is_followed_at_once() {
        let after = |wind_mps: f64| {
            let mut weather =
                MeanWeather { wind: Some(Ne::new(10.0, 0.0)), ..MeanWeather::default() };
            weather.follow(
                Conditions { wind: Some(Ne::new(wind_mps, 0.0)), ..weather.conditions() },
                1.0,
            );
            weather.conditions().wind.unwrap().north
        };
        assert!((10.01..10.5).contains(&after(13.0)));
        assert_eq!(after(25.0), 25.0);
    }
}
