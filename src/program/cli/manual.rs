//! `leadtime manual`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, output};

/// Print the manual page, or completions for a shell
#[derive(clap::Args)]
pub struct Args {
    /// Print completions for this shell instead
    #[arg(long, value_name = "SHELL", conflicts_with = "out")]
    completions: Option<Shell>,
    /// Write a page for each command into this folder instead
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (mut command, mut text) = (Cli::command().disable_help_subcommand(true), Vec::new());
    match (args.completions, args.out) {
        (Some(shell), _) => clap_complete::generate(shell, &mut command, "leadtime", &mut text),
        (_, Some(folder)) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(command, &folder))
            .with_context(|| format!("cannot write to {}", folder.display()))?,
        _ => clap_mangen::Man::new(command).render(&mut text)?,
    }
    let mut out = output::stdout();
    out.write_all(&text)?;
    Ok(out.flush()?)
}
