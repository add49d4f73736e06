//! The Kalman filters that estimate offset, velocity and acceleration.

#[derive(Clone, Debug)]
pub struct ObserverTuning {
    /// The chance in each second that the position reference slips. Tuned on simulated station
    /// keeping and losses.
    pub slips_per_s: f64,
    /// One standard deviation of a slip, in metres. Tuned on simulated station keeping and losses.
    pub slip_m: f64,
    /// The chance in each second that the force on the unit jumps hard. Tuned on simulated station
    /// keeping and losses.
    pub hard_jumps_per_s: f64,
    /// The change of motion in such a jump. Tuned on simulated station keeping and losses.
    pub hard_jump: MotionError,
    /// The motion when nothing is known yet. Judgement.
    pub unknown_motion: MotionError,
    /// The slowly changing forces forget their past over this many seconds. Tuned on simulated
    /// station keeping and losses.
    pub unrest_memory_s: f64,
    /// A force that is not balanced changes by this share in the first second, and then as a random
    /// walk. Tuned on simulated losses.
    pub force_wander: f64,
    /// The share of a known change of acceleration that may be wrong. Tuned on simulated losses.
    pub known_change_error: f64,
    /// The least variance that the receiver's slow error gains, in m²/s. Tuned on simulated station
    /// keeping and losses.
    pub least_receiver_wander_m2_per_s: f64,
    /// What it gains in a second besides, as a share of the quick noise's variance. Tuned on
    /// simulated station keeping and losses.
    pub receiver_wander_per_noise: f64,
    /// A wild fix is at least this many metres from where it was expected. Judgement.
    pub wild_m: f64,
    /// It is also this many standard deviations from what every filter expected. Judgement.
    pub wild_deviations: f64,
    /// This many wild fixes in a row are taken to be right. Judgement.
    pub wild_run: u8,
    /// An estimate of this speed, in m/s, restarts the filters. Judgement.
    pub impossible_mps: f64,
    /// So does one of this acceleration, in m/s². Judgement.
    pub impossible_mps2: f64,
    /// After a restart the motion is not believed for this many seconds. Judgement.
    pub settling_s: f64,
    /// A longer gap between fixes, in seconds, restarts the filters. Judgement.
    pub longest_gap_s: f64,
    /// The heading is followed as a point this many metres ahead, so that it never wraps.
    /// Judgement.
    pub bow_lever_m: f64,
    /// The hull's model predicts a change of acceleration over at most this many seconds.
    /// Judgement.
    pub longest_model_step_s: f64,
    /// The rocking decays by this share in each radian of its cycle. Tuned on simulated and real station keeping, and losses.
    pub wave_damping: f64,
    /// The damping ratio of the swing. Tuned on simulated and real station keeping, and losses.
    pub swing_damping: f64,
    /// The greatest variation of the slow forces that is not put down to the swing, in m/s². Tuned on
    /// simulated and real station keeping, and losses.
    pub most_unrest_mps2: f64,
    /// In a loss, at least this share of the departure will not come back. Tuned on simulated and
    /// real station keeping, and losses.
    pub lasting_share: f64,
    /// In a loss, that part grows at least at this speed, in m/s. Tuned on simulated and real station
    /// keeping, and losses.
    pub slowest_loss_mps: f64,
    /// The weight left to a filter that holds neither, so that a unit that is stopping is followed.
    /// Tuned on simulated and real station keeping, and losses.
    pub least_fit: f64,
    /// The chance in each second that it jumps gently. Tuned on simulated and real station keeping,
    /// and losses.
    pub gentle_jumps_per_s: f64,
    /// The change of motion in such a jump. Tuned on simulated and real station keeping, and losses.
    pub gentle_jump: MotionError,
    /// That chance grows by as much again for each so many m² of the swing's variance. Tuned on
    /// simulated and real station keeping, and losses.
    pub lively_swing_m2: f64,
}

pub(super) const OBSERVER: ObserverTuning = ObserverTuning {
    slips_per_s: 1e-4,
    slip_m: 3.0,
    hard_jumps_per_s: 1e-4,
    hard_jump: MotionError { velocity_mps: 0.03, acceleration_mps2: 0.07 },
    unknown_motion: MotionError { velocity_mps: 0.5, acceleration_mps2: 0.02 },
    unrest_memory_s: 110.0,
    force_wander: 0.028,
    known_change_error: 0.3,
    least_receiver_wander_m2_per_s: 0.001,
    receiver_wander_per_noise: 0.003,
    wild_m: 2.0,
    wild_deviations: 5.0,
    wild_run: 3,
    impossible_mps: 15.0,
    impossible_mps2: 3.0,
    settling_s: 8.0,
    longest_gap_s: 45.0,
    bow_lever_m: 40.0,
    longest_model_step_s: 10.0,
    wave_damping: 0.1,
    swing_damping: 0.6,
    most_unrest_mps2: 0.0003,
    lasting_share: 0.3,
    slowest_loss_mps: 0.05,
    least_fit: 1e-4,
    gentle_jumps_per_s: 1e-4,
    gentle_jump: MotionError { velocity_mps: 0.01, acceleration_mps2: 0.015 },
    lively_swing_m2: 0.25,
};

/// One standard deviation of a motion.
#[derive(Clone, Copy, Debug)]
pub struct MotionError {
    pub velocity_mps: f64,
    pub acceleration_mps2: f64,
}
