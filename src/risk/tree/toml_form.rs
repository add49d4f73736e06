//! The TOML form of a fault tree, for writing by hand.

use std::collections::BTreeMap;
use std::fmt;

use leadtime_base::number::{Amount, Probability};
use leadtime_base::units::HOUR_S;
use leadtime_base::{FileError, Span};
use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, IntoDeserializer};
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::YEAR_H;
use super::common_cause::{CommonCauseGroup, CommonCauseModel};
use super::model::{Connective, Definition, ItemKind, SourcePlace, TreeModel};
use super::unavailability::{exponential, mean_between_tests, repairable};
use crate::hybrid::{Chance, Tie, TiedNetwork};
use crate::written::{Named, WrittenName};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct TreeFile {
    /// The time over which rates act. By default a year.
    #[schemars(with = "Option<Span>")]
    pub mission_time: Option<Spanned<Span>>,
    /// The network that events may be tied to.
    #[schemars(with = "Option<String>")]
    pub network: Option<WrittenName>,
    /// The gates to solve. By default those that no other gate uses.
    #[serde(default)]
    #[schemars(with = "Vec<String>")]
    top: Vec<WrittenName>,
    #[serde(default)]
    gate: Named<GateEntry>,
    #[serde(default)]
    event: Named<WrittenFailure>,
    /// Events that are simply true or false.
    #[serde(default)]
    house: Named<bool>,
    #[serde(default)]
    common_cause: Named<GroupEntry>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct GateEntry {
    #[schemars(with = "Option<Vec<String>>")]
    and: Option<Vec<WrittenName>>,
    #[schemars(with = "Option<Vec<String>>")]
    or: Option<Vec<WrittenName>>,
    #[schemars(with = "Option<String>")]
    not: Option<WrittenName>,
    #[schemars(with = "Option<Vec<String>>")]
    nand: Option<Vec<WrittenName>>,
    #[schemars(with = "Option<Vec<String>>")]
    nor: Option<Vec<WrittenName>>,
    #[schemars(with = "Option<Vec<String>>")]
    xor: Option<Vec<WrittenName>>,
    #[schemars(with = "Option<Vec<String>>")]
    iff: Option<Vec<WrittenName>>,
    #[schemars(with = "Option<Vec<String>>")]
    imply: Option<Vec<WrittenName>>,
    at_least: Option<usize>,
    at_most: Option<usize>,
    /// The inputs of `at_least` and `at_most`.
    #[schemars(with = "Option<Vec<String>>")]
    of: Option<Vec<WrittenName>>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct GroupEntry {
    #[schemars(with = "Vec<String>")]
    members: Vec<WrittenName>,
    /// One member's failure from all causes.
    each: WrittenFailure,
    beta: Option<Probability>,
    mgl: Option<Vec<Probability>>,
    alpha: Option<Vec<Probability>>,
    phi: Option<Vec<Probability>>,
}

/// A bare probability, or a table.
struct WrittenFailure(FailureEntry);

impl JsonSchema for WrittenFailure {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Failure".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({"anyOf": [generator.subschema_for::<Probability>(), generator.subschema_for::<FailureEntry>()]})
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct FailureEntry {
    probability: Option<Probability>,
    rate_per_hour: Option<Amount>,
    rate_per_year: Option<Amount>,
    time: Option<Span>,
    /// For a hidden fault that a test reveals.
    test_interval: Option<Span>,
    repair_time: Option<Span>,
    #[schemars(with = "Option<String>")]
    node: Option<WrittenName>,
    state: Option<String>,
    given: Option<BTreeMap<String, Probability>>,
}

impl<'de> Deserialize<'de> for WrittenFailure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<WrittenFailure, D::Error> {
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = FailureEntry;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a probability, or a table such as { rate_per_hour = 1e-5 }")
            }
            fn visit_f64<E: de::Error>(self, value: f64) -> Result<FailureEntry, E> {
                let probability = Some(Probability::deserialize(value.into_deserializer())?);
                Ok(FailureEntry { probability, ..FailureEntry::default() })
            }
            fn visit_i64<E: de::Error>(self, value: i64) -> Result<FailureEntry, E> {
                self.visit_f64(value as f64)
            }
            fn visit_str<E: de::Error>(self, text: &str) -> Result<FailureEntry, E> {
                self.visit_f64(Probability::deserialize(text.into_deserializer())?.0)
            }
            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<FailureEntry, A::Error> {
                FailureEntry::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(Visitor).map(WrittenFailure)
    }
}

/// Gates whose inputs may be in a file that has not been read yet.
pub(super) struct UnlinkedGates {
    file: usize,
    gates: Vec<(usize, GateEntry)>,
    top: Vec<WrittenName>,
}

impl TreeFile {
    pub fn declare(
        self,
        model: &mut TreeModel,
        file: usize,
        causes: Option<&TiedNetwork>,
    ) -> Result<UnlinkedGates, FileError> {
        let place = |name: &WrittenName| SourcePlace { file, offset: name.span().start };
        let declare = |model: &mut TreeModel, name: &WrittenName, role| {
            model.declare(name.get_ref(), place(name), role)
        };
        let (role, mut gates) = (model.new_tree(), Vec::new());
        for (name, entry) in self.gate.into_entries() {
            gates.push((declare(model, &name, role)?, entry));
        }
        for (name, state) in self.house.into_entries() {
            let house = declare(model, &name, ItemKind::House)?;
            model.items[house].body = Definition::Constant(state);
        }
        FileError::gather(self.event.into_entries().map(|(name, WrittenFailure(entry))| {
            let event = declare(model, &name, ItemKind::Event)?;
            model.items[event].body = Definition::Event(entry.chance(model, event, causes)?);
            Ok(())
        }))?;
        for (name, entry) in self.common_cause.into_entries() {
            let item = model.add(
                name.get_ref().clone(),
                place(&name),
                ItemKind::Part,
                Definition::Constant(false),
            );
            let members =
                entry.members.iter().map(|member| declare(model, member, ItemKind::Event));
            let members = members.collect::<Result<_, _>>()?;
            let schemes = [
                (CommonCauseModel::Beta, entry.beta.map(|beta| vec![beta])),
                (CommonCauseModel::Mgl, entry.mgl),
                (CommonCauseModel::Alpha, entry.alpha),
                (CommonCauseModel::Phi, entry.phi),
            ];
            let (scheme, factors) = only_one(schemes).ok_or_else(|| {
                model.fault(item, "needs exactly one of beta, mgl, alpha and phi")
            })?;
            let factors = factors.iter().map(|factor| factor.0).collect();
            let total = entry.each.0.chance(model, item, causes)?;
            CommonCauseGroup { item, members, total, scheme, factors }.expand(model)?;
        }
        Ok(UnlinkedGates { file, gates, top: self.top })
    }
}

impl UnlinkedGates {
    pub fn link(self, model: &mut TreeModel) -> Result<(), FileError> {
        let find = |model: &TreeModel, name: &WrittenName| {
            let place = SourcePlace { file: self.file, offset: name.span().start };
            model
                .find(name.get_ref())
                .ok_or_else(|| model.error(place, model.undefined(name.get_ref())))
        };
        FileError::gather(self.gates.into_iter().map(|(gate, entry)| {
            let (connective, names) = entry.formula().ok_or_else(|| {
                let mend = "needs exactly one of and, or, not, nand, nor, xor, iff, imply, \
                            or `of` with at_least, at_most or both";
                model.fault(gate, mend)
            })?;
            let inputs = FileError::gather(names.iter().map(|name| find(model, name)))?;
            model.define_gate(gate, connective, inputs)
        }))?;
        for name in &self.top {
            let top = find(model, name)?;
            model.named_tops.push(top);
        }
        Ok(())
    }
}

impl GateEntry {
    fn formula(self) -> Option<(Connective, Vec<WrittenName>)> {
        if self.of.is_some() != self.at_least.or(self.at_most).is_some() {
            return None;
        }
        let between =
            Connective::Between(self.at_least.unwrap_or(0), self.at_most.unwrap_or(usize::MAX));
        only_one([
            (Connective::And, self.and),
            (Connective::Or, self.or),
            (Connective::Not, self.not.map(|input| vec![input])),
            (Connective::Nand, self.nand),
            (Connective::Nor, self.nor),
            (Connective::Xor, self.xor),
            (Connective::Iff, self.iff),
            (Connective::Imply, self.imply),
            (between, self.of),
        ])
    }
}

impl FailureEntry {
    fn chance(
        self,
        model: &TreeModel,
        item: usize,
        causes: Option<&TiedNetwork>,
    ) -> Result<Chance, FileError> {
        let hours = |span: Option<Span>| span.map(|span| span.seconds() / HOUR_S);
        let times = [self.time, self.test_interval, self.repair_time].map(hours);
        let rates =
            [self.rate_per_hour.map(|rate| rate.0), self.rate_per_year.map(|rate| rate.0 / YEAR_H)];
        let untied = self.state.is_none() && self.given.is_none();
        Ok(Chance::Fixed(match (self.probability, rates, times, self.node) {
            (None, [None, None], [None, None, None], Some(node)) => {
                let tie = Tie { node, state: self.state, given: self.given };
                return tie.resolve(&model.sources[model.items[item].place.file], causes);
            }
            (Some(probability), [None, None], [None, None, None], None) if untied => probability.0,
            (None, [Some(rate), None] | [None, Some(rate)], times, None) if untied => match times {
                [time, None, None] => exponential(rate, time.unwrap_or(model.mission_h)),
                [None, Some(interval), None] if interval > 0.0 => {
                    mean_between_tests(rate, interval)
                }
                [time, None, Some(repair)] if repair > 0.0 => {
                    repairable(0.0, rate, 1.0 / repair, time.unwrap_or(model.mission_h))
                }
                _ => {
                    let mend = "takes test_interval alone, or time and repair_time; the interval \
                                and the repair time must be above 0s";
                    return Err(model.fault(item, mend));
                }
            },
            _ => {
                let mend = "needs exactly one of probability, rate_per_hour, rate_per_year and node; \
                            times go with a rate, and `state` or `given` with a node";
                return Err(model.fault(item, mend));
            }
        }))
    }
}

fn only_one<K, V>(choices: impl IntoIterator<Item = (K, Option<V>)>) -> Option<(K, V)> {
    let mut given = choices.into_iter().filter_map(|(key, value)| Some((key, value?)));
    given.next().filter(|_| given.next().is_none())
}
