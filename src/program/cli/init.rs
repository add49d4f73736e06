//! `leadtime init`.

#[derive(Clone, Copy, clap::ValueEnum)]
enum Template {
    /// A unit holding position over a well: loss of position, ships and icebergs.
    Drilling,
    /// An installation fixed at the site: ships and icebergs.
    Production,
    /// A DP vessel that works beside a structure: loss of position, ships and icebergs.
    Alongside,
    /// A ship under way: ships and icebergs.
    Vessel,
}

/// Print a commented configuration to start from
#[derive(clap::Args)]
pub struct Args {
    profile: Template,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    super::output::print(match args.profile {
        Template::Drilling => include_str!("../../../config/drilling.toml"),
        Template::Production => include_str!("../../../config/production.toml"),
        Template::Alongside => include_str!("../../../config/alongside.toml"),
        Template::Vessel => include_str!("../../../config/vessel.toml"),
    })
}
