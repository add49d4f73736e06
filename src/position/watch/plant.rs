//! Between the plant's model and the position watch: the rate of losses one way, and the other way the weather's
//! load and the time that some thrust buys.

use leadtime_advice::forecast::Quantiles;
use leadtime_base::Frame;
use leadtime_picture::chart::Chart;
use leadtime_picture::plant::{PlantCondition, YEAR_S};
use leadtime_risk::crew::Crew;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_risk::sequence::CrewConflict;

use super::{PositionModel, PositionWatch};
use crate::forecast::{Bounds, HORIZON_S, InitialState, WeatherLoad};
use crate::tuning::TUNING;

/// The prior with which an excursion is weighed.
pub(super) fn losses_per_year(plant: &PlantCondition) -> f64 {
    let [least, most] = TUNING.excursion.losses_per_year;
    (plant.chance_of_loss(HORIZON_S) * YEAR_S / HORIZON_S).clamp(least, most)
}

impl PositionModel {
    /// The hull's mass ahead, with added mass.
    pub fn mass_kg(&self) -> f64 {
        self.hull.surge_mass_kg()
    }
}

impl PositionWatch {
    /// The chance that the disconnection's equipment works, and whether the findings can hold together.
    pub fn weigh_evidence(
        &mut self,
        model: &PositionModel,
        crew: &Crew,
        evidence: &SequenceEvidence,
    ) -> (f64, Result<(), CrewConflict>) {
        let outcome = self.odds.update_given(model.sequence(), crew, evidence);
        (self.odds.equipment_works(), outcome)
    }

    /// `None` before the first fix.
    pub fn weather_load(&self, model: &PositionModel) -> Option<WeatherLoad> {
        let track = self.track.as_ref()?;
        Some(model.ensemble.weather_load(
            &model.hull,
            &track.if_power_is_lost(),
            track.weather_is_known(),
        ))
    }

    /// The time to the red circle, or to contact with what is `around` the site, if the unit had only this thrust from now on.
    pub fn time_with_thrust(
        &self,
        model: &PositionModel,
        around: (Option<&Frame>, &Chart),
        thrust_left_n: f64,
    ) -> Option<Quantiles> {
        let situation = InitialState { thrust_left_n, ..self.track.as_ref()?.if_power_is_lost() };
        let structure = model.structure(around, situation.offset);
        let bounds = Bounds { circles: &model.limits.circles, structure: structure.as_ref() };
        Some(model.forecast(&situation, bounds).red.capped(0.0))
    }
}
