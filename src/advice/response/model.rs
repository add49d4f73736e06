//! The response model file: what can be done about a threat, what it costs, and how it can fail.

use leadtime_base::number::{Amount, Probability};
use leadtime_base::{FileError, Files, Source, Span, Word};
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Spanned;

use super::action::{Action, WrittenAction};
use super::skill::{Rates, Skill, WrittenSkill};
use crate::MOST_ACTIONS;

/// The search for the best series takes time in the square of their number.
const MOST_FIXED_HORIZONS: usize = 100;

/// Where live advice gets its prior and its skill.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum PriorSource {
    #[default]
    Forecast,
    /// From the model file, as in the paper.
    Fixed,
}

#[derive(Clone, Debug)]
pub struct ResponseModel {
    pub mode: PriorSource,
    /// Whether to act cheaply now, rather than be forced into a costly action once the chance has
    /// become one that is never tolerated.
    pub forestall: bool,
    /// Of every cost.
    pub currency: Option<Word>,
    /// For a threat whose severity is not known.
    pub accident_cost: f64,
    /// The paper's fixed prior.
    pub probability: f64,
    /// One or more, in the order in which they are tried.
    pub actions: Vec<Action>,
    /// Longest first. Empty if the file gives no skill.
    horizons: Vec<(f64, Rates)>,
    skill: Option<Skill>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct WrittenModel {
    #[serde(default)]
    mode: PriorSource,
    /// Act cheaply now, rather than be forced into a costly action later.
    #[serde(default)]
    forestall: bool,
    /// The unit of every cost, such as "USD" or "kEUR".
    currency: Option<Word>,
    /// In the same unit as the costs of the actions.
    accident_cost: Amount,
    /// The fixed prior.
    probability: Option<Probability>,
    /// The times before the accident at which a prediction can be used. It goes with `skill`.
    #[schemars(with = "Option<Horizons>")]
    horizons: Option<Spanned<Horizons>>,
    /// How good that prediction is.
    skill: Option<WrittenSkill>,
    /// One to six, in the order in which they are tried.
    action: Vec<WrittenAction>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Horizons {
    from: Span,
    to: Span,
    step: Span,
}

impl ResponseModel {
    /// Of its file in TOML.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(WrittenModel)
    }

    /// The prior of a file that gives none: the paper's.
    const USUAL_PROBABILITY: f64 = 0.1;

    /// A shipped model by its bare name, or a file.
    pub fn load(name: &str, files: &mut Files) -> Result<ResponseModel, FileError> {
        ResponseModel::parse(&files.read(name)?, files)
    }

    pub fn parse(source: &Source, files: &mut Files) -> Result<ResponseModel, FileError> {
        let written: WrittenModel = source.parse_model()?;
        if !(1..=MOST_ACTIONS).contains(&written.action.len()) {
            return Err(source.error(format!("action: give from 1 to {MOST_ACTIONS} of them")));
        }
        let mut names = Vec::new();
        let actions =
            FileError::gather(written.action.into_iter().enumerate().map(|(index, action)| {
                let offset = action.name.span().start;
                let is_new = !names.contains(action.name.get_ref());
                names.push(action.name.get_ref().clone());
                Action::checked(action, is_new).map_err(|message| {
                    source.error_at(offset, format!("action[{index}].{message}"))
                })
            }))?;
        let (horizons, skill) = match (written.horizons, written.skill) {
            (Some(horizons), Some(skill)) => {
                let times = horizons.get_ref().times().map_err(|message| {
                    source.error_at(horizons.span().start, format!("horizons: {message}"))
                })?;
                let skill = Skill::load(skill, horizons.get_ref().to.seconds(), source, files)?;
                (times.into_iter().map(|time| (time, skill.at(time))).collect(), Some(skill))
            }
            (None, None) if written.mode == PriorSource::Forecast => (Vec::new(), None),
            _ => {
                return Err(source.error(
                    "give both `horizons` and `skill`; only mode = \"forecast\" can do with neither",
                ));
            }
        };
        Ok(ResponseModel {
            mode: written.mode,
            forestall: written.forestall,
            currency: written.currency,
            accident_cost: written.accident_cost.0,
            probability: written
                .probability
                .map_or(ResponseModel::USUAL_PROBABILITY, |given| given.0),
            actions,
            horizons,
            skill,
        })
    }

    /// For a threat that has one action, and works out its chance of `failure` from the seconds left. More
    /// time than `longest_s` is of no more help.
    pub fn of_one_action(
        name: Word,
        [cost, accident_cost]: [f64; 2],
        longest_s: f64,
        failure: impl Fn(f64) -> f64,
    ) -> ResponseModel {
        const ROWS: u32 = 512;
        let times_s = (0..=ROWS).map(|row| longest_s * f64::from(row) / f64::from(ROWS));
        let rows = times_s.map(|left_s| (Span::from_seconds(left_s), Probability(failure(left_s))));
        ResponseModel {
            mode: PriorSource::Forecast,
            forestall: false,
            currency: None,
            accident_cost,
            probability: ResponseModel::USUAL_PROBABILITY,
            actions: vec![Action::from_table(name, cost, rows.collect())],
            horizons: Vec::new(),
            skill: None,
        }
    }

    pub fn action(&self, name: &str) -> Option<&Action> {
        self.actions.iter().find(|action| action.name == name)
    }

    pub fn place_of(&self, name: &str) -> Option<usize> {
        self.actions.iter().position(|action| action.name == name)
    }

    /// The fixed horizons within the time available, longest first, each with its skill.
    pub fn horizons_within(&self, available_s: f64) -> &[(f64, Rates)] {
        // A microsecond allows for the rounding of times that were subtracted.
        &self.horizons[self.horizons.partition_point(|horizon| horizon.0 > available_s + 1e-6)..]
    }

    pub(super) fn skill(&self) -> Option<&Skill> {
        self.skill.as_ref()
    }
}

impl Horizons {
    fn times(&self) -> Result<Vec<f64>, String> {
        let (from, step) = (self.from.seconds(), self.step.seconds());
        let steps = ((self.to.seconds() - from) / step + 1e-9).floor();
        if step <= 0.0 || !(0.0..MOST_FIXED_HORIZONS as f64).contains(&steps) {
            return Err(format!(
                "`from`, `to` and `step` must give from 1 to {MOST_FIXED_HORIZONS} horizons"
            ));
        }
        Ok((0..=steps as u32).rev().map(|index| from + f64::from(index) * step).collect())
    }
}
