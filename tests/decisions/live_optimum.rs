//! The live solver against an exact solution, against noise, and in random worlds.

use leadtime_advice::Stance;
use leadtime_advice::response::{ActionReports, Circumstances, Future};
use leadtime_base::{Rng, seeded};
use leadtime_feed::ActionStatus::{Failed, Started, Succeeded};
use leadtime_test_support::assert_near;
use rand::RngExt;

use crate::worlds::{HOUR, World, disconnection_fails, plain, reported, tow_fails};

/// Every 2 h brings a clue that is right 3 times in 4; the hit would come at 12 h.
const STEPS: usize = 5;
const RIGHT: f64 = 0.75;
const PRIORS: [f64; 5] = [0.003, 0.02, 0.1, 0.3, 0.7];
const LOSSES: [f64; 4] = [5.0, 30.0, 300.0, 4000.0];

fn after_clue(chance: f64, points_to_hit: bool) -> (f64, f64) {
    let likelihood = if points_to_hit { RIGHT } else { 1.0 - RIGHT };
    let seen = chance * likelihood + (1.0 - chance) * (1.0 - likelihood);
    (seen, chance * likelihood / seen)
}

/// The least expected cost over the whole tree of clues, and that of waiting now.
fn exact(chance: f64, loss: f64, step: usize, rung: usize) -> (f64, f64) {
    let next = |rung: usize| match step {
        STEPS => chance * loss,
        _ => [true, false].iter().fold(0.0, |sum, clue| {
            let (seen, then) = after_clue(chance, *clue);
            sum + seen * exact(then, loss, step + 1, rung).0
        }),
    };
    let hours = 12.0 - 2.0 * step as f64;
    let disconnect = 50.0 + disconnection_fails(hours) * chance * loss;
    let tow = if rung == 0 { 1.0 + tow_fails(hours) * next(1) } else { f64::INFINITY };
    let wait = next(rung);
    (wait.min(tow).min(disconnect), wait)
}

/// Every sequence of clues with either ending, 40 times over, each with its exact weight.
fn clues(prior: f64, loss: f64) -> World {
    let count = 80 << STEPS;
    let mut world =
        World { each: Vec::new(), steps_s: Vec::new(), signals: vec![0.0; STEPS * count] };
    world.steps_s.extend((1..=STEPS).map(|step| 2.0 * HOUR * step as f64));
    for index in 0..count {
        let hit = index >> STEPS & 1 == 1;
        let (mut weight, mut chance) = (if hit { prior } else { 1.0 - prior }, prior);
        for step in 0..STEPS {
            let clue = index >> step & 1 == 1;
            weight *= if clue == hit { RIGHT } else { 1.0 - RIGHT };
            chance = after_clue(chance, clue).1;
            world.signals[step * count + index] = chance;
        }
        world.each.push(Future { weight, chance: f64::from(hit), loss, in_s: 12.0 * HOUR });
    }
    world
}

#[test]
fn it_finds_the_optimum_of_a_tree_of_clues() {
    for prior in PRIORS {
        for loss in LOSSES {
            let (least, waiting) = exact(prior, loss, 0, 0);
            let advice = clues(prior, loss).verdict().advice;
            let excess = advice.expected_cost.unwrap() - least;
            let case = format!("p {prior}, loss {loss}: {advice:?} against {least}");
            assert!((-1e-4..0.01 + 0.01 * least).contains(&excess), "{case}");
            if waiting > 1.02 * least {
                assert_eq!(advice.stance, Stance::Act, "{case}");
            }
        }
    }
}

/// `count` futures drawn at random from the same tree.
fn drawn_clues(prior: f64, loss: f64, count: usize, rng: &mut Rng) -> World {
    let mut world =
        World { each: Vec::new(), steps_s: Vec::new(), signals: vec![0.0; STEPS * count] };
    world.steps_s.extend((1..=STEPS).map(|step| 2.0 * HOUR * step as f64));
    for index in 0..count {
        let (hit, mut chance) = (index % 2 == 0, prior);
        for step in 0..STEPS {
            chance = after_clue(chance, rng.random_bool(RIGHT) == hit).1;
            world.signals[step * count + index] = chance;
        }
        let weight = if hit { prior } else { 1.0 - prior };
        world.each.push(Future { weight, chance: f64::from(hit), loss, in_s: 12.0 * HOUR });
    }
    world
}

