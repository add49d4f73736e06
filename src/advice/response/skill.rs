//! How good a yes-or-no prediction is at each horizon `t`.
//!
//! Logarithmic (equations 21 and 22): `longest + change log_base((longest horizon - t) / unit + 1)`.

use std::collections::BTreeMap;

use leadtime_base::number::Probability;
use leadtime_base::{FileError, Files, Source, Span, checked_number, did_you_mean};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::curve::{Base, interpolate, one_hour};

checked_number!(Change(f64), -1, 1, "a change from -1 to 1");

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Rates {
    pub true_positive: f64,
    pub false_positive: f64,
}

impl Rates {
    pub const PERFECT: Rates = Rates { true_positive: 1.0, false_positive: 0.0 };
}

/// Skill by horizon, as written in a model or by `hindcast`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SkillTable {
    /// The chance from which a forecast counts as a "yes".
    #[serde(default = "even_odds")]
    pub yes_from: Probability,
    pub rows: Vec<SkillRow>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SkillRow {
    pub horizon: Span,
    pub true_positive: Probability,
    pub false_positive: Probability,
}

fn even_odds() -> Probability {
    Probability(0.5)
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Trend {
    longest: Probability,
    change: Change,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Logarithmic {
    base: Base,
    #[serde(default = "one_hour")]
    unit: Span,
    #[serde(default = "even_odds")]
    yes_from: Probability,
    true_positive: Trend,
    false_positive: Trend,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(super) enum WrittenSkill {
    Logarithmic(Logarithmic),
    Table(SkillTable),
    Measured { file: String, threat: String },
}

#[derive(Clone, Debug)]
pub(super) enum Skill {
    Logarithmic { curves: Logarithmic, longest_s: f64 },
    Table(SkillTable),
}

impl Skill {
    pub fn load(
        written: WrittenSkill,
        longest_s: f64,
        model: &Source,
        files: &mut Files,
    ) -> Result<Skill, FileError> {
        match written {
            WrittenSkill::Logarithmic(curves) if curves.unit.seconds() <= 0.0 => {
                Err(model.error("skill.logarithmic.unit: must be longer than zero"))
            }
            WrittenSkill::Logarithmic(curves) => Ok(Skill::Logarithmic { curves, longest_s }),
            WrittenSkill::Table(table) => Skill::from_table(table, model, "skill.table"),
            WrittenSkill::Measured { file, threat } => {
                let source = files.read_beside(model, &file)?;
                let mut tables: BTreeMap<String, SkillTable> = source.parse_toml()?;
                let table = tables.remove(&threat).ok_or_else(|| {
                    let mend = did_you_mean(&threat, tables.keys().map(String::as_str));
                    source.error(format!("has no skill for `{threat}`; {mend}"))
                })?;
                Skill::from_table(table, &source, &threat)
            }
        }
    }

    fn from_table(table: SkillTable, source: &Source, key: &str) -> Result<Skill, FileError> {
        if table.rows.is_empty() || !table.rows.is_sorted_by(|a, b| a.horizon < b.horizon) {
            return Err(source.error(format!("{key}.rows: give one or more, by rising horizon")));
        }
        Ok(Skill::Table(table))
    }

    pub fn yes_from(&self) -> f64 {
        match self {
            Skill::Logarithmic { curves, .. } => curves.yes_from.0,
            Skill::Table(table) => table.yes_from.0,
        }
    }

    pub fn at(&self, horizon_s: f64) -> Rates {
        match self {
            Skill::Logarithmic { curves, longest_s } => {
                let nearer = (longest_s - horizon_s).max(0.0) / curves.unit.seconds();
                let gain = libm::log1p(nearer) / libm::log(curves.base.0);
                let rate = |trend: Trend| (trend.longest.0 + trend.change.0 * gain).clamp(0.0, 1.0);
                Rates {
                    true_positive: rate(curves.true_positive),
                    false_positive: rate(curves.false_positive),
                }
            }
            Skill::Table(table) => {
                let rate = |column: fn(&SkillRow) -> f64| {
                    interpolate(&table.rows, horizon_s, |row| (row.horizon.seconds(), column(row)))
                };
                Rates {
                    true_positive: rate(|row| row.true_positive.0),
                    false_positive: rate(|row| row.false_positive.0),
                }
            }
        }
    }
}
