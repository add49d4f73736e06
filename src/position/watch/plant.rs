//! What the plant's model needs of the position watch: the weather's load, and the time that some thrust buys.

use leadtime_advice::forecast::Quantiles;
use leadtime_risk::crew::Crew;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_risk::sequence::CrewConflict;

use super::{PositionModel, PositionWatch};
use crate::forecast::{InitialState, WeatherLoad};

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

    /// The time to the red circle if the unit had only this thrust from now on.
    pub fn time_with_thrust(&self, model: &PositionModel, thrust_left_n: f64) -> Option<Quantiles> {
        let situation = InitialState { thrust_left_n, ..self.track.as_ref()?.if_power_is_lost() };
        Some(model.forecast(&situation).red.capped(0.0))
    }
}
