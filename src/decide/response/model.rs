//! The response model file: what can be done about a threat, what it costs, and how it can fail.

use serde::Deserialize;
use toml::Spanned;

use super::curve::{Curve, Sampled, interpolate};
use super::skill::{Rates, Skill, WrittenSkill};
use crate::base::{FileError, Source, Span, Text, Word};
use crate::checked_number;
use crate::config::Files;
use crate::config::number::{Amount, Probability};
use crate::decide::MOST_ACTIONS;

checked_number!(Slowing(f64), 0.01, 100, "a factor from 0.01 to 100");

/// The search for the best series takes time in the square of their number.
const MOST_FIXED_HORIZONS: usize = 100;

/// Where live advice gets its prior and its skill.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    #[default]
    Forecast,
    /// From the model file, as in the paper.
    Fixed,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub mode: Mode,
    /// Whether to act cheaply now, rather than be forced into a costly action once the chance has
    /// become one that is never tolerated.
    pub forestall: bool,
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

#[derive(Clone, Debug)]
pub struct Action {
    /// As reported on `in/action`.
    pub name: Word,
    /// An order, such as "Tow the iceberg".
    pub label: Text<96>,
    pub cost: f64,
    pub failure_known_after_s: f64,
    /// How long a reported success is trusted over the forecast; infinite if for good.
    pub protects_for_s: f64,
    curve: Curve,
    sampled: Sampled,
    waves: Vec<Hindrance>,
    size: Vec<Hindrance>,
}

/// What makes an action harder. What is not known leaves the curves as they are written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conditions {
    pub wave_height_m: Option<f64>,
    pub length_m: Option<f64>,
}

/// An action in given conditions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attempt<'a> {
    pub action: &'a Action,
    success: f64,
    pace: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(default)]
    mode: Mode,
    #[serde(default)]
    forestall: bool,
    accident_cost: Amount,
    probability: Option<Probability>,
    horizons: Option<Spanned<Horizons>>,
    skill: Option<WrittenSkill>,
    action: Vec<WrittenAction>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Horizons {
    from: Span,
    to: Span,
    step: Span,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenAction {
    name: Spanned<String>,
    label: Option<String>,
    cost: Amount,
    failure: Curve,
    #[serde(default)]
    failure_known_after: Span,
    protects_for: Option<Span>,
    #[serde(default)]
    waves: Vec<Hindrance>,
    #[serde(default)]
    size: Vec<Hindrance>,
}

/// At this wave height or length, the chance of success and the time needed are multiplied by these.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Hindrance {
    #[serde(rename = "height_m", alias = "length_m")]
    metres: Amount,
    success: Option<Probability>,
    time: Option<Slowing>,
}

impl Model {
    /// The prior of a file that gives none: the paper's.
    const USUAL_PROBABILITY: f64 = 0.1;

    /// A shipped model by its bare name, or a file.
    pub fn load(name: &str, files: &mut Files) -> Result<Model, FileError> {
        Model::parse(&files.read(name)?, files)
    }

    pub fn parse(source: &Source, files: &mut Files) -> Result<Model, FileError> {
        let written: Written = source.parse_toml()?;
        if !(1..=MOST_ACTIONS).contains(&written.action.len()) {
            return Err(source.error(format!("action: give from 1 to {MOST_ACTIONS} of them")));
        }
        let mut actions: Vec<Action> = Vec::new();
        for (index, action) in written.action.into_iter().enumerate() {
            let offset = action.name.span().start;
            let action = Action::checked(action, &actions)
                .map_err(|message| source.error_at(offset, format!("action[{index}].{message}")))?;
            actions.push(action);
        }
        let (horizons, skill) = match (written.horizons, written.skill) {
            (Some(horizons), Some(skill)) => {
                let times = horizons.get_ref().times().map_err(|message| {
                    source.error_at(horizons.span().start, format!("horizons: {message}"))
                })?;
                let skill = Skill::load(skill, horizons.get_ref().to.seconds(), source, files)?;
                (times.into_iter().map(|time| (time, skill.at(time))).collect(), Some(skill))
            }
            (None, None) if written.mode == Mode::Forecast => (Vec::new(), None),
            _ => {
                return Err(source.error(
                    "give both `horizons` and `skill`; only mode = \"forecast\" can do with neither",
                ));
            }
        };
        Ok(Model {
            mode: written.mode,
            forestall: written.forestall,
            accident_cost: written.accident_cost.0,
            probability: written.probability.map_or(Model::USUAL_PROBABILITY, |given| given.0),
            actions,
            horizons,
            skill,
        })
    }

    pub fn action(&self, name: &str) -> Option<&Action> {
        self.actions.iter().find(|action| action.name == name)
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

impl Action {
    fn checked(written: WrittenAction, earlier: &[Action]) -> Result<Action, String> {
        let name = Word::whole(written.name.get_ref())
            .filter(|name| !name.is_empty())
            .ok_or("name: must have from 1 to 32 characters")?;
        if earlier.iter().any(|action| action.name == name) {
            return Err(format!("name: `{name}` is used twice; rename one"));
        }
        written.failure.check().map_err(|message| format!("failure: {message}"))?;
        for (key, rows) in [("waves", &written.waves), ("size", &written.size)] {
            if !rows.is_sorted_by(|a, b| a.metres < b.metres) {
                return Err(format!("{key}: the metres must rise from row to row"));
            }
        }
        Ok(Action {
            name,
            label: Text::whole(written.label.as_deref().unwrap_or(&name))
                .ok_or("label: must have at most 96 characters")?,
            cost: written.cost.0,
            failure_known_after_s: written.failure_known_after.seconds(),
            protects_for_s: written.protects_for.map_or(f64::INFINITY, Span::seconds),
            sampled: Sampled::of(&written.failure),
            curve: written.failure,
            waves: written.waves,
            size: written.size,
        })
    }

    /// The chance of failing if started with `left_s` to go.
    pub fn failure(&self, left_s: f64, conditions: Conditions) -> f64 {
        let attempt = self.attempt(conditions);
        1.0 - attempt.success * (1.0 - self.curve.at(left_s * attempt.pace))
    }

    /// The least time that leaves half of the best chance of success.
    pub fn needs_s(&self, conditions: Conditions) -> f64 {
        self.attempt(conditions).needs_s()
    }

    pub(super) fn attempt(&self, conditions: Conditions) -> Attempt<'_> {
        let mut attempt = Attempt { action: self, success: 1.0, pace: 1.0 };
        for (rows, metres) in
            [(&self.waves, conditions.wave_height_m), (&self.size, conditions.length_m)]
        {
            if let Some(metres) = metres.filter(|metres| metres.is_finite() && !rows.is_empty()) {
                attempt.success *= interpolate(rows, metres, |row| {
                    (row.metres.0, row.success.map_or(1.0, |factor| factor.0))
                });
                attempt.pace /= interpolate(rows, metres, |row| {
                    (row.metres.0, row.time.map_or(1.0, |factor| factor.0))
                });
            }
        }
        attempt
    }
}

impl Attempt<'_> {
    /// [`Action::failure`] from the sampled curve.
    #[inline]
    pub fn failure(&self, left_s: f64) -> f64 {
        1.0 - self.success * (1.0 - self.action.sampled.at(left_s * self.pace))
    }

    pub fn best_success(&self) -> f64 {
        1.0 - self.failure(f64::INFINITY)
    }

    pub fn needs_s(&self) -> f64 {
        self.action.sampled.needs_s() / self.pace
    }
}
