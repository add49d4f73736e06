//! Reads the Open-PSA Model Exchange Format. Names are declared first, in every file, and defined after,
//! so that neither files nor definitions need be in any order.

mod element;
mod event_tree;
mod expression;
mod functions;
mod group;

use leadtime_base::FileError;

use self::element::Element;
use self::expression::Expressions;
use super::model::{Connective, Definition, ItemKind, TreeModel};
use crate::hybrid::Chance;

struct MefReader<'a, 'm> {
    model: &'a mut TreeModel<'m>,
    expressions: Expressions<'a>,
    event_trees: event_tree::Definitions<'a>,
    /// Each with the item that it declared.
    definitions: Vec<(Element<'a>, usize)>,
    initiators: Vec<Element<'a>>,
}

/// `documents` are by the number of their file.
pub(super) fn read<'a>(
    model: &'a mut TreeModel,
    documents: &'a [(usize, roxmltree::Document<'a>)],
) -> Result<(), FileError> {
    let (sources, mut expressions) = (model.sources, Expressions::default());
    expressions.mission_h = model.mission_h;
    let (event_trees, definitions, initiators) = Default::default();
    let mut reader = MefReader { model, expressions, event_trees, definitions, initiators };
    for (file, document) in documents {
        let root = Element::new(document.root_element(), &sources[*file], *file);
        if root.tag() != "opsa-mef" {
            return Err(root.unsupported("an Open-PSA model, which opens with <opsa-mef>"));
        }
        let loose = reader.model.new_tree();
        reader.declare_within(root, loose)?;
    }
    reader.expressions.check()?;
    for (definition, item) in std::mem::take(&mut reader.definitions) {
        reader.define(definition, item)?;
    }
    reader.expressions.work = 0;
    std::mem::take(&mut reader.initiators).into_iter().try_for_each(|each| reader.initiate(each))
}

impl<'a> MefReader<'a, '_> {
    fn declare_within(&mut self, container: Element<'a>, gate: ItemKind) -> Result<(), FileError> {
        for child in container.children() {
            let item = match child.tag() {
                "define-gate" => self.declare(child, gate)?,
                "define-house-event" => self.declare(child, ItemKind::House)?,
                "define-basic-event" if self.is_given_elsewhere(child)? => continue,
                "define-basic-event" => self.declare(child, ItemKind::Event)?,
                "define-CCF-group" => {
                    for member in group::part(child, "members")?.children() {
                        self.declare(member, ItemKind::Event)?;
                    }
                    let name = child.name()?.into();
                    self.model.add(name, child.place(), ItemKind::Part, Definition::Constant(false))
                }
                _ => {
                    self.declare_other(child, gate)?;
                    continue;
                }
            };
            self.definitions.push((child, item));
        }
        Ok(())
    }

    fn declare_other(&mut self, element: Element<'a>, gate: ItemKind) -> Result<(), FileError> {
        match element.tag() {
            "model-data" | "define-component" => self.declare_within(element, gate),
            "define-fault-tree" => {
                let gate = self.model.new_tree();
                self.declare_within(element, gate)
            }
            "define-parameter" => self.expressions.declare(element),
            "define-event-tree" | "define-rule" => self.event_trees.declare(element),
            "define-initiating-event" => {
                self.initiators.push(element);
                self.event_trees.declare(element)
            }
            "include" => Err(element.unsupported("the command line to name every file")),
            _ => Err(element.unsupported(
                "fault trees, event trees, rules, common-cause groups, parameters and model data",
            )),
        }
    }

    /// An event that is listed without a probability may get it from a TOML file.
    fn is_given_elsewhere(&self, event: Element<'a>) -> Result<bool, FileError> {
        let known = self.model.find(event.name()?).map(|item| &self.model.items[item].body);
        Ok(matches!(known, Some(Definition::Event(_))) && event.children().next().is_none())
    }

    fn declare(&mut self, definition: Element<'a>, role: ItemKind) -> Result<usize, FileError> {
        let (name, path) = definition.names()?;
        let item = self.model.declare(&name, definition.place(), role)?;
        path.map_or(Ok(()), |path| self.model.also_call(item, &path)).map(|()| item)
    }

    fn define(&mut self, definition: Element<'a>, item: usize) -> Result<(), FileError> {
        self.model.items[item].body = match definition.tag() {
            "define-gate" => return self.gate(item, definition.only_child()?),
            "define-CCF-group" => return self.group(definition, item)?.expand(self.model),
            "define-house-event" => Definition::Constant(
                definition.at_most_one_child()?.map_or(Ok(false), Element::constant)?,
            ),
            _ => match definition.at_most_one_child()? {
                Some(value) => {
                    Definition::Event(Chance::Fixed(self.expressions.probability(value)?))
                }
                None => Definition::Pending,
            },
        };
        Ok(())
    }

    fn gate(&mut self, gate: usize, formula: Element<'a>) -> Result<(), FileError> {
        let count = |attribute| formula.parsed::<usize>(attribute, "a whole number");
        let connective = match formula.tag() {
            "and" => Connective::And,
            "or" => Connective::Or,
            "not" => Connective::Not,
            "nand" => Connective::Nand,
            "nor" => Connective::Nor,
            "xor" => Connective::Xor,
            "iff" => Connective::Iff,
            "imply" => Connective::Imply,
            "atleast" => Connective::Between(count("min")?, usize::MAX),
            "cardinality" => Connective::Between(count("min")?, count("max")?),
            "constant" => {
                self.model.items[gate].body = Definition::Constant(formula.truth()?);
                return Ok(());
            }
            "event" | "gate" | "basic-event" | "house-event" => {
                let input = self.formula(formula)?;
                return self.model.define_gate(gate, Connective::And, vec![input]);
            }
            _ => {
                return Err(formula.unsupported(
                    "an event, or and, or, not, nand, nor, xor, iff, imply, atleast or cardinality",
                ));
            }
        };
        let inputs =
            formula.children().map(|input| self.formula(input)).collect::<Result<_, _>>()?;
        self.model.define_gate(gate, connective, inputs)
    }

    /// The item that a formula names, or a new one for it.
    fn formula(&mut self, formula: Element<'a>) -> Result<usize, FileError> {
        match formula.tag() {
            "event" => self.reference(formula, formula.optional("type")),
            kind @ ("gate" | "basic-event" | "house-event") => self.reference(formula, Some(kind)),
            _ => {
                let name = formula.owner().unwrap_or_default().into();
                let part =
                    self.model.add(name, formula.place(), ItemKind::Part, Definition::Pending);
                self.gate(part, formula).map(|()| part)
            }
        }
    }

    fn reference(&self, element: Element<'a>, kind: Option<&str>) -> Result<usize, FileError> {
        let name = element.name()?;
        let item = element.resolve(|name| self.model.find(name))?;
        let item = item.ok_or_else(|| element.error(self.model.undefined(name)))?;
        let actual = match self.model.items[item].role {
            ItemKind::Event => "basic-event",
            ItemKind::House => "house-event",
            ItemKind::Gate(_) | ItemKind::Part => "gate",
        };
        match kind {
            Some(kind) if kind != actual => {
                Err(element.error(format_args!("`{name}` is a {actual}, not a {kind}; mend one")))
            }
            _ => Ok(item),
        }
    }
}
