//! How far a ship may stray from the way that she is expected to sail.

#[derive(Clone, Debug)]
pub struct ForecastTuning {
    /// The steadiest ship strays across her course by this share of her speed. Tuned on two real
    /// AIS logs.
    pub least_across: f64,
    /// She strays along it by this share. Tuned on two real AIS logs.
    pub least_along: f64,
    /// Added across, as a share of the wander of her course. Tuned on two real AIS logs.
    pub across_per_wander: f64,
    /// Added along, as a share of the wander of her speed. Tuned on two real AIS logs.
    pub along_per_wander: f64,
    /// Added to both, as a share of an alteration in progress. Tuned on two real AIS logs.
    pub per_alteration: f64,
    /// The usual wander of a ship on passage, as a share of her speed. Tuned on two real AIS logs.
    pub passage_wander: f64,
    /// The same for other craft. Tuned on two real AIS logs.
    pub craft_wander: f64,
    /// What is usual counts as much as watching her for this many seconds. Tuned on two real AIS
    /// logs.
    pub usual_counts_s: f64,
    /// The rate of straying has doubled after a run of this many seconds. Tuned on two real AIS
    /// logs.
    pub growth_s: f64,
    /// The shares above hold for a run of this many seconds. Tuned on two real AIS logs.
    pub shares_at_s: f64,
    /// The least straying, in m/s, since even a ship at rest may begin to move. Judgement.
    pub least_straying_mps: f64,
    /// A turn in progress is expected to go on for this many seconds. Tuned on two real AIS logs.
    pub turn_lasts_s: f64,
    /// A gap between her recent and settled velocities is half believed at this many wanders. Tuned
    /// on two real AIS logs.
    pub believed_wanders: f64,
    /// The scale of an alteration that nothing foretold, as a share of her speed. Tuned on two real
    /// AIS logs.
    pub alteration: f64,
    /// A circle holds as much of the error as a band of this share of its width. Tuned on two real
    /// AIS logs.
    pub circle_as_band: f64,
    /// A ship that enters a circle crosses at least this share of its radius on the way in.
    /// Judgement.
    pub shortest_chord: f64,
    /// A way is barred once it has run this many metres into charted land: the accuracy of the
    /// GSHHG shoreline.
    pub chart_accuracy_m: f64,
    /// The mean cosine of her turn. Tuned on half of the Norwegian scenes.
    pub detour_keeps: f64,
    /// The scale of the error of her time of arrival, as a share of it. Judgement.
    pub detour_lateness: f64,
    /// Ships are this many times as restless in confined water. Tuned on half of the fjord scenes.
    pub confined_restless: f64,
    /// A ship of usual restlessness is as likely as not to have made such an alteration after this
    /// many seconds. Tuned on half of the Norwegian scenes and two other logs.
    pub holds_for_s: f64,
    /// The same for leaving her way altogether, where no route is known. Tuned on the same.
    pub detour_every_s: f64,
    /// Both come sooner by this power of her restlessness times that of the ships around. Tuned on
    /// the same.
    pub restless_power: f64,
    /// On a detour, the scale of her error is this share of her run. Tuned on the same.
    pub detour_strays: f64,
    /// Installations and other ships are found where ships go, so a detour makes for one this many
    /// times oftener than for empty sea. Tuned on the same.
    pub detour_draws: f64,
    /// It is this many times as likely where land lies between. Judgement.
    pub detour_round_land: f64,
}

pub(super) const FORECAST: ForecastTuning = ForecastTuning {
    least_across: 0.005,
    least_along: 0.01,
    across_per_wander: 0.4,
    along_per_wander: 0.6,
    per_alteration: 0.3,
    passage_wander: 0.015,
    craft_wander: 0.06,
    usual_counts_s: 120.0,
    growth_s: 1200.0,
    shares_at_s: 600.0,
    least_straying_mps: 0.01,
    turn_lasts_s: 15.0,
    believed_wanders: 1.0,
    alteration: 0.12,
    circle_as_band: 0.69,
    shortest_chord: 0.5,
    chart_accuracy_m: 200.0,
    detour_keeps: 0.67,
    detour_lateness: 0.1,
    confined_restless: 1.5,
    holds_for_s: 10_000.0,
    detour_every_s: 2700.0,
    restless_power: 0.6,
    detour_strays: 0.25,
    detour_draws: 2.2,
    detour_round_land: 0.1,
};
