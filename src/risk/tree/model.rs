//! Fault trees as their files define them, whatever the format: named events, houses and gates.

use std::collections::BTreeMap;
use std::fmt::Display;

use leadtime_base::{FileError, Source, did_you_mean};
use rustc_hash::FxHashMap;

use crate::hybrid::Chance;

#[derive(Clone, Copy, Debug)]
pub(super) struct SourcePlace {
    pub file: usize,
    pub offset: usize,
}

/// What a name was declared as. A member of a common-cause group is an event to its users, and a gate inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ItemKind {
    Event,
    House,
    /// With the fault tree that holds it.
    Gate(usize),
    /// A formula within another, which has no name of its own.
    Part,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Connective {
    And,
    Or,
    Not,
    Nand,
    Nor,
    /// An odd number of inputs are true.
    Xor,
    /// An even number of inputs are false.
    Iff,
    Imply,
    /// From so many inputs are true, to so many.
    Between(usize, usize),
}

#[derive(Clone, Debug)]
pub(super) enum Definition {
    /// Declared, so that others can name it, and not yet read.
    Pending,
    Event(Chance),
    Constant(bool),
    Gate(Connective, Vec<usize>),
}

#[derive(Clone, Debug)]
pub(super) struct TreeItem {
    pub name: String,
    pub place: SourcePlace,
    pub role: ItemKind,
    pub body: Definition,
}

/// The house events that an event tree has set.
pub(super) type Houses = BTreeMap<usize, bool>;

/// One way through an event tree.
#[derive(Clone, Debug)]
pub(super) struct EventPath {
    pub initiator: String,
    pub sequence: String,
    pub place: SourcePlace,
    /// Of the initiating event: 1 unless a parameter gives it.
    pub frequency: f64,
    /// The product of the numbers collected on the way, if any were.
    pub weight: Option<f64>,
    pub formulas: Vec<(usize, std::rc::Rc<Houses>)>,
}

pub(super) struct TreeModel<'a> {
    pub sources: &'a [Source],
    pub items: Vec<TreeItem>,
    pub paths: Vec<EventPath>,
    /// Gates that count as top events although another gate uses them.
    pub named_tops: Vec<usize>,
    pub mission_h: f64,
    names: FxHashMap<String, usize>,
    trees: usize,
}

