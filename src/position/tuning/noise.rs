//! How the noise of the fixes and the rocking of the waves are learnt.
//!
//! Each array has one value for each lag: the fixes' noise, the waves, and the slow forces.

#[derive(Clone, Debug)]
pub struct NoiseTuning {
    /// The lags, in seconds, at which three fixes are compared with a straight line. Tuned on
    /// simulated station keeping and losses.
    pub lags_s: [f64; 3],
    /// The level at each lag is averaged over this many seconds. Tuned on simulated station keeping
    /// and losses.
    pub memories_s: [f64; 3],
    /// The variances to start from, in m². Tuned on simulated station keeping and losses.
    pub first_guess_m2: [f64; 3],
    /// How many fixes the first guess counts for. Judgement.
    pub first_guess_fixes: f64,
    /// One sample counts as at most this many times the level, so that a jump teaches little. Tuned
    /// on simulated station keeping and losses.
    pub largest_sample: f64,
    /// The noise has worsened if recent samples show this many times the level. Tuned on simulated
    /// station keeping and losses.
    pub worsened_times: f64,
    /// How many of the recent samples must show it. Tuned on simulated station keeping and losses.
    pub worsened_samples: usize,
    /// A real acceleration can bend fixes a second apart by up to this, in m². Tuned on simulated
    /// station keeping and losses.
    pub upset_m2: f64,
    /// For how many fixes the motion is in doubt after a larger bend. Tuned on simulated station
    /// keeping and losses.
    pub upset_fixes: u8,
    /// The greatest variance that a sudden worsening sets, in m². Judgement.
    pub worst_variance_m2: f64,
    /// The least variance of a fix, in m². Judgement.
    pub least_variance_m2: f64,
    /// The least variation of the slow forces, in m/s². Tuned on simulated station keeping and
    /// losses.
    pub least_unrest_mps2: f64,
    /// The share of the rocking's variance that shows at the first lag, in waves of the first period.
    /// Tuned on simulated and real station keeping, and losses.
    pub rocking_seen: f64,
    /// The frequency of the rocking until it has been learnt: a period of 8.7 s. Judgement.
    pub first_wave_rad_per_s: f64,
    /// Its bounds: periods of 18 s and 6 s. Judgement.
    pub wave_rad_per_s: [f64; 2],
    /// It is learnt over about this many seconds. Tuned on simulated and real station keeping, and
    /// losses.
    pub period_memory_s: f64,
    /// The present group of waves is measured over this many seconds. Tuned on simulated and real
    /// station keeping, and losses.
    pub group_memory_s: f64,
    /// This share of the fixes' own variance is taken off that measure. Tuned on simulated and real
    /// station keeping, and losses.
    pub group_doubt: f64,
    /// In telling whether a fix is rougher than usual, this share of the rocking's variance counts as
    /// usual too. Tuned on simulated and real station keeping, and losses.
    pub upset_per_rocking: f64,
    /// A step after two equal fixes is taken for rounding if it lies between these, in metres.
    /// Judgement.
    pub rounding_m: [f64; 2],
    /// It is forgotten over this many seconds. Judgement.
    pub rounding_memory_s: f64,
    /// The variance of a rounded fix, as a share of the step squared: that of an even spread.
    pub rounding_share: f64,
    /// A group that seems to have more than so many times the usual variance may be noise, and counts
    /// as that. Judgement.
    pub highest_group: f64,
}

pub(super) const NOISE: NoiseTuning = NoiseTuning {
    lags_s: [1.0, 4.0, 16.0],
    memories_s: [120.0, 240.0, 600.0],
    first_guess_m2: [0.4, 0.6, 0.8],
    first_guess_fixes: 4.0,
    largest_sample: 12.0,
    worsened_times: 3.0,
    worsened_samples: 5,
    upset_m2: 0.03,
    upset_fixes: 3,
    worst_variance_m2: 400.0,
    least_variance_m2: 0.03 * 0.03,
    least_unrest_mps2: 0.0002,
    rocking_seen: 0.07,
    first_wave_rad_per_s: 0.72,
    wave_rad_per_s: [0.35, 1.05],
    period_memory_s: 60.0,
    group_memory_s: 10.0,
    group_doubt: 0.5,
    upset_per_rocking: 0.3,
    rounding_m: [0.1, 2.5],
    rounding_memory_s: 3600.0,
    rounding_share: 0.083,
    highest_group: 5.0,
};
