//! Ships that head for an installation, or near it, and the ladder of actions against them.
//!
//! A call or a standby vessel that succeeds turns the ship away, and mustering or shutting down saves
//! a share of the loss. Each fails by its curve, at the true time left. So a policy comes down to the
//! times at which it starts each action while those before have failed, and its cost is exact.

mod advised;
mod approach;
mod bound;
mod limits;
mod traffic;

use leadtime_advice::response::ResponseModel;
use leadtime_base::Files;
use leadtime_config::Settings;

use self::advised::Adviser;
use self::approach::{Approach, RUNGS, Schedule};
use self::bound::KnowingHerLine;
use self::limits::{LimitForEach, OneLimit};
use self::traffic::Traffic;
use crate::tally::{Encounter, Tally};

const TUNING_SEEDS_FROM: u64 = 1 << 32;

pub fn merchant_ships(encounters: u64) -> anyhow::Result<Tally> {
    study(Traffic::Merchant, encounters)
}

pub fn mixed_traffic(encounters: u64) -> anyhow::Result<Tally> {
    study(Traffic::Mixed, encounters)
}

fn study(traffic: Traffic, encounters: u64) -> anyhow::Result<Tally> {
    let model = ResponseModel::load(&Settings::default().ship.response, &mut Files::default())?;
    anyhow::ensure!(
        model.actions.len() == RUNGS,
        "the study is written for a ladder of {RUNGS} actions"
    );
    let sail =
        |first: u64| (first..first + encounters).map(|seed| Approach::sail(traffic, seed, &model));
    let tuning: Vec<Approach> = sail(TUNING_SEEDS_FROM).collect();
    let (limit, limits) = (OneLimit::tuned(&tuning, &model), LimitForEach::tuned(&tuning, &model));
    let knowing_her_line = KnowingHerLine::tuned(&tuning, &model);
    drop(tuning);

    let (advice, paper) = (Adviser::shipped()?, Adviser::with_the_papers_curves()?);
    let (mut each_cost, mut knowing_cost) = (0.0, 0.0);
    let encounters: Vec<Encounter> = sail(0)
        .map(|approach| {
            let outcome = |schedule: Schedule| approach.outcome(&schedule, &model);
            each_cost += outcome(limits.schedule(&approach)).cost;
            knowing_cost += outcome(knowing_her_line.schedule(&approach)).cost;
            let knowing = (0..1 << RUNGS).map(|rungs| outcome(limits::ladder(rungs, &model, Some)));
            Encounter {
                nothing: outcome([None; RUNGS]),
                fixed_limit: outcome(limit.schedule(&approach, &model)),
                paper: outcome(paper.schedule(&approach, &model)),
                advice: outcome(advice.schedule(&approach, &model)),
                foresight: knowing.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or_default(),
            }
        })
        .collect();
    let tuned_limit = format!(
        "{}. With a tuned limit of its own for each action ({}) the mean cost is {:.3}; \
         told whether her line hits, it is {:.3}",
        limit.in_words(&model),
        limits.in_words(&model),
        each_cost / encounters.len() as f64,
        knowing_cost / encounters.len() as f64
    );
    Ok(Tally { tuned_limit, encounters })
}
