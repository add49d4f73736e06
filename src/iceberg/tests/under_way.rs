//! A vessel cannot tow or disconnect: she steers clear.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::{Ne, Quality};
use leadtime_test_support::assert_near;

use crate::bridge::{Bridge, GRAND_BANKS, HOUR, passing};

const SPEED_MPS: f64 = 7.0;

/// Steams east for an hour and a half. After one hour an iceberg is this far north of her.
fn voyage(north_m: f64, drift: Ne, fixes: bool) -> Bridge {
    let mut bridge = Bridge::new("vessel", GRAND_BANKS, "");
    bridge.velocity = Some(Ne::new(0.0, SPEED_MPS));
    let place = |at_s: f64| Ne::new(north_m, SPEED_MPS * HOUR) + drift * (at_s - HOUR);
    bridge.follow(-12..=0, place);
    bridge.said.threats.clear();
    for at_s in (1..=90).map(|minute| f64::from(minute) * 60.0) {
        match fixes {
            true => bridge.sight(at_s, place(at_s)),
            false => bridge.tick_until(at_s, 60.0),
        }
    }
    bridge
}

#[test]
fn one_dead_ahead_is_steered_round_in_good_time_and_forgotten_astern() {
    for (drift, fixes) in
        [(Ne::new(-0.25, 0.0), true), (Ne::new(-0.25, 0.0), false), (Ne::ZERO, true)]
    {
        let bridge = voyage(0.0, drift, fixes);
        let warned = bridge
            .said
            .threats
            .iter()
            .find(|threat| threat.urgency >= Some(Priority::Warning))
            .unwrap();
        assert!(
            warned.advice.text.starts_with("Alter course to clear iceberg A17 now"),
            "{warned:?}"
        );
        assert!(warned.tcpa_s.unwrap() > 600.0, "{warned:?}");
        assert_near(warned.tcpa_s.unwrap(), warned.range_m.unwrap() / SPEED_MPS, 30.0);
        assert_eq!(warned.detail.grounded, drift == Ne::ZERO);
        assert_eq!(bridge.last().urgency, None);
    }
}

#[test]
fn one_that_passes_two_miles_off_raises_no_warning() {
    let bridge = voyage(3700.0, Ne::new(-0.25, 0.0), true);
    assert!(bridge.said.threats.iter().all(|threat| threat.urgency < Some(Priority::Warning)));
}

#[test]
fn without_own_position_the_track_is_forecast_and_the_threat_is_unknown() {
    let mut bridge = Bridge::new("vessel", GRAND_BANKS, "");
    bridge.follow(-6..=0, passing(1.0, 0.0));
    let threat = bridge.last();
    assert_eq!(
        (threat.quality, threat.advice.stance, threat.p_limit),
        (Quality::Unknown, Stance::Unknown, None)
    );
    assert!(bridge.forecast(1).0.length() < 200.0);
}

#[test]
fn losing_own_position_clears_no_alert() {
    let mut bridge = Bridge::new("vessel", GRAND_BANKS, "");
    bridge.velocity = Some(Ne::new(0.0, SPEED_MPS));
    bridge.sight(0.0, Ne::new(0.0, 2000.0));
    let urgency = bridge.last().urgency;
    assert!(urgency >= Some(Priority::Warning));
    bridge.velocity = None;
    bridge.tick_until(HOUR, 60.0);
    assert_eq!((bridge.last().quality, bridge.last().urgency), (Quality::Unknown, urgency));
}
