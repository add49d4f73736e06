//! The watch as a part of the engine: it allocates nothing, survives a restart and follows a reload.

use leadtime_base::{Ne, Span, Word};
use leadtime_feed::ActionStatus;
use leadtime_simulators::unit::Failure;
use leadtime_test_support::assert_near;

use super::bridge::Bridge;
use super::cases::{Case, Voyage, bridges};

/// A unit with every sensor and five fixes a second, that fails, is warned of and recovers.
fn eventful_voyage() -> Voyage {
    let mut case = Case::failing(39);
    let (at, lasts) = (Span::from_seconds(60.0), Some(Span::from_seconds(50.0)));
    case.plan.failure = Some(Failure { at, lasts, ..case.failure() });
    case.start(&bridges("riser_limit_m = 90"))
}

fn live_a_second(voyage: &mut Voyage) -> leadtime_position::PositionThreat {
    voyage.step();
    match voyage.second {
        1 => _ = voyage.bridge.crew.set(Word::new("stress"), Some(Word::new("high"))),
        100 => voyage.bridge.acknowledge(),
        110 => _ = voyage.bridge.report("recover", ActionStatus::Started).unwrap(),
        _ => {}
    }
    voyage.bridge.tick()
}

#[test]
fn steady_state_allocates_nothing() {
    let mut voyage = eventful_voyage();
    (0..3).for_each(|_| _ = live_a_second(&mut voyage));
    let mut losing_s = 0;
    let allocations = allocation_counter::measure(|| {
        for _ in 0..400 {
            losing_s += u32::from(live_a_second(&mut voyage).time_available_s.is_some());
        }
    });
    assert!(losing_s > 10);
    assert_eq!(allocations.count_total, 0);
}

#[test]
fn a_restored_watch_goes_on_identically() {
    let mut straight = eventful_voyage();
    let mut restarted = straight.clone();
    for second in 0..400 {
        if second % 23 == 0 {
            let mut stored = Vec::new();
            ciborium::into_writer(&restarted.bridge.watch, &mut stored).unwrap();
            assert!(stored.len() < 32_000, "{} bytes", stored.len());
            restarted.bridge.watch = ciborium::from_reader(&stored[..]).unwrap();
        }
        assert_eq!(live_a_second(&mut restarted), live_a_second(&mut straight));
    }
}

#[test]
fn a_reload_takes_effect_at_the_next_tick() {
    let (mut before, mut after) = (Bridge::new(""), Bridge::new("red_m = 80"));
    let margin = |threat: leadtime_position::PositionThreat| threat.detail.if_power_lost_s.unwrap();
    let (narrow, wide) = (margin(before.hold(30, Ne::ZERO)), margin(after.hold(30, Ne::ZERO)));
    before.model = after.model;
    assert_near(margin(before.tick()).p50, wide.p50, 0.02 * wide.p50);
    assert!(wide.p50 > 1.2 * narrow.p50);
}
