//! The countdown of the shipped scenario `drift-off`: cautious, seldom revised, and never out and back.

use std::ops::Range;

use leadtime_base::Span;
use leadtime_simulators::unit::{Failure, FailureKind, Share, UnitPlan, WindSpeed};

use super::cases::{Case, Fitted, bridges};
use super::score::{RED_M, check_options};

fn check(seeds: Range<u64>) {
    let at = Span::from_seconds(600.0);
    let failure = Failure { kind: FailureKind::Blackout, at, lasts: None, thrust: [Share(0.0); 3] };
    let plan = UnitPlan { wind_mps: WindSpeed(9.0), failure: Some(failure), ..UnitPlan::default() };
    let bridges = bridges("riser_limit_m = 90");
    let (mut revisions, mut spare_s, mut faults) = ([0; 5], Vec::new(), Vec::new());
    for seed in seeds {
        let case =
            Case { seed, hull: 0, fitted: Fitted::Weather, interval_s: 1.0, plan: plan.clone() };
        let mut voyage = case.start(&bridges);
        (0..600).for_each(|_| _ = voyage.step());
        let (mut deadlines, mut left_s) = (Vec::new(), Vec::new());
        while voyage.unit.offset().length() < RED_M {
            voyage.step();
            let threat = voyage.bridge.tick();
            check_options(&threat);
            deadlines.extend(threat.urgency.map(|_| threat.advice.deadline));
            left_s.extend(threat.advice.decide_in_s);
        }
        deadlines.dedup();
        revisions[deadlines.len().min(5) - 1] += 1;
        spare_s.push(deadlines.last().unwrap().map_or(0.0, |last| voyage.bridge.now.since(last)));
        let came_back =
            left_s.iter().skip_while(|left_s| **left_s >= 10.0).any(|left_s| *left_s > 30.0);
        if came_back || deadlines.len() > 4 {
            faults.push((seed, left_s));
        }
    }
    spare_s.sort_by(f64::total_cmp);
    let [least_s, median_s] = [0, spare_s.len() / 2].map(|rank| spare_s[rank]);
    println!(
        "revised 0 to 4 times: {revisions:?}; ends {median_s} s before red (least {least_s} s)"
    );
    assert!(faults.is_empty(), "{:.0?}", faults[0]);
    assert!(least_s >= 0.0);
}

#[test]
fn it_is_revised_three_times_at_most_and_never_runs_out_and_back() {
    check(500..600);
}
