//! Icebergs that drift past a production unit, which can tow them or disconnect.

mod advice;
mod limit;
mod world;

use std::collections::BTreeMap;

use leadtime_advice::response::ResponseModel;
use leadtime_base::Files;
use leadtime_base::files::shipped;
use leadtime_config::Settings;
use leadtime_iceberg::watch::IcebergModel;

use crate::tally::{Encounter, Tally};
use limit::Limits;
use world::{LATITUDE_DEG, Response, World};

/// The limits are tuned on other seeds, and on more of them, so that chance hardly picks the winner.
const FIRST_TUNING_SEED: u64 = 1 << 32;
const TUNING_FACTOR: u64 = 3;

pub fn study(encounters: u64) -> anyhow::Result<Tally> {
    let settings = Settings::from_toml(&format!(
        "[site]\nname = 'study'\nprofile = 'production'\nlatitude = {LATITUDE_DEG}\nlongitude = -48"
    ))?;
    let actions = ResponseModel::load("iceberg", &mut Files::default())?;
    let live = IcebergModel::compile(&settings.iceberg, &mut Files::default())?;
    let (shipped, live_mode) = (shipped("iceberg")?.text, "\nmode = \"forecast\"");
    anyhow::ensure!(shipped.contains(live_mode), "the shipped model no longer states its mode");
    let fixed =
        BTreeMap::from([("iceberg".into(), shipped.replace(live_mode, "\nmode = \"fixed\""))]);
    let paper = IcebergModel::compile(&settings.iceberg, &mut Files::from_texts(fixed))?;

    let world = |seed| World::new(seed, &actions, &settings.iceberg);
    let limits = Limits::tuned(
        (FIRST_TUNING_SEED..FIRST_TUNING_SEED + TUNING_FACTOR * encounters).map(world),
    );
    let encounter = |world: World<'_>| Encounter {
        nothing: world.play(Response::default()),
        fixed_limit: world.play(limits.respond(&world)),
        paper: world.play(advice::respond(&world, &paper, &settings)),
        advice: world.play(advice::respond(&world, &live, &settings)),
        foresight: world.foresight(),
    };
    let encounters = (0..encounters).map(world).map(encounter).collect();
    Ok(Tally { tuned_limit: limits.to_string(), encounters })
}
