//! Random trees, which can be written in either format and evaluated directly.

use proptest::prelude::*;

pub const EVENTS: usize = 8;
const CONNECTIVES: [&str; 14] = [
    "and",
    "or",
    "and",
    "or",
    "and",
    "or",
    "not",
    "nand",
    "nor",
    "xor",
    "iff",
    "imply",
    "atleast",
    "cardinality",
];

#[derive(Clone, Debug)]
struct Gate {
    connective: &'static str,
    inputs: Vec<usize>,
    least: usize,
    most: usize,
}

/// Items `n0` to `n7` are events, `n8` is a house event and the rest are gates.
#[derive(Clone, Debug)]
pub struct Tree {
    house: bool,
    gates: Vec<Gate>,
}

pub fn tree() -> impl Strategy<Value = Tree> {
    let picks = prop::collection::vec(0..1000usize, 2..5);
    let gate = (prop::sample::select(&CONNECTIVES[..]), picks, 0..5usize, 0..3usize);
    (any::<bool>(), prop::collection::vec(gate, 1..12)).prop_map(|(house, gates)| {
        let gates = (EVENTS + 1..).zip(gates).map(|(item, (connective, picks, least, spread))| {
            let mut inputs: Vec<usize> = picks.iter().map(|pick| pick % item).collect();
            // Leaning on the gate before makes the trees deep.
            inputs[0] = if picks[0] % 3 > 0 { item - 1 } else { inputs[0] };
            match connective {
                "not" => inputs.truncate(1),
                "imply" => inputs.truncate(2),
                "and" | "or" => {}
                _ => {
                    inputs.sort_unstable();
                    inputs.dedup();
                }
            }
            let least = least.min(inputs.len());
            Gate { connective, inputs, least, most: least + spread }
        });
        Tree { house, gates: gates.collect() }
    })
}

impl Tree {
    /// Each gate's name, and its value for each set of events, of which bit `k` is event `k`.
    pub fn truth_tables(&self) -> Vec<(String, Vec<bool>)> {
        let rows: Vec<Vec<bool>> = (0..1 << EVENTS).map(|set| self.values(set)).collect();
        let column = |item: usize| rows.iter().map(|row| row[item]).collect();
        (EVENTS + 1..rows[0].len()).map(|item| (format!("n{item}"), column(item))).collect()
    }

    fn values(&self, set: usize) -> Vec<bool> {
        let mut values: Vec<bool> = (0..EVENTS).map(|event| set >> event & 1 == 1).collect();
        values.push(self.house);
        for Gate { connective, inputs, least, most } in &self.gates {
            let count = inputs.iter().filter(|input| values[**input]).count();
            values.push(match *connective {
                "and" => count == inputs.len(),
                "or" => count > 0,
                "not" | "nor" => count == 0,
                "nand" => count < inputs.len(),
                "xor" => count % 2 == 1,
                "iff" => inputs.iter().map(|input| values[*input]).reduce(|a, b| a == b).unwrap(),
                "imply" => !values[inputs[0]] || values[inputs[1]],
                "atleast" => count >= *least,
                _ => (*least..=*most).contains(&count),
            });
        }
        values
    }

    /// The gates and the house event.
    pub fn as_toml(&self) -> String {
        let gates = (EVENTS + 1..).zip(&self.gates).map(|(item, gate)| {
            let Gate { connective, inputs, least, most } = gate;
            let names: Vec<String> = inputs.iter().map(|input| format!("n{input}")).collect();
            let formula = match *connective {
                "not" => format!("not = {:?}", names[0]),
                "atleast" => format!("at_least = {least}, of = {names:?}"),
                "cardinality" => format!("at_least = {least}, at_most = {most}, of = {names:?}"),
                _ => format!("{connective} = {names:?}"),
            };
            format!("gate.n{item} = {{ {formula} }}\n")
        });
        gates.collect::<String>() + &format!("house.n{EVENTS} = {}\n", self.house)
    }

    /// The same in MEF, with every gate before those that it uses.
    pub fn as_mef(&self) -> String {
        let gates = self.gates.iter().enumerate().rev().map(|(at, gate)| {
            let (Gate { connective, inputs, least, most }, item) = (gate, EVENTS + 1 + at);
            let inputs: String = inputs.iter().map(|input| format!("<event name='n{input}'/>")).collect();
            let limits = match *connective {
                "atleast" => format!("min='{least}'"),
                "cardinality" => format!("min='{least}' max='{most}'"),
                _ => String::new(),
            };
            format!("<define-gate name='n{item}'><{connective} {limits}>{inputs}</{connective}></define-gate>")
        });
        let house = format!(
            "<define-house-event name='n{EVENTS}'><constant value='{}'/></define-house-event>",
            self.house
        );
        crate::fault_tree(&(gates.collect::<String>() + &house))
    }
}

/// The probability of a truth table over independent events.
pub fn probability(table: &[bool], chances: &[f64]) -> f64 {
    let of_set = |set: usize| {
        let each = chances.iter().enumerate();
        each.map(|(event, p)| if set >> event & 1 == 1 { *p } else { 1.0 - p }).product::<f64>()
    };
    (0..table.len()).filter(|set| table[*set]).map(of_set).sum()
}
