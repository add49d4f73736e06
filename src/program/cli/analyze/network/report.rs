//! What `analyze network` found, both as JSON and as tables.

use leadtime_risk::network::study::{DecisionHistory, Sensitivity};
use leadtime_risk::network::{CompiledNetwork, Network, NodeKind, Workspace};
use serde_json::{Map, Value, json};

use crate::cli::output::{four_decimals, table};

pub struct NetworkReport<'a> {
    network: &'a Network,
    pub json: Value,
    pub text: String,
    /// The few figures that a sweep follows, with their headings.
    outline: Vec<(String, Option<f64>)>,
}

impl<'a> NetworkReport<'a> {
    pub fn new(compiled: &'a CompiledNetwork, workspace: &Workspace) -> NetworkReport<'a> {
        let network = compiled.network();
        let has_children =
            network.ancestry(network.nodes.iter().flat_map(|node| node.parents.clone()));
        let (mut marginals, mut rows, mut outline) = (Map::new(), Vec::new(), Vec::new());
        for (index, node) in
            network.nodes.iter().enumerate().filter(|it| it.1.kind != NodeKind::Utility)
        {
            let marginal = workspace.marginal(index);
            marginals.insert(node.name.clone(), by_state(network, index, marginal));
            for (state, (name, chance)) in node.states.iter().zip(marginal).enumerate() {
                let once = |text: &String| if state == 0 { text.clone() } else { String::new() };
                let seen = if workspace.observed(index) == Some(state) { " (given)" } else { "" };
                rows.push(vec![
                    once(&node.name),
                    name.clone(),
                    four_decimals(*chance) + seen,
                    once(&node.label),
                ]);
            }
            if compiled.decisions().is_empty() && !has_children[index] {
                outline.push((format!("{}={}", node.name, node.states[0]), Some(marginal[0])));
            }
        }
        let chance = workspace.evidence_probability();
        let json = json!({
            "marginals": marginals,
            "evidence_probability": chance,
            "evidence_log_probability": workspace.evidence_logarithm(),
        });
        let mut text = table(&["node", "state", "probability"], rows);
        text += &format!("\nProbability of the evidence: {}\n", four_decimals(chance));
        let mut report = NetworkReport { network, json, text, outline };
        if workspace.meu().is_some() || !compiled.decisions().is_empty() {
            report.add_decisions(compiled.decisions(), workspace);
        }
        report
    }

    fn add_decisions(&mut self, decisions: &[usize], workspace: &Workspace) {
        let (mut all, mut rows) = (Map::new(), Vec::new());
        for &decision in decisions {
            let node = &self.network.nodes[decision];
            let (best, made) = (workspace.best(decision), workspace.observed(decision));
            let utilities = workspace.expected_utilities(decision);
            let name = |choice: Option<usize>| choice.map(|choice| &node.states[choice]);
            let by_choice = by_state(self.network, decision, utilities);
            all.insert(
                node.name.clone(),
                json!({"best": name(best), "made": name(made), "expected_utility": by_choice}),
            );
            for (choice, (name, utility)) in node.states.iter().zip(utilities).enumerate() {
                let notes =
                    [(best, "best"), (made, "made")].into_iter().filter(|it| it.0 == Some(choice));
                let notes: Vec<&str> = notes.map(|it| it.1).collect();
                let decision = if choice == 0 { node.name.clone() } else { String::new() };
                rows.push(vec![decision, name.clone(), figure(*utility), notes.join(", ")]);
                self.outline.push((format!("{}={name}", node.name), *utility));
            }
        }
        self.json["meu"] = json!(workspace.meu());
        self.json["decision_order"] =
            decisions.iter().map(|it| &*self.network.nodes[*it].name).collect();
        self.text += &format!("Maximum expected utility: {}\n", figure(workspace.meu()));
        self.add("decisions", all.into(), &["decision", "choice", "expected utility"], rows);
    }

    pub fn add_policy(&mut self, policies: &[(usize, Vec<DecisionHistory>)]) {
        let nodes = &self.network.nodes;
        let (mut all, mut rows) = (Map::new(), Vec::new());
        for (decision, situations) in policies {
            let (node, mut list) = (&nodes[*decision], Vec::new());
            for DecisionHistory { given, expected_utilities, optimal } in situations {
                let given = given
                    .iter()
                    .map(|&(node, state)| (&*nodes[node].name, &*nodes[node].states[state]));
                let history: Vec<String> =
                    given.clone().map(|(node, state)| format!("{node}={state}")).collect();
                let utility = optimal.first().and_then(|best| expected_utilities[*best]);
                let optimal: Vec<&str> =
                    optimal.iter().map(|choice| &*node.states[*choice]).collect();
                rows.push(vec![
                    node.name.clone(),
                    history.join(", "),
                    optimal.join(" or "),
                    figure(utility),
                ]);
                list.push(json!({
                    "given": given.collect::<Value>(),
                    "optimal": optimal,
                    "expected_utility": by_state(self.network, *decision, expected_utilities),
                }));
            }
            all.insert(node.name.clone(), list.into());
        }
        self.add("policy", all.into(), &["decision", "given", "choose", "expected utility"], rows);
    }

    pub fn add_sensitivity(&mut self, target: &str, found: &[Sensitivity]) {
        let json = found.iter().map(|it| {
            json!({"parameter": it.parameter, "value": it.value, "range": it.range, "target": it.target})
        });
        let span = |[low, high]: [Option<f64>; 2]| format!("{} to {}", figure(low), figure(high));
        let rows = found
            .iter()
            .map(|it| vec![it.parameter.clone(), span(it.range.map(Some)), span(it.target)]);
        self.add("sensitivity", json.collect(), &["parameter", "varied", target], rows.collect());
    }

    /// The table follows each choice's expected utility, or in a plain network each node without children.
    pub fn add_sweep(&mut self, prior: &str, steps: &[(f64, NetworkReport<'_>)]) {
        let json = steps.iter().map(|(chance, step)| {
            let mut json = step.json.clone();
            json["prior"] = json!(chance);
            json
        });
        let rows = steps.iter().map(|(chance, step)| {
            [chance.to_string()]
                .into_iter()
                .chain(step.outline.iter().map(|it| figure(it.1)))
                .collect()
        });
        let outline = self.outline.clone();
        let header: Vec<&str> =
            [prior].into_iter().chain(outline.iter().map(|it| &*it.0)).collect();
        self.add("sweep", json.collect(), &header, rows.collect());
    }

    pub fn add_ranking(&mut self, key: &str, heading: &str, values: &[(usize, f64)]) {
        let named = values.iter().map(|&(node, value)| (&*self.network.nodes[node].name, value));
        let rows =
            named.clone().map(|(name, value)| vec![name.into(), four_decimals(value)]).collect();
        self.add(key, named.collect(), &["observing", heading], rows);
    }

    fn add(&mut self, key: &str, json: Value, header: &[&str], rows: Vec<Vec<String>>) {
        self.json[key] = json;
        self.text += &format!("\n{}", table(header, rows));
    }
}

fn by_state<T: Copy + Into<Value>>(network: &Network, node: usize, values: &[T]) -> Value {
    network.nodes[node].states.iter().cloned().zip(values.iter().copied()).collect()
}

fn figure(number: Option<f64>) -> String {
    number.map_or("-".into(), four_decimals)
}
