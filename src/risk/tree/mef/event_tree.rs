//! Walks each event tree from its initiating event, and notes what every path collects.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use leadtime_base::{FileError, did_you_mean};

use super::MefReader;
use super::element::Element;
use crate::tree::model::{EventPath, Houses};

const DEEPEST: usize = 200;
/// Branches and rules can be reused, so a short file can hold any number of paths.
const MOST_WORK: usize = 4_000_000;

/// Event trees, sequences, rules and branches, by their tag and name. A branch's name includes its tree's.
#[derive(Default)]
pub(super) struct Definitions<'a> {
    named: BTreeMap<(&'a str, String), Element<'a>>,
    /// The item made from each collected formula, by its place.
    formulas: BTreeMap<(usize, usize), usize>,
}

impl<'a> Definitions<'a> {
    pub fn declare(&mut self, definition: Element<'a>) -> Result<(), FileError> {
        self.insert(definition.name()?.into(), definition)?;
        if definition.tag() != "define-event-tree" {
            return Ok(());
        }
        let tree = definition.name()?;
        definition.children().try_for_each(|child| match child.tag() {
            "define-sequence" => self.insert(child.name()?.into(), child),
            "initial-state" => self.insert(tree.into(), child),
            "define-branch" | "define-functional-event" => {
                self.insert(format!("{tree}.{}", child.name()?), child)
            }
            _ => Err(child.unsupported("a functional event, sequence, branch or initial state")),
        })
    }

    fn insert(&mut self, name: String, definition: Element<'a>) -> Result<(), FileError> {
        match self.named.insert((definition.tag(), name), definition) {
            Some(_) => Err(definition.error("this is already defined; rename or remove one")),
            None => Ok(()),
        }
    }

    fn find(&self, tag: &'a str, name: &str, user: Element) -> Result<Element<'a>, FileError> {
        self.named.get(&(tag, name.into())).copied().ok_or_else(|| {
            let known = self.named.keys().filter(|(known, _)| *known == tag);
            let mend = did_you_mean(name, known.map(|(_, name)| name.as_str()));
            user.error(format_args!("there is no <{tag}> for `{name}`; {mend}"))
        })
    }
}

/// What has been collected on the way to a point in a tree.
#[derive(Clone)]
struct Walk<'a> {
    path: EventPath,
    tree: &'a str,
    houses: Rc<Houses>,
    depth: usize,
}

