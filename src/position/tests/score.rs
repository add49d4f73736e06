//! Scores a watch on a loss whose course is known: how soon it warns, and how true its time available is.

use std::fmt;

use leadtime_advice::alert::Priority;
use leadtime_advice::forecast::Quantiles;
use leadtime_position::PositionThreat;
use leadtime_position::forecast::Diagnosis;

use super::cases::reaches_s;

pub const YELLOW_M: f64 = 25.0;
pub const RED_M: f64 = 50.0;

#[derive(Clone, Debug)]
pub struct Score {
    pub name: String,
    /// The share of the time to yellow that had gone at the warning.
    pub warned_at: f64,
    /// The forecast and the true time to red: at half its radius, and at half the time to it.
    pub halfway: [(Option<Quantiles>, f64); 2],
    /// At half the radius.
    pub diagnosis: Option<Diagnosis>,
}

impl Score {
    /// `ranges_m` is the truth from the failure on. `next` moves on by a second, and assesses if asked to.
    pub fn of(
        name: String,
        ranges_m: &[f64],
        mut next: impl FnMut(bool) -> Option<PositionThreat>,
    ) -> Option<Score> {
        let (yellow_s, red_s) = (reaches_s(ranges_m, YELLOW_M)?, reaches_s(ranges_m, RED_M)?);
        let halfway_s = [yellow_s, red_s / 2.0].map(f64::round);
        let mut score =
            Score { name, warned_at: f64::INFINITY, halfway: [(None, 0.0); 2], diagnosis: None };
        for second in (1..=halfway_s[0].max(halfway_s[1]) as u32).map(f64::from) {
            let Some(threat) = next(score.warned_at.is_infinite() || halfway_s.contains(&second))
            else {
                continue;
            };
            if threat.urgency >= Some(Priority::Warning) {
                score.warned_at = score.warned_at.min(second / yellow_s);
            }
            for (halfway, _) in
                score.halfway.iter_mut().zip(halfway_s).filter(|(_, at)| *at == second)
            {
                *halfway = (threat.time_available_s, red_s - second);
            }
            if second == halfway_s[0] {
                score.diagnosis = threat.detail.diagnosis;
            }
        }
        Some(score)
    }
}

/// The losses that were not warned of before 70 % of the time to yellow had gone.
pub fn late<'a>(scores: impl IntoIterator<Item = &'a Score>) -> Vec<(&'a str, f64)> {
    let late = scores.into_iter().filter(|score| score.warned_at >= 0.7);
    late.map(|score| (score.name.as_str(), score.warned_at)).collect()
}

pub struct Summary {
    pub losses: usize,
    pub median_warning: f64,
    pub latest_warning: f64,
    /// By distance and by time. A missing forecast counts as wholly wrong.
    pub median_error: [f64; 2],
    /// The shares of the truths that came before the band, and within it.
    pub early: [f64; 2],
    pub covered: [f64; 2],
}

impl Summary {
    pub fn of<'a>(scores: impl IntoIterator<Item = &'a Score>) -> Summary {
        let scores: Vec<&Score> = scores.into_iter().collect();
        let sorted = |value: &dyn Fn(&Score) -> f64| {
            let mut values: Vec<f64> = scores.iter().map(|score| value(score)).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let middle = scores.len() / 2;
        let share = |holds: fn(Quantiles, f64) -> bool| {
            [0, 1].map(|way| {
                let cases = scores.iter().map(|score| score.halfway[way]);
                cases.filter(|(band, truth)| band.is_some_and(|band| holds(band, *truth))).count()
                    as f64
                    / scores.len() as f64
            })
        };
        let error = |(band, truth): (Option<Quantiles>, f64)| {
            band.map_or(f64::INFINITY, |band| (band.p50 / truth - 1.0).abs())
        };
        let warnings = sorted(&|score| score.warned_at);
        Summary {
            losses: scores.len(),
            median_warning: warnings[middle],
            latest_warning: warnings[scores.len() - 1],
            median_error: [0, 1].map(|way| sorted(&|score| error(score.halfway[way]))[middle]),
            early: share(|band, truth| truth < band.p05),
            covered: share(|band, truth| (band.p05..=band.p95).contains(&truth)),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [median, latest] =
            [self.median_warning, self.latest_warning].map(|share| 100.0 * share);
        write!(f, "{:4} losses, warned at {median:.0} % (latest {latest:.0} %)", self.losses)?;
        for (way, name) in ["half the radius", "half the time"].into_iter().enumerate() {
            let [error, covered, early] =
                [self.median_error, self.covered, self.early].map(|shares| 100.0 * shares[way]);
            write!(
                f,
                "; at {name}: error {error:.1} %, in band {covered:.1} %, sooner {early:.1} %"
            )?;
        }
        Ok(())
    }
}

/// What an operator was told over a spell.
#[derive(Debug, Default)]
pub struct Told {
    pub warnings: u32,
    pub alarm_s: u32,
    /// Seconds for which disconnecting was the advice, or its deadline had come.
    pub disconnect_s: u32,
    pub highest_p_limit: f64,
    is_sounding: bool,
}

impl Told {
    pub fn note(&mut self, threat: &PositionThreat) {
        let is_sounding = threat.urgency >= Some(Priority::Warning);
        self.warnings += u32::from(is_sounding && !self.is_sounding);
        self.is_sounding = is_sounding;
        self.alarm_s += u32::from(threat.urgency == Some(Priority::Alarm));
        let is_advised = threat.advice.action.is_some_and(|action| action == "disconnect");
        self.disconnect_s += u32::from(is_advised || threat.advice.decide_in_s == Some(0.0));
        self.highest_p_limit = self.highest_p_limit.max(threat.p_limit.unwrap_or(0.0));
        check_options(threat);
    }
}

/// Where the costs decided, the action that is advised is the cheaper of the two that are shown.
#[track_caller]
pub fn check_options(threat: &PositionThreat) {
    let advice = &threat.advice;
    let now = |option: usize| advice.options.get(option)?.costs.first().map(|at| at.expected_cost);
    if let (Some(trying), Some(at_once), "cost") = (now(1), now(2), advice.basis.name) {
        let cheaper = advice.options[if at_once < trying { 2 } else { 1 }].action;
        assert_eq!(advice.action, Some(cheaper), "{advice:?}");
    }
}
