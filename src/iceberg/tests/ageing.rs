//! What becomes of an iceberg whose fixes stop.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::Quality;

use crate::bridge::{Bridge, HOUR, passing, time, wandering};

#[test]
fn a_harmless_one_grows_vague_turns_stale_and_is_dropped_after_two_days() {
    let mut bridge = Bridge::platform();
    bridge.follow(-12..=0, wandering(0.0, 300e3));
    let fresh_m = bridge.forecast(1).1;
    bridge.tick_until(6.0 * HOUR, 60.0);
    assert_eq!(bridge.last().quality, Quality::Stale);
    assert!(bridge.forecast(1).1 > 4.0 * fresh_m);
    assert!(bridge.watch.targets(time(bridge.now_s)).all(|target| target.stale));
    bridge.tick_until(48.0 * HOUR, 60.0);
    assert!(bridge.said.ended.is_empty());
    assert!(bridge.said.threats.windows(2).all(|pair| pair[1].time.since(pair[0].time) <= 600.0));
    bridge.tick_until(48.2 * HOUR, 60.0);
    assert_eq!(bridge.said.ended, ["iceberg-A17"]);
}

#[test]
fn a_threat_is_not_calmed_by_silence_and_announces_its_end() {
    let mut bridge = Bridge::platform();
    bridge.follow(-24..=0, wandering(8.0, 0.0));
    bridge.tick_until(10.0, 5.0);
    bridge.said.threats.clear();
    bridge.tick_until(167.0 * HOUR, HOUR);
    assert!(bridge.said.threats.is_sorted_by_key(|threat| threat.urgency));
    assert!(bridge.said.threats.iter().all(|threat| threat.urgency >= Some(Priority::Warning)));
    let advice = &bridge.last().advice;
    assert!(advice.text.starts_with("Find iceberg A17 now"), "{advice:?}");
    assert!(advice.reason.ends_with("unless sighted it is dropped at 00:00 UTC."), "{advice:?}");
    bridge.tick_until(170.0 * HOUR, HOUR);
    assert_eq!(bridge.said.ended, ["iceberg-A17"]);
}

#[test]
fn a_fix_that_shows_it_past_ends_the_alert() {
    let mut bridge = Bridge::platform();
    bridge.follow(-24..=0, passing(8.0, 0.0));
    bridge.tick_until(20.0 * HOUR, HOUR);
    assert!(bridge.last().urgency >= Some(Priority::Warning));
    bridge.follow(20..=20, passing(8.0, 1500.0));
    bridge.tick_until(20.3 * HOUR, 60.0);
    assert_eq!((bridge.last().advice.stance, bridge.last().urgency), (Stance::Ignore, None));
}

#[test]
fn a_history_of_a_danger_that_has_passed_raises_nothing() {
    let mut bridge = Bridge::platform();
    bridge.follow(-20..=0, passing(-12.0, 600.0));
    bridge.tick_until(60.0, 1.0);
    assert!(bridge.said.threats.iter().all(|threat| threat.urgency.is_none()));
}
