//! Draws a model for Graphviz.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::model::{Connective, Definition, ItemKind, TreeModel};
use crate::graphviz::quoted;
use crate::hybrid::{Chance, TiedNetwork};

pub(super) fn draw(model: &TreeModel, causes: Option<&TiedNetwork>) -> String {
    let mut dot = String::from("digraph tree {\n  edge [dir=back];\n");
    let mut line = |text: String| writeln!(dot, "  {text};").expect("a string takes any text");
    let collected = model.paths.iter().flat_map(|path| &path.formulas).map(|(item, _)| *item);
    let inputs = (0..model.items.len()).flat_map(|item| model.inputs(item)).copied();
    let used: BTreeSet<usize> = inputs.chain(collected).collect();
    let mut tied = BTreeSet::new();
    for (index, item) in model.items.iter().enumerate() {
        let (shape, detail) = match &item.body {
            _ if item.role == ItemKind::Part && !used.contains(&index) => continue,
            Definition::Gate(connective, _) => ("box", words(*connective)),
            Definition::Constant(state) => ("house", state.to_string()),
            Definition::Event(Chance::Fixed(chance)) => ("ellipse", format!("{chance:.3e}")),
            Definition::Event(Chance::Given { node, .. }) => {
                tied.insert(*node);
                line(format!("n{index} -> cause{node} [style=dashed]"));
                ("ellipse", String::new())
            }
            Definition::Pending => continue,
        };
        let name = if item.role == ItemKind::Part { "" } else { &item.name };
        line(format!(
            "n{index} [shape={shape}, label={}]",
            quoted(format!("{name}\n{detail}").trim())
        ));
        model.inputs(index).iter().for_each(|input| line(format!("n{index} -> n{input}")));
    }
    for (causes, node) in
        causes.iter().flat_map(|causes| tied.iter().map(move |node| (causes, node)))
    {
        line(format!("cause{node} [style=dashed, label={}]", quoted(causes.name(*node))));
    }
    for (index, path) in model.paths.iter().enumerate() {
        let weight = path.weight.map(|weight| format!("{weight:.3e}")).unwrap_or_default();
        let label = quoted(format!("{} to {}\n{weight}", path.initiator, path.sequence).trim());
        line(format!("path{index} [shape=cds, label={label}]"));
        path.formulas.iter().for_each(|(item, _)| line(format!("path{index} -> n{item}")));
    }
    dot + "}\n"
}

fn words(connective: Connective) -> String {
    match connective {
        Connective::Between(least, usize::MAX) => format!("AT LEAST {least}"),
        Connective::Between(least, most) => format!("{least} TO {most}"),
        plain => format!("{plain:?}").to_uppercase(),
    }
}
