//! `leadtime analyze`: one model on its own.

mod controls;
mod encounter;
mod network;
mod response;
mod sequence;
mod tree;

#[derive(clap::Subcommand)]
pub enum Command {
    Response(response::Args),
    Sequence(sequence::Args),
    Network(network::Args),
    Tree(tree::Args),
    Controls(controls::Args),
    Encounter(encounter::Args),
}

pub fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Response(args) => response::run(args),
        Command::Sequence(args) => sequence::run(args),
        Command::Network(args) => network::run(args),
        Command::Tree(args) => tree::run(args),
        Command::Controls(args) => controls::run(args),
        Command::Encounter(args) => encounter::run(args),
    }
}
