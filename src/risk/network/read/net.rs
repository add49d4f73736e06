//! Hugin's NET language: discrete chance nodes, decisions and utilities, with their tables written out.

use leadtime_base::{FileError, Source};

use super::builder::{NetworkBuilder, RowContent};
use super::tokens::{Syntax, Token, Tokens};
use crate::network::{Network, NodeKind};

static SYNTAX: Syntax = Syntax { marks: "{}()=;|,", comments: &[("%", "\n")] };

struct Potential<'a> {
    at: usize,
    node: &'a str,
    parents: Vec<&'a str>,
    data: Option<(usize, Vec<f64>)>,
}

pub fn read(source: &Source) -> Result<Network, FileError> {
    let mut tokens = Tokens::new(source, &SYNTAX)?;
    let mut builder = NetworkBuilder::new(source, RowContent::Weights);
    let mut potentials = Vec::new();
    // Hugin saves a plain network as a class too. One that holds instances of others is refused below.
    let in_class = tokens.next == Token::Word("class");
    if in_class {
        builder.network.title = tokens.words("", '{')?[1..].join(" ");
    }
    while tokens.next != if in_class { Token::Mark('}') } else { Token::End } {
        let at = tokens.at;
        match tokens.word("`node`, `decision`, `utility` or `potential`")? {
            "net" => {
                let title = attributes(&mut tokens)?.into_iter().find(|(key, _)| *key == "name");
                builder.network.title = title.map(|(_, words)| words.join(" ")).unwrap_or_default();
            }
            "discrete" => {}
            "node" => node(&mut tokens, &mut builder, NodeKind::Chance)?,
            "decision" => node(&mut tokens, &mut builder, NodeKind::Decision)?,
            "utility" => node(&mut tokens, &mut builder, NodeKind::Utility)?,
            "potential" => potentials.push(potential(source, &mut tokens)?),
            _ if in_class && tokens.take('=')? => drop(tokens.words("(),", ';')?),
            other => {
                let what = source.text[at..].split(['{', '\n']).next().unwrap_or(other).trim();
                let message = format!(
                    "`{what:.60}` is not supported; use discrete nodes, decisions and utilities"
                );
                return Err(source.error_at(at, message));
            }
        }
    }
    tokens.take('}')?;
    if tokens.next != Token::End {
        return Err(tokens.expected("only one class"));
    }
    FileError::gather(potentials.into_iter().map(|Potential { at, node, parents, data }| {
        let node = builder.find(at, node)?;
        builder.connect(at, node, &parents)?;
        // A decision's data is only a first guess at its policy.
        if let Some((at, data)) =
            data.filter(|_| builder.network.nodes[node].kind != NodeKind::Decision)
        {
            builder.fill(at, node, data)?;
        }
        Ok(())
    }))?;
    builder.finish()
}

fn attributes<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<(&'a str, Vec<&'a str>)>, FileError> {
    tokens.mark('{')?;
    let mut attributes = Vec::new();
    while !tokens.take('}')? {
        let key = tokens.word("an attribute or `}`")?;
        tokens.mark('=')?;
        attributes.push((key, tokens.words("(),", ';')?));
    }
    Ok(attributes)
}

fn node(
    tokens: &mut Tokens<'_>,
    builder: &mut NetworkBuilder<'_>,
    kind: NodeKind,
) -> Result<(), FileError> {
    let at = tokens.at;
    let name = tokens.word("the node's name")?;
    let attributes = attributes(tokens)?;
    let attribute =
        |name: &str| attributes.iter().find(|(key, _)| *key == name).map_or(&[][..], |it| &it.1);
    let mut states: Vec<String> =
        attribute("states").iter().map(|state| state.to_string()).collect();
    // Numbered and interval nodes leave their states' labels empty.
    if states.iter().all(String::is_empty) {
        let values = attribute("state_values");
        if values.len() == states.len() {
            states = values.iter().map(|value| value.to_string()).collect();
        } else if values.len() == states.len() + 1 {
            states = values.windows(2).map(|ends| ends.join("-")).collect();
        }
    }
    let states: Vec<&str> =
        states.iter().map(String::as_str).filter(|_| kind != NodeKind::Utility).collect();
    let node = builder.declare(at, name, kind, &states)?;
    builder.network.nodes[node].label = attribute("label").join(" ");
    Ok(())
}

fn potential<'a>(source: &Source, tokens: &mut Tokens<'a>) -> Result<Potential<'a>, FileError> {
    let start = tokens.at;
    tokens.mark('(')?;
    let node = tokens.word("a node's name")?;
    if !tokens.take('|')? && tokens.next != Token::Mark(')') {
        return Err(tokens.expected(format!("`|` or `)` after `{node}`")));
    }
    let parents = tokens.words(",", ')')?;
    tokens.mark('{')?;
    let mut data = None;
    while !tokens.take('}')? {
        let at = tokens.at;
        let key = tokens.word("`data` or `}`")?;
        tokens.mark('=')?;
        match key {
            "data" if data.is_none() => data = Some((at, tokens.numbers("()", ';')?)),
            "data" => {
                return Err(source.error_at(at, format!("`{node}`: has `data` twice; remove one")));
            }
            // Hugin lets an expression overrule the table, which may be out of date.
            "model_data" if !tokens.words("(),=", ';')?.is_empty() => {
                let message = format!(
                    "`{node}`: expressions are not supported; keep only its table, as `data`"
                );
                return Err(source.error_at(at, message));
            }
            "model_data" => {}
            _ => drop(tokens.words("(),", ';')?),
        }
    }
    Ok(Potential { at: start, node, parents, data })
}
