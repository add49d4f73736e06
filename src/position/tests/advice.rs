//! What the officer is told in a loss, and how what the crew does changes it.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_advice::watch::ActionRefusal;
use leadtime_base::{Ne, Span, Word};
use leadtime_feed::{ActionStatus, DpState};
use leadtime_position::PositionThreat;
use leadtime_position::forecast::Diagnosis;
use leadtime_simulators::unit::FailureKind;
use leadtime_test_support::assert_near;

use super::bridge::Bridge;
use super::cases::{Case, bridges};
use super::score::check_options;

/// Reaches yellow after 158 s, red after 224 s and 90 m after 300 s.
const SLOW_MPS2: f64 = 0.002;

fn warned(settings: &str) -> (Bridge, PositionThreat) {
    let mut bridge = Bridge::new(&format!("riser_limit_m = 90\n{settings}"));
    let threat = bridge.drift_until_sure(SLOW_MPS2);
    (bridge, threat)
}

/// Every second of a steady acceleration from rest, with the seconds since its start.
fn whole_loss(bridge: &mut Bridge, acceleration: f64, until_m: f64) -> Vec<(f64, PositionThreat)> {
    bridge.hold(120, Ne::ZERO);
    let seconds = 1..(2.0 * until_m / acceleration).sqrt() as u32;
    let second =
        |second| (second, bridge.hold(1, Ne::new(acceleration * second * second / 2.0, 0.0)));
    seconds.map(f64::from).map(second).collect()
}

#[test]
fn the_advice_climbs_from_recovering_to_protecting_people_and_never_back() {
    let loss = whole_loss(&mut Bridge::new("riser_limit_m = 90"), SLOW_MPS2, 100.0);
    let rungs = [
        "Holding",
        "Check the DP system now",
        "Restore thrust, or disconnect by",
        "Disconnect by",
        "Disconnect now",
        "clear the drill floor",
    ];
    let rung = |threat: &PositionThreat| {
        rungs.iter().position(|words| threat.advice.text.contains(words)).unwrap()
    };
    let mut climbed: Vec<usize> = loss.iter().map(|(_, threat)| rung(threat)).collect();
    climbed.dedup();
    assert_eq!(climbed, [0, 1, 2, 3, 4, 5]);
    assert!(loss.is_sorted_by_key(|(_, threat)| threat.urgency));
    let mut deadlines: Vec<_> =
        loss.iter().filter_map(|(_, threat)| threat.detail.disconnect_by).collect();
    deadlines.dedup();
    assert!(deadlines.len() <= 5, "{deadlines:?}");
    for (second, threat) in loss.iter().filter(|(_, threat)| threat.urgency.is_some()) {
        assert_eq!(threat.advice.stance, Stance::Act);
        assert!(threat.advice.text.contains("UTC") || *second > 290.0, "{}", threat.advice.text);
        let left_s = threat.advice.decide_in_s.unwrap();
        assert!(left_s == 0.0 || second + left_s < 224.0, "waits past red at {second} s");
        assert!(left_s > 20.0 || threat.urgency == Some(Priority::Alarm));
    }
}

#[test]
fn without_a_riser_limit_the_disconnection_must_end_by_red() {
    let loss = whole_loss(&mut Bridge::new(""), SLOW_MPS2, 50.0);
    let (ordered_s, _) =
        loss.iter().find(|(_, threat)| threat.advice.decide_in_s == Some(0.0)).unwrap();
    assert!((140.0..=224.0 - 43.0).contains(ordered_s), "{ordered_s}");
    // 40 s before red the unit is 34 m out.
    assert_near(loss[160].1.detail.disconnect_offset_m.unwrap(), 32.0, 3.0);
}

#[test]
fn a_drive_off_too_fast_for_anything_says_what_protects_people() {
    let loss = whole_loss(&mut Bridge::new("vessel = 'supply'"), 0.2, 25.0);
    let (_, last) = loss.last().unwrap();
    assert_eq!(
        (last.urgency, last.detail.diagnosis),
        (Some(Priority::Alarm), Some(Diagnosis::DriveOff))
    );
    assert!(last.advice.text.starts_with("Damage is imminent: clear the drill floor"));
    assert!(last.p_accident > Some(0.99));
}

#[test]
fn acknowledging_takes_detection_out_and_a_strained_crew_does_worse() {
    let (mut bridge, before) = warned("");
    let ok = |threat: &PositionThreat| threat.detail.outcomes.unwrap().ok;
    bridge.acknowledge();
    let acknowledged = bridge.tick();
    assert!(ok(&acknowledged) > ok(&before) + 0.01 && acknowledged.p_accident < before.p_accident);
    bridge.crew.set(Word::new("stress"), Some(Word::new("extreme")));
    assert!(ok(&bridge.tick()) < ok(&acknowledged) / 2.0);
    assert!(bridge.model.check_crew("stress", "hihg").unwrap_err().contains("high"));
}

#[test]
fn acknowledging_before_a_loss_detects_nothing() {
    let mut bridge = Bridge::new("riser_limit_m = 90");
    bridge.acknowledge();
    assert_eq!(bridge.drift_until_sure(SLOW_MPS2), warned("").1);
}

