//! The live solver in worlds that can be worked out by hand.

use leadtime_advice::response::{ActionReports, Circumstances, Solver};
use leadtime_feed::ActionStatus::{Failed, Started, Succeeded};
use leadtime_test_support::assert_near;

use crate::worlds::{HOUR, World, disconnection_fails, gist, iceberg, plain, reported, tow_fails};

const NEVER: f64 = 99.0;

#[test]
fn it_waits_for_a_forecast_that_comes_in_time() {
    let verdict = World::revealed(0.1, 10.0, 12.0, 2.0).verdict();
    let advice = &verdict.advice;
    assert_eq!((gist(&verdict).as_str(), advice.decide_in_s), ("wait tow", Some(2.0 * HOUR)));
    let if_hit = 1.0 + tow_fails(10.0) * 10.0;
    assert_near(advice.expected_cost.unwrap(), 0.1 * if_hit, 1e-5);
    assert_near(advice.value_of_prediction.unwrap(), 1.0 - 0.1 * if_hit, 1e-5);
    // Waiting must save a hundredth of a tow.
    assert_near(advice.p_wait_from.unwrap(), 0.01 / (10.0 - if_hit), 1e-5);
    assert_near(advice.p_act_from.unwrap(), 0.99 / (if_hit - tow_fails(12.0) * 10.0), 1e-5);
    let tow = &advice.options[0].costs;
    assert_eq!(tow.len(), 12, "now, and the eleven steps before the hit");
    assert_near(tow[0].expected_cost, 1.0 + tow_fails(12.0), 1e-5);
    assert_near(tow[1].expected_cost, 1.0, 1e-5);
    assert_near(tow[2].expected_cost, 0.1 * if_hit, 1e-5);
}

#[test]
fn a_failed_action_brings_up_the_next_once_more_is_known() {
    let verdict = World::revealed(0.1, 4000.0, 12.0, 8.0).verdict();
    assert_eq!(gist(&verdict), "act tow");
    let cheapest = verdict.advice.options[1]
        .costs
        .iter()
        .min_by(|a, b| a.expected_cost.total_cmp(&b.expected_cost));
    assert_eq!(cheapest.unwrap().in_s, 8.0 * HOUR);
    let expected = 1.0 + tow_fails(12.0) * 0.1 * (50.0 + disconnection_fails(4.0) * 4000.0);
    assert_near(verdict.advice.expected_cost.unwrap(), expected, 1e-4);
    // A disconnection needs 1 h; a tow has half of its best chance with 6 h to go.
    assert_near(verdict.last_action_in_s.unwrap(), 11.0 * HOUR, 1.0);
    let advised =
        World::revealed(0.1, 4000.0, 12.0, 8.0).advised_in(&plain(&ActionReports::default()));
    let [tow, disconnect] = advised.advice.plan[..] else { panic!("{advised:?}") };
    assert_eq!([tow.action, disconnect.action], ["tow", "disconnect"]);
    // Deadlines are rounded down to a quarter of an hour.
    assert!((5.7 * HOUR..=6.0 * HOUR).contains(&tow.decide_in_s), "{tow:?}");
    assert!((10.7 * HOUR..=11.0 * HOUR).contains(&disconnect.decide_in_s), "{disconnect:?}");
}

#[test]
fn with_nothing_to_learn_it_acts_or_ignores_now() {
    for (prior, expected) in [(0.05, "ignore"), (0.2, "act tow"), (1.0, "act tow")] {
        // A day ahead an hour's delay costs nothing, yet gains nothing either.
        let verdict = World::revealed(prior, 10.0, 24.0, NEVER).verdict();
        assert_eq!(gist(&verdict), expected);
        assert_near(verdict.advice.value_of_prediction.unwrap(), 0.0, 1e-9);
    }
}

#[test]
fn a_forecast_that_comes_after_the_last_chance_is_worth_nothing() {
    let verdict = World::revealed(0.3, 300.0, 3.5, 3.0).verdict();
    assert_eq!(gist(&verdict), "act disconnect");
    assert_near(verdict.advice.value_of_prediction.unwrap(), 0.0, 1e-9);
}

