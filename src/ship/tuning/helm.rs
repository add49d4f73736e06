//! The one manoeuvre: which are tried, and when one gives way to another.

#[derive(Clone, Debug)]
pub struct HelmTuning {
    /// Seconds from an order until the ship begins to answer it. Judgement.
    pub reaction_s: f64,
    /// Turns are tried in steps of this many degrees. Judgement.
    pub step_deg: f64,
    /// The largest turn advised, in degrees. A round turn begins with the same order. Judgement.
    pub boldest_deg: f64,
    /// The same in confined water, where the chart shows no depths. Judgement.
    pub boldest_confined_deg: f64,
    /// The shares of own speed that are tried. COLREG rule 8(e) says to slacken speed or take all
    /// way off; the half is judgement.
    pub slackened: [f64; 2],
    /// A manoeuvre aims for this many times the passing distance, and half her length more.
    /// Judgement.
    pub spare: f64,
    /// It need not clear what is more than this many seconds ahead. Judgement.
    pub clears_for_s: f64,
    /// The old course must stay clear of the ships that it was left for, for this many seconds.
    /// Judgement.
    pub stays_clear_for_s: f64,
    /// A manoeuvre that can be ended within this many seconds comes before one that cannot.
    /// Judgement.
    pub resumes_within_s: f64,
    /// A target is brought nearer if she keeps less than this share of her distance. It allows for
    /// the noise of a track.
    pub harm_from: f64,
    /// One that does not clear is advised if it makes up this share of what is lacking. Judgement.
    pub least_gain: f64,
    /// A bolder one is not worth this share more. Judgement.
    pub needless_gain: f64,
    /// It keeps this many metres from a shore, unless own ship is nearer already. Judgement.
    pub shore_margin_m: f64,
    /// It does so for this many seconds, or until 2 min after the ships have passed. Judgement.
    pub off_shore_for_s: f64,
    /// Once no course was clear, one that opens must last this many seconds to be ordered. Judgement.
    pub way_out_lasts_s: f64,
    /// Seconds between reviews. Judgement.
    pub review_every_s: f64,
    /// Own ship is on a course within this many degrees. Judgement.
    pub on_course_deg: f64,
    /// It is at a speed within this share of its full speed. Judgement.
    pub on_speed: f64,
    /// It is steady while it turns more slowly than this. Judgement.
    pub steady_deg_per_s: f64,
    /// After this many seconds, a new course is taken to be the passage. Judgement.
    pub longest_hold_s: f64,
    /// The same once it has been clear to resume. Judgement.
    pub longest_resume_s: f64,
    /// A change of this many times those two is no yaw. Judgement.
    pub plain_change: f64,
    /// A ship of 100 m turns at this, in degrees a second: well short of hard over. Judgement.
    pub usual_turn_deg_per_s: f64,
    /// She slows at this, in m/s²: she stops from 12 kn in 13 lengths, where IMO resolution
    /// MSC.137(76) allows 15.
    pub usual_slowing_mps2: f64,
    /// No course is held that lacks more than this: under 30 % of the distance aimed for.
    /// Judgement.
    pub most_lacking: f64,
    /// It is steady while its recent speed is within this of its settled one, in m/s. Judgement.
    pub steady_mps: f64,
}

pub(super) const HELM: HelmTuning = HelmTuning {
    reaction_s: 30.0,
    step_deg: 5.0,
    boldest_deg: 90.0,
    boldest_confined_deg: 45.0,
    slackened: [0.5, 0.0],
    spare: 1.1,
    clears_for_s: 1200.0,
    stays_clear_for_s: 3600.0,
    resumes_within_s: 900.0,
    harm_from: 0.97,
    least_gain: 0.2,
    needless_gain: 0.1,
    shore_margin_m: 60.0,
    off_shore_for_s: 360.0,
    way_out_lasts_s: 15.0,
    review_every_s: 5.0,
    on_course_deg: 2.0,
    on_speed: 0.05,
    steady_deg_per_s: 0.15,
    longest_hold_s: 2700.0,
    longest_resume_s: 600.0,
    plain_change: 3.0,
    usual_turn_deg_per_s: 0.5,
    usual_slowing_mps2: 0.015,
    most_lacking: 0.5,
    steady_mps: 0.1,
};
