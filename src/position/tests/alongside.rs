//! A supply vessel of 76.2 by 18.8 m that works beside a platform.

use leadtime_advice::alert::Priority;
use leadtime_advice::threat::ThreatDetail;
use leadtime_advice::watch::ActionRefusal;
use leadtime_base::{Ne, seeded};
use leadtime_feed::{ActionStatus, MoveEnd, PlannedMove, WeatherReport};
use leadtime_position::PositionThreat;
use leadtime_position::watch::Side;
use leadtime_test_support::assert_near;
use rand::RngExt;
use rand_distr::StandardNormal;

use super::bridge::Bridge;
use super::score::check_options;

const HALF_BEAM_M: f64 = 9.4;

/// Its face lies `off_m` from the site on this bearing.
fn platform(bearing_deg: f64, off_m: f64) -> Bridge {
    let corners = [(0.0, -60.0), (0.0, 60.0), (100.0, 60.0), (100.0, -60.0)];
    Bridge::alongside(
        &corners.map(|(beyond_m, side_m)| Ne::new(off_m + beyond_m, side_m).turned(bearing_deg)),
    )
}

/// She lies along the face. Gives each second of the drift, until she has gone `until_m`.
fn drift(seed: u64, off_m: f64, toward_mps2: f64, until_m: f64) -> Vec<(f64, PositionThreat)> {
    let mut random = seeded(seed);
    let bearing_deg = random.random_range(0.0..270.0);
    let (mut bridge, mut told) = (platform(bearing_deg, off_m), Vec::new());
    for second in (-200..).map(f64::from) {
        let gone_m = toward_mps2 * second.max(0.0).powi(2) / 2.0;
        if gone_m.abs() >= until_m {
            break;
        }
        let noise = Ne::new(random.sample(StandardNormal), random.sample(StandardNormal)) * 0.3;
        bridge.pass(1.0);
        bridge.fix(Ne::toward(bearing_deg, gone_m) + noise, Some(bearing_deg + 90.0));
        let threat = bridge.tick();
        check_options(&threat);
        check_words(&threat);
        assert!(second > 0.0 || threat.urgency.is_none());
        told.push((second, threat));
    }
    told
}

#[track_caller]
fn check_words(threat: &PositionThreat) {
    let advice = &threat.advice;
    let said = format!(
        "{} {} {:?} {:?} {:?}",
        advice.text, advice.reason, advice.basis, advice.plan, advice.options
    );
    for word in ["riser", "well", "drill", "disconnect", "circle"] {
        assert!(!said.to_lowercase().contains(word), "{said}");
    }
}

#[test]
fn a_drift_onto_the_platform_is_warned_of_early_and_timed_to_the_contact_of_her_side() {
    for seed in 0..12 {
        let (off_m, push_mps2) = (28.0 + 2.0 * seed as f64, 0.004 + 0.001 * (seed % 5) as f64);
        let contact_s = (2.0 * (off_m - HALF_BEAM_M) / push_mps2).sqrt();
        let told = drift(seed, off_m, push_mps2, off_m - HALF_BEAM_M + 1.0);
        let first = |holds: &dyn Fn(f64, &PositionThreat) -> bool| {
            told.iter().find(|(second, threat)| holds(*second, threat)).unwrap()
        };
        let (warned_s, _) = first(&|_, threat| threat.urgency >= Some(Priority::Warning));
        assert!(*warned_s < 0.6 * contact_s, "seed {seed}: {warned_s} of {contact_s} s");
        let (ordered_s, order) = first(&|_, threat| threat.advice.decide_in_s == Some(0.0));
        assert!(*ordered_s < contact_s - 20.0, "seed {seed}: {ordered_s} of {contact_s} s");
        assert!(order.advice.text.contains("ECHO") && order.advice.action.unwrap() == "pull-off");
        let (late_s, late) = first(&|second, _| second > contact_s - 20.0);
        assert_near(late.time_available_s.unwrap().p50, contact_s - late_s, 4.0);
        assert!(told.last().unwrap().1.advice.text.starts_with("Contact with ECHO is imminent"));
    }
}

