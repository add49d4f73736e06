//! `leadtime init`.

use crate::config::Profile;

/// Print a commented configuration to start from
#[derive(clap::Args)]
pub struct Args {
    profile: Profile,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    super::output::print(match args.profile {
        Profile::Drilling => include_str!("../../config/drilling.toml"),
        Profile::Production => include_str!("../../config/production.toml"),
        Profile::Vessel => include_str!("../../config/vessel.toml"),
    })
}
