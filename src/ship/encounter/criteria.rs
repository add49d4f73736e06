//! Choosing a manoeuvre without knowing what the other ship will do: five criteria over a payoff table.

use leadtime_base::number::Probability;
use leadtime_base::{FileError, Source, checked_number};
use leadtime_risk::navigator::Navigator;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::role::Role;

checked_number!(Payoff(f64), -1e15, 1e15, "a payoff from -1e15 to 1e15");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Criterion {
    /// The best of the best cases.
    Maximax,
    /// The best of the worst cases.
    Maximin,
    /// The least of the greatest regrets.
    Savage,
    /// The best blend of best and worst case.
    Hurwicz,
    ExpectedValue,
}

impl Criterion {
    pub const ALL: [Criterion; 5] = [
        Criterion::Maximax,
        Criterion::Maximin,
        Criterion::Savage,
        Criterion::Hurwicz,
        Criterion::ExpectedValue,
    ];
}

/// The file that `analyze encounter` reads.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EncounterModel {
    /// Hurwicz's weight on the best case.
    pub optimism: Probability,
    #[serde(default)]
    pub navigator: Navigator,
    give_way: Payoffs,
    stand_on: Payoffs,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Payoffs {
    /// What the other ship may do. The first is what the rules ask of her.
    pub states: Vec<String>,
    /// Of each state. If absent, the first has the chance of a correct response and the rest share what is left.
    probabilities: Option<Vec<Probability>>,
    options: Vec<Manoeuvre>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Manoeuvre {
    name: String,
    /// In each state; more is better.
    payoffs: Vec<Payoff>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Choice<'a> {
    pub criterion: Criterion,
    pub choice: &'a str,
    /// A payoff, or for Savage's criterion a regret.
    pub value: f64,
}

impl EncounterModel {
    pub fn parse(source: &Source) -> Result<EncounterModel, FileError> {
        let model: EncounterModel = source.parse_model()?;
        let checks = [
            ("navigator", model.navigator.check()),
            ("give_way", model.give_way.check()),
            ("stand_on", model.stand_on.check()),
        ];
        for (key, check) in checks {
            check.map_err(|message| source.error(format!("{key}.{message}")))?;
        }
        Ok(model)
    }

    pub fn payoffs(&self, role: Role) -> &Payoffs {
        if role.gives_way() { &self.give_way } else { &self.stand_on }
    }
}

impl Payoffs {
    fn check(&self) -> Result<(), &'static str> {
        let states = self.states.len();
        let unfit = |given: &Vec<Probability>| {
            given.len() != states
                || (given.iter().map(|chance| chance.0).sum::<f64>() - 1.0).abs() > 1e-6
        };
        if states < 2 {
            Err("states: give two or more")
        } else if self.options.is_empty()
            || self.options.iter().any(|option| option.payoffs.len() != states)
        {
            Err("options: give one or more, each with one payoff for each state")
        } else if self.probabilities.as_ref().is_some_and(unfit) {
            Err("probabilities: give one for each state, adding up to 1")
        } else {
            Ok(())
        }
    }

    /// Of each state, when the other ship responds correctly with the chance `correct`.
    pub fn probabilities(&self, correct: f64) -> Vec<f64> {
        let others = self.states.len() - 1;
        match &self.probabilities {
            Some(given) => given.iter().map(|chance| chance.0).collect(),
            None => [vec![correct], vec![(1.0 - correct) / others as f64; others]].concat(),
        }
    }

    /// Of equally good options, the first.
    pub fn choose(&self, criterion: Criterion, optimism: f64, probabilities: &[f64]) -> Choice<'_> {
        let best_in = |state: usize| {
            self.options.iter().map(|option| option.payoffs[state].0).fold(f64::MIN, f64::max)
        };
        let merit = |option: &Manoeuvre| {
            let payoffs = || option.payoffs.iter().map(|payoff| payoff.0);
            let (best, worst) =
                (payoffs().fold(f64::MIN, f64::max), payoffs().fold(f64::MAX, f64::min));
            match criterion {
                Criterion::Maximax => best,
                Criterion::Maximin => worst,
                Criterion::Savage => payoffs()
                    .enumerate()
                    .map(|(state, payoff)| payoff - best_in(state))
                    .fold(0.0, f64::min),
                Criterion::Hurwicz => optimism * best + (1.0 - optimism) * worst,
                Criterion::ExpectedValue => {
                    payoffs().zip(probabilities).map(|(payoff, chance)| payoff * chance).sum()
                }
            }
        };
        let merits = self.options.iter().map(|option| (option.name.as_str(), merit(option)));
        let (choice, merit) = merits
            .reduce(|best, next| if next.1 > best.1 { next } else { best })
            .expect("a table is checked to have an option");
        Choice {
            criterion,
            choice,
            value: if criterion == Criterion::Savage { merit.abs() } else { merit },
        }
    }
}
