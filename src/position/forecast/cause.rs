//! Tells a drift-off, where the weather takes the unit, from a drive-off, where its own thrust does.

use leadtime_base::Ne;
use leadtime_feed::Thrust;
use leadtime_picture::weather::Conditions;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::futures::MemberFactory;
use super::hull::HullModel;
use super::situation::InitialState;
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Diagnosis {
    Holding,
    /// The weather is taking the unit away.
    DriftOff,
    /// Its own thrust is.
    DriveOff,
    /// It was losing position, and has stopped or is coming back.
    Recovering,
}

impl Diagnosis {
    pub fn is_loss(self) -> bool {
        matches!(self, Diagnosis::DriftOff | Diagnosis::DriveOff)
    }
}

/// The acceleration that the hull's model gives, over the ground and in yaw.
pub fn modelled(hull: &HullModel, situation: &InitialState) -> (Ne, f64) {
    let (member, state) = MemberFactory::new(hull, situation).likeliest();
    let (acceleration, yaw) = member.acceleration(&state);
    (acceleration.into(), yaw.into())
}

/// The acceleration that this thrust alone gives.
pub fn thrust_push(hull: &HullModel, thrust: Thrust, heading_deg: f64) -> Ne {
    let [surge, sway, ..] = hull.inverse_mass.map(f64::from);
    Ne::new(thrust.surge_n * surge, thrust.sway_n * sway).turned(heading_deg)
}

/// The acceleration that its moment gives at the hull's radius of gyration.
pub fn turning_push(hull: &HullModel, thrust: Thrust) -> f64 {
    let [_, sway, .., yaw] = hull.inverse_mass.map(f64::from);
    thrust.yaw_nm.abs() * (sway * yaw).sqrt()
}

/// Whether thrust of this push is what moves the unit, given the push that held it on station.
pub fn thrust_drives(push: Ne, holding_push: Ne, velocity: Ne) -> bool {
    let spent = push.length() < (0.3 * holding_push.length()).max(TUNING.cause.faint_mps2);
    let resisting = push.dot(velocity) < -0.7 * push.length() * velocity.length();
    !spent && !resisting
}

/// Whether an acceleration is more than the weather could give, or in another direction.
pub fn beyond_weather(
    hull: &HullModel,
    adrift: &InitialState,
    acceleration: Ne,
    error: f64,
) -> bool {
    let expected = modelled(hull, adrift).0;
    let lacking = acceleration - expected;
    let toward = lacking / lacking.length().max(f64::EPSILON);
    let known = adrift.weather;
    let weather = Conditions {
        wind: known.wind.or(Some(toward * TUNING.cause.worst_wind_mps)),
        current: known.current.or(Some(toward * TUNING.cause.worst_current_mps)),
        ..known
    };
    let unmeasured = modelled(hull, &InitialState { weather, ..*adrift }).0 - expected;
    let at_rest = modelled(hull, &InitialState { velocity: Ne::ZERO, ..*adrift }).0;
    let modelling = TUNING.cause.push_error * (at_rest.length() + (at_rest - expected).length());
    lacking.length() > unmeasured.length() + modelling + error + TUNING.cause.faint_mps2
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thrust_that_has_died_or_brakes_does_not_drive() {
        let holding = Ne::new(-0.02, 0.0);
        let drives = |push| thrust_drives(push, holding, Ne::new(0.5, 0.0));
        assert!(drives(Ne::new(0.03, 0.0)));
        assert!(drives(Ne::new(0.0, 0.03)));
        assert!(!drives(Ne::new(0.001, 0.0)));
        assert!(!drives(Ne::new(-0.03, 0.0)));
    }
}
