//! Small worlds for the live solver.

use leadtime_advice::policy::ladder::{self, Ladder, Prospect};
use leadtime_advice::policy::{DeadlineSlack, Persistence, Policy, PolicyInputs};
use leadtime_advice::response::{
    ActionConditions, ActionReports, Circumstances, Future, Futures, ResponseModel, Solver, Verdict,
};
use leadtime_base::{Files, Source, Time, Word};
use leadtime_feed::ActionStatus;

pub const HOUR: f64 = 3600.0;

pub fn iceberg() -> ResponseModel {
    ResponseModel::load("iceberg", &mut Files::here()).unwrap()
}

pub fn model(text: &str) -> ResponseModel {
    ResponseModel::parse(&Source::new("model.toml", text), &mut Files::here()).unwrap()
}

/// The shipped model's chance that a tow or a disconnection fails, from equations 23 and 24.
pub fn tow_fails(hours: f64) -> f64 {
    if hours < 4.0 { 1.0 } else { 1.0 - (hours.min(12.0) - 3.0).log10() }
}

pub fn disconnection_fails(hours: f64) -> f64 {
    if hours < 1.0 { 1.0 } else { 0.1 * (1.0 - hours.min(12.0).log(13.0)) }
}

const NOW_MS: i64 = 1_800_000_000_000;

pub fn reported(action: &str, status: ActionStatus, hours_ago: f64) -> ActionReports {
    let mut progress = ActionReports::default();
    progress.report(Word::new(action), status, Time::from_millis(NOW_MS).plus(-hours_ago * HOUR));
    progress
}

/// Costs alone decide.
pub fn plain(progress: &ActionReports) -> Circumstances<'_> {
    Circumstances {
        now: Time::from_millis(NOW_MS),
        progress,
        conditions: ActionConditions::default(),
        never_tolerated: 2.0,
    }
}

pub struct World {
    pub each: Vec<Future>,
    pub steps_s: Vec<f64>,
    pub signals: Vec<f64>,
}

impl World {
    /// 200 futures, half of them hits, weighted to give `prior`. `signal` takes the hour and the future.
    pub fn new(
        prior: f64,
        loss: f64,
        hit_h: f64,
        steps_h: &[f64],
        mut signal: impl FnMut(f64, &Future) -> f64,
    ) -> World {
        let hit = Future { weight: prior, chance: 1.0, loss, in_s: hit_h * HOUR };
        let each = [hit, Future { weight: 1.0 - prior, ..Future::default() }].repeat(100);
        let pairs = steps_h.iter().flat_map(|hour| each.iter().map(move |future| (*hour, future)));
        let signals = pairs.map(|(hour, future)| signal(hour, future)).collect();
        World { each, steps_s: steps_h.iter().map(|hour| hour * HOUR).collect(), signals }
    }

    /// Hourly steps, with nothing learnt until the truth shows at `known_h`.
    pub fn revealed(prior: f64, loss: f64, hit_h: f64, known_h: f64) -> World {
        let hours: Vec<f64> = (1..=12).map(f64::from).collect();
        World::new(
            prior,
            loss,
            hit_h,
            &hours,
            |hour, future| if hour >= known_h { future.chance } else { prior },
        )
    }

    pub fn futures(&self) -> Futures<'_> {
        Futures { each: &self.each, steps_s: &self.steps_s, signals: &self.signals }
    }

    pub fn verdict_in(&self, situation: &Circumstances<'_>) -> Verdict {
        Solver::default().advise(&iceberg(), &self.futures(), situation)
    }

    /// The verdict under the rules that ships and icebergs share, as it is first told.
    pub fn advised_in(&self, circumstances: &Circumstances<'_>) -> Verdict {
        let (mut verdict, mut policy) = (self.verdict_in(circumstances), Policy::default());
        let (early_s, likely_s) = verdict.accident_in_s.unwrap_or((f64::INFINITY, f64::INFINITY));
        let prospect = Prospect {
            if_unchecked: None,
            early_s,
            likely_s,
            notice_s: 600.0,
            hopeless: verdict.hopeless,
            grave: true,
            likely: true,
            alarm_margin_s: HOUR,
        };
        let ladder = Ladder::new(&iceberg(), &verdict, circumstances, prospect, &policy);
        let rules = [
            ladder::action_under_way(),
            ladder::never_tolerated(),
            ladder::last_chance(),
            ladder::too_late(),
        ];
        let inputs = PolicyInputs {
            now: circumstances.now,
            steps: &ladder.steps,
            seen: circumstances.now,
            still_coming: true,
            accident_in_s: likely_s,
            slack: DeadlineSlack { reserve: 0.0, put_off_s: HOUR },
        };
        let ruling = ladder.by_cost(&verdict.advice).under(&rules, &ladder);
        policy.settle(
            ruling,
            &inputs,
            Persistence { rise_s: 0.0, fall_s: 0.0 },
            &mut verdict.advice,
        );
        verdict
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict_in(&plain(&ActionReports::default()))
    }
}

/// Such as `wait tow`.
pub fn gist(verdict: &Verdict) -> String {
    let advice = &verdict.advice;
    format!("{:?} {}", advice.stance, advice.action.unwrap_or_default()).trim().to_lowercase()
}
