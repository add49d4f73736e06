//! Which track a report belongs to, and when ships that jump mean jamming or spoofing.

#[derive(Clone, Debug)]
pub struct IdentityTuning {
    /// A ship with an alert is not moved more than this many metres to the side of her way, plus three
    /// accuracies and what she could sail. The same bounds an echo that a radar finds again. Judgement.
    pub aside_m: f64,
    /// Seconds for which one report of a new namesake waits for a second: two intervals of a ship at
    /// anchor (ITU-R M.1371), and a margin.
    pub confirmed_within_s: f64,
    /// A track has missed a report after this many of its last intervals. Judgement.
    pub missed_intervals: f64,
    /// A report on a ship's wake is a late copy if she was there within this many seconds. Judgement.
    pub latest_copy_s: f64,
    /// Its velocity is hers within this, in m/s. Judgement.
    pub copy_velocity_mps: f64,
    /// Her wake widens by this share of its length on each side. Judgement.
    pub wake_spread: f64,
    /// Seconds between surveys of all targets for signs of spoofing. Judgement.
    pub survey_every_s: u32,
    /// Only ships that jump from within this many metres count: about the range of AIS. Judgement.
    pub witnesses_within_m: f64,
    /// This many ships that jump together are no coincidence. Judgement.
    pub least_jumpers: usize,
    /// Ships that land within this many metres of one another were sent to one place. Judgement.
    pub one_place_m: f64,
    /// Two shifts are alike within this share of their length. Judgement.
    pub alike_share: f64,
    /// Seconds for which a jump counts, unless the ships stay in one place. Judgement.
    pub jump_counts_s: f64,
    /// A ship that was heard within this many seconds counts as sound. Judgement.
    pub sound_within_s: f64,
    /// This many echoes must agree with AIS, or miss it alike, to say anything of GNSS. Judgement.
    pub least_echoes: usize,
}

pub(super) const IDENTITY: IdentityTuning = IdentityTuning {
    aside_m: 150.0,
    confirmed_within_s: 400.0,
    missed_intervals: 1.5,
    latest_copy_s: 1800.0,
    copy_velocity_mps: 1.0,
    wake_spread: 0.05,
    survey_every_s: 5,
    witnesses_within_m: 60_000.0,
    least_jumpers: 3,
    one_place_m: 2000.0,
    alike_share: 0.2,
    jump_counts_s: 900.0,
    sound_within_s: 60.0,
    least_echoes: 2,
};
