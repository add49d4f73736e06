//! `networks FILE CASES`: from new evidence to all marginals, for each of a JSON list of findings.

use std::collections::BTreeMap;

use anyhow::{Error, Result, bail};
use leadtime_base::Files;
use leadtime_risk::network::{CompiledNetwork, Network};
use serde_json::{Value, json};

pub fn measure(arguments: &[String]) -> Result<Value> {
    let [file, cases] = arguments else { bail!("give a network and a JSON list of findings") };
    let cases: Vec<BTreeMap<String, String>> = serde_json::from_str(cases)?;
    let compiled = CompiledNetwork::new(Network::load(&Files::here().read(file)?)?)?;
    let (network, mut workspace) = (compiled.network(), compiled.workspace());
    let finding =
        |(node, state)| network.find_state(&format!("{node}={state}")).map_err(Error::msg);
    let cases: Vec<Vec<_>> =
        cases.iter().map(|case| case.iter().map(finding).collect()).collect::<Result<_>>()?;
    let round_s = crate::median_seconds(|| {
        for findings in &cases {
            workspace.clear();
            findings.iter().for_each(|&(node, state)| workspace.observe(node, state));
            compiled.update(&mut workspace).expect("the peer drew findings that are possible");
        }
    });
    let nodes = network.nodes.iter().enumerate();
    let last: BTreeMap<_, _> =
        nodes.map(|(at, node)| (&node.name, workspace.marginal(at))).collect();
    Ok(json!({"update_s": round_s / cases.len() as f64, "last_marginals": last}))
}