#[test]
fn a_stricter_tolerance_brings_the_deadline_forward() {
    let left_s = |settings| {
        let mut bridge = Bridge::new(&format!("riser_limit_m = 90\n{settings}"));
        bridge.drift_until_warned(SLOW_MPS2).advice.decide_in_s.unwrap()
    };
    assert!(left_s("never_tolerated = 0.001") < left_s(""));
}

#[test]
fn reported_actions_move_the_plan_on() {
    let (mut bridge, _) = warned("");
    assert_eq!(
        bridge.report("anchor", ActionStatus::Started).err(),
        Some(ActionRefusal::UnknownAction)
    );
    let mut check = |action, status, words| {
        let threat = bridge.report(action, status).unwrap();
        assert!(threat.advice.text.contains(words), "{}", threat.advice.text);
        assert!(threat.urgency >= Some(Priority::Warning));
        threat
    };
    check("recover", ActionStatus::Started, "unless the unit has stopped");
    check("recover", ActionStatus::Failed, "Disconnect now");
    let started = check("disconnect", ActionStatus::Started, "Disconnecting until");
    assert_ne!(started.advice.action, Some(Word::new("disconnect")));
    assert_near(started.p_accident.unwrap(), 1.0 - 0.9403, 1e-3);
    check("disconnect", ActionStatus::Failed, "by the backup system now");
    assert_eq!(check("disconnect", ActionStatus::Succeeded, "riser is free").p_accident, Some(0.0));
}

#[test]
fn a_reported_failure_warns_before_the_unit_has_moved() {
    for (state, diagnosis) in
        [(DpState::Blackout, Diagnosis::DriftOff), (DpState::DriveOff, Diagnosis::DriveOff)]
    {
        let mut bridge = Bridge::new("");
        bridge.hold(60, Ne::ZERO);
        bridge.watch.handle_dp(bridge.now, None, Some(state));
        let threat = bridge.hold(1, Ne::ZERO);
        assert!(threat.urgency >= Some(Priority::Warning) && threat.time_available_s.is_some());
        assert_eq!(threat.detail.diagnosis, Some(diagnosis));
    }
}

#[test]
fn a_steady_offset_is_judged_by_the_circles() {
    let fresh = Bridge::new("");
    for (offset_m, urgency, action) in [
        (15.0, None, None),
        (30.0, Some(Priority::Warning), Some("recover")),
        (55.0, Some(Priority::Alarm), Some("disconnect")),
    ] {
        let threat = fresh.clone().hold(120, Ne::new(0.0, offset_m));
        assert_eq!((threat.urgency, threat.advice.action), (urgency, action.map(Word::new)));
    }
}

#[test]
fn a_recovered_loss_is_one_alert_that_clears() {
    let (bridges, mut warned) = (bridges("riser_limit_m = 90"), 0);
    for mut case in (0..24).map(Case::failing) {
        let failure = case.plan.failure.as_mut().unwrap();
        let lasts_s = if failure.kind == FailureKind::Blackout { 60.0 } else { 15.0 };
        (failure.at, failure.lasts) =
            (Span::from_seconds(200.0), Some(Span::from_seconds(lasts_s)));
        let mut voyage = case.start(&bridges);
        let mut sounding: Vec<bool> = (0..900)
            .map(|_| {
                voyage.step();
                voyage.bridge.tick().urgency >= Some(Priority::Warning)
            })
            .collect();
        sounding.dedup();
        assert!(
            matches!(sounding[..], [false] | [false, true, false]),
            "seed {}: {sounding:?}",
            case.seed
        );
        warned += sounding.len() / 3;
    }
    assert!(warned >= 12, "{warned}");
}

#[test]
fn waiting_is_worth_something_while_the_loss_is_in_doubt_and_nothing_at_the_end() {
    let loss = whole_loss(&mut Bridge::new("riser_limit_m = 90"), 0.006, 70.0);
    let warned = loss.iter().map(|(_, threat)| threat).filter(|threat| threat.urgency.is_some());
    let warned: Vec<&PositionThreat> = warned.inspect(|threat| check_options(threat)).collect();
    let (first, last) = (warned[0], warned[warned.len() - 1]);
    assert!(first.p_limit < Some(0.1) && first.advice.text.starts_with("Check the DP system"));
    assert!(last.p_limit > Some(0.99));
    let advice = &first.advice;
    let [waiting, at_once] = [1, 2].map(|option| advice.options[option].costs[0].expected_cost);
    // A disconnection that works costs 1, and it works 93 times in 100.
    assert!((0.93..1.2).contains(&at_once) && waiting < 0.1 * at_once, "{advice:?}");
    // The best choice now is to try and never disconnect, which risks 50 where waiting risks a failed disconnection.
    assert!(
        advice.value_of_prediction > Some(waiting) && advice.value_of_prediction < Some(at_once)
    );
    assert_near(advice.ignore_cost.unwrap(), 50.0 * first.p_limit.unwrap(), 0.1);
    assert!(last.advice.value_of_prediction < Some(0.01));
}
