//! The numbers of the advice.

#[derive(Clone, Debug)]
pub struct AdviceTuning {
    /// The crew is allowed the time that it needs this often. Judgement.
    pub crew_confidence: f64,
    /// The greatest chance of being too late that a deadline takes, however cheap damage is. Judgement.
    pub most_lateness: f64,
    /// The alarm comes this many seconds before the deadline, and earlier if nobody has noticed. Judgement.
    pub last_call_s: f64,
    /// The least gain, in seconds, for which a deadline goes back. Judgement.
    pub put_off_s: f64,
    /// A smaller difference in the chance of damage is noise. Judgement.
    pub safer_by: f64,
    /// So is a smaller share of the cost. Judgement.
    pub cheaper_by: f64,
    /// A thin margin must grow by this factor to count as enough again. Judgement.
    pub margin_regained: f64,
    /// Once outside a circle, the unit must come back to this share of its radius. Judgement.
    pub circle_regained: f64,
    /// Seconds for which a report on an action holds while all is well. Judgement.
    pub report_holds_s: f64,
    /// Seconds that a thin margin must last before it is mentioned. Judgement.
    pub margin_rise_s: f64,
    /// Seconds that it must be gone before it is dropped. Judgement.
    pub margin_fall_s: f64,
    /// Seconds that an offset beyond a circle must last, when no loss led up to it. Judgement.
    pub offset_rise_s: f64,
    /// Seconds that things must look better before the advice eases. Judgement.
    pub fall_s: f64,
    /// A stored loss is still in progress if the next fix comes within so many seconds. Judgement.
    pub loss_goes_on_s: f64,
    /// The share of the time left that the first deadline keeps in hand, and a later one. Tuned on
    /// simulated losses.
    pub deadline_reserve: [f64; 2],
    /// A deadline goes back only while the seconds left lie between these. Tuned on simulated losses.
    pub put_off_between_s: [f64; 2],
    /// Nor does it go back after so many revisions. Judgement.
    pub most_revisions: u8,
    /// While a loss is in doubt, a countdown is withdrawn with fewer seconds left than this. Judgement.
    pub shown_in_doubt_s: f64,
    /// A loss is no longer in doubt from the second of these chances, until it is under the first. Under the first, no costs bring an order.
    /// Judgement.
    pub sure_of_loss: [f64; 2],
    /// Alongside, a loss carries her clear if its chance of contact is under the second of these, or
    /// under the first once it has been warned of. Judgement.
    pub clear_below: [f64; 2],
}

pub(super) const ADVICE: AdviceTuning = AdviceTuning {
    crew_confidence: 0.95,
    most_lateness: 0.05,
    last_call_s: 20.0,
    put_off_s: 20.0,
    safer_by: 0.005,
    cheaper_by: 0.05,
    margin_regained: 1.15,
    circle_regained: 0.95,
    report_holds_s: 600.0,
    margin_rise_s: 10.0,
    margin_fall_s: 120.0,
    offset_rise_s: 2.0,
    fall_s: 10.0,
    loss_goes_on_s: 60.0,
    deadline_reserve: [0.2, 0.15],
    put_off_between_s: [12.0, 45.0],
    most_revisions: 2,
    shown_in_doubt_s: 15.0,
    sure_of_loss: [0.25, 0.8],
    clear_below: [0.01, 0.05],
};
