//! How the simulated futures differ from one another. An error is one standard deviation.

#[derive(Clone, Debug)]
pub struct EnsembleTuning {
    /// The error of the masses, as a share. Tuned on simulated losses.
    pub mass_error: f32,
    /// The error of the drag of wind and water, as a share. Tuned on simulated losses.
    pub drag_error: f32,
    /// The error of the linear damping, as a share. Tuned on simulated losses.
    pub damping_error: f32,
    /// The error of the levers that turn the hull, as a share. Tuned on simulated losses.
    pub lever_error: f32,
    /// The error in the share of the centripetal force that acts. Tuned on simulated losses.
    pub centripetal_error: f32,
    /// The error of the waves' push, as a share. Tuned on simulated losses.
    pub wave_drift_error: f32,
    /// The error of a measured wind, as a share. Judgement.
    pub wind_error: f32,
    /// Added to that, in m/s. Judgement.
    pub wind_error_mps: f32,
    /// The error of a measured current, in m/s. Judgement.
    pub current_error_mps: f32,
    /// The error of a measured heading, in radians. Judgement.
    pub heading_error_rad: f32,
    /// The angle between waves and wind, in radians. Judgement.
    pub wave_veer_rad: f32,
    /// The angle between the unit's drift and a wind that is not measured, in radians. Judgement.
    pub leeway_rad: f32,
    /// Each component of an unknown wind, in m/s. Its mean speed is then 8.8 m/s. Judgement.
    pub climate_wind_mps: f32,
    /// Each component of an unknown current, in m/s. Its mean speed is then 0.3 m/s. Judgement.
    pub climate_current_mps: f32,
    /// The period of unknown waves, in seconds. Judgement.
    pub climate_wave_period_s: f64,
    /// The rate of turn without a heading, in rad/s. Tuned on simulated losses.
    pub unknown_turn_rad_per_s: f64,
    /// The error of the weather's push as shown by the thrust that held against it, as a share.
    /// Tuned on simulated blackouts.
    pub held_push_error: f64,
    /// The weight of that thrust, from 0 to 1, where the wind is known too. Tuned on simulated
    /// blackouts.
    pub held_push_trust: f64,
    /// The change of the push after a loss of power, in m/s². Tuned on simulated blackouts.
    pub push_change_mps2: f64,
    /// In a loss, the change to come in the acceleration, as a share of the slow forces' variation.
    /// Tuned on simulated losses.
    pub change_per_unrest: f64,
    /// Added to that, as a share of the acceleration. Tuned on simulated losses.
    pub change_per_acceleration: f64,
    /// Added to that, in m/s² for each m/s of speed. Tuned on simulated losses.
    pub change_per_speed: f64,
    /// After this departure, in metres, the swing that is seen says more than the hull's model.
    /// Tuned on simulated losses.
    pub yaw_seen_after_m: f64,
    /// Half of the change to come in the forces has come about after this many seconds. Tuned on
    /// simulated losses.
    pub half_change_s: f32,
    /// The swing is averaged over the time to the limit, within these bounds in seconds. Judgement.
    pub swing_averaged_s: [f64; 2],
}

pub(super) const ENSEMBLE: EnsembleTuning = EnsembleTuning {
    mass_error: 0.12,
    drag_error: 0.25,
    damping_error: 0.8,
    lever_error: 0.35,
    centripetal_error: 0.4,
    wave_drift_error: 0.5,
    wind_error: 0.1,
    wind_error_mps: 0.5,
    current_error_mps: 0.08,
    heading_error_rad: 0.02,
    wave_veer_rad: 0.3,
    leeway_rad: 0.5,
    climate_wind_mps: 7.0,
    climate_current_mps: 0.25,
    climate_wave_period_s: 8.0,
    unknown_turn_rad_per_s: 0.003,
    held_push_error: 0.35,
    held_push_trust: 0.6,
    push_change_mps2: 0.0003,
    change_per_unrest: 0.6,
    change_per_acceleration: 0.17,
    change_per_speed: 0.0005,
    yaw_seen_after_m: 8.0,
    half_change_s: 40.0,
    swing_averaged_s: [10.0, 120.0],
};
