//! The ways in which the TOML form gives a node its numbers.

use leadtime_base::FileError;
use leadtime_base::number::Amount;
use schemars::JsonSchema;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::builder::NetworkBuilder;
use super::given::Given;
use crate::network::NodeKind;
use crate::written::Named;

/// A chance node, or any node once it has been read.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct WrittenNode {
    pub label: String,
    #[schemars(with = "Option<String>")]
    pub layer: Option<Spanned<String>>,
    /// By default `yes` and `no`.
    pub states: Option<Vec<String>>,
    /// Of a node without parents.
    #[schemars(with = "Option<Numbers>")]
    pub probability: Option<Spanned<Value>>,
    #[schemars(with = "Option<Numbers>")]
    pub rate_per_year: Option<Spanned<Value>>,
    pub years: Option<Amount>,
    #[schemars(with = "Option<Vec<String>>")]
    pub parents: Option<Spanned<Vec<String>>>,
    /// A row for each combination of the parents' states.
    #[schemars(with = "Option<Named<Numbers>>")]
    pub given: Option<Named<Value>>,
    /// It happens if any of these does.
    #[schemars(with = "Option<Vec<String>>")]
    pub any: Option<Spanned<Vec<String>>>,
    /// It happens if all of these do.
    #[schemars(with = "Option<Vec<String>>")]
    pub all: Option<Spanned<Vec<String>>>,
    /// The chance that each of these brings it about on its own.
    #[schemars(with = "Option<Named<Numbers>>")]
    pub causes: Option<Named<Value>>,
    /// The chance that it happens with none of its causes.
    #[schemars(with = "Option<Numbers>")]
    pub leak: Option<Spanned<Value>>,
}

/// One number, a number for each state, or the name of a state.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "it only describes a value, which is read by hand")]
pub enum Numbers {
    One(f64),
    Each(Vec<f64>),
    State(String),
}

impl WrittenNode {
    fn is_written_out(&self) -> bool {
        let in_full = |row: &Value| row.is_array() || row.is_str();
        self.probability.as_ref().is_some_and(|row| in_full(row.get_ref()))
            || self
                .given
                .as_ref()
                .is_some_and(|rows| rows.entries().iter().all(|row| in_full(row.2)))
    }
}

