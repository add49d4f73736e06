//! What is advised, and when, as an iceberg comes on.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::Ne;
use leadtime_feed::WeatherReport;

use crate::bridge::{Bridge, GRAND_BANKS, HOUR, passing, time, wandering};

/// Each change of stance, action or urgency, as the iceberg comes on with nothing done.
fn changes(bridge: &mut Bridge, arrives_h: i32) -> Vec<(Stance, String, Option<Priority>)> {
    let place = wandering(arrives_h.into(), 0.0);
    bridge.follow(-24..=0, place);
    bridge.tick_until(10.0, 5.0);
    bridge.said.threats.drain(..bridge.said.threats.len() - 1);
    for quarter in 1..4 * arrives_h {
        bridge.sight(f64::from(quarter) * 900.0, place(f64::from(quarter) * 900.0));
    }
    let mut changes: Vec<_> = (bridge.said.threats.iter())
        .map(|threat| {
            (
                threat.advice.stance,
                threat.advice.action.unwrap_or_default().to_string(),
                threat.urgency,
            )
        })
        .collect();
    changes.dedup();
    changes
}

#[test]
fn advice_climbs_from_waiting_to_towing_to_disconnecting_to_protecting_people_and_never_turns_back()
{
    let mut bridge = Bridge::platform();
    let changes = changes(&mut bridge, 30);
    // Once it is too late to tow, the decision to disconnect can wait again for a while.
    let stage = |action: &str| {
        ["tow", "disconnect", "protect-people"].iter().position(|known| *known == action)
    };
    assert!(
        changes.is_sorted_by_key(|(_, action, urgency)| (stage(action), *urgency)),
        "{changes:?}"
    );
    let mut acts: Vec<&str> = changes
        .iter()
        .filter(|change| change.0 == Stance::Act)
        .map(|change| &change.1[..])
        .collect();
    acts.dedup();
    assert_eq!(acts, ["tow", "disconnect", "protect-people"]);
    assert!(changes.iter().any(|change| change.0 == Stance::Wait));
    assert_eq!(bridge.last().urgency, Some(Priority::Alarm));
    assert!(
        bridge.last().advice.text.contains("imminent")
            && bridge.last().advice.text.contains("muster")
    );

    for threat in &bridge.said.threats {
        let advice = &threat.advice;
        assert!(advice.text.ends_with('.') && advice.reason.ends_with('.'), "{advice:?}");
        assert!(
            advice.text.contains("A17")
                && (advice.stance == Stance::Ignore || advice.text.contains(" UTC"))
        );
        assert!(advice.stance != Stance::Act || threat.urgency >= Some(Priority::Warning));

        if advice.stance == Stance::Wait {
            let by = threat.time.plus(advice.decide_in_s.unwrap());
            assert!(
                by > threat.time && advice.text.contains(&by.clock().to_string()),
                "{advice:?}"
            );
        }
        if advice.stance == Stance::Wait && advice.basis.name == "cost" {
            assert!(
                (advice.p_wait_from.unwrap()..advice.p_act_from.unwrap())
                    .contains(&threat.p_accident.unwrap()),
                "{threat:?}"
            );
        }
    }
    let first = |action: &str| {
        let acts = |threat: &&leadtime_iceberg::IcebergThreat| {
            threat.advice.stance == Stance::Act
                && threat.advice.action.is_some_and(|own| own == action)
        };
        time(30.0 * HOUR).since(bridge.said.threats.iter().find(acts).unwrap().time)
    };
    assert!(first("tow") > 8.0 * HOUR && first("disconnect") > HOUR);
}

#[test]
fn in_a_sea_too_high_for_towing_it_is_not_advised() {
    let mut bridge = Bridge::platform();
    for step in 0..8 {
        bridge.weather(
            f64::from(step) * 3.0 * HOUR,
            WeatherReport { wave_height_m: Some(8.0), ..WeatherReport::default() },
        );
    }
    let changes = changes(&mut bridge, 14);
    assert!(changes.iter().all(|change| change.1 != "tow"), "{changes:?}");
    assert!(changes.iter().any(|change| change.0 == Stance::Act && change.1 == "disconnect"));
}

#[test]
fn a_chance_that_is_never_tolerated_is_acted_on_whatever_it_costs() {
    // A light impact costs 10 and disconnecting 50, and it is too late to tow.
    let disconnects = |settings| {
        let mut bridge = Bridge::new("production", GRAND_BANKS, settings);
        bridge.berg.length_m = Some(20.0);
        changes(&mut bridge, 4)
            .iter()
            .any(|change| change.0 == Stance::Act && change.1 == "disconnect")
    };
    assert!(disconnects("never_tolerated = 0.1"));
    assert!(!disconnects("never_tolerated = 1"));
}

#[test]
fn a_close_iceberg_is_not_ignored_because_acting_no_longer_pays() {
    let mut bridge = Bridge::platform();
    (bridge.berg.length_m, bridge.berg.accuracy_m) = (None, None);
    bridge.sight(0.0, Ne::new(1280.0, 0.0));
    assert!(bridge.last().urgency >= Some(Priority::Warning), "{:?}", bridge.last());

    // Through the edge of the zone, clear of the hull.
    let mut bridge = Bridge::platform();
    bridge.follow(-24..=0, passing(6.0, 480.0));
    bridge.follow(1..=3, passing(6.0, 480.0));
    assert!(bridge.last().urgency >= Some(Priority::Caution), "{:?}", bridge.last());
    bridge.follow(4..=6, passing(6.0, 480.0));
    assert!(bridge.last().urgency >= Some(Priority::Warning), "{:?}", bridge.last());
}
