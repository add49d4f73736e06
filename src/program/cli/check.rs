//! `leadtime check`.

use leadtime_base::files::read_file;
use std::path::PathBuf;

use leadtime_config::Loaded;

use super::output;
use crate::review::{self, Review};

/// Check a configuration and every model that it names
///
/// It reports all faults together, questions values that look wrong, and lists the models that are still
/// illustrative. Only a fault makes it exit with status 1.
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
    let setup = review::load_all(&loaded)?;
    leadtime_service::check_files(&loaded)?;
    let review = Review::of(&read_file(&args.config)?, &loaded, &setup)?;
    let (site, models) = (&setup.settings.site, setup.models().collect::<Vec<_>>());
    if args.json {
        return output::print_json(
            &serde_json::json!({"site": site.name, "profile": site.profile, "models": models, "questions": review.questions, "illustrative": review.illustrative}),
        );
    }
    output::print(format_args!(
        "{} is good: site {}, profile {}.\nModels: {}.\n{review}",
        args.config.display(),
        site.name,
        site.profile.name(),
        models.join(", ")
    ))
}
