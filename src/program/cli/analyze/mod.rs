//! `leadtime analyze`: one model on its own.

mod controls;
mod encounter;
mod network;
mod response;
mod sequence;
mod tree;

#[derive(clap::Subcommand)]
pub enum AnalyzeCommand {
    Response(response::Args),
    Sequence(sequence::Args),
    Network(network::Args),
    Tree(tree::Args),
    Controls(controls::Args),
    Encounter(encounter::Args),
}

/// Tells what may have been misread in the files that were loaded.
fn remark_on_doubts(files: &leadtime_base::Files) {
    super::output::remark_on_each(&crate::review::doubts(files));
}

pub fn run(command: AnalyzeCommand) -> anyhow::Result<()> {
    match command {
        AnalyzeCommand::Response(args) => response::run(args),
        AnalyzeCommand::Sequence(args) => sequence::run(args),
        AnalyzeCommand::Network(args) => network::run(args),
        AnalyzeCommand::Tree(args) => tree::run(args),
        AnalyzeCommand::Controls(args) => controls::run(args),
        AnalyzeCommand::Encounter(args) => encounter::run(args),
    }
}
