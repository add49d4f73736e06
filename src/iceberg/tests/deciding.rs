//! The time to decide by, while the advice is to wait.

use leadtime_advice::response::Verdict;
use leadtime_advice::{Advice, Stance};
use leadtime_base::Word;
use leadtime_iceberg::advice::{IcebergAdviser, IcebergFacts};

use crate::bridge::{HOUR, time};

/// Each step has four hours of the day: the assessment's, the cheapest to decide at, the last to
/// start the action at, and the one that should be told.
#[track_caller]
fn check(steps: &[[f64; 4]]) {
    let mut counsel = IcebergAdviser::default();
    for step in steps {
        let [now_s, cheapest_s, last_s, told_s] = step.map(|hour| hour * HOUR);
        let advice = Advice {
            stance: Stance::Wait,
            action: Some(Word::new("tow")),
            decide_in_s: Some(cheapest_s - now_s),
            ..Advice::default()
        };
        let mut verdict =
            Verdict { advice, action_runs_out_in_s: Some(last_s - now_s), ..Verdict::default() };
        let facts = IcebergFacts {
            now: time(now_s),
            fix_time: time(now_s),
            p_accident: 0.01,
            p_limit: 0.1,
            arrives_in_s: None,
            under_way: false,
            steamed_clear: false,
            catching_up: false,
            reported: false,
            alarm_margin_s: HOUR,
        };
        counsel.settle(&mut verdict, &facts);
        assert_eq!(verdict.advice.stance, Stance::Wait);
        assert_eq!(verdict.advice.decide_in_s, Some(told_s - now_s), "{step:?}");
    }
}

#[test]
fn it_does_not_follow_a_cheapest_time_that_swings() {
    check(&[
        [0.0, 4.0, 20.0, 4.0],
        [0.5, 12.0, 20.0, 4.0],
        [1.0, 4.0, 20.0, 4.0],
        [1.5, 12.0, 20.0, 4.0],
        [2.0, 4.5, 20.0, 4.0],
    ]);
}

#[test]
fn it_comes_forward_at_once_when_clearly_earlier() {
    check(&[[0.0, 10.0, 20.0, 10.0], [0.25, 9.5, 20.0, 10.0], [0.5, 6.0, 20.0, 6.0]]);
}

#[test]
fn it_goes_back_to_the_soonest_later_time_after_an_hour_or_when_it_has_come() {
    check(&[
        [0.0, 4.0, 20.0, 4.0],
        [0.5, 12.0, 20.0, 4.0],
        [1.0, 11.0, 20.0, 4.0],
        [1.5, 13.0, 20.0, 11.0],
    ]);
    check(&[[0.0, 1.0, 20.0, 1.0], [0.5, 6.0, 20.0, 1.0], [1.0, 8.0, 20.0, 6.0]]);
}

#[test]
fn it_is_never_after_the_last_time_to_start() {
    check(&[[0.0, 12.0, 10.0, 10.0], [0.25, 12.0, 9.5, 9.5]]);
}
