//! The command line: one module for each command.

mod ack;
mod analyze;
mod check;
mod decode;
mod demo;
mod hindcast;
mod init;
mod journal;
mod live_check;
mod manual;
mod models;
mod output;
mod replay;
mod run;
mod scenario;
mod schema;
mod simulate;
mod site;
mod status;

use std::process::ExitCode;

use clap::Parser;

/// Tells a vessel or platform how much time is left, and whether to act now or wait.
///
/// It advises and never commands. It is not type-approved, and the costs that it ships are illustrative.
#[derive(Parser)]
#[command(name = "leadtime", version)]
enum Cli {
    Demo(demo::Args),
    Run(run::Args),
    Init(init::Args),
    Check(check::Args),
    Models(models::Args),
    Status(status::Args),
    Ack(ack::Args),
    Journal(journal::Args),
    Replay(replay::Args),
    Decode(decode::Args),
    Simulate(simulate::Args),
    Hindcast(hindcast::Args),
    /// Run one model on its own
    #[command(subcommand)]
    Analyze(analyze::AnalyzeCommand),
    Schema(schema::Args),
    Manual(manual::Args),
}

pub fn main() -> ExitCode {
    let command = Cli::parse();
    if let Err(why) = leadtime_base::limits::check_variable() {
        output::print_error(&anyhow::Error::msg(why));
        return ExitCode::FAILURE;
    }
    let result = match command {
        Cli::Demo(args) => demo::run(args),
        Cli::Run(args) => run::run(args),
        Cli::Init(args) => init::run(args),
        Cli::Check(args) => check::run(args),
        Cli::Models(args) => models::run(args),
        Cli::Status(args) => status::run(args),
        Cli::Ack(args) => ack::run(args),
        Cli::Journal(args) => journal::run(args),
        Cli::Replay(args) => replay::run(args),
        Cli::Decode(args) => decode::run(args),
        Cli::Simulate(args) => simulate::run(args),
        Cli::Hindcast(args) => hindcast::run(args),
        Cli::Analyze(command) => analyze::run(command),
        Cli::Schema(args) => schema::run(args),
        Cli::Manual(args) => manual::run(args),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if output::reader_has_left(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::print_error(&error);
            ExitCode::FAILURE
        }
    }
}
