//! The numbers of the advice.

#[derive(Clone, Debug)]
pub struct AdviceTuning {
    /// The chance of reaching the zone from which waiting is a caution: more likely than not.
    pub caution_from: f64,
    /// The chance below which that caution ends. Judgement.
    pub caution_until: f64,
    /// The chance of contact that counts as a risk of collision (rule 7). Judgement.
    pub risk_of_collision: f64,
    /// The chance of contact from which a slow step is weighed as if she will not respond. Tuned on
    /// simulated encounters, with other seeds than the study's.
    pub plan_for_contact_from: f64,
    /// A step is ordered this many seconds before its deadline. Judgement.
    pub notice_s: f64,
    /// The alarm comes this many seconds before the last effective action runs out. Judgement.
    pub alarm_margin_s: f64,
    /// The chance of an accident from which there is an alarm, and two reports are proof. Judgement.
    pub grave: f64,
    /// The chance from which a collision is called imminent: more likely than not.
    pub imminent_from: f64,
    /// The chance of an accident below which she is clear. Judgement.
    pub clear_below: f64,
    /// The chance of reaching the zone below which she is clear too. Judgement.
    pub clear_of_zone_below: f64,

    /// The share of the time left that a deadline keeps in hand. Judgement.
    pub deadline_reserve: f64,
    /// Seconds that a higher level must last: more than one class A report apart (ITU-R M.1371).
    pub rise_s: f64,
    /// A closing speed, in m/s, that may be the noise of two receivers at rest. Judgement.
    pub slow_mps: f64,
    /// Seconds that a higher level must last at such a speed. Judgement.
    pub slow_rise_s: f64,
    /// Seconds that a lower level must last. Judgement.
    pub fall_s: f64,
    /// The same once she has passed. Judgement.
    pub passed_fall_s: f64,
    /// Seconds that a higher level waits for a second report to bear it out. Shore stations pass on
    /// one a minute.
    pub awaits_report_s: f64,
    /// It does so only while the closest approach is more than this many seconds off. Judgement.
    pub awaits_report_beyond_s: f64,
    /// Under way, contact at less than this, in m/s, does not call for the general alarm.
    /// Judgement.
    pub bump_mps: f64,
}

pub(super) const ADVICE: AdviceTuning = AdviceTuning {
    caution_from: 0.5,
    caution_until: 0.2,
    risk_of_collision: 0.1,
    plan_for_contact_from: 0.3,
    notice_s: 60.0,
    alarm_margin_s: 90.0,
    grave: 0.02,
    imminent_from: 0.5,
    clear_below: 1e-4,
    clear_of_zone_below: 0.05,

    deadline_reserve: 0.05,
    rise_s: 15.0,
    slow_mps: 1.0,
    slow_rise_s: 45.0,
    fall_s: 30.0,
    passed_fall_s: 10.0,
    awaits_report_s: 75.0,
    awaits_report_beyond_s: 240.0,
    bump_mps: 2.0,
};
