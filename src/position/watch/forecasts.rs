//! The two forecasts that the watch keeps, each made again only when it no longer holds.

use leadtime_advice::forecast::Quantiles;
use leadtime_base::Time;

use leadtime_risk::sequence::EndStates;
use serde::{Deserialize, Serialize};

use super::PositionModel;
use crate::forecast::{Bounds, Diagnosis, ForecastBasis, PositionForecast, UnitTrack};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Forecasts {
    model: u64,
    /// Of the loss in progress, from the fix of this time.
    loss: Option<(Time, Diagnosis, PositionForecast)>,
    /// Of a loss of power now.
    margin: PositionForecast,
    basis: Option<ForecastBasis>,
    /// How that would end under the odds of this stamp.
    pub margin_outcomes: Option<(u64, EndStates)>,
}

impl Forecasts {
    pub fn refresh(&mut self, model: &PositionModel, track: &UnitTrack, bounds: Bounds<'_>) {
        if self.model != model.fingerprint {
            *self = Forecasts { model: model.fingerprint, ..Forecasts::default() };
        }
        let (time, diagnosis) = (track.time(), track.diagnosis());
        self.loss.take_if(|(from, of, _)| (*from, *of) != (time, diagnosis));
        if diagnosis.is_loss() && self.loss.is_none() {
            let situation = track.if_nothing_is_done(
                bounds.circles.red_m - bounds.range_m(track.offset(), track.heading_deg()),
            );
            self.loss = Some((time, diagnosis, model.forecast(&situation, bounds)));
        }
        let situation = track.if_power_is_lost();
        let present = ForecastBasis::of(
            time,
            &situation,
            bounds.range_m(situation.offset, situation.heading_deg),
        );
        let holds = self.basis.as_ref().is_some_and(|basis| basis.holds_for(&present));
        if diagnosis == Diagnosis::DriftOff {
            self.basis = None;
        } else if !holds {
            (self.margin, self.margin_outcomes) = (model.forecast(&situation, bounds), None);
            self.basis = Some(present);
        }
    }

    /// The forecast that advice rests on, and for how long its times have been running.
    pub fn outlook(&self, now: Time) -> (&PositionForecast, f64) {
        match &self.loss {
            Some((from, _, outlook)) => (outlook, now.since(*from).max(0.0)),
            None => (&self.margin, 0.0),
        }
    }

    /// Whether a loss of power now is more likely than not to end at the limit.
    pub fn is_blown_on(&self, now: Time) -> bool {
        let outlook = if self.basis.is_some() { &self.margin } else { self.outlook(now).0 };
        outlook.red.is_likely()
    }

    /// In a drift-off the power is as good as lost already.
    pub fn if_power_lost(&self, now: Time) -> Quantiles {
        let (outlook, age_s) =
            if self.basis.is_some() { (&self.margin, 0.0) } else { self.outlook(now) };
        outlook.red.capped(age_s)
    }
}
