//! `leadtime analyze network`.

mod report;

use anyhow::{Context, Result, anyhow, bail, ensure};
use leadtime_base::Files;
use leadtime_base::number::{Count, Probability};
use leadtime_risk::network::{CompiledNetwork, NETWORK_BYTES, Network, NodeKind, Workspace, study};

use self::report::NetworkReport;
use crate::cli::output;

/// `--sweep` goes from 0 to 1 in so many steps.
const SWEEP_STEPS: u32 = 10;
const MOST_SITUATIONS: usize = 20_000;

/// Beliefs, and the best decisions, of a Bayesian network or influence diagram
#[derive(clap::Args)]
pub struct Args {
    /// A file in TOML, XDSL, NET or BIF, or the name of a shipped model
    file: String,
    /// A state that was observed, or a decision that was made
    #[arg(long, value_name = "NODE=STATE")]
    evidence: Vec<String>,
    /// Uncertain evidence: how likely what was seen is in each state
    #[arg(long, value_name = "NODE=W1,W2,...")]
    likelihood: Vec<String>,
    /// Also the best choice after every history, on the best policy or off it
    #[arg(long)]
    policy: bool,
    /// Also the model's numbers that move this probability most
    #[arg(long, value_name = "NODE=STATE")]
    sensitivity: Option<String>,
    /// The share by which --sensitivity lowers and raises each number
    #[arg(long, default_value = "0.2", value_name = "SHARE", requires = "sensitivity")]
    change: Probability,
    /// How many numbers --sensitivity lists
    #[arg(long, default_value = "20", value_name = "N", requires = "sensitivity")]
    top: Count,
    /// Also the beliefs and expected utilities as this prior goes from 0 to 1
    #[arg(long, value_name = "NODE=STATE")]
    sweep: Option<String>,
    /// Also what observing each node first would add to the expected utility
    #[arg(long)]
    value_of_observing: bool,
    /// Also how many bits observing each node would tell about this one
    #[arg(long, value_name = "NODE")]
    information_about: Option<String>,
    /// Refuse a model that needs more memory than this
    #[arg(long, default_value_t = NETWORK_BYTES.mib(), value_name = "MIB")]
    memory_limit_mib: u32,
    /// Draw the model for Graphviz instead
    #[arg(long, conflicts_with_all = [
        "json", "evidence", "likelihood", "policy", "sensitivity", "sweep", "value_of_observing",
        "information_about",
    ])]
    dot: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut files = Files::here();
    let network = Network::load(&files.read(&args.file)?)?;
    super::remark_on_doubts(&files);
    if args.dot {
        return output::print(network.to_dot());
    }
    let (compiled, workspace) = solve(network, &args)?;
    let network = compiled.network();
    let mut report = NetworkReport::new(&compiled, &workspace);
    if args.policy {
        ensure!(!compiled.decisions().is_empty(), "{}: --policy needs a decision", args.file);
        let situations = |decision: &usize| {
            let found = study::policy(&compiled, &workspace, *decision, MOST_SITUATIONS);
            Ok((*decision, found.with_context(|| {
                let name = &network.nodes[*decision].name;
                format!("{}: `{name}` has over {MOST_SITUATIONS} histories; narrow them with --evidence", args.file)
            })?))
        };
        report
            .add_policy(&compiled.decisions().iter().map(situations).collect::<Result<Vec<_>>>()?);
    }
    if let Some(text) = &args.sensitivity {
        let target = network.find_state(text).map_err(args.refusal("sensitivity", text))?;
        let mut found = study::sensitivity(&compiled, &workspace, target, args.change.0);
        found.truncate(args.top.0 as usize);
        report.add_sensitivity(text, &found);
    }
    if let Some(text) = &args.sweep {
        let prior = network.find_state(text).map_err(args.refusal("sweep", text))?;
        let mut steps = Vec::new();
        for chance in (0..=SWEEP_STEPS).map(|step| f64::from(step) / f64::from(SWEEP_STEPS)) {
            let mut changed = network.clone();
            study::set_prior(&mut changed, prior, chance).map_err(args.refusal("sweep", text))?;
            // It has been solved once, so all that can fail is that this prior rules out the evidence.
            if let Ok((_, workspace)) = solve(changed, &args) {
                steps.push((chance, NetworkReport::new(&compiled, &workspace)));
            }
        }
        report.add_sweep(text, &steps);
    }
    if args.value_of_observing {
        let mend =
            "--value-of-observing needs a decision and a utility; try --information-about NODE";
        ensure!(
            workspace.meu().is_some() && !compiled.decisions().is_empty(),
            "{}: {mend}",
            args.file
        );
        let values = study::value_of_observing(&compiled, &workspace);
        report.add_ranking("value_of_observing", "gain in expected utility", &values);
    }
    if let Some(name) = &args.information_about {
        let target = network.find(name).map_err(args.refusal("information-about", name))?;
        ensure!(
            network.nodes[target].kind != NodeKind::Utility,
            "{}: `{name}` is a utility; name another node",
            args.file
        );
        let bits = study::information(&compiled, &workspace, target);
        report.add_ranking("information_bits", &format!("bits about {name}"), &bits);
    }
    if args.json { output::print_json(&report.json) } else { output::print(report.text) }
}

impl Args {
    fn refusal(&self, flag: &str, text: &str) -> impl Fn(String) -> anyhow::Error {
        let place = format!("{}: --{flag} {text}", self.file);
        move |message| anyhow!("{place}: {message}")
    }
}

fn solve(network: Network, args: &Args) -> Result<(CompiledNetwork, Workspace)> {
    let compiled = CompiledNetwork::within(network, args.memory_limit_mib)?;
    let (network, mut workspace) = (compiled.network(), compiled.workspace());
    let mut given: Vec<(usize, &str)> = Vec::new();
    let mut once = |node: usize, text| match given.iter().find(|it| it.0 == node && it.1 != text) {
        Some((_, earlier)) => {
            Err(format!("conflicts with {earlier}; give one finding for each node"))
        }
        None => {
            given.push((node, text));
            Ok(())
        }
    };
    for text in &args.evidence {
        let refusal = args.refusal("evidence", text);
        let (node, state) = network.find_state(text).map_err(&refusal)?;
        once(node, text).map_err(&refusal)?;
        workspace.observe(node, state);
    }
    for text in &args.likelihood {
        let refusal = args.refusal("likelihood", text);
        let (node, weights) = network.split(text).map_err(&refusal)?;
        let weights = weights.unwrap_or_default().split(',').map(|weight| weight.trim().parse());
        let weights: Vec<f64> = weights
            .collect::<Result<_, _>>()
            .map_err(|_| refusal("give a number for each state, with commas between".into()))?;
        once(node, text).map_err(&refusal)?;
        workspace.weigh(node, &weights).map_err(|fault| refusal(fault.to_string()))?;
    }
    if compiled.update(&mut workspace).is_err() {
        let conflict = compiled.conflict(&workspace);
        bail!(
            "{}: conflicting evidence: {conflict}; withdraw a finding or mend the model",
            args.file
        );
    }
    Ok((compiled, workspace))
}
