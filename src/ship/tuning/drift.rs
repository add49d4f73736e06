//! Net movement: whether a slow ship goes anywhere, and whether she is adrift.

use leadtime_base::units::KNOT_MPS;

#[derive(Clone, Debug)]
pub struct DriftTuning {
    /// Her net velocity is the mean over a run of this many metres. Judgement.
    pub averaged_over_m: f64,
    /// That mean is over at least and at most this many seconds. Judgement.
    pub memory_s: [f64; 2],
    /// A second mean is over this share of that time. Judgement.
    pub lately: f64,
    /// She has stopped or turned back when the second is under this share of the first. Judgement.
    pub stopped_below: f64,
    /// Her progress is steady from this share. Judgement.
    pub steady_from: f64,
    /// Slower progress, in m/s, is the noise of her fixes. Judgement.
    pub least_mps: f64,
    /// A ship at anchor sheers over up to this many metres. Judgement.
    pub sheers_m: f64,
    /// She lies to a cable of this many of her lengths. Judgement.
    pub cable_lengths: f64,
    /// That is at most this many metres: some seven shackles. Judgement.
    pub longest_cable_m: f64,
    /// Seconds of slow progress before she is taken to be adrift. Judgement.
    pub found_after_s: f64,
    /// No ship drifts faster, in m/s. Judgement.
    pub fastest_mps: f64,
    /// A slower ship cannot steer, in m/s. Judgement.
    pub steerage_mps: f64,
    /// A ship that is steered makes good a course within this many degrees of her heading. Tuned on
    /// the real drifting tanker.
    pub steered_within_deg: f64,
    /// She drifts downwind at this share of the wind's speed: the usual rule of thumb for a
    /// disabled ship.
    pub leeway: f64,
    /// She strays from her forecast by this share of her speed. Judgement.
    pub straying: f64,
    /// And by at least this, in m/s. Judgement.
    pub least_straying_mps: f64,
    /// Her rate of straying has doubled after this many seconds. Judgement.
    pub growth_s: f64,
    /// Wind and sea keep pressing her on, so only a slower contact than this, in m/s, is harmless.
    /// Judgement.
    pub harmless_mps: f64,
    /// Where she cannot be avoided, standing orders look this many seconds ahead, for help to reach
    /// her. Judgement.
    pub warned_within_s: f64,
    /// Her time of arrival is so uncertain that a step is ordered this share of it before its
    /// deadline. Judgement.
    pub notice: f64,
}

pub(super) const DRIFT: DriftTuning = DriftTuning {
    averaged_over_m: 300.0,
    memory_s: [120.0, 900.0],
    lately: 1.0 / 3.0,
    stopped_below: 0.25,
    steady_from: 0.7,
    least_mps: 0.04,
    sheers_m: 120.0,
    cable_lengths: 3.0,
    longest_cable_m: 200.0,
    found_after_s: 600.0,
    fastest_mps: 5.0 * KNOT_MPS,
    steerage_mps: 1.0 * KNOT_MPS,
    steered_within_deg: 14.0,
    leeway: 0.035,
    straying: 0.1,
    least_straying_mps: 0.015,
    growth_s: 4.0 * 3600.0,
    harmless_mps: 0.02,
    warned_within_s: 3600.0,
    notice: 0.15,
};
