//! Live advice from the paper's fixed prior and curves.

use leadtime_advice::response::{ActionReports, FixedOutlook, Solver, Verdict, advise_from_curves};
use leadtime_base::files::shipped;
use leadtime_feed::ActionStatus::Failed;
use leadtime_test_support::assert_near;

use crate::worlds::{HOUR, World, gist, iceberg, model, plain, reported};

fn advise(loss: f64, hours: f64, p_accident: f64, progress: &ActionReports) -> Verdict {
    let outlook = FixedOutlook { prior: 0.1, p_accident, loss, available_s: hours * HOUR };
    advise_from_curves(&iceberg(), &outlook, &plain(progress))
}

#[test]
fn it_gives_the_papers_answers() {
    let none = ActionReports::default();
    let light = advise(10.0, 12.0, 0.1, &none);
    assert_eq!((gist(&light).as_str(), light.advice.decide_in_s), ("wait tow", Some(3.5 * HOUR)));
    assert_near(light.advice.expected_cost.unwrap(), 0.673616, 1e-6);
    assert_near(light.advice.p_wait_from.unwrap(), 0.0241, 1e-4);
    assert_near(light.advice.p_act_from.unwrap(), 0.1726, 1e-4);
    assert_near(advise(300.0, 12.0, 0.1, &none).advice.expected_cost.unwrap(), 2.372725, 1e-6);
    assert_eq!(gist(&advise(300.0, 7.0, 0.1, &none)), "wait disconnect");
    assert_eq!(gist(&advise(4000.0, 10.5, 0.1, &none)), "act tow");
    assert_eq!(gist(&advise(4000.0, 10.0, 0.1, &none)), "act disconnect");
    assert_eq!(gist(&advise(300.0, 10.0, 0.1, &reported("tow", Failed, 0.0))), "wait disconnect");
}

#[test]
fn a_yes_is_acted_on_only_once_the_best_horizon_has_come() {
    let none = ActionReports::default();
    assert_eq!(gist(&advise(10.0, 11.0, 0.9, &none)), "wait tow");
    assert_eq!(gist(&advise(10.0, 8.4, 0.9, &none)), "act tow");
    assert_eq!(gist(&advise(10.0, 8.4, 0.2, &none)), "wait tow");
    assert_eq!(gist(&advise(300.0, 1.4, 0.9, &none)), "act disconnect");
}

#[test]
fn a_forecast_that_no_longer_foresees_a_hit_is_not_imminent() {
    let none = ActionReports::default();
    assert!(advise(300.0, 0.5, 0.9, &none).hopeless);
    assert!(!advise(300.0, 0.5, 0.001, &none).hopeless);
}

#[test]
fn the_model_file_chooses_the_mode() {
    let fixed =
        model(&shipped("iceberg").unwrap().text.replace("mode = \"forecast\"", "mode = \"fixed\""));
    let world = World::revealed(0.3, 10.0, 12.0, 1.0);
    let verdict =
        Solver::default().advise(&fixed, &world.futures(), &plain(&ActionReports::default()));
    assert_near(verdict.advice.expected_cost.unwrap(), 0.673616, 1e-6);
}
