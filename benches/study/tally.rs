//! Sums up the encounters of one threat, with 95 % confidence intervals.

use std::fmt;

/// Neither a limit nor the product was tuned on the seeds from here on.
pub const FIRST_SCORED_SEED: u64 = 5 << 32;

/// How one encounter ended under one policy. The counts may be expectations over the actions' failures.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    pub cost: f64,
    pub accidents: f64,
    /// Actions taken in an encounter that would have ended well without any.
    pub needless_actions: f64,
}

/// One encounter under every policy.
#[derive(Clone, Copy, Debug, Default)]
pub struct Encounter {
    pub nothing: Outcome,
    pub fixed_limit: Outcome,
    pub paper: Outcome,
    pub advice: Outcome,
    pub foresight: Outcome,
}

pub struct Tally {
    /// The limit that did best on the tuning seeds, in words.
    pub tuned_limit: String,
    pub encounters: Vec<Encounter>,
    /// Further rivals, each with its name and its outcome in every encounter.
    pub rivals: Vec<(&'static str, Vec<Outcome>)>,
}

/// The mean, and the half-width of its interval.
fn mean(values: impl ExactSizeIterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
    (mean, 1.96 * (squares / (count - 1.0) / count).sqrt())
}

/// The share of a rival's cost that the advice saves. They meet the same encounters, so it is a ratio
/// of paired means, and its interval is by the delta method.
fn saving(advice: &[Outcome], rival: &[Outcome]) -> (f64, f64) {
    let [ours, theirs] = [advice, rival].map(|each| mean(each.iter().map(|it| it.cost)).0);
    let residuals =
        advice.iter().zip(rival).map(|(a, b)| (a.cost - ours / theirs * b.cost) / theirs);
    (1.0 - ours / theirs, mean(residuals).1)
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = |outcome: fn(&Encounter) -> Outcome| {
            self.encounters.iter().map(outcome).collect::<Vec<_>>()
        };
        let advice = each(|encounter| encounter.advice);
        let mut policies = vec![
            ("do nothing", each(|encounter| encounter.nothing)),
            ("the paper's curves", each(|encounter| encounter.paper)),
            ("tuned fixed limit", each(|encounter| encounter.fixed_limit)),
        ];
        policies.extend(self.rivals.iter().cloned());
        policies.push(("our advice", advice.clone()));
        policies.push(("perfect foresight", each(|encounter| encounter.foresight)));
        writeln!(
            f,
            "| policy | mean cost | accidents per 1,000 | needless actions per 1,000 | our advice saves, % |"
        )?;
        writeln!(f, "| --- | --- | --- | --- | --- |")?;
        for (name, outcomes) in policies {
            let cost = mean(outcomes.iter().map(|outcome| outcome.cost));
            let accidents = mean(outcomes.iter().map(|outcome| 1000.0 * outcome.accidents));
            let needless = mean(outcomes.iter().map(|outcome| 1000.0 * outcome.needless_actions));
            let saved = saving(&advice, &outcomes);
            writeln!(
                f,
                "| {name} | {:.3} ± {:.3} | {:.2} ± {:.2} | {:.0} ± {:.0} | {:.1} ± {:.1} |",
                cost.0,
                cost.1,
                accidents.0,
                accidents.1,
                needless.0,
                needless.1,
                100.0 * saved.0,
                100.0 * saved.1
            )?;
        }
        writeln!(f, "\n{} encounters. Tuned limit: {}.", self.encounters.len(), self.tuned_limit)
    }
}