#[test]
fn a_drift_away_from_it_is_a_caution() {
    for seed in 0..12 {
        let told = drift(seed, 28.0 + 2.0 * seed as f64, -0.004 - 0.001 * (seed % 5) as f64, 60.0);
        let highest = told.iter().filter_map(|(_, threat)| threat.urgency).max();
        assert_eq!(highest, Some(Priority::Caution), "seed {seed}");
        let last = &told.last().unwrap().1;
        assert_eq!(last.advice.basis.name, "drifting-clear");
        assert_eq!(last.detail.title(Priority::Caution, last.quality), "Leaving position");
    }
}

/// The platform lies to the east, and she heads north.
fn in_wind(wind_mps: f64, from_deg: f64) -> PositionThreat {
    let mut bridge = platform(90.0, 25.0);
    bridge.weather(&WeatherReport {
        wind_mps: Some(wind_mps),
        wind_from_deg: Some(from_deg),
        current_mps: Some(0.0),
        wave_height_m: Some(0.0),
        ..WeatherReport::default()
    });
    let threat = bridge.hold(60, Ne::ZERO);
    check_words(&threat);
    threat
}

#[test]
fn the_blow_on_side_is_told_from_the_blow_off_side() {
    let [on, off] = [270.0, 90.0].map(|from_deg| in_wind(16.0, from_deg));
    let beside = |threat: &PositionThreat| threat.detail.alongside.unwrap();
    assert_eq!([beside(&on).side, beside(&off).side], [Some(Side::BlowOn), Some(Side::BlowOff)]);
    assert_near(beside(&on).clearance_m.unwrap(), 25.0 - HALF_BEAM_M, 0.1);
    // 0.5 x 1.226 x 0.9 x 780 m2 x (16 m/s)^2 on 11,300 t covers 15.6 m in 57 s. Drag adds to that, and her
    // swing takes from it.
    assert!((45.0..75.0).contains(&on.detail.if_power_lost_s.unwrap().p50), "{on:?}");
    assert_eq!((off.detail.if_power_lost_s.unwrap().p50, off.urgency), (600.0, None));
    assert!(on.p_limit.unwrap() > 10.0 * off.p_limit.unwrap());
    let gale = in_wind(30.0, 270.0);
    assert_eq!((gale.urgency, gale.advice.basis.name), (Some(Priority::Caution), "thin-margin"));
}

#[test]
fn lying_too_close_or_planning_to_is_said() {
    let mut bridge = platform(90.0, 25.0);
    bridge.hold(60, Ne::ZERO);
    let end = Some(MoveEnd::FromHere(Ne::new(0.0, 13.0)));
    bridge.announce(Some(&PlannedMove { end, heading_deg: None, speed_mps: None })).unwrap();
    let planned = bridge.hold(5, Ne::ZERO);
    assert_eq!(
        (planned.urgency, planned.advice.basis.name),
        (Some(Priority::Caution), "move-outside")
    );
    let close = platform(90.0, 12.0).hold(60, Ne::ZERO);
    assert_eq!((close.urgency, close.advice.basis.name), (Some(Priority::Warning), "too-close"));
    [planned, close].iter().for_each(check_words);
}

#[test]
fn she_has_her_own_actions() {
    let mut bridge = platform(0.0, 80.0);
    bridge.drift_until_warned(0.002);
    assert_eq!(
        bridge.report("disconnect", ActionStatus::Started).err(),
        Some(ActionRefusal::UnknownAction)
    );
    for (action, status, words) in [
        ("recover", ActionStatus::Failed, "pull off ECHO now"),
        ("pull-off", ActionStatus::Started, "Pulling off: warn ECHO"),
        ("pull-off", ActionStatus::Failed, "Pulling off has failed"),
        ("pull-off", ActionStatus::Succeeded, "keep clear of ECHO"),
    ] {
        let threat = bridge.report(action, status).unwrap();
        assert!(threat.advice.text.contains(words), "{}", threat.advice.text);
        check_words(&threat);
    }
}