#[test]
fn a_small_sample_is_neither_hopeful_nor_gloomy() {
    let mut rng = seeded(1);
    for prior in PRIORS {
        for loss in LOSSES {
            let mut cost =
                |_| drawn_clues(prior, loss, 256, &mut rng).verdict().advice.expected_cost.unwrap();
            let mean = (0..100).map(&mut cost).sum::<f64>() / 100.0;
            assert_near(mean / exact(prior, loss, 0, 0).0, 1.0, 0.03);
        }
    }
}

#[test]
fn noise_is_no_reason_to_wait() {
    // Close to the break-even of 0.105, with delay free of cost, any fitted noise would tip it.
    let hours: Vec<f64> = (1..=12).map(f64::from).collect();
    let mut rng = seeded(7);
    let mut noisy = || World::new(0.13, 10.0, 24.0, &hours, |_, _| rng.random::<f64>().powi(4));
    let waits = (0..200).filter(|_| noisy().verdict().advice.stance == Stance::Wait).count();
    assert!(waits <= 10, "{waits} of 200");
}

#[test]
fn in_any_world_the_advice_agrees_with_itself() {
    let mut rng = seeded(11);
    let hours: Vec<f64> = (1..=15).map(f64::from).collect();
    let mut stances = [0; 3];
    for _ in 0..1500 {
        let prior = rng.random::<f64>().powi(4);
        let skill = rng.random::<f64>();
        let (loss, hit_h) = (10f64.powf(rng.random_range(-1.0..4.0)), rng.random_range(0.0..20.0));
        let progress = match rng.random_range(0..6) {
            index @ 0..3 => {
                reported("tow", [Started, Failed, Succeeded][index], rng.random_range(0.0..3.0))
            }
            _ => ActionReports::default(),
        };
        let situation = Circumstances { never_tolerated: 0.3, ..plain(&progress) };
        let mut world = World::new(prior, loss, hit_h, &hours, |hour, future| {
            if rng.random::<f64>() < skill * hour / 15.0 { future.chance } else { prior }
        });
        for future in &mut world.each {
            future.in_s *= rng.random_range(0.7..1.3);
        }
        let verdict = world.verdict_in(&situation);
        let advice = &verdict.advice;
        let case = format!("p {prior}, loss {loss}, {hit_h} h, {progress:?}: {verdict:?}");
        if let (Some(wait), Some(act)) = (advice.p_wait_from, advice.p_act_from) {
            let (index, low, high) = match advice.stance {
                Stance::Ignore => (0, 0.0, wait),
                Stance::Wait => (1, wait, act),
                _ => (2, act, 1.0),
            };
            stances[index] += 1;
            assert!(low - 1e-12 <= prior && prior <= high + 1e-12 && wait <= act, "{case}");
        }
        let verdict = world.advised_in(&situation);
        assert_eq!(
            (verdict.advice.p_wait_from, verdict.advice.p_act_from),
            (advice.p_wait_from, advice.p_act_from),
            "{case}"
        );
        assert!(
            verdict.advice.basis.name != "cost" || verdict.advice.stance == advice.stance,
            "{case}"
        );
        let advice = &verdict.advice;
        assert!(verdict.p_remaining < 0.3 || advice.stance != Stance::Ignore, "{case}");
        assert!(
            advice.stance != Stance::Act
                || (advice.action.unwrap() == "protect-people") == verdict.hopeless,
            "{case}"
        );
        assert!(advice.plan.iter().all(|step| progress.of(&step.action).is_none()), "{case}");
        assert!(advice.plan.is_sorted_by_key(|step| step.decide_in_s), "{case}");
        assert!(
            advice.decide_in_s.is_none_or(|in_s| in_s <= (1.3 * hit_h).max(2.0) * HOUR),
            "{case}"
        );
        let costs =
            advice.options.iter().flat_map(|option| &option.costs).map(|at| at.expected_cost);
        assert!(
            costs.chain(advice.expected_cost).all(|cost| cost.is_finite() && cost >= 0.0),
            "{case}"
        );
    }
    assert!(stances.iter().all(|count| *count > 100), "{stances:?}");
}
