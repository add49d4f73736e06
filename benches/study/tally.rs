//! Sums up the encounters of one threat, with 95 % confidence intervals.

use std::fmt;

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
}

impl Tally {
    /// The mean, and the half-width of its interval.
    fn mean(&self, value: impl Fn(&Encounter) -> f64) -> (f64, f64) {
        let count = self.encounters.len() as f64;
        let mean = self.encounters.iter().map(&value).sum::<f64>() / count;
        let squares: f64 =
            self.encounters.iter().map(|encounter| (value(encounter) - mean).powi(2)).sum();
        (mean, 1.96 * (squares / (count - 1.0) / count).sqrt())
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let policies = [
            ("do nothing", (|encounter| encounter.nothing) as fn(&Encounter) -> Outcome),
            ("tuned fixed limit", |encounter| encounter.fixed_limit),
            ("the paper's curves", |encounter| encounter.paper),
            ("our advice", |encounter| encounter.advice),
            ("perfect foresight", |encounter| encounter.foresight),
        ];
        writeln!(f, "| policy | mean cost | accidents per 1,000 | needless actions per 1,000 |")?;
        writeln!(f, "| --- | --- | --- | --- |")?;
        for (name, outcome) in policies {
            let cost = self.mean(|encounter| outcome(encounter).cost);
            let accidents = self.mean(|encounter| 1000.0 * outcome(encounter).accidents);
            let needless = self.mean(|encounter| 1000.0 * outcome(encounter).needless_actions);
            writeln!(
                f,
                "| {name} | {:.3} ± {:.3} | {:.1} ± {:.1} | {:.0} ± {:.0} |",
                cost.0, cost.1, accidents.0, accidents.1, needless.0, needless.1
            )?;
        }
        // The policies meet the same encounters, so the saving is a ratio of paired means (delta method).
        let limit = self.mean(|encounter| encounter.fixed_limit.cost).0;
        let ratio = self.mean(|encounter| encounter.advice.cost).0 / limit;
        let spread = self
            .mean(|encounter| (encounter.advice.cost - ratio * encounter.fixed_limit.cost) / limit)
            .1;
        writeln!(f, "\n{} encounters. Tuned limit: {}.", self.encounters.len(), self.tuned_limit)?;
        writeln!(
            f,
            "Our advice saves {:.1} ± {:.1} % of its mean cost.",
            100.0 * (1.0 - ratio),
            100.0 * spread
        )
    }
}