pub fn as_strs(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// Reads one node's numbers.
pub struct NodeReader<'a, 'b> {
    pub builder: &'a mut NetworkBuilder<'b>,
    pub node: usize,
}

impl NodeReader<'_, '_> {
    pub fn read(
        &mut self,
        at: usize,
        entry: &WrittenNode,
        years: Option<Amount>,
    ) -> Result<(), FileError> {
        let WrittenNode { probability, rate_per_year, given, any, all, causes, leak, .. } = entry;
        let strays = [
            (entry.parents.is_some() != given.is_some(), "`parents` and `given` go together"),
            (entry.years.is_some() && rate_per_year.is_none(), "`years` needs `rate_per_year`"),
            (leak.is_some() && any.is_none() && causes.is_none(), "`leak` needs `any` or `causes`"),
        ];
        if let Some((_, message)) = strays.iter().find(|(stray, _)| *stray) {
            return Err(self.error(at, message));
        }
        // Short forms speak of the first state. Were `yes` a later one, they would say the opposite of what is meant.
        if self.builder.network.nodes[self.node].event().is_ok_and(|state| state > 0)
            && !entry.is_written_out()
        {
            return Err(self
                .error(at, "list `yes` or `true` as its first state, or give every row in full"));
        }
        match (probability, rate_per_year, given, any, all, causes) {
            (Some(prior), None, None, None, None, None) => {
                let row = self.row(prior.span().start, prior.get_ref())?;
                self.builder.fill(prior.span().start, self.node, row)
            }
            (None, Some(rates), None, None, None, None) => self.rates(rates, entry.years.or(years)),
            (None, None, Some(rows), None, None, None) => self.given(at, rows),
            (None, None, None, Some(any), None, None) => {
                let certain = Value::from(self.builder.network.nodes[self.node].states[0].as_str());
                let causes = any.get_ref().iter().map(|it| (any.span().start, it.as_str(), &certain));
                self.causes(at, &causes.collect::<Vec<_>>(), leak.as_ref())
            }
            (None, None, None, None, Some(all), None) => self.all(all.span().start, all.get_ref()),
            (None, None, None, None, None, Some(causes)) => {
                self.causes(at, &causes.entries(), leak.as_ref())
            }
            _ => Err(self.error(at, "give just one of `probability`, `rate_per_year`, `given`, `any`, `all` and `causes`")),
        }
    }

    fn error(&self, at: usize, message: impl std::fmt::Display) -> FileError {
        self.builder.error(at, self.node, message)
    }

    fn width(&self) -> usize {
        self.builder.network.nodes[self.node].width()
    }

    fn certainly(&self, state: usize) -> Vec<f64> {
        (0..self.width()).map(|at| f64::from(at == state)).collect()
    }

    fn numbers(&self, at: usize, value: &Value) -> Result<Vec<f64>, FileError> {
        let number = |value: &Value| {
            let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
            number.ok_or_else(|| {
                self.error(at, format!("{value} is not a number; write it like 0.25"))
            })
        };
        value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice)
            .iter()
            .map(number)
            .collect()
    }

    /// A list of probabilities, the first of two alone, the name of a certain state, or a utility.
    fn row(&self, at: usize, value: &Value) -> Result<Vec<f64>, FileError> {
        let node = &self.builder.network.nodes[self.node];
        if let (Value::String(state), NodeKind::Chance) = (value, node.kind) {
            return Ok(self
                .certainly(node.state(state).map_err(|it| self.builder.source.error_at(at, it))?));
        }
        let row = match self.numbers(at, value)?[..] {
            [first] if node.width() == 2 && !value.is_array() && (0.0..=1.0).contains(&first) => {
                vec![first, 1.0 - first]
            }
            [first] if node.width() == 2 && !value.is_array() => {
                return Err(
                    self.error(at, format!("{first} is not a probability; give one from 0 to 1"))
                );
            }
            ref row => row.to_vec(),
        };
        self.builder
            .check_row(self.node, &mut row.clone())
            .map_err(|fault| self.error(at, fault))?;
        Ok(row)
    }

    /// Failures that compete: something happens with `1 - exp(-rate x years)`, shared out by rate.
    fn rates(&mut self, rates: &Spanned<Value>, years: Option<Amount>) -> Result<(), FileError> {
        let at = rates.span().start;
        let rates = self.numbers(at, rates.get_ref())?;
        let Amount(years) = years.ok_or_else(|| {
            self.error(at, "a rate needs `years`, here or at the top of the file")
        })?;
        if rates.len() + 1 != self.width()
            || !rates.iter().all(|rate| rate.is_finite() && *rate >= 0.0)
        {
            return Err(
                self.error(at, "give a rate that is not negative for each state but the last")
            );
        }
        let total: f64 = rates.iter().sum();
        let share = |rate: &f64| {
            if total > 0.0 { -libm::expm1(-total * years) * (rate / total) } else { 0.0 }
        };
        let row = rates.iter().map(share).chain([libm::exp(-total * years)]).collect();
        self.builder.fill(at, self.node, row)
    }

    fn given(&mut self, at: usize, rows: &Named<Value>) -> Result<(), FileError> {
        let mut given = Given::new(self.builder, at, self.node)?;
        for (at, key, row) in rows.entries() {
            let (states, row): (Vec<&str>, _) =
                (key.split(',').map(str::trim).collect(), self.row(at, row)?);
            match key {
                "otherwise" => given.otherwise(self.builder, at, row)?,
                _ => given.add(self.builder, at, &states, &row)?,
            }
        }
        given.finish(self.builder, at)
    }

    fn find_state(&self, at: usize, text: &str) -> Result<(usize, usize), FileError> {
        self.builder.network.find_state(text).map_err(|message| self.error(at, message))
    }

    fn connect(
        &mut self,
        at: usize,
        parents: impl Iterator<Item = usize>,
    ) -> Result<(), FileError> {
        let names: Vec<String> =
            parents.map(|parent| self.builder.network.nodes[parent].name.clone()).collect();
        self.builder.connect(at, self.node, &as_strs(&names))
    }

    /// The first state when all hold, and otherwise the last.
    fn all(&mut self, at: usize, conditions: &[String]) -> Result<(), FileError> {
        let conditions: Vec<_> =
            conditions.iter().map(|it| self.find_state(at, it)).collect::<Result<_, _>>()?;
        self.connect(at, conditions.iter().map(|(parent, _)| *parent))?;
        let nodes = &self.builder.network.nodes;
        let states: Vec<&str> =
            conditions.iter().map(|&(parent, state)| &*nodes[parent].states[state]).collect();
        let mut given = Given::new(self.builder, at, self.node)?;
        given.add(self.builder, at, &states, &self.certainly(0))?;
        given.otherwise(self.builder, at, self.certainly(self.width() - 1))?;
        given.finish(self.builder, at)
    }

    fn causes(
        &mut self,
        at: usize,
        causes: &[(usize, &str, &Value)],
        leak: Option<&Spanned<Value>>,
    ) -> Result<(), FileError> {
        let absent = self.certainly(self.width() - 1);
        let mut tables: Vec<(usize, Vec<Option<Vec<f64>>>)> = Vec::new();
        for &(at, cause, row) in causes {
            let (parent, state) = self.find_state(at, cause)?;
            let place = tables.iter().position(|table| table.0 == parent).unwrap_or_else(|| {
                tables.push((parent, vec![None; self.builder.network.nodes[parent].states.len()]));
                tables.len() - 1
            });
            if tables[place].1[state].replace(self.row(at, row)?).is_some() {
                return Err(self.error(at, format!("has the cause `{cause}` twice; remove one")));
            }
        }
        self.connect(at, tables.iter().map(|(parent, _)| *parent))?;
        let rows = |(_, rows): (usize, Vec<Option<Vec<f64>>>)| {
            rows.into_iter().flat_map(|row| row.unwrap_or_else(|| absent.clone())).collect()
        };
        let tables = tables.into_iter().map(rows).collect();
        let leak =
            leak.map_or(Ok(absent.clone()), |leak| self.row(leak.span().start, leak.get_ref()))?;
        self.builder.fill_noisy(at, self.node, tables, leak)
    }
}
