//! Planned moves and turns.

#[derive(Clone, Debug)]
pub struct MovesTuning {
    /// A set point is used for this many seconds. Judgement.
    pub set_point_holds_s: f64,
    /// Its velocity is averaged over this many seconds. Judgement.
    pub memory_s: f64,
    /// It is still below this speed, in m/s. Judgement.
    pub still_mps: f64,
    /// It explains no more speed than this, in m/s: one that runs faster is following a unit adrift.
    /// Judgement.
    pub fastest_mps: f64,
    /// It has jumped if it has gone this many metres more than that speed gives. Judgement.
    pub jump_m: f64,
    /// The speed of a move for which none is given, in m/s. Judgement.
    pub usual_mps: f64,
    /// The unit may go so many times as fast as is planned. Judgement.
    pub speed_slack: f64,
    /// A move ends no sooner than this many seconds at its present speed. Judgement.
    pub stopping_s: f64,
    /// The unit settles for this many seconds after the set point has stopped. Judgement.
    pub settling_s: f64,
    /// A move is given the time that it takes at this speed, in m/s. Judgement.
    pub slowest_mps: f64,
    /// A turn is given the time that it takes at this rate. Judgement.
    pub slowest_turn_deg_per_s: f64,
    /// Either is given so many seconds more, to begin and to settle. Judgement.
    pub grace_s: f64,
    /// A move widens the footprint by this many metres. Judgement.
    pub leeway_m: f64,
    /// A turn of 90 degrees or more widens it by so many more. Judgement.
    pub turn_leeway_m: f64,
    /// The hardest that a unit brakes at the end of a move, in m/s². Judgement.
    pub braking_mps2: f64,
}

pub(super) const MOVES: MovesTuning = MovesTuning {
    set_point_holds_s: 15.0,
    memory_s: 3.0,
    still_mps: 0.01,
    fastest_mps: 0.6,
    jump_m: 1.0,
    usual_mps: 0.5,
    speed_slack: 1.3,
    stopping_s: 10.0,
    settling_s: 30.0,
    slowest_mps: 0.05,
    slowest_turn_deg_per_s: 0.1,
    grace_s: 300.0,
    leeway_m: 0.7,
    turn_leeway_m: 2.0,
    braking_mps2: 0.02,
};
