//! How a ship's steadiness is learnt.
//!
//! Her wander is the usual gap between her recent and her settled velocity, as a share of her
//! speed.

#[derive(Clone, Debug)]
pub struct MotionTuning {
    /// Her recent velocity is the mean over this many seconds. Tuned on two real AIS logs.
    pub recent_s: f64,
    /// Her settled velocity is the mean over this many seconds. Tuned on two real AIS logs.
    pub settled_s: f64,
    /// Her wander is the mean over this many seconds. Tuned on two real AIS logs.
    pub wander_memory_s: f64,
    /// Her rate of turn is the mean over this many seconds. Tuned on two real AIS logs.
    pub turn_memory_s: f64,
    /// Shares are taken of at least this speed, in m/s, since a slow ship's course is mostly noise.
    /// Judgement.
    pub slow_mps: f64,
    /// A change of velocity is a manoeuvre from this share of her speed: a turn of 5 degrees. Tuned
    /// on two real AIS logs.
    pub manoeuvre: f64,
    /// This many wanders are added to that share. Tuned on two real AIS logs.
    pub manoeuvre_wanders: f64,
    /// No ship turns faster, in degrees a second: a greater rate comes from reports close together.
    /// Judgement.
    pub fastest_turn_deg_per_s: f64,
    /// Her restlessness is the mean over this many seconds. Judgement.
    pub restless_memory_s: f64,
    /// Its usual value, as a share of her speed. Measured on half of the Norwegian scenes.
    pub usual_restless: f64,
    /// That counts as much as watching her for this many seconds. Judgement.
    pub usual_restless_counts_s: f64,
}

pub(super) const MOTION: MotionTuning = MotionTuning {
    recent_s: 10.0,
    settled_s: 40.0,
    wander_memory_s: 600.0,
    turn_memory_s: 15.0,
    slow_mps: 1.0,
    manoeuvre: 0.087,
    manoeuvre_wanders: 4.0,
    fastest_turn_deg_per_s: 3.0,
    restless_memory_s: 900.0,
    usual_restless: 0.08,
    usual_restless_counts_s: 200.0,
};
