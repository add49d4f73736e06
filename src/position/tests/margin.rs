//! While all is well: how long there would be if power were lost, and the caution when that is too little.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_base::Ne;
use leadtime_feed::WeatherReport;
use leadtime_position::PositionThreat;
use leadtime_test_support::assert_near;

use super::bridge::Bridge;
use super::cases::{Case, Fitted, bridges, reaches_s};

fn in_wind(bridge: &mut Bridge, wind_mps: f64, seconds: u32) -> PositionThreat {
    bridge.weather(&WeatherReport {
        wind_mps: Some(wind_mps),
        wind_from_deg: Some(0.0),
        current_mps: Some(0.0),
        ..WeatherReport::default()
    });
    bridge.hold(seconds, Ne::ZERO)
}

#[test]
fn the_margin_in_a_head_wind_is_what_newton_says() {
    let mut bridge = Bridge::new("");
    bridge.weather(&WeatherReport { wave_height_m: Some(0.0), ..WeatherReport::default() });
    let margin = in_wind(&mut bridge, 30.0, 30).detail.if_power_lost_s.unwrap();
    // 0.5 x 1.226 x 0.9 x 2,600 m2 x (30 m/s)^2 on 44,000 t covers 50 m in 58.4 s; drag adds a little.
    assert!((58.4..67.0).contains(&margin.p50), "{margin:?}");
}

#[test]
fn a_rising_wind_brings_a_caution_that_goes_when_it_drops() {
    let mut bridge = Bridge::new("");
    let calm = in_wind(&mut bridge, 2.0, 60);
    assert_eq!(
        (calm.urgency, calm.advice.stance, calm.time_available_s),
        (None, Stance::Ignore, None)
    );
    // With time to spare, the published end states of the sequence.
    assert_near(calm.detail.outcomes.unwrap().ok, 0.951, 0.002);
    assert!(calm.p_limit < Some(1e-4));

    let storm = in_wind(&mut bridge, 26.0, 30);
    assert_eq!((storm.urgency, storm.advice.stance), (Some(Priority::Caution), Stance::Wait));
    assert!(storm.detail.if_power_lost_s.unwrap().p50 < storm.detail.time_needed_s.unwrap());
    assert!(storm.detail.disconnect_offset_m < calm.detail.disconnect_offset_m);
    assert!(storm.detail.outcomes.unwrap().damage > 0.5);

    assert_eq!(in_wind(&mut bridge, 5.0, 30).urgency, Some(Priority::Caution));
    assert_eq!(bridge.hold(200, Ne::ZERO).urgency, None);
}

#[test]
fn unknown_weather_widens_the_margin_and_does_not_nag() {
    let mut bridge = Bridge::new("yellow_m = 5\nred_m = 10");
    let spread =
        |threat: &PositionThreat| threat.detail.if_power_lost_s.map(|q| q.p95 / q.p05).unwrap();
    let unknown = bridge.hold(120, Ne::ZERO);
    assert_eq!((unknown.urgency, unknown.detail.weather_known), (None, false));
    assert!(spread(&unknown) > 2.0 * spread(&in_wind(&mut bridge, 12.0, 10)));
}

#[test]
fn the_margin_foretells_simulated_blackouts() {
    let bridges = bridges("");
    for fitted in [Fitted::Position, Fitted::Weather, Fitted::Thrust] {
        let (mut errors, mut covered) = (Vec::new(), 0);
        for mut case in (0..400).map(Case::failing).filter(|case| case.fitted == fitted) {
            let failure = case.plan.failure.as_mut().unwrap();
            failure.kind = leadtime_simulators::unit::FailureKind::Blackout;
            failure.at = leadtime_base::Span::from_seconds(200.0);
            let mut voyage = case.start(&bridges);
            (0..200).for_each(|_| _ = voyage.step());
            let margin = voyage.bridge.tick().detail.if_power_lost_s.unwrap();
            let truth_s = reaches_s(&voyage.future_m(600, 50.0), 50.0).unwrap_or(600.0);
            errors.push((margin.p50 / truth_s - 1.0).abs());
            covered += usize::from((margin.p05..=margin.p95).contains(&truth_s));
        }
        errors.sort_by(f64::total_cmp);
        let (error, covered) = (errors[errors.len() / 2], covered as f64 / errors.len() as f64);
        println!(
            "{fitted:?}: median error {:.0} %, in band {:.0} %",
            100.0 * error,
            100.0 * covered
        );
        assert!(covered >= 0.8 && (fitted == Fitted::Position || error < 0.2));
    }
}