impl<'a> MefReader<'a, '_> {
    pub(super) fn initiate(&mut self, definition: Element<'a>) -> Result<(), FileError> {
        let Some(tree) = definition.optional("event-tree") else { return Ok(()) };
        let initiator = definition.name()?;
        let mut path = EventPath {
            initiator: initiator.into(),
            sequence: String::new(),
            place: definition.place(),
            frequency: 1.0,
            weight: None,
            formulas: Vec::new(),
        };
        self.expressions.walked = Some((initiator, Vec::new()));
        match definition.at_most_one_child()? {
            Some(child) if child.tag() == "parameter" => path.frequency = self.weight(child)?,
            Some(child) => path.formulas.push((self.formula(child)?, Rc::default())),
            None => {}
        }
        self.enter(definition, Walk { path, tree, houses: Rc::default(), depth: 0 })
    }

    fn enter(&mut self, user: Element<'a>, walk: Walk<'a>) -> Result<(), FileError> {
        self.branch(self.event_trees.find("initial-state", walk.tree, user)?, walk)
    }

    /// Instructions, then a fork, a sequence or another branch.
    fn branch(&mut self, branch: Element<'a>, mut walk: Walk<'a>) -> Result<(), FileError> {
        walk.depth += 1;
        self.count(branch, &walk)?;
        let children: Vec<Element> = branch.children().collect();
        let Some((&end, instructions)) = children.split_last() else {
            return Err(branch.error("this branch is empty; end it in a <fork> or a <sequence>"));
        };
        if self.follow(instructions.iter().copied(), &mut walk)?.is_some() {
            return Err(
                branch.error("only a sequence can link to another event tree; move the link")
            );
        }
        match end.tag() {
            "fork" => self.fork(end, walk),
            "branch" => {
                let name = format!("{}.{}", walk.tree, end.name()?);
                self.branch(self.event_trees.find("define-branch", &name, end)?, walk)
            }
            "sequence" => {
                let sequence = self.event_trees.find("define-sequence", end.name()?, end)?;
                if let Some(link) = self.follow(sequence.children(), &mut walk)? {
                    return self.enter(link, Walk { tree: link.name()?, ..walk });
                }
                let (sequence, place) = (end.name()?.into(), sequence.place());
                self.model.paths.push(EventPath { sequence, place, ..walk.path });
                Ok(())
            }
            _ => Err(end.unsupported("<fork>, <sequence> or <branch> to end a branch")),
        }
    }

    fn fork(&mut self, fork: Element<'a>, walk: Walk<'a>) -> Result<(), FileError> {
        let event = fork.required("functional-event")?;
        self.event_trees.find(
            "define-functional-event",
            &format!("{}.{event}", walk.tree),
            fork,
        )?;
        let mut states = BTreeSet::new();
        for path in fork.children() {
            if path.tag() != "path" {
                return Err(path.unsupported("<path>"));
            }
            let state = path.required("state")?;
            if !states.insert(state) {
                return Err(
                    path.error(format_args!("`{event}` has two paths `{state}`; rename one"))
                );
            }
            self.expressions.walked.iter_mut().for_each(|(_, passed)| passed.push((event, state)));
            self.branch(path, walk.clone())?;
            self.expressions.walked.iter_mut().for_each(|(_, passed)| _ = passed.pop());
        }
        if states.is_empty() { Err(fork.error("this fork has no <path>; add one")) } else { Ok(()) }
    }

    /// Carries out instructions, and returns the link to another event tree if there is one.
    fn follow(
        &mut self,
        instructions: impl Iterator<Item = Element<'a>>,
        walk: &mut Walk<'a>,
    ) -> Result<Option<Element<'a>>, FileError> {
        let mut link = None;
        walk.depth += 1;
        for instruction in instructions {
            self.count(instruction, walk)?;
            let inner: Vec<Element> = match instruction.tag() {
                "block" => instruction.children().collect(),
                "rule" => {
                    let rule =
                        self.event_trees.find("define-rule", instruction.name()?, instruction)?;
                    rule.children().collect()
                }
                "if" => match instruction.children().collect::<Vec<_>>()[..] {
                    [condition, then, ref otherwise @ ..] => {
                        match self.expressions.value(condition)? {
                            0.0 => otherwise.to_vec(),
                            _ => vec![then],
                        }
                    }
                    _ => return Err(instruction.error("<if> needs a condition and an instruction")),
                },
                "event-tree" => {
                    link = Some(instruction);
                    continue;
                }
                _ => {
                    self.collect(instruction, walk)?;
                    continue;
                }
            };
            link = self.follow(inner.into_iter(), walk)?.or(link);
        }
        walk.depth -= 1;
        Ok(link)
    }

    fn collect(&mut self, instruction: Element<'a>, walk: &mut Walk<'a>) -> Result<(), FileError> {
        match instruction.tag() {
            "collect-expression" => {
                *walk.path.weight.get_or_insert(1.0) *= self.weight(instruction.only_child()?)?;
            }
            "collect-formula" => {
                let key = (instruction.place().file, instruction.place().offset);
                let formula = match self.event_trees.formulas.get(&key) {
                    Some(known) => *known,
                    None => self.formula(instruction.only_child()?)?,
                };
                self.event_trees.formulas.insert(key, formula);
                walk.path.formulas.push((formula, walk.houses.clone()));
            }
            "set-house-event"
                if instruction.optional("direction").is_none_or(|way| way == "forward") =>
            {
                let house = self.reference(instruction, Some("house-event"))?;
                Rc::make_mut(&mut walk.houses).insert(house, instruction.only_child()?.constant()?);
            }
            _ => {
                return Err(instruction.unsupported(
                    "collect-formula, collect-expression, a forward set-house-event, if, block or rule",
                ));
            }
        }
        Ok(())
    }

    fn weight(&mut self, expression: Element<'a>) -> Result<f64, FileError> {
        match self.expressions.value(expression)? {
            weight @ 0.0.. => Ok(weight),
            weight => {
                Err(expression.error(format_args!("{weight} is negative; give a probability")))
            }
        }
    }

    fn count(&mut self, element: Element<'a>, walk: &Walk) -> Result<(), FileError> {
        self.expressions.work += 1 + walk.path.formulas.len() + walk.houses.len();
        if walk.depth > DEEPEST {
            return Err(element.error(format_args!(
                "branches, rules or links nest over {DEEPEST} deep; remove the cycle among them"
            )));
        } else if self.expressions.work > MOST_WORK {
            return Err(element.error("the event trees have too many paths to follow; split them"));
        }
        Ok(())
    }
}
