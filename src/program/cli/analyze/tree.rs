//! `leadtime analyze tree`.

use anyhow::{Context, Result, anyhow, ensure};
use leadtime_base::{Files, Source, Span};
use leadtime_risk::tree::{CutSets, Importance, TreeAnalysis, TreeOptions, Trees};
use serde_json::{Value, json};

use crate::cli::output;

/// Exact probabilities of fault trees and event trees
#[derive(clap::Args)]
pub struct Args {
    /// Open-PSA MEF or TOML files that together make one model, or the name of a shipped one, such as `disconnection`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    /// Solve this gate in place of the top events and event trees; may be repeated
    #[arg(long, value_name = "NAME")]
    gate: Vec<String>,
    /// The time at which failure rates are evaluated [default: the model's, or 8760h]
    #[arg(long, value_name = "DURATION")]
    mission_time: Option<Span>,
    /// What is known in the network that events are tied to; may be repeated
    #[arg(long, value_name = "NODE=STATE")]
    evidence: Vec<String>,
    /// Give each basic event's importance
    #[arg(long)]
    importance: bool,
    /// Count the minimal cut sets, and list the likeliest N
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "10")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=100_000))]
    cut_sets: Option<u32>,
    /// Refuse a model that needs more decision diagram nodes, at about 40 bytes each
    #[arg(long, value_name = "N", default_value_t = TreeOptions::MOST_NODES as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    max_nodes: u32,
    /// Print the model for Graphviz, without solving it
    #[arg(long, conflicts_with_all = ["json", "importance", "cut_sets", "gate", "evidence"])]
    dot: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

struct TreeReport<'a> {
    name: &'a str,
    probability: f64,
    importance: Option<Vec<Importance<'a>>>,
    cut_sets: Option<CutSets<'a>>,
}

/// An initiating event, a sequence and its probability.
type SequenceRow<'a> = (&'a str, &'a str, f64);

pub fn run(args: Args) -> Result<()> {
    let mut files = Files::here();
    let sources: Vec<Source> =
        args.files.iter().map(|name| files.read(name)).collect::<Result<_, _>>()?;
    let most_nodes = args.max_nodes as usize;
    let options = TreeOptions { mission_time: args.mission_time, gates: args.gate, most_nodes };
    if args.dot {
        return output::print(Trees::dot(&mut files, &sources, &options)?);
    }
    let trees = Trees::load(&mut files, &sources, &options)?;
    super::remark_on_doubts(&files);
    let evidence = evidence(&trees, &args.evidence).context("--evidence")?;
    let mut analysis = TreeAnalysis::new(&trees, &evidence).map_err(|_| {
        anyhow!(
            "--evidence: {} is impossible in the network; leave some out",
            args.evidence.join(" with ")
        )
    })?;
    let mut tops = Vec::new();
    for top in &trees.tops {
        let cut_sets = args.cut_sets.map(|wanted| {
            analysis.cut_sets(&top.diagram, wanted as usize, most_nodes).with_context(|| {
                format!(
                    "`{}` has too many cut sets; ask for fewer or none, or raise --max-nodes",
                    top.name
                )
            })
        });
        tops.push(TreeReport {
            name: &top.name,
            cut_sets: cut_sets.transpose()?,
            probability: analysis.probability(&top.diagram),
            importance: args.importance.then(|| analysis.importance(&top.diagram)),
        });
    }
    let reached =
        trees.end_states.iter().map(|end| (&*end.initiator, &*end.name, analysis.end_state(end)));
    let reached: Vec<SequenceRow> = reached.collect();
    match args.json {
        true => output::print_json(&as_json(&trees, &tops, &reached)),
        false => output::print(as_tables(&tops, &reached).join("\n")),
    }
}

fn evidence(trees: &Trees, findings: &[String]) -> Result<Vec<(usize, usize)>> {
    let mut evidence: Vec<(usize, usize)> = Vec::new();
    for finding in findings {
        let causes = trees.causes.as_ref().context("the model is tied to no network")?;
        let (node, state) = causes.network().find_state(finding).map_err(anyhow::Error::msg)?;
        let repeated = evidence.iter().any(|(known, _)| *known == node);
        ensure!(!repeated, "{} is given twice; keep one", causes.name(node));
        evidence.push((node, state));
    }
    Ok(evidence)
}

fn as_json(trees: &Trees, tops: &[TreeReport], reached: &[SequenceRow]) -> Value {
    let mut all = json!({"mission_time_s": trees.mission_s, "top_events": {}, "sequences": {}});
    for (initiator, sequence, probability) in reached {
        all["sequences"][initiator][sequence] = json!(probability);
    }
    // JSON has no infinity, and `null` is kept for what is unknown.
    let ratio = |ratio: f64| if ratio == f64::INFINITY { json!("infinity") } else { json!(ratio) };
    for top in tops {
        all["top_events"][top.name] = json!(top.probability);
        if let Some(events) = &top.importance {
            let each = events.iter().map(|of| {
                let measures = json!({
                    "probability": of.probability, "birnbaum": of.birnbaum,
                    "criticality": of.criticality, "diagnosis": of.diagnosis,
                    "risk_achievement_worth": ratio(of.achievement_worth),
                    "risk_reduction_worth": ratio(of.reduction_worth),
                });
                (of.event, measures)
            });
            all["importance"][top.name] = each.collect();
        }
        if let Some(cut_sets) = &top.cut_sets {
            all["cut_sets"][top.name] = json!(cut_sets);
        }
    }
    all
}

fn as_tables(tops: &[TreeReport], reached: &[SequenceRow]) -> Vec<String> {
    let mut tables = Vec::new();
    if !tops.is_empty() {
        let rows = tops.iter().map(|top| vec![top.name.into(), digits(top.probability)]);
        tables.push(output::table(&["top event", "probability"], rows));
    }
    if !reached.is_empty() {
        let rows = reached.iter().map(|end| vec![end.0.into(), end.1.into(), digits(end.2)]);
        tables.push(output::table(&["initiating event", "sequence", "probability"], rows));
    }
    for top in tops {
        if let Some(events) = &top.importance {
            let rows = events.iter().map(|of| {
                let measures = [
                    of.probability,
                    of.birnbaum,
                    of.criticality,
                    of.diagnosis,
                    of.achievement_worth,
                    of.reduction_worth,
                ];
                std::iter::once(of.event.into()).chain(measures.map(digits)).collect()
            });
            let title = format!("importance for {}", top.name);
            let header =
                [&title, "probability", "Birnbaum", "criticality", "diagnosis", "RAW", "RRW"];
            tables.push(output::table(&header, rows));
        }
        if let Some(CutSets { count, leading }) = &top.cut_sets {
            let rows = leading.iter().map(|set| match set.events[..] {
                [] => vec![digits(set.probability), "(no event is needed)".into()],
                _ => vec![digits(set.probability), set.events.join(", ")],
            });
            let title =
                format!("{} of the {count} minimal cut sets of {}", leading.len(), top.name);
            tables.push(output::table(&["probability", &title], rows));
        }
    }
    tables
}

/// Six significant digits.
fn digits(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => "infinite".into(),
        0.0 => "0".into(),
        size @ 1e-3..1e5 => format!("{value:.*}", (5.0 - size.log10().floor()) as usize),
        _ if value.is_nan() => "undefined".into(),
        _ => format!("{value:.5e}"),
    }
}
