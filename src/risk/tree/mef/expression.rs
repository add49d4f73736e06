//! Parameters and numerical expressions. A random deviate stands for its mean.

use std::collections::BTreeMap;

use super::element::Element;
use crate::base::{FileError, did_you_mean};
use crate::risk::tree::unavailability::{Tested, exponential, repairable, weibull};

/// Through nested elements and parameters together.
const DEEPEST: usize = 200;

#[derive(Clone, Copy)]
enum Parameter<'a> {
    Unread(Element<'a>),
    BeingRead,
    Known(f64),
}

#[derive(Default)]
pub(super) struct Expressions<'a> {
    pub mission_h: f64,
    /// While an event tree is walked: its initiating event, and each functional event passed with its state.
    pub walked: Option<(&'a str, Vec<(&'a str, &'a str)>)>,
    /// Elements evaluated so far.
    pub work: usize,
    names: BTreeMap<String, usize>,
    parameters: Vec<Parameter<'a>>,
}

impl<'a> Expressions<'a> {
    pub fn declare(&mut self, definition: Element<'a>) -> Result<(), FileError> {
        let (name, path) = definition.names()?;
        for name in [name].into_iter().chain(path) {
            if self.names.insert(name, self.parameters.len()).is_some() {
                return Err(definition.error("this parameter is already defined; rename one"));
            }
        }
        self.parameters.push(Parameter::Unread(definition));
        Ok(())
    }

    /// Reads every parameter, so that a fault in an unused one is reported too.
    pub fn check(&mut self) -> Result<(), FileError> {
        for index in 0..self.parameters.len() {
            if let Parameter::Unread(definition) = self.parameters[index] {
                self.parameter(index, definition, 0)?;
            }
        }
        Ok(())
    }

    pub fn value(&mut self, element: Element<'a>) -> Result<f64, FileError> {
        self.evaluate(element, 0)
    }

    pub fn probability(&mut self, element: Element<'a>) -> Result<f64, FileError> {
        match self.value(element)? {
            value @ 0.0..=1.0 => Ok(value),
            value => Err(element.error(format_args!("{value} is not a probability from 0 to 1"))),
        }
    }

    fn parameter(
        &mut self,
        index: usize,
        user: Element<'a>,
        depth: usize,
    ) -> Result<f64, FileError> {
        match self.parameters[index] {
            Parameter::Known(value) => Ok(value),
            Parameter::BeingRead => {
                Err(user.error(format_args!("`{}` is in a cycle; remove one link", user.name()?)))
            }
            Parameter::Unread(definition) => {
                self.parameters[index] = Parameter::BeingRead;
                let value = self.evaluate(definition.only_child()?, depth + 1)?;
                self.parameters[index] = Parameter::Known(value);
                Ok(value)
            }
        }
    }

    fn evaluate(&mut self, element: Element<'a>, depth: usize) -> Result<f64, FileError> {
        self.work += 1;
        if depth > DEEPEST {
            return Err(
                element.error(format_args!("expressions nest over {DEEPEST} deep; simplify"))
            );
        }
        let value = match element.tag() {
            "float" => element.parsed("value", "a number such as 0.001 or 1e-3")?,
            "int" => element.parsed::<i64>("value", "a whole number")? as f64,
            "bool" => f64::from(element.truth()?),
            "system-mission-time" => match element.optional("unit") {
                None | Some("hours") => self.mission_h,
                Some(_) => {
                    return Err(element.error("the mission time is in hours; remove its unit"));
                }
            },
            "parameter" => match element.resolve(|name| self.names.get(name).copied())? {
                Some(index) => self.parameter(index, element, depth)?,
                None => {
                    let name = element.name()?;
                    let mend = did_you_mean(name, self.names.keys().map(String::as_str));
                    return Err(element.error(format_args!("`{name}` is not a parameter; {mend}")));
                }
            },
            "test-initiating-event" | "test-functional-event" => f64::from(self.test(element)?),
            "ite" | "switch" => self.choose(element, depth)?,
            tag => {
                let is_bin = |child: &Element| tag == "histogram" && child.tag() == "bin";
                let mut values = Vec::new();
                for child in element.children() {
                    let parts =
                        if is_bin(&child) { child.children().collect() } else { vec![child] };
                    for part in parts {
                        values.push(self.evaluate(part, depth + 1)?);
                    }
                }
                arithmetic(tag, &values).or_else(|| built_in(tag, &values)).ok_or_else(|| {
                    element.error(format_args!(
                        "<{tag}> of {values:?} is not a supported expression; check its name, \
                         the number of its arguments and their ranges"
                    ))
                })?
            }
        };
        match value.is_finite() {
            true => Ok(value),
            false => Err(element.error(format_args!("<{}> gives {value}; mend it", element.tag()))),
        }
    }

    fn test(&self, element: Element<'a>) -> Result<bool, FileError> {
        let Some((initiator, states)) = &self.walked else {
            return Err(element.error("this test has a meaning only within an event tree; move it"));
        };
        Ok(match element.tag() {
            "test-initiating-event" => *initiator == element.name()?,
            _ => states.contains(&(element.name()?, element.required("state")?)),
        })
    }

    /// Only the chosen branch is evaluated: another may well divide by zero.
    fn choose(&mut self, element: Element<'a>, depth: usize) -> Result<f64, FileError> {
        let parts: Vec<Element> =
            (element.children())
                .flat_map(|child| {
                    if child.tag() == "case" { child.children().collect() } else { vec![child] }
                })
                .collect();
        let (cases, [otherwise]) = parts.as_chunks::<2>() else {
            return Err(element.error("give a value for each condition, then one for all else"));
        };
        for [condition, value] in cases {
            if self.evaluate(*condition, depth + 1)? != 0.0 {
                return self.evaluate(*value, depth + 1);
            }
        }
        self.evaluate(*otherwise, depth + 1)
    }
}

