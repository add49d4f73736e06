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

use std::array::from_fn;

use leadtime_advice::response::ResponseModel;
use leadtime_base::Files;
use leadtime_config::Settings;

use self::advised::Adviser;
use self::approach::{Approach, KIND_NAMES, KINDS, RUNGS, Schedule};
use self::bound::KnowingHerLine;
use self::limits::{LimitForEach, OneLimit};
use self::traffic::Traffic;
use crate::tally::{Encounter, FIRST_SCORED_SEED, Tally};

const TUNING_SEEDS_FROM: u64 = 1 << 32;
/// Each kind of ship and sea has limits of its own, and so needs its own share of the seeds.
const TUNING_FACTOR: u64 = 3;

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
    let sail = |first: u64, count: u64| {
        (first..first + count).map(|seed| Approach::sail(traffic, seed, &model))
    };
    let mut tuning: Vec<Approach> = sail(TUNING_SEEDS_FROM, TUNING_FACTOR * encounters).collect();
    tuning.iter_mut().for_each(|approach| approach.reports = Vec::new());
    tuning.sort_by_key(Approach::kind);
    let of_kind = |kind: usize| {
        let [from, to] = [kind, kind + 1].map(|kind| tuning.partition_point(|it| it.kind() < kind));
        &tuning[from..to]
    };
    let one_limit: [_; KINDS] = from_fn(|kind| OneLimit::tuned(of_kind(kind), &model));
    let limit_for_each: [_; KINDS] = from_fn(|kind| LimitForEach::tuned(of_kind(kind), &model));
    let knowing_her_line = KnowingHerLine::tuned(&tuning, &model);
    let met = (0..KINDS).filter(|kind| !of_kind(*kind).is_empty());
    let tuned_limit = met
        .map(|kind| format!("\n- {}: {}", KIND_NAMES[kind], one_limit[kind].in_words(&model)))
        .collect();

    let (advice, paper) = (Adviser::shipped()?, Adviser::with_the_papers_curves()?);
    // The tightest that any tuned limit comes to.
    let tight = Adviser::with_orders_of(50.0)?;
    let mut rivals = vec![
        ("a tuned limit for each action", Vec::new()),
        ("told whether her line hits", Vec::new()),
        ("our advice, with standing orders of 50 m", Vec::new()),
    ];
    let encounters = sail(FIRST_SCORED_SEED, encounters)
        .map(|approach| {
            let outcome = |schedule: Schedule| approach.outcome(&schedule, &model);
            rivals[0].1.push(outcome(limit_for_each[approach.kind()].schedule(&approach)));
            rivals[1].1.push(outcome(knowing_her_line.schedule(&approach)));
            rivals[2].1.push(outcome(tight.schedule(&approach, &model)));
            let knowing = (0..1 << RUNGS).map(|rungs| outcome(limits::ladder(rungs, &model, Some)));
            Encounter {
                nothing: outcome([None; RUNGS]),
                fixed_limit: outcome(one_limit[approach.kind()].schedule(&approach, &model)),
                paper: outcome(paper.schedule(&approach, &model)),
                advice: outcome(advice.schedule(&approach, &model)),
                foresight: knowing.min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap_or_default(),
            }
        })
        .collect();
    Ok(Tally { tuned_limit, encounters, rivals })
}
