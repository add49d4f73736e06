//! The force balance, and the weather that drives it.

use leadtime_base::Ne;
use leadtime_base::units::HOUR_S;

#[derive(Clone, Debug)]
pub struct BalanceTuning {
    /// Mass and added mass, over mass. The usual assumption, that the added mass is half the mass.
    pub inertia: f64,
    /// The coefficient of air drag, without unit. The range of published values.
    pub air_drag: SampledRange,
    /// The coefficient of water drag, without unit. The range of published values.
    pub water_drag: SampledRange,
    /// The factor on C-CORE's draft, which is shallow for its mass. Judgement.
    pub draft_factor: SampledRange,
    /// The share of the waves' energy that a large iceberg reflects. Judgement.
    pub reflection: SampledRange,
    /// A piece of this length, in metres, reflects half as much, because it rides the waves.
    /// Judgement.
    pub riding_length_m: f64,
    /// The bodies start from their steady drift this many hours before they are needed. Judgement.
    pub spin_up_hours: f64,
    /// The wind in which the bodies are compared, in m/s. Judgement.
    pub usual_wind_mps: Ne,
    /// The height of the waves in which they are compared, in metres. Judgement.
    pub usual_waves_m: f64,
    /// What the bodies leave out, such as the current that the wind raises, as a share of the
    /// leeway. Judgement.
    pub unsampled_error: f64,
    /// The share of a known wind's departure from the usual one that is left an hour away.
    /// Judgement.
    pub wind_persistence: f64,
    /// The usual wind is the logged mean, as if this many calm hours were in the log too.
    /// Judgement.
    pub calm_hours: f64,
    /// A current that is known this many seconds ahead comes from a forecast. Judgement.
    pub forecast_lead_s: f64,
    /// The error in the leeway from a forecast wind, in m/s. Judgement.
    pub forecast_error_mps: f64,
    /// The same from a wind that is only assumed to persist. Judgement.
    pub persistence_error_mps: f64,
}

pub(super) const BALANCE: BalanceTuning = BalanceTuning {
    inertia: 1.5,
    air_drag: SampledRange { least: 0.8, most: 1.5, slices: [4, 1, 7, 2, 5, 0, 6, 3] },
    water_drag: SampledRange { least: 0.25, most: 1.5, slices: [2, 7, 4, 1, 6, 3, 0, 5] },
    draft_factor: SampledRange { least: 1.0, most: 2.0, slices: [6, 3, 0, 5, 2, 1, 7, 4] },
    reflection: SampledRange { least: 0.03, most: 0.25, slices: [5, 2, 0, 3, 7, 6, 4, 1] },
    riding_length_m: 30.0,
    spin_up_hours: 6.0,
    usual_wind_mps: Ne::new(10.0, 0.0),
    usual_waves_m: 2.0,
    unsampled_error: 0.3,
    wind_persistence: 0.94,
    calm_hours: 6.0,
    forecast_lead_s: 6.0 * HOUR_S,
    forecast_error_mps: 0.04,
    persistence_error_mps: 0.12,
};

/// The range of a coefficient, and the slice of it that each body takes: a Latin hypercube.
#[derive(Clone, Copy, Debug)]
pub struct SampledRange {
    pub least: f64,
    pub most: f64,
    pub slices: [u8; 8],
}
