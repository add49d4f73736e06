//! GeNIe's XDSL: tables, deterministic and noisy-MAX nodes, decisions, utilities and their weighted sums.

use std::collections::{BTreeMap, BTreeSet};

use leadtime_base::{FileError, Source};
use roxmltree::Node as Element;

use super::builder::{NetworkBuilder, RowContent};
use crate::network::{Network, Node, NodeKind, Table};
use crate::xml;

/// What may stand in a node. The last five are notes, diagnostic costs and the values of states, which
/// change no probability.
const PARTS: [&str; 13] = [
    "state",
    "parents",
    "probabilities",
    "resultingstates",
    "strengths",
    "parameters",
    "utilities",
    "weights",
    "property",
    "obscost",
    "documentation",
    "intervals",
    "points",
];

pub fn read(source: &Source) -> Result<Network, FileError> {
    let document = xml::open(source, &mut 0)?;
    let root = document.root_element();
    if !root.has_tag_name("smile") {
        let message =
            format!("<{}> is not a GeNIe network; save it as XDSL, NET or BIF", tag(root));
        return Err(xml::error(source, root, message));
    }
    if let Some(dynamic) = child(root, "dynamic") {
        return Err(xml::error(
            source,
            dynamic,
            "<dynamic> is not supported; unroll the network in GeNIe",
        ));
    }
    let mut builder = NetworkBuilder::new(source, RowContent::Probabilities);
    builder.network.title = root.attribute("id").unwrap_or_default().into();
    let (mut nodes, mut sums) = (Vec::new(), Vec::new());
    for element in root.children().filter(|it| it.has_tag_name("nodes")).flat_map(elements) {
        let name = id(source, element)?;
        let unsupported = |part: Element<'_, '_>| {
            let mend = "use tables, noisy-MAX nodes, and utilities added with weights";
            xml::error(source, part, format!("`{name}`: <{}> is not supported; {mend}", tag(part)))
        };
        let kind = match tag(element) {
            "cpt" | "deterministic" | "noisymax" => Some(NodeKind::Chance),
            "decision" => Some(NodeKind::Decision),
            "utility" => Some(NodeKind::Utility),
            "mau" => None,
            _ => return Err(unsupported(element)),
        };
        if let Some(part) = elements(element).find(|part| !PARTS.contains(&tag(*part))) {
            return Err(unsupported(part));
        }
        let Some(kind) = kind else {
            sums.push(element);
            continue;
        };
        let states =
            elements(element).filter(|it| it.has_tag_name("state") && kind != NodeKind::Utility);
        // The states of a numeric node may have no names but their values.
        let ranges =
            words(element, "intervals").1.windows(2).map(|ends| ends.join("-")).collect::<Vec<_>>();
        let values: Vec<&str> =
            ranges.iter().map(String::as_str).chain(words(element, "points").1).collect();
        let named = states.enumerate().map(|(index, state)| match values.get(index) {
            Some(value) if state.attribute("id").is_none_or(str::is_empty) => Ok(*value),
            _ => id(source, state),
        });
        let states: Vec<&str> = named.collect::<Result<_, _>>()?;
        nodes.push((builder.declare(element.range().start, name, kind, &states)?, element));
    }
    FileError::gather(nodes.into_iter().map(|(node, element)| table(&mut builder, node, element)))?;
    weigh_utilities(&mut builder, &sums)?;
    let drawn = child(root, "extensions").into_iter().flat_map(|it| it.descendants());
    let labels: BTreeMap<&str, &str> = drawn
        .filter(|it| it.has_tag_name("node"))
        .filter_map(|it| Some((it.attribute("id")?, child(it, "name")?.text()?)))
        .collect();
    for node in &mut builder.network.nodes {
        node.label = labels.get(node.name.as_str()).copied().unwrap_or_default().into();
    }
    builder.finish()
}

fn tag<'a>(element: Element<'a, '_>) -> &'a str {
    element.tag_name().name()
}

fn elements<'a, 'x>(parent: Element<'a, 'x>) -> impl Iterator<Item = Element<'a, 'x>> {
    parent.children().filter(Element::is_element)
}

fn child<'a, 'x>(parent: Element<'a, 'x>, name: &str) -> Option<Element<'a, 'x>> {
    parent.children().find(|child| child.has_tag_name(name))
}

fn id<'a>(source: &Source, element: Element<'a, '_>) -> Result<&'a str, FileError> {
    element
        .attribute("id")
        .ok_or_else(|| xml::error(source, element, format!("give this <{}> an id", tag(element))))
}

/// Where a part of a node stands, and its words. A missing part has none.
fn words<'a>(node: Element<'a, '_>, part: &str) -> (usize, Vec<&'a str>) {
    let parts = node.children().filter(|child| child.has_tag_name(part));
    let texts =
        parts.flat_map(|part| part.children()).filter(Element::is_text).filter_map(|it| it.text());
    (
        child(node, part).unwrap_or(node).range().start,
        texts.flat_map(str::split_whitespace).collect(),
    )
}

