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

use crate::tally::{Encounter, FIRST_SCORED_SEED, Outcome, Tally};
use limit::Trials;
use world::{LATITUDE_DEG, Response, World};

/// The limits are tuned on other seeds, and on more of them, so that chance hardly picks the winner.
const FIRST_TUNING_SEED: u64 = 1 << 32;
const TUNING_FACTOR: u64 = 3;
/// The advice never tolerates a likely accident, even a cheap one. These charges on each accident make a
/// limit as careful.
const SURCHARGES: [f64; 12] =
    [10.0, 20.0, 35.0, 50.0, 75.0, 100.0, 150.0, 250.0, 400.0, 800.0, 1600.0, 6400.0];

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
    let trials =
        Trials::run((FIRST_TUNING_SEED..FIRST_TUNING_SEED + TUNING_FACTOR * encounters).map(world));
    let limits = trials.best(0.0);
    let careful = SURCHARGES.map(|surcharge| trials.best(surcharge));
    let mut careful_outcomes = SURCHARGES.map(|_| Vec::new());
    let encounter = |world: World<'_>| Encounter {
        nothing: world.play(Response::default()),
        fixed_limit: world.play(limits.respond(&world)),
        paper: world.play(advice::respond(&world, &paper, &settings)),
        advice: world.play(advice::respond(&world, &live, &settings)),
        foresight: world.foresight(),
    };
    let worlds = (FIRST_SCORED_SEED..FIRST_SCORED_SEED + encounters).map(world).inspect(|world| {
        for (limits, outcomes) in careful.iter().zip(&mut careful_outcomes) {
            outcomes.push(world.play(limits.respond(world)));
        }
    });
    let encounters: Vec<Encounter> = worlds.map(encounter).collect();

    let ours: f64 = encounters.iter().map(|encounter| encounter.advice.accidents).sum();
    let total =
        |outcomes: &[Outcome], of: fn(&Outcome) -> f64| outcomes.iter().map(of).sum::<f64>();
    let as_safe =
        careful_outcomes.into_iter().filter(|each| total(each, |it| it.accidents) <= ours);
    let cheapest = as_safe.min_by(|a, b| total(a, |it| it.cost).total_cmp(&total(b, |it| it.cost)));
    let rivals = cheapest.map(|each| ("the cheapest limit with no more accidents", each));
    Ok(Tally { tuned_limit: limits.to_string(), encounters, rivals: rivals.into_iter().collect() })
}
