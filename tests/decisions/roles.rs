//! COLREG roles and decision windows.

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{Frame, LatLon, Ne};
use leadtime_ship::encounter::{Motion, Role};
use leadtime_test_support::{assert_near, data};

#[test]
fn the_sectors_of_rules_13_to_15_on_any_heading() {
    for (bearing, course, speed, expected) in [
        (3.0, 181.0, 5.0, Some(Role::HeadOn)),
        (357.0, 179.0, 5.0, Some(Role::HeadOn)),
        (45.0, 270.0, 5.0, Some(Role::CrossingGiveWay)),
        (315.0, 90.0, 5.0, Some(Role::CrossingStandOn)),
        (359.0, 200.0, 5.0, Some(Role::CrossingGiveWay)),
        (112.0, 330.0, 9.0, Some(Role::CrossingGiveWay)),
        (113.0, 330.0, 9.0, Some(Role::OvertakingStandOn)),
        (10.0, 350.0, 2.0, Some(Role::OvertakingGiveWay)),
        (350.0, 100.0, 0.0, Some(Role::StoppedTarget)),
        (10.0, 0.0, 9.0, None),
        (180.0, 180.0, 5.0, None),
    ] {
        for heading in [0.0, 77.0, 180.0, 359.0] {
            let (own, target) =
                (Motion::along(heading, 5.0), Motion::along(heading + course, speed));
            let role = Role::of(own, Ne::toward(heading + bearing, 4000.0), target);
            assert_eq!(role, expected, "bearing {bearing}, heading {heading}");
        }
    }
}

#[test]
fn the_windows_are_those_of_table_2() {
    for (role, opens_h, closes_h) in
        [(Role::CrossingStandOn, 0.2218, 0.1313), (Role::CrossingGiveWay, 0.2406, 0.1375)]
    {
        let window = role.window();
        assert_near(window.opens_s / 3600.0, opens_h, 1e-12);
        assert_near(window.closes_s / 3600.0, closes_h, 1e-12);
        assert_near(window.left_s(1e4) / 3600.0, opens_h - closes_h, 1e-12);
        assert_eq!(window.left_s(100.0), 0.0);
    }
}

#[test]
#[ignore = "needs the public data"]
fn all_140_of_dnvs_encounters_agree() {
    type Row = (u32, f64, f64, f64, f64, f64, f64, f64, f64, Role);
    let mut reader = csv::Reader::from_path(data("colreg-encounters.csv")).unwrap();
    let rows: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 140);
    for row @ (_, lat, lon, knots, heading, her_lat, her_lon, her_knots, her_heading, expected) in
        rows
    {
        let offset = Frame::at(LatLon { lat, lon }).offset(LatLon { lat: her_lat, lon: her_lon });
        let (own, target) = (
            Motion::along(heading, knots * KNOT_MPS),
            Motion::along(her_heading, her_knots * KNOT_MPS),
        );
        assert_eq!(Role::of(own, offset, target), Some(expected), "{row:?}");
    }
}