fn arithmetic(tag: &str, values: &[f64]) -> Option<f64> {
    let fold = |join: fn(f64, f64) -> f64| values.iter().copied().reduce(join);
    Some(match (tag, values) {
        ("pi", []) => std::f64::consts::PI,
        ("add", _) => fold(|a, b| a + b)?,
        ("sub", _) => fold(|a, b| a - b)?,
        ("mul", _) => fold(|a, b| a * b)?,
        ("div", _) => fold(|a, b| a / b)?,
        ("min", _) => fold(f64::min)?,
        ("max", _) => fold(f64::max)?,
        ("mean", _) => fold(|a, b| a + b)? / values.len() as f64,
        ("and", [_, ..]) => f64::from(values.iter().all(|value| *value != 0.0)),
        ("or", [_, ..]) => f64::from(values.iter().any(|value| *value != 0.0)),
        ("not", &[x]) => f64::from(x == 0.0),
        ("neg", &[x]) => -x,
        ("abs", &[x]) => x.abs(),
        ("acos", &[x]) => libm::acos(x),
        ("asin", &[x]) => libm::asin(x),
        ("atan", &[x]) => libm::atan(x),
        ("cos", &[x]) => libm::cos(x),
        ("cosh", &[x]) => libm::cosh(x),
        ("sin", &[x]) => libm::sin(x),
        ("sinh", &[x]) => libm::sinh(x),
        ("tan", &[x]) => libm::tan(x),
        ("tanh", &[x]) => libm::tanh(x),
        ("exp", &[x]) => libm::exp(x),
        ("log", &[x]) => libm::log(x),
        ("log10", &[x]) => libm::log10(x),
        ("sqrt", &[x]) => x.sqrt(),
        ("ceil", &[x]) => x.ceil(),
        ("floor", &[x]) => x.floor(),
        ("mod", &[a, b]) => a.trunc() % b.trunc(),
        ("pow", &[a, b]) => libm::pow(a, b),
        ("eq", &[a, b]) => f64::from(a == b),
        ("df", &[a, b]) => f64::from(a != b),
        ("lt", &[a, b]) => f64::from(a < b),
        ("gt", &[a, b]) => f64::from(a > b),
        ("leq", &[a, b]) => f64::from(a <= b),
        ("geq", &[a, b]) => f64::from(a >= b),
        ("uniform-deviate", &[low, high]) if low <= high => (low + high) / 2.0,
        ("normal-deviate", &[mean, (0.0..)]) => mean,
        ("lognormal-deviate", &[mu, sigma @ (0.0..)]) => libm::exp(mu + sigma * sigma / 2.0),
        ("lognormal-deviate", &[mean @ (0.0..), (1.0..), 0.0..1.0]) => mean,
        ("gamma-deviate", &[shape @ (0.0..), scale @ (0.0..)]) => shape * scale,
        ("beta-deviate", &[a @ (0.0..), b @ (0.0..)]) => a / (a + b),
        ("histogram", [lowest, bins @ ..]) => histogram_mean(*lowest, bins)?,
        _ => return None,
    })
}

/// `bins` alternates upper bounds and weights.
fn histogram_mean(mut low: f64, bins: &[f64]) -> Option<f64> {
    let (bins, []) = bins.as_chunks::<2>() else { return None };
    let (mut moment, mut total) = (0.0, 0.0);
    for &[high, weight] in bins {
        if high < low || weight < 0.0 {
            return None;
        }
        (moment, total, low) = (moment + weight * (low + high) / 2.0, total + weight, high);
    }
    Some(moment / total)
}

fn built_in(tag: &str, values: &[f64]) -> Option<f64> {
    if values.iter().any(|value| *value < 0.0) {
        return None;
    }
    let (tested, time) = match (tag, values) {
        ("exponential", &[rate, time]) => return Some(exponential(rate, time)),
        ("GLM", &[on_demand @ ..=1.0, rate, repair_rate, time]) => {
            return Some(repairable(on_demand, rate, repair_rate, time));
        }
        ("Weibull", &[scale, shape, shift, time]) if scale * shape > 0.0 => {
            return Some(weibull(scale, shape, shift, time));
        }
        ("periodic-test", &[rate, interval, first, time]) => {
            (Tested::ideal(rate, f64::INFINITY, interval, first), time)
        }
        ("periodic-test", &[rate, repair_rate, interval, first, time]) => {
            (Tested::ideal(rate, repair_rate, interval, first), time)
        }
        (
            "periodic-test",
            &[rate, rate_in_test, repair_rate, interval, first, ref test @ .., time],
        ) => {
            let &[
                broken_by_test @ ..=1.0,
                test_length,
                available,
                coverage @ ..=1.0,
                bad_restart @ ..=1.0,
            ] = test
            else {
                return None;
            };
            let (ideal, available_in_test) =
                (Tested::ideal(rate, repair_rate, interval, first), available != 0.0);
            (
                Tested {
                    rate_in_test,
                    broken_by_test,
                    test_length,
                    available_in_test,
                    coverage,
                    bad_restart,
                    ..ideal
                },
                time,
            )
        }
        _ => return None,
    };
    (tested.test_length < tested.interval).then(|| tested.at(time))
}