impl<'a> TreeModel<'a> {
    pub fn new(sources: &'a [Source], mission_h: f64) -> TreeModel<'a> {
        let (items, paths, named_tops, names) = Default::default();
        TreeModel { sources, items, paths, named_tops, mission_h, names, trees: 0 }
    }

    pub fn error(&self, place: SourcePlace, message: impl Display) -> FileError {
        self.sources[place.file].error_at(place.offset, message)
    }

    /// An error that opens with an item's name.
    pub fn fault(&self, item: usize, why: impl Display) -> FileError {
        let TreeItem { name, place, .. } = &self.items[item];
        self.error(*place, format_args!("`{name}` {why}"))
    }

    /// The role of the gates in a further fault tree.
    pub fn new_tree(&mut self) -> ItemKind {
        self.trees += 1;
        ItemKind::Gate(self.trees)
    }

    pub fn declare(
        &mut self,
        name: &str,
        place: SourcePlace,
        role: ItemKind,
    ) -> Result<usize, FileError> {
        let item = self.add(name.into(), place, role, Definition::Pending);
        self.also_call(item, name).map(|()| item)
    }

    pub fn also_call(&mut self, item: usize, name: &str) -> Result<(), FileError> {
        let Some(first) = self.names.insert(name.into(), item) else { return Ok(()) };
        let SourcePlace { file, offset } = self.items[first].place;
        let (file, line) = (&self.sources[file].name, self.sources[file].line_at(offset));
        Err(self.fault(item, format_args!("is already defined at {file}:{line}; rename one")))
    }

    /// An item that no formula can name.
    pub fn add(
        &mut self,
        name: String,
        place: SourcePlace,
        role: ItemKind,
        body: Definition,
    ) -> usize {
        self.items.push(TreeItem { name, place, role, body });
        self.items.len() - 1
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.get(name).copied()
    }

    pub fn undefined(&self, name: &str) -> String {
        let named = self.items.iter().filter(|item| item.role != ItemKind::Part);
        format!("`{name}` is not defined; {}", did_you_mean(name, named.map(|item| &*item.name)))
    }

    pub fn define_gate(
        &mut self,
        gate: usize,
        connective: Connective,
        inputs: Vec<usize>,
    ) -> Result<(), FileError> {
        let count = inputs.len();
        let why = match connective {
            _ if count == 0 => Some("has no inputs; give it at least one".into()),
            Connective::Not if count != 1 => Some(format!("negates {count} inputs; use `nor`")),
            Connective::Imply if count != 2 => Some(format!("implies with {count} inputs; give 2")),
            Connective::Between(least, most) if least > most.min(count) => Some(format!(
                "needs at least {least} inputs to be true, but at most {} can be; lower the number",
                most.min(count)
            )),
            Connective::Between(..) | Connective::Xor | Connective::Iff => {
                // Where inputs are counted, a repeat is a slip that would change the answer.
                let mut sorted = inputs.clone();
                sorted.sort_unstable();
                let repeat = sorted.windows(2).find(|pair| pair[0] == pair[1]);
                repeat
                    .map(|pair| format!("counts `{}` twice; remove one", self.items[pair[0]].name))
            }
            _ => None,
        };
        self.items[gate].body = Definition::Gate(connective, inputs);
        why.map_or(Ok(()), |why| Err(self.fault(gate, why)))
    }

    pub fn inputs(&self, item: usize) -> &[usize] {
        match &self.items[item].body {
            Definition::Gate(_, inputs) => inputs,
            _ => &[],
        }
    }

    /// The gates that no other gate of their own fault tree uses, and those named as top events.
    pub fn tops(&self) -> Vec<usize> {
        let mut used = vec![false; self.items.len()];
        for (gate, item) in self.items.iter().enumerate() {
            let mut pending = if let ItemKind::Gate(_) = item.role { vec![gate] } else { continue };
            while let Some(user) = pending.pop() {
                for &input in self.inputs(user) {
                    used[input] |= self.items[input].role == item.role;
                    pending.extend((self.items[input].role == ItemKind::Part).then_some(input));
                }
            }
        }
        let is_top = |item: &usize| {
            let unused_gate = matches!(self.items[*item].role, ItemKind::Gate(_)) && !used[*item];
            unused_gate || self.named_tops.contains(item)
        };
        (0..self.items.len()).filter(is_top).collect()
    }

    /// Refuses an event with no probability, and a gate that feeds itself.
    pub fn check(&self) -> Result<(), FileError> {
        if let Some(item) =
            self.items.iter().position(|item| matches!(item.body, Definition::Pending))
        {
            return Err(self.fault(item, "has no probability; give it one"));
        }
        let (mut entered, mut left) =
            (vec![false; self.items.len()], vec![false; self.items.len()]);
        for start in 0..self.items.len() {
            let mut trail = vec![(start, self.inputs(start).iter())];
            entered[start] = true;
            while let Some((item, inputs)) = trail.last_mut() {
                match inputs.next() {
                    None => {
                        left[*item] = true;
                        trail.pop();
                    }
                    Some(&input) if left[input] => {}
                    Some(&input) if entered[input] => {
                        let on_trail = trail.iter().map(|(item, _)| *item);
                        return Err(self.cycle(input, on_trail.skip_while(|item| *item != input)));
                    }
                    Some(&input) => {
                        entered[input] = true;
                        trail.push((input, self.inputs(input).iter()));
                    }
                }
            }
        }
        Ok(())
    }

    fn cycle(&self, gate: usize, trail: impl Iterator<Item = usize>) -> FileError {
        const MOST_SHOWN: usize = 12;
        let named = trail.chain([gate]).filter(|item| self.items[*item].role != ItemKind::Part);
        let mut names: Vec<&str> = named.map(|item| self.items[item].name.as_str()).collect();
        if names.len() > MOST_SHOWN {
            names.splice(MOST_SHOWN - 2..names.len() - 1, ["..."]);
        }
        self.fault(gate, format_args!("is in a cycle: {}; remove one link", names.join(" -> ")))
    }
}
