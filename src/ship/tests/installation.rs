//! The ladder of actions at an installation.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_advice::watch::ActionRefusal;
use leadtime_base::Ne;
use leadtime_feed::ActionStatus::{Failed, Started, Succeeded};
use leadtime_ship::ShipThreat;

use crate::bridge::{Bridge, ID, Line, MMSI, NORTH_SEA, warns};

fn action(bridge: &Bridge) -> &str {
    bridge.threat().advice.action.as_deref().unwrap_or("")
}

/// Ten kilometres off at 14 kn, followed until the first warning.
fn warned() -> (Bridge, Line) {
    let (mut bridge, line) = (Bridge::installation(), Line::inbound(10_000.0, 0.0, 14.0));
    while bridge.record.first_warning().is_none() {
        assert!(bridge.elapsed_s() < 1000.0, "no warning");
        bridge.follow(&[line], 10);
    }
    (bridge, line)
}

#[test]
fn a_ship_heading_straight_in_is_warned_of_by_her_second_report_however_soon_it_comes() {
    let line = Line::inbound(2500.0, 0.0, 14.0);
    for profile in ["drilling", "production", "vessel"] {
        // The time between two reports, and how far she has sailed by them.
        for (apart_s, sailed_s) in [(0.0, 0.0), (0.2, 0.0), (0.2, 10.0), (0.2, 60.0), (10.0, 10.0)]
        {
            let mut bridge: Bridge = Bridge::new(profile, NORTH_SEA, "");
            bridge.hear(bridge.report(MMSI, line.start, line.velocity));
            assert!(!warns(bridge.threat()), "one report may be a fault");
            bridge.now = bridge.now.plus(apart_s);
            bridge.hear(bridge.report(MMSI, line.at(sailed_s), line.velocity));
            let advice = &bridge.threat().advice;
            assert!(
                warns(bridge.threat()) && advice.stance == Stance::Act,
                "{profile}: {advice:?}"
            );
            assert!(advice.action.is_some() && advice.text.contains(" UTC"), "{advice:?}");
        }
    }
}

#[test]
fn left_alone_the_advice_only_climbs_and_never_falls_silent() {
    let (mut bridge, line) = warned();
    bridge.follow(&[line], 1380 - bridge.elapsed_s() as u32);
    let threats = &bridge.record.threats;
    assert!(threats.is_sorted_by_key(|threat| threat.urgency));
    assert!(threats.array_windows().all(|[a, b]| b.time.since(a.time) <= 10.0));
    let mut told: Vec<_> = threats
        .iter()
        .filter(|threat| warns(threat))
        .map(|threat| threat.advice.action.unwrap())
        .collect();
    told.dedup();
    let ladder = ["call-vhf", "send-standby-vessel", "muster", "shut-down", "protect-people"];
    assert!(
        told.is_sorted_by_key(|action| ladder.iter().position(|rung| *action == *rung).unwrap()),
        "{told:?}"
    );
    assert!(told[0] == "call-vhf" && told.iter().any(|action| *action == "shut-down"), "{told:?}");
    let last = bridge.threat();
    assert_eq!(last.urgency, Some(Priority::Alarm));
    assert!(
        last.advice.text.contains("imminent") && last.advice.text.contains("north side"),
        "{}",
        last.advice.text
    );

    let mut texts: Vec<_> =
        threats.iter().filter(|threat| warns(threat)).map(|threat| threat.advice.text).collect();
    texts.dedup();
    assert!(texts.len() <= 12, "{texts:#?}");
}

#[test]
fn where_the_costs_decide_the_thresholds_bracket_the_chance() {
    let (bridge, _) = warned();
    let by_cost = bridge.record.threats.iter().filter(|threat| threat.advice.basis.name == "cost");
    assert!(by_cost.clone().any(|threat| threat.advice.stance == Stance::Wait));
    for threat in by_cost {
        let (advice, chance) = (&threat.advice, threat.p_accident);
        assert_eq!(chance >= advice.p_act_from, advice.stance == Stance::Act);
        assert_eq!(chance >= advice.p_wait_from, advice.stance != Stance::Ignore);
        assert!(warns(threat) || advice.stance != Stance::Act);
    }
}

#[test]
fn she_is_not_called_before_her_watch_could_have_responded() {
    let (bridge, _) = warned();
    // The window opens 0.2406 h ahead, and HCR has no response within 0.6 of the median 3 minutes.
    let late_from_s = 0.2406 * 3600.0 - 0.6 * 180.0;
    let early = |threat: &&ShipThreat| threat.tcpa_s.unwrap() > late_from_s + 30.0;
    let early: Vec<&ShipThreat> = bridge.record.threats.iter().filter(early).collect();
    assert!(early.len() > 10);
    assert!(early.iter().all(|threat| !warns(threat)));
}

