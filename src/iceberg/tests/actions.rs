//! Reports of actions move the plan on.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_advice::watch::ActionRefusal;
use leadtime_base::Name;
use leadtime_feed::ActionStatus::{Failed, Started, Succeeded};

use crate::bridge::{Bridge, HOUR, passing, wandering};

fn towing(place: impl Fn(f64) -> leadtime_base::Ne) -> Bridge {
    let mut bridge = Bridge::platform();
    bridge.follow(-24..=0, place);
    bridge.tick_until(10.0, 5.0);
    assert_eq!((bridge.action(), bridge.last().urgency), ("tow", Some(Priority::Warning)));
    assert!(bridge.last().advice.text.starts_with("Tow iceberg A17 now, by "));
    bridge.report("tow", Started).unwrap();
    bridge
}

#[test]
fn a_started_tow_is_not_advised_again_and_a_failed_one_brings_up_disconnection() {
    let place = wandering(11.0, 0.0);
    let mut bridge = towing(place);
    assert_eq!(
        (bridge.last().advice.stance, bridge.last().urgency),
        (Stance::Wait, Some(Priority::Warning))
    );
    assert!(bridge.last().detail.p_remaining.unwrap() < 0.4 * bridge.last().p_accident.unwrap());
    bridge.said.threats.clear();
    bridge.follow(1..=2, place);
    bridge.report("tow", Failed).unwrap();
    assert_eq!(bridge.action(), "disconnect");
    bridge.follow(3..=9, place);
    assert_eq!((bridge.last().advice.stance, bridge.action()), (Stance::Act, "disconnect"));
    assert_eq!(bridge.last().urgency, Some(Priority::Alarm));
    assert!(
        bridge
            .said
            .threats
            .iter()
            .all(|threat| threat.advice.action.is_none_or(|action| action != "tow"))
    );
}

#[test]
fn a_tow_that_succeeds_ends_the_alert_and_is_not_taken_for_drift() {
    let mut bridge = towing(passing(11.0, 0.0));
    bridge.follow(1..=3, |at_s| passing(11.0, 0.5 * at_s)(at_s));
    bridge.report("tow", Succeeded).unwrap();
    assert_eq!((bridge.last().advice.stance, bridge.last().urgency), (Stance::Ignore, None));
    let expected = passing(11.0, 0.5 * 3.0 * HOUR)(9.0 * HOUR);
    assert!((bridge.forecast(6).0 - expected).length() < 700.0);
}

#[test]
fn a_success_that_the_track_belies_wears_off() {
    let place = passing(11.0, 0.0);
    let mut bridge = towing(place);
    bridge.report("tow", Succeeded).unwrap();
    bridge.follow(1..=9, place);
    assert_eq!((bridge.last().advice.stance, bridge.action()), (Stance::Act, "disconnect"));
}

#[test]
fn unknown_actions_and_icebergs_are_refused() {
    let mut bridge = towing(passing(11.0, 0.0));
    assert_eq!(bridge.report("melt", Started), Err(ActionRefusal::UnknownAction));
    bridge.berg.id = Name::new("B2");
    assert_eq!(bridge.report("tow", Started), Err(ActionRefusal::UnknownThreat));
}
