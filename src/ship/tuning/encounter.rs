//! Own ship under way: her role, and the alteration that clears the targets.

#[derive(Clone, Debug)]
pub struct EncounterTuning {
    /// Own unit makes way from this speed, in m/s. Judgement.
    pub own_makes_way_mps: f64,
    /// It does so until it has slowed to this, in m/s. Judgement.
    pub own_stops_mps: f64,
    /// Leeway and set seldom put a ship's course this many degrees from her heading. Judgement.
    pub widest_drift_deg: f64,
    /// Ships meet head-on when each has the other within this many degrees of the bow. A reading of
    /// "nearly reciprocal" in COLREG rule 14.
    pub ahead_within_deg: f64,
    /// A slower target is stopped, in m/s: half a knot. Judgement.
    pub target_makes_way_mps: f64,
    /// Turns are tried in steps of this many degrees. Judgement.
    pub step_deg: f64,
    /// Turns of up to this many degrees are tried before less speed. Judgement.
    pub usual_most_deg: f64,
    /// The shares of own speed that are tried. COLREG rule 8(e) says to slacken speed or take all
    /// way off; the half is judgement.
    pub slackened: [f64; 2],
    /// A target that is already too near counts as cleared if it keeps this share of its range.
    /// Judgement.
    pub kept_range: f64,
    /// An alteration need not clear what is more than this many seconds ahead. Judgement.
    pub clears_for_s: f64,
    /// Seconds between searches for an alteration. Judgement.
    pub alteration_stands_s: f64,
    /// The shares of the full clearance that are tried in turn, since close traffic may not allow
    /// it all. Judgement.
    pub clearances: [f64; 3],
    /// The largest turn advised, in degrees. A round turn begins with the same order. Judgement.
    pub boldest_deg: f64,
    /// An advised alteration gives way to one that clears with this many degrees less. Judgement.
    pub needless_deg: f64,
    /// Where none clears, it stays while it keeps this share of the new one's margin. Judgement.
    pub good_enough: f64,
}

pub(super) const ENCOUNTER: EncounterTuning = EncounterTuning {
    own_makes_way_mps: 0.4,
    own_stops_mps: 0.25,
    widest_drift_deg: 30.0,
    ahead_within_deg: 6.0,
    target_makes_way_mps: 0.25,
    step_deg: 5.0,
    usual_most_deg: 90.0,
    slackened: [0.5, 0.0],
    kept_range: 0.9,
    clears_for_s: 1200.0,
    alteration_stands_s: 30.0,
    clearances: [1.0, 0.5, 0.25],
    boldest_deg: 90.0,
    needless_deg: 25.0,
    good_enough: 0.5,
};
