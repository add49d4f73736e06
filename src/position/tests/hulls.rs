//! Hull files and settings, good and bad, and the ensemble's two ways of running.

use leadtime_base::files::shipped;
use leadtime_base::{Files, Ne, Source};
use leadtime_feed::Thrust;
use leadtime_picture::Profile;
use leadtime_picture::weather::Conditions;
use leadtime_position::forecast::{
    Circles, HullModel, InitialState, Instructions, PositionEnsemble, single_track,
};
use leadtime_position::watch::PositionModel;
use leadtime_test_support::assert_near;

use super::bridge::settings;
use super::cases::HULLS;

#[test]
fn vector_and_scalar_ensembles_agree_to_the_bit() {
    let circles = Circles { yellow_m: 25.0, red_m: 50.0, riser_limit_m: 90.0, disconnect_s: 40.0 };
    let gale = Conditions { wind: Some(Ne::new(12.0, 15.0)), ..Conditions::default() };
    let thrust = Thrust { surge_n: 1e6, sway_n: -2e5, yaw_nm: 1e7 };
    let situations = [
        InitialState::default(),
        InitialState {
            heading_deg: Some(200.0),
            weather: gale,
            unrest: 0.002,
            ..InitialState::default()
        },
        InitialState {
            heading_deg: Some(10.0),
            thrust,
            onward: Ne::new(1.0, 0.0),
            ..InitialState::default()
        },
    ];
    let ensembles = [Instructions::Vector, Instructions::Scalar].map(PositionEnsemble::new);
    for ((_, name), situation) in HULLS.iter().zip(situations) {
        let hull = HullModel::parse(&shipped(name).unwrap()).unwrap();
        let [vector, scalar] =
            ensembles.each_ref().map(|it| it.forecast(&hull, &situation, &circles));
        assert!(vector.red.chance > 0.5);
        assert_eq!(vector, scalar);
    }
}

#[test]
fn a_ship_falls_off_and_drifts_broadside_at_the_speed_where_drag_balances_wind() {
    let hull = HullModel::parse(&shipped("supply").unwrap()).unwrap();
    let weather = Conditions {
        wind: Some(Ne::new(-20.0, 0.0)),
        wave_height_m: Some(0.0),
        ..Conditions::default()
    };
    let track = single_track(
        &hull,
        &InitialState { heading_deg: Some(10.0), weather, ..InitialState::default() },
    );
    let [.., (from_s, from, _), (to_s, to, heading_deg)] = track[..] else { unreachable!() };
    assert!((70.0..130.0).contains(&heading_deg), "{heading_deg}");
    // 430 (20 - v)^2 = 135,400 v^2 + 85,000 v
    assert_near((from.north - to.north) / f64::from(to_s - from_s), 0.81, 0.15);
}

#[test]
fn a_users_hull_is_a_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("rig.toml"), shipped("drillship").unwrap().text).unwrap();
    let compile = |position| {
        PositionModel::compile(
            &settings(position),
            Profile::Drilling,
            &mut Files::in_folder(folder.path()),
        )
    };
    assert!(compile("vessel = 'rig.toml'").is_ok());
    assert!(compile("vessel = 'drilship'").unwrap_err().message.contains("`drillship`"));
}

#[test]
fn a_bad_hull_names_its_key_and_the_mend() {
    for (good, bad, words) in [
        ("surge_kg = 4.4e7", "surge_kg = 44000", "kg, not tonnes"),
        ("sway_yaw_kg_m = -1.4e7", "sway_yaw_kg_m = 9e9", "mass.sway_yaw_kg_m: is too large"),
        ("front_m2 = 2600", "front_m2 = nan", "wind.front_m2: NaN is not an area"),
        ("beam_m", "breadth_m", "unknown field `breadth_m`"),
    ] {
        let text = shipped("semi-submersible").unwrap().text.replace(good, bad);
        let error = HullModel::parse(&Source::new("rig.toml", text)).unwrap_err().to_string();
        assert!(error.starts_with("rig.toml") && error.contains(words), "{error}");
    }
}
