//! The position ensemble, 512 members over 600 s, with vector instructions and without.

use leadtime::base::Ne;
use leadtime::config::files::shipped;
use leadtime::forecast::position::{Circles, Ensemble, Hull, Instructions, Situation};
use leadtime::track::weather::Conditions;

pub fn measure(_: &[String]) -> anyhow::Result<serde_json::Value> {
    let hull = Hull::parse(&shipped("drillship")?)?;
    let circles = Circles { yellow_m: 25.0, red_m: 50.0, riser_limit_m: 90.0, disconnect_s: 40.0 };
    let blackout = Situation {
        heading_deg: Some(255.0),
        weather: Conditions { wind: Some(Ne::toward(90.0, 15.0)), ..Conditions::default() },
        unrest: 0.001,
        ..Situation::default()
    };
    let [vector, scalar] = [Instructions::Vector, Instructions::Scalar].map(|instructions| {
        let ensemble = Ensemble::new(instructions);
        let forecast = || ensemble.forecast(&hull, &blackout, &circles);
        (crate::median_seconds(forecast), forecast())
    });
    Ok(
        serde_json::json!({"vector_s": vector.0, "scalar_s": scalar.0, "same": vector.1 == scalar.1}),
    )
}