#[test]
fn reports_move_the_plan_on() {
    let world = World::revealed(0.9, 300.0, 10.0, NEVER);
    let after = |status, hours_ago| world.verdict_in(&plain(&reported("tow", status, hours_ago)));
    assert_eq!(gist(&world.verdict()), "act tow");
    assert_eq!(gist(&after(Failed, 0.0)), "act disconnect");
    assert_eq!(gist(&after(Succeeded, 1.0)), "ignore");
    assert_eq!(gist(&after(Started, 2.5)), "act disconnect", "no word, and it still comes");
    assert_eq!(gist(&after(Succeeded, 7.0)), "act disconnect", "it has come back");

    let towing = after(Started, 1.0);
    assert_eq!((gist(&towing).as_str(), towing.result_in_s), ("wait disconnect", Some(HOUR)));
    assert_near(towing.p_remaining, 0.9 * tow_fails(11.0), 1e-5);
    let expected = tow_fails(11.0) * (50.0 + 0.9 * 300.0 * disconnection_fails(9.0));
    assert_near(towing.advice.expected_cost.unwrap(), expected, 1e-4);
    assert_eq!(towing.advice.options[0].status, Some(Started));
}

#[test]
fn a_chance_that_is_never_tolerated_is_acted_on_in_time_whatever_it_costs() {
    let progress = ActionReports::default();
    let strict = Circumstances { never_tolerated: 0.5, ..plain(&progress) };
    let world = |hit_h| World::revealed(0.6, 0.5, hit_h, NEVER);
    assert_eq!(gist(&world(1.5).verdict()), "ignore");
    let last_call = world(1.5).advised_in(&strict);
    assert_eq!(
        (gist(&last_call).as_str(), last_call.advice.basis.name),
        ("act disconnect", "never-tolerated")
    );
    // No chance makes an accident that costs 0.5 worth an action that costs 50.
    assert_eq!(last_call.advice.p_act_from, Some(1.0));
    let clearer_soon = World::revealed(0.6, 0.5, 3.5, 2.0);
    assert_eq!(gist(&clearer_soon.advised_in(&strict)), "wait disconnect");
    assert_eq!(gist(&world(12.0).advised_in(&strict)), "act tow", "it spares the disconnection");
}

#[test]
fn it_does_not_fall_silent_when_nothing_can_succeed() {
    let verdict =
        World::revealed(0.8, 300.0, 0.5, NEVER).advised_in(&plain(&ActionReports::default()));
    assert_eq!(
        (gist(&verdict).as_str(), verdict.hopeless, verdict.last_action_in_s),
        ("act protect-people", true, None)
    );
    assert!(!World::revealed(0.001, 300.0, 0.5, NEVER).verdict().hopeless);

    let mut spent = reported("tow", Failed, 0.0);
    spent.report(leadtime_base::Word::new("disconnect"), Failed, Default::default());
    assert!(World::revealed(0.8, 300.0, 5.0, NEVER).verdict_in(&plain(&spent)).hopeless);
}

#[test]
fn no_hit_is_ignored_and_nonsense_is_unknown() {
    assert_eq!(gist(&World::revealed(0.0, 300.0, 12.0, 2.0).verdict()), "ignore");
    assert_eq!(gist(&World::revealed(f64::NAN, 300.0, 12.0, 2.0).verdict()), "unknown");
    assert_eq!(gist(&World::revealed(0.5, 300.0, f64::NAN, 2.0).verdict()), "unknown");
    assert_eq!(gist(&World::new(0.5, 300.0, 12.0, &[1.0], |_, _| f64::NAN).verdict()), "act tow");
    assert_eq!(gist(&World::new(0.5, 300.0, 12.0, &[], |_, _| 0.0).verdict()), "act tow");
}

#[test]
fn it_allocates_nothing_and_remembers_nothing() {
    let (model, progress) = (iceberg(), ActionReports::default());
    let (world, other) =
        (World::revealed(0.1, 300.0, 12.0, 4.0), World::revealed(0.7, 10.0, 6.0, 1.0));
    let mut solver = Solver::with_room_for(200);
    let mut verdict = None;
    let allocations = allocation_counter::measure(|| {
        solver.advise(&model, &other.futures(), &plain(&progress));
        verdict = Some(solver.advise(&model, &world.futures(), &plain(&progress)));
    });
    assert_eq!((allocations.count_total, verdict), (0, Some(world.verdict())));
}
