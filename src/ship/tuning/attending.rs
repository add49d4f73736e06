//! A vessel that comes close on purpose.

use leadtime_base::units::KNOT_MPS;

#[derive(Clone, Debug)]
pub struct AttendingTuning {
    /// She may close at this alongside, in m/s: half a knot, and as much again for noise.
    /// Judgement.
    pub alongside_mps: f64,
    /// The same for a pilot boat or a tug, which is fendered to push. Judgement.
    pub fendered_mps: f64,
    /// Approaching an installation she slows at this rate, in m/s²: from 12 kn to 3 kn in half a
    /// mile. Judgement.
    pub slowing_mps2: f64,
    /// One that is aimed at the installation must begin to slow this many seconds sooner. Set so
    /// that she is warned of 5 min ahead.
    pub aimed_ahead_s: f64,
    /// She is aimed at it from this chance of contact. Judgement.
    pub aimed_from: f64,
    /// A ship can slow at this, in m/s², divided by her length in metres: she stops from 12 kn in
    /// six lengths. Judgement.
    pub ship_braking_m2ps2: f64,
    /// The same for a pilot boat or a tug. Judgement.
    pub tug_braking_m2ps2: f64,
    /// None slows faster than this, in m/s². Judgement.
    pub hardest_braking_mps2: f64,
    /// Her slowing is measured against her mean speed over this many seconds. Judgement.
    pub memory_s: f64,
    /// It counts from this share of her speed of approach. Judgement.
    pub least_slowing: f64,
    /// And from this, in m/s: three steps of an AIS speed.
    pub least_slowing_mps: f64,
    /// It is remembered for this many seconds, or while she stays alongside. Judgement.
    pub slowing_counts_s: f64,
    /// She is alongside within this many metres. Judgement.
    pub alongside_m: f64,
    /// The chance that one which closes slowly enough fails to stop. Illustrative.
    pub fails_to_stop: f64,
    /// One that has not begun to slow takes this many seconds to. Judgement.
    pub reaction_s: f64,
    /// A slower vessel that closes a ship made fast may be calling on her, in m/s. Judgement.
    pub calls_below_mps: f64,
}

pub(super) const ATTENDING: AttendingTuning = AttendingTuning {
    alongside_mps: 0.5,
    fendered_mps: 1.5,
    slowing_mps2: 0.02,
    aimed_ahead_s: 150.0,
    aimed_from: 0.3,
    ship_braking_m2ps2: 3.0,
    tug_braking_m2ps2: 8.0,
    hardest_braking_mps2: 0.2,
    memory_s: 60.0,
    least_slowing: 0.1,
    least_slowing_mps: 0.15,
    slowing_counts_s: 120.0,
    alongside_m: 100.0,
    fails_to_stop: 1e-5,
    reaction_s: 10.0,
    calls_below_mps: 8.0 * KNOT_MPS,
};
