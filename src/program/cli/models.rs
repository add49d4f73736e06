//! `leadtime models`.

use anyhow::Result;
use leadtime_base::Files;
use leadtime_base::files::{shipped, shipped_names};
use leadtime_position::forecast::{HullModel, full_hull};
use serde::Serialize;

use super::output;
use crate::review::{ModelKind, illustrative};

/// List the shipped models, or print one to start from
#[derive(clap::Args)]
pub struct Args {
    /// Such as iceberg or main-particulars. Without it, they are listed
    name: Option<String>,
    /// Print the full hull file that is estimated from this file of main particulars
    #[arg(long, value_name = "FILE", conflicts_with_all = ["name", "json"])]
    expand: Option<String>,
    /// Print the list as JSON
    #[arg(long, conflicts_with = "name")]
    json: bool,
}

#[derive(Serialize)]
struct ListedModel {
    name: &'static str,
    kind: Option<ModelKind>,
    about: String,
    /// Which of its numbers describe no real site.
    illustrative: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    if let Some(name) = &args.expand {
        let source = Files::here().read(name)?;
        HullModel::parse(&source)?;
        return output::print(full_hull(&source)?.text);
    }
    if let Some(name) = &args.name {
        return output::print(shipped(name.trim_end_matches(".toml"))?.text);
    }
    let mut models = Vec::new();
    for name in shipped_names() {
        let text = shipped(name)?.text;
        models.push(ListedModel {
            name,
            kind: ModelKind::of(&text),
            about: illustrative::title(&text),
            illustrative: illustrative::as_marked(&text),
        });
    }
    models.sort_by_key(|model| (model.kind, model.name));
    if args.json {
        return output::print_json(&models);
    }
    let row = |model: ListedModel| {
        let illustrative = if model.illustrative.is_some() { "yes" } else { "no" };
        vec![
            model.name.into(),
            model.kind.map_or("-", ModelKind::name).into(),
            illustrative.into(),
            model.about,
        ]
    };
    output::print(format_args!(
        "{}\n`leadtime models NAME > FILE.toml` copies one. `leadtime schema model/KIND` describes its keys.\n",
        output::table(&["name", "kind", "illustrative", "about"], models.into_iter().map(row))
    ))
}
