//! One thing that can be done about a threat, and how likely it is to fail in the time and conditions.

use leadtime_base::number::{Amount, Probability};
use leadtime_base::{Span, Text, Word, checked_number};
use schemars::JsonSchema;
use serde::Deserialize;
use toml::Spanned;

use super::curve::{FailureCurve, SampledCurve, interpolate};

checked_number!(Slowing(f64), 0.01, 100, "a factor from 0.01 to 100");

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
    curve: FailureCurve,
    sampled: SampledCurve,
    waves: Vec<Hindrance>,
    size: Vec<Hindrance>,
}

/// What makes an action harder. What is not known leaves the curves as they are written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ActionConditions {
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

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct WrittenAction {
    /// As reported on `in/action`.
    #[schemars(with = "String")]
    pub name: Spanned<String>,
    /// An order, for the advice.
    label: Option<String>,
    /// Paid whether or not it succeeds, or was needed.
    cost: Amount,
    /// Its chance of failing against the time left.
    failure: FailureCurve,
    /// How long after the start a failure shows.
    #[serde(default)]
    failure_known_after: Span,
    /// How long a reported success is trusted over the forecast. By default for good.
    protects_for: Option<Span>,
    #[serde(default)]
    waves: Vec<Hindrance>,
    #[serde(default)]
    size: Vec<Hindrance>,
}

/// At this wave height or length, the chance of success and the time needed are multiplied by these.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(transform = by_height_or_length)]
struct Hindrance {
    #[serde(rename = "height_m", alias = "length_m")]
    metres: Amount,
    success: Option<Probability>,
    time: Option<Slowing>,
}

/// A schema knows nothing of a key's second name.
fn by_height_or_length(schema: &mut schemars::Schema) {
    schema.remove("required");
    if let Some(keys) = schema.get_mut("properties") {
        keys["length_m"] = keys["height_m"].clone();
    }
}

impl Action {
    pub(super) fn checked(written: WrittenAction, has_new_name: bool) -> Result<Action, String> {
        let name = Word::whole(written.name.get_ref())
            .filter(|name| !name.is_empty())
            .ok_or("name: must have from 1 to 32 characters")?;
        if !has_new_name {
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
            sampled: SampledCurve::of(&written.failure),
            curve: written.failure,
            waves: written.waves,
            size: written.size,
        })
    }

    /// One whose chance of failing is given against the time left, in rising order of that time.
    pub(super) fn from_table(name: Word, cost: f64, rows: Vec<(Span, Probability)>) -> Action {
        let curve = FailureCurve::Table(rows);
        Action {
            name,
            label: Text::new(&name),
            cost,
            failure_known_after_s: 0.0,
            protects_for_s: f64::INFINITY,
            sampled: SampledCurve::of(&curve),
            curve,
            waves: Vec::new(),
            size: Vec::new(),
        }
    }

    /// The chance of failing if started with `left_s` to go.
    pub fn failure(&self, left_s: f64, conditions: ActionConditions) -> f64 {
        let attempt = self.attempt(conditions);
        1.0 - attempt.success * (1.0 - self.curve.at(left_s * attempt.pace))
    }

    /// The least time that leaves half of the best chance of success.
    pub fn needs_s(&self, conditions: ActionConditions) -> f64 {
        self.attempt(conditions).needs_s()
    }

    pub(super) fn attempt(&self, conditions: ActionConditions) -> Attempt<'_> {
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