#[test]
fn the_longer_she_holds_on_the_less_her_watch_is_counted_on() {
    let mut bridge = Bridge::installation();
    bridge.follow(&[Line::inbound(10_000.0, 0.0, 14.0)], 1200);
    let chances: Vec<f64> =
        bridge.record.threats.iter().map(|threat| threat.detail.p_response.unwrap()).collect();
    assert!(chances[0] > 0.95 && chances[chances.len() - 1] < 0.3, "{chances:?}");
}

#[test]
fn a_started_action_is_not_advised_again_and_a_failed_one_brings_up_the_next() {
    let (mut bridge, line) = warned();
    assert_eq!(action(&bridge), "call-vhf");
    bridge.act("call-vhf", Started).unwrap();
    assert_ne!(action(&bridge), "call-vhf");
    assert!(bridge.threat().urgency.is_some());
    bridge.follow(&[line], 60);
    bridge.act("call-vhf", Failed).unwrap();
    assert_eq!(action(&bridge), "send-standby-vessel");
    bridge.follow(&[line], 900 - bridge.elapsed_s() as u32);
    assert_eq!(
        (action(&bridge), bridge.threat().advice.stance),
        ("send-standby-vessel", Stance::Act)
    );
    assert_eq!(bridge.act("tow", Started), Err(ActionRefusal::UnknownAction));
    assert_eq!(Bridge::installation().act("muster", Started), Err(ActionRefusal::UnknownThreat));
}

#[test]
fn a_reported_success_that_the_track_belies_does_not_end_the_alert() {
    for done in ["call-vhf", "muster", "shut-down"] {
        let (mut bridge, line) = warned();
        bridge.act(done, Succeeded).unwrap();
        let from = bridge.record.threats.len() - 1;
        bridge.follow(&[line], 1200 - bridge.elapsed_s() as u32);
        assert!(bridge.record.threats[from..].iter().all(|threat| threat.urgency.is_some()));
        assert!(warns(bridge.threat()) && action(&bridge) != done);
    }
}

#[test]
fn the_alert_ends_when_she_alters() {
    let (mut bridge, line) = warned();
    let velocity = line.velocity.turned(35.0);
    let start = line.at(bridge.elapsed_s()) - velocity * bridge.elapsed_s();
    bridge.follow(&[Line { start, velocity, ..line }], 120);
    assert!(bridge.record.standing(ID).is_none_or(|threat| threat.urgency.is_none()));
}

#[test]
fn a_ship_through_the_zone_is_called_and_one_outside_it_is_not() {
    for (miss_m, warnings) in [(350.0, 1), (700.0, 0), (1852.0, 0)] {
        let mut bridge = Bridge::installation();
        bridge.follow(&[Line::inbound(10_000.0, miss_m, 14.0)], 1600);
        assert_eq!(bridge.record.warnings(), warnings, "{miss_m} m");
        assert!(bridge.record.threats.iter().all(|threat| threat.urgency < Some(Priority::Alarm)));
        assert!(bridge.record.standing(ID).is_none());
    }
}

#[test]
fn a_slow_ship_is_warned_of() {
    let mut bridge = Bridge::installation();
    bridge.follow(&[Line::inbound(1800.0, 0.0, 1.5)], 1800);
    assert!(bridge.record.first_warning().unwrap().tcpa_s.unwrap() > 480.0);
}

#[test]
fn an_attending_vessel_is_judged_by_her_speed_of_approach() {
    for (slows, warned) in [(true, false), (false, true)] {
        let mut bridge: Bridge = Bridge::new("production", NORTH_SEA, "attending = [219000001]");
        let mut range_m: f64 = 6000.0;
        while range_m > if slows { 80.0 } else { 700.0 } {
            let speed_mps = if slows { (range_m / 400.0).min(6.0) } else { 6.0 };
            bridge.hear(bridge.report(MMSI, Ne::new(range_m, 0.0), Ne::new(-speed_mps, 0.0)));
            bridge.wait(10);
            range_m -= 10.0 * speed_mps;
        }
        assert_eq!(bridge.record.threats.iter().any(|threat| threat.urgency.is_some()), warned);
        assert_eq!(warns(bridge.threat()), warned);
    }
}

#[test]
fn a_chance_that_is_never_tolerated_is_acted_on_whatever_the_costs() {
    use leadtime_base::{Files, files};
    use leadtime_ship::watch::ShipModel;
    let cheap =
        files::shipped("ship").unwrap().text.replace("accident_cost = 2000", "accident_cost = 0.1");
    for (never_tolerated, shuts_down) in [(1.0, false), (0.1, true)] {
        let mut bridge: Bridge =
            Bridge::new("production", NORTH_SEA, &format!("never_tolerated = {never_tolerated}"));
        let mut files = Files::from_texts([("ship".to_owned(), cheap.clone())].into());
        bridge.model = ShipModel::compile(&bridge.settings, bridge.profile, &mut files).unwrap();
        bridge.follow(&[Line::inbound(6000.0, 0.0, 14.0)], 800);
        let mut actions = bridge
            .record
            .threats
            .iter()
            .filter(|threat| warns(threat))
            .filter_map(|threat| threat.advice.action);
        assert_eq!(actions.any(|action| action == "shut-down"), shuts_down);
    }
}