fn numbers(
    source: &Source,
    node: Element<'_, '_>,
    part: &str,
) -> Result<(usize, Vec<f64>), FileError> {
    let (name, (at, words)) = (id(source, node)?, words(node, part));
    let number = |word: &&str| {
        let refusal = || {
            source
                .error_at(at, format!("`{name}`: `{word:.40}` is not a number; write it like 0.25"))
        };
        word.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(refusal)
    };
    Ok((at, words.iter().map(number).collect::<Result<_, _>>()?))
}

fn table(
    builder: &mut NetworkBuilder<'_>,
    node: usize,
    element: Element<'_, '_>,
) -> Result<(), FileError> {
    let (at, parents) = words(element, "parents");
    builder.connect(at, node, &parents)?;
    let (at, table) = match tag(element) {
        "cpt" => numbers(builder.source, element, "probabilities")?,
        "utility" => numbers(builder.source, element, "utilities")?,
        "deterministic" => {
            let (at, results) = words(element, "resultingstates");
            let (own, rows) = (&builder.network.nodes[node], builder.network.rows(node));
            if results.len() != rows {
                return Err(builder.error(
                    at,
                    node,
                    format!("has {} resulting states; give {rows}", results.len()),
                ));
            }
            let mut table = vec![0.0; builder.room(at, node)?];
            for (row, result) in table.chunks_mut(own.width()).zip(results) {
                row[own.state(result).map_err(|message| builder.source.error_at(at, message))?] =
                    1.0;
            }
            (at, table)
        }
        "noisymax" => return noisy_max(builder, node, element),
        _ => return Ok(()),
    };
    builder.fill(at, node, table)
}

/// Each parent has a column for each of its states, in the order of its `strengths`. The leak's is last.
fn noisy_max(
    builder: &mut NetworkBuilder<'_>,
    node: usize,
    element: Element<'_, '_>,
) -> Result<(), FileError> {
    let nodes = &builder.network.nodes;
    let width = nodes[node].width();
    let sizes: Vec<usize> =
        nodes[node].parents.iter().map(|parent| nodes[*parent].states.len()).collect();
    let columns: usize = sizes.iter().sum();
    let (at, parameters) = numbers(builder.source, element, "parameters")?;
    if parameters.len() != (columns + 1) * width {
        let message =
            format!("has {} parameters; give {}", parameters.len(), (columns + 1) * width);
        return Err(builder.error(at, node, message));
    }
    let (strengths_at, strengths) = numbers(builder.source, element, "strengths")?;
    let refusal = || {
        builder.error(
            strengths_at,
            node,
            "<strengths> must number each parent's states once, from 0",
        )
    };
    if strengths.len() != columns {
        return Err(refusal());
    }
    let (mut causes, mut first) = (Vec::new(), 0);
    for size in sizes {
        let mut cause = Vec::new();
        for state in 0..size {
            let column = (first..first + size).find(|column| strengths[*column] == state as f64);
            cause.extend(&parameters[column.ok_or_else(refusal)? * width..][..width]);
        }
        causes.push(cause);
        first += size;
    }
    builder.fill_noisy(at, node, causes, parameters[columns * width..].to_vec())
}

/// Folds the weights of the sums into the utilities that they add. Whatever is in no sum counts once.
fn weigh_utilities(
    builder: &mut NetworkBuilder<'_>,
    sums: &[Element<'_, '_>],
) -> Result<(), FileError> {
    let source = builder.source;
    let mut weights: BTreeMap<&str, f64> = BTreeMap::new();
    let mut done = BTreeSet::new();
    // GeNIe writes a node after its parents, so the last sum's own weight is known first.
    for &sum in sums.iter().rev() {
        let (name, (at, parents)) = (id(source, sum)?, words(sum, "parents"));
        let refuse = |message: String| source.error_at(at, format!("`{name}`: {message}"));
        let (_, shares) = numbers(source, sum, "weights")?;
        if shares.len() != parents.len() {
            return Err(refuse(format!("has {} weights; give one for each parent", shares.len())));
        }
        if !done.insert(name) || builder.network.position(name).is_some() {
            return Err(refuse("is defined twice; rename or remove one".into()));
        }
        let own = weights.remove(name).unwrap_or(1.0);
        for (parent, share) in parents.into_iter().zip(shares) {
            if done.contains(parent) {
                return Err(refuse(format!("adds `{parent}`, which must be defined before it")));
            }
            *weights.entry(parent).or_default() += own * share;
        }
    }
    for (name, weight) in weights {
        let user = sums.iter().find(|sum| words(**sum, "parents").1.contains(&name));
        let at = user.map_or(0, |sum| sum.range().start);
        let node = builder.find(at, name)?;
        match &builder.network.nodes[node] {
            Node { kind: NodeKind::Utility, table: Table::Full(table), .. } => {
                builder.fill(at, node, table.iter().map(|utility| utility * weight).collect())?;
            }
            _ => {
                return Err(builder.error(
                    at,
                    node,
                    "is not a utility, so <mau> cannot add it; remove the arc",
                ));
            }
        }
    }
    Ok(())
}
