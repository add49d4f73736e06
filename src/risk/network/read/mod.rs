//! Readers for our own TOML form, GeNIe's XDSL, Hugin's NET and BIF.

mod bif;
mod builder;
mod given;
mod net;
mod tokens;
mod toml_form;
mod toml_node;
mod unreachable;
mod xdsl;

use leadtime_base::{FileError, Source};

use super::Network;

impl Network {
    /// Of its file in TOML.
    pub fn schema() -> schemars::Schema {
        schemars::schema_for!(toml_form::NetworkFile)
    }

    /// The format is told by the content, whatever the file is called.
    pub fn load(source: &Source) -> Result<Network, FileError> {
        crate::foreign::refuse(source)?;
        let is_comment = |line: &&str| line.is_empty() || line.starts_with('#');
        let first_line = source.text.lines().map(str::trim).find(|line| !is_comment(line));
        let Some(first_line) = first_line else {
            return Err(source.error("is empty; give a network in TOML, XDSL, NET or BIF"));
        };
        let mut words = first_line.split(|it: char| it.is_whitespace() || it == '{');
        let (word, next) = (words.next().unwrap_or(""), words.find(|word| !word.is_empty()));
        match word {
            _ if word.starts_with('<') => xdsl::read(source),
            _ if word.starts_with('%') => net::read(source),
            _ if word.starts_with("//") || word.starts_with("/*") => bif::read(source),
            _ if next.is_some_and(|next| next.starts_with('=')) => toml_form::read(source),
            "network" | "variable" | "probability" => bif::read(source),
            "net" | "class" | "node" | "discrete" | "continuous" | "decision" | "utility"
            | "potential" => net::read(source),
            _ => toml_form::read(source),
        }
    }
}
