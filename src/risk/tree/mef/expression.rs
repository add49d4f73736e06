//! Parameters and numerical expressions.

use std::collections::BTreeMap;

use leadtime_base::{FileError, did_you_mean};

use super::element::Element;
use super::functions;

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
                functions::call(tag, &values).ok_or_else(|| {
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
