//! A network as plain data, whichever format it came from.

use leadtime_base::{FileError, did_you_mean};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    /// For error messages.
    pub file: String,
    pub title: String,
    /// From causes to consequences. May be empty.
    pub layers: Vec<String>,
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: String,
    /// For people. May be empty.
    pub label: String,
    pub layer: Option<String>,
    pub kind: NodeKind,
    /// A decision's choices. A utility has none.
    pub states: Vec<String>,
    /// For a decision, what is known when it is made.
    pub parents: Vec<usize>,
    pub table: Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Chance,
    Decision,
    Utility,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Table {
    /// A row for each combination of the parents' states, the last parent changing fastest. A row holds
    /// a probability for each state, or one utility. A decision's table is empty.
    Full(Vec<f64>),
    /// Each parent, and the leak, would bring about a state on its own, and the earliest in the list of
    /// states wins. `causes` holds, for each parent, a row for each of its states.
    NoisyMax { causes: Vec<Vec<f64>>, leak: Vec<f64> },
}

/// What is wrong with a node.
pub(super) struct NodeFlaw {
    pub node: usize,
    pub message: String,
}

impl Node {
    pub fn chance(name: &str, states: &[&str], parents: Vec<usize>, table: Vec<f64>) -> Node {
        Node {
            name: name.into(),
            label: String::new(),
            layer: None,
            kind: NodeKind::Chance,
            states: states.iter().map(|state| state.to_string()).collect(),
            parents,
            table: Table::Full(table),
        }
    }

    /// Unlike [`Node::state`], it never allocates.
    pub fn position(&self, state: &str) -> Option<usize> {
        self.states.iter().position(|known| known == state)
    }

    pub fn state(&self, name: &str) -> Result<usize, String> {
        self.position(name).ok_or_else(|| {
            let mend = did_you_mean(name, self.states.iter().map(String::as_str));
            format!("`{}` has no state `{name}`; {mend}", self.name)
        })
    }

    /// The state meant when only the node is named: `yes` or `true`, if it has one.
    pub fn event(&self) -> Result<usize, String> {
        let affirms = |state: &String| ["yes", "true"].contains(&state.to_lowercase().as_str());
        self.states.iter().position(affirms).ok_or_else(|| {
            format!("say which state of `{}` is meant: {}", self.name, self.states.join(", "))
        })
    }

    /// How many numbers stand in a row of its table.
    pub(super) fn width(&self) -> usize {
        match self.kind {
            NodeKind::Chance => self.states.len(),
            NodeKind::Decision => 0,
            NodeKind::Utility => 1,
        }
    }
}

impl Network {
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.nodes.iter().position(|node| node.name == name)
    }

    pub fn find(&self, name: &str) -> Result<usize, String> {
        self.position(name).ok_or_else(|| {
            let mend = did_you_mean(name, self.nodes.iter().map(|node| node.name.as_str()));
            format!("there is no node `{name}`; {mend}")
        })
    }

    /// Reads `node=state`, or a bare `node` for its `yes`. Either name may itself hold a `=`.
    pub fn find_state(&self, text: &str) -> Result<(usize, usize), String> {
        let (node, state) = self.split(text)?;
        let found = &self.nodes[node];
        if found.kind == NodeKind::Utility {
            return Err(format!(
                "`{}` is a utility and has no states; name another node",
                found.name
            ));
        }
        Ok((node, state.map_or_else(|| found.event(), |state| found.state(state))?))
    }

    /// The node that `node=rest` starts with, and the rest.
    pub fn split<'a>(&self, text: &'a str) -> Result<(usize, Option<&'a str>), String> {
        let split_at =
            |at: usize| Some((self.position(text[..at].trim())?, Some(text[at + 1..].trim())));
        match text.match_indices('=').find_map(|(at, _)| split_at(at)) {
            Some(found) => Ok(found),
            None => match self.position(text) {
                Some(node) => Ok((node, None)),
                None => Ok((self.find(text.split('=').next().unwrap_or(text).trim())?, None)),
            },
        }
    }

    pub fn of_kind(&self, kind: NodeKind) -> impl Iterator<Item = usize> + '_ {
        (0..self.nodes.len()).filter(move |node| self.nodes[*node].kind == kind)
    }

    /// For each node, whether it is one of these or has a path to one.
    pub fn ancestry(&self, of: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut found = vec![false; self.nodes.len()];
        let mut waiting: Vec<usize> = of.into_iter().collect();
        while let Some(node) = waiting.pop() {
            if !std::mem::replace(&mut found[node], true) {
                waiting.extend(&self.nodes[node].parents);
            }
        }
        found
    }

    pub fn error(&self, message: impl ToString) -> FileError {
        FileError { file: self.file.clone(), line: None, message: message.to_string() }
    }

    /// The combinations of a node's parents' states, saturating.
    pub(super) fn rows(&self, node: usize) -> usize {
        let sizes = self.nodes[node].parents.iter().map(|parent| self.nodes[*parent].states.len());
        sizes.fold(1, usize::saturating_mul)
    }

    /// The parents' states in a row of a node's table, as `a=yes, b=no`.
    pub(super) fn row_name(&self, node: usize, mut row: usize) -> String {
        let mut names = Vec::new();
        for parent in self.nodes[node].parents.iter().rev().map(|parent| &self.nodes[*parent]) {
            names.push(format!("{}={}", parent.name, parent.states[row % parent.states.len()]));
            row /= parent.states.len();
        }
        names.reverse();
        names.join(", ")
    }

    /// Whether every table has its size, and no path leads back to its start.
    pub(super) fn check(&self) -> Result<(), NodeFlaw> {
        for (index, node) in self.nodes.iter().enumerate() {
            let fits = match &node.table {
                Table::Full(table) => table.len() == self.rows(index).saturating_mul(node.width()),
                Table::NoisyMax { causes, leak } => {
                    let sizes = node.parents.iter().map(|parent| self.nodes[*parent].states.len());
                    leak.len() == node.width()
                        && causes.iter().map(Vec::len).eq(sizes.map(|size| size * node.width()))
                }
            };
            if !fits {
                let message = format!(
                    "`{}` lacks its table; give it a row for each combination of its parents' states",
                    node.name
                );
                return Err(NodeFlaw { node: index, message });
            }
        }
        self.cycle().map_or(Ok(()), |cycle| {
            let names: Vec<&str> = cycle.iter().map(|node| &*self.nodes[*node].name).collect();
            let message = format!("{} is a cycle; remove one of its arcs", names.join(" -> "));
            Err(NodeFlaw { node: cycle[0], message })
        })
    }

    /// A depth-first search with its own stack, since a chain may be very long.
    fn cycle(&self) -> Option<Vec<usize>> {
        let mut parents_seen = vec![0; self.nodes.len()];
        let mut on_path = vec![false; self.nodes.len()];
        for start in 0..self.nodes.len() {
            let mut path = vec![start];
            while let Some(&node) = path.last() {
                let next = self.nodes[node].parents.get(parents_seen[node]);
                on_path[node] = next.is_some();
                parents_seen[node] += 1;
                match next {
                    Some(&parent) if on_path[parent] => {
                        let back = path.into_iter().rev().take_while(|node| *node != parent);
                        return Some([parent].into_iter().chain(back).chain([parent]).collect());
                    }
                    Some(&parent) => path.push(parent),
                    None => path.truncate(path.len() - 1),
                }
            }
        }
        None
    }
}
