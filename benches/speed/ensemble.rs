//! The position ensemble, 512 members over 600 s, with vector instructions and without.

use leadtime_base::Ne;
use leadtime_base::files::shipped;
use leadtime_picture::weather::Conditions;
use leadtime_position::forecast::{
    Circles, HullModel, InitialState, Instructions, PositionEnsemble,
};

pub fn measure(_: &[String]) -> anyhow::Result<serde_json::Value> {
    let hull = HullModel::parse(&shipped("drillship")?)?;
    let circles = Circles { yellow_m: 25.0, red_m: 50.0, riser_limit_m: 90.0, disconnect_s: 40.0 };
    let blackout = InitialState {
        heading_deg: Some(255.0),
        weather: Conditions { wind: Some(Ne::toward(90.0, 15.0)), ..Conditions::default() },
        unrest: 0.001,
        ..InitialState::default()
    };
    let [vector, scalar] = [Instructions::Vector, Instructions::Scalar].map(|instructions| {
        let ensemble = PositionEnsemble::new(instructions);
        let forecast = || ensemble.forecast(&hull, &blackout, &circles);
        (crate::median_seconds(forecast), forecast())
    });
    Ok(
        serde_json::json!({"vector_s": vector.0, "scalar_s": scalar.0, "same": vector.1 == scalar.1}),
    )
}
