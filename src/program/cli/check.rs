//! `leadtime check`.

use leadtime_base::files::read_file;
use std::path::PathBuf;

use leadtime_config::Loaded;

use super::{live_check, output};
use crate::review::{self, Review};

/// Check a configuration and every model that it names
///
/// It reports all faults together, questions values that look wrong, and lists the models that are still
/// illustrative. Only a fault makes it exit with status 1.
#[derive(clap::Args)]
pub struct Args {
    #[arg(long, value_name = "FILE", required_unless_present = "live")]
    config: Option<PathBuf>,
    #[command(flatten)]
    live: live_check::Flags,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let Some(config) = args.config.clone().filter(|_| !args.live.live) else {
        return live_check::run(args.config, &args.live, args.json);
    };
    let loaded = Loaded::from_file(&config)?;
    let setup = review::load_all(&loaded)?;
    leadtime_service::check_files(&loaded)?;
    let review = Review::of(&read_file(&config)?, &loaded, &setup)?;
    let (site, models) = (&setup.settings.site, setup.models().collect::<Vec<_>>());
    if args.json {
        return output::print_json(
            &serde_json::json!({"site": site.name, "profile": site.profile, "models": models, "questions": review.questions, "illustrative": review.illustrative}),
        );
    }
    output::print(format_args!(
        "{} is good: site {}, profile {}.\nModels: {}.\n{review}",
        config.display(),
        site.name,
        site.profile.name(),
        models.join(", ")
    ))
}
