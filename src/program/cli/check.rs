//! `leadtime check`.

use std::path::PathBuf;

use leadtime_config::Loaded;
use leadtime_engine::Setup;

use super::output;

/// Check a configuration and every model that it names
#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let loaded = Loaded::from_file(&args.config)?;
    let setup = Setup::load(&loaded)?;
    leadtime_service::check_files(&loaded)?;
    let (site, models) = (&setup.settings.site, setup.models().collect::<Vec<_>>());
    if args.json {
        return output::print_json(
            &serde_json::json!({"site": site.name, "profile": site.profile, "models": models}),
        );
    }
    output::print(format_args!(
        "{} is good: site {}, profile {}.\nModels: {}.\n",
        args.config.display(),
        site.name,
        site.profile.name(),
        models.join(", ")
    ))
}
