//! A network as a Graphviz drawing.

use super::{Network, NodeKind};
use crate::graphviz::quoted;

impl Network {
    /// Ovals are chances, boxes decisions, diamonds utilities. A dashed arc is something known when
    /// deciding. The nodes of a layer stand side by side.
    pub fn to_dot(&self) -> String {
        let mut lines = vec![format!("label={}", quoted(&self.title))];
        for node in &self.nodes {
            let shape = match node.kind {
                NodeKind::Chance => "ellipse",
                NodeKind::Decision => "box",
                NodeKind::Utility => "diamond",
            };
            let name = quoted(&node.name);
            let label = quoted(format!("{}\n{}", node.name, node.label).trim_end());
            lines.push(format!("{name} [shape={shape}, label={label}]"));
            let style = if node.kind == NodeKind::Decision { " [style=dashed]" } else { "" };
            for parent in &node.parents {
                lines.push(format!("{} -> {name}{style}", quoted(&self.nodes[*parent].name)));
            }
        }
        for layer in &self.layers {
            let members = self.nodes.iter().filter(|node| node.layer.as_ref() == Some(layer));
            let names: Vec<String> = members.map(|node| quoted(&node.name)).collect();
            lines.push(format!("subgraph {} {{ rank=same; {} }}", quoted(layer), names.join(" ")));
        }
        format!("digraph {{\n  {};\n}}\n", lines.join(";\n  "))
    }
}
