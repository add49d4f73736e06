//! An MMSI or a radar number is a claim: one ship is one threat, and two are two.

use leadtime_base::Ne;
use leadtime_engine::{Engine, stored};
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::sea::{ID, MMSI, Way, is_due};
use crate::site::{Seen, Site};

const HITS_S: f64 = 500.0;

/// Course and knots of a ship that hits the site.
fn hitters() -> [Way; 2] {
    [(205.0, 11.0), (80.0, 19.0)]
        .map(|(course_deg, knots)| Way::AT_SITE.met_by(course_deg, knots, HITS_S))
}

/// Plays a scene at a platform. For the last 5 min, this warning must stand, and no other.
#[track_caller]
fn check_warned(id: &str, mut feeds: impl FnMut(&mut Site, f64)) -> Site {
    let mut site = Site::new("production", "");
    site.run(HITS_S as u32 - 20, |site, second| {
        feeds(site, second);
        if second >= HITS_S - 300.0 {
            assert_eq!(site.warnings(), [id], "at {second} s");
        }
    });
    site
}

#[test]
fn two_ships_under_one_mmsi_are_two_tracks() {
    let second_id = format!("{ID}-2");
    for hitter in hitters() {
        let far = Way::new(130.0, 14_000.0, 100.0, 9.0);
        let near = Way::new(300.0, 2500.0, 300.0, 6.0);
        for (other, other_from_s, every, id) in [
            (far, 0.0, 10, &*second_id),
            (near, 0.0, 10, &second_id),
            (far, 260.0, 2, ID),
            (near, 100.0, 30, ID),
        ] {
            let site = check_warned(id, |site, second| {
                if second >= other_from_s && is_due(second, every, 0) {
                    site.ais(MMSI, other.after(second));
                }
                if is_due(second, 10, 3) {
                    site.ais(MMSI, hitter.after(second));
                }
            });
            assert_eq!(site.followed(), [ID, &second_id]);
            assert_eq!((site.raised(), &site.threat(id)["quality"]), (vec![id], &json!("good")));
        }
    }
}

#[test]
fn of_too_many_namesakes_the_nearest_are_kept() {
    let mut site = Site::new("production", "");
    site.run(200, |site, second| {
        for index in (0..20).filter(|index| is_due(second, 10, *index)) {
            let bearing_deg = 18.0 * f64::from(index);
            site.ais(
                MMSI,
                Way::new(bearing_deg, 20_000.0 + 300.0 * f64::from(index), bearing_deg, 5.0)
                    .after(second),
            );
        }
        if second > 50.0 && is_due(second, 10, 0) {
            site.ais(MMSI, hitters()[0].after(second));
        }
    });
    assert_eq!(site.followed().len(), 8);
    assert_eq!(site.warnings().len(), 1);
    assert!(site.warnings()[0].starts_with(ID));
}

#[test]
fn a_jump_ends_no_warning_and_she_is_followed_again_when_she_is_back() {
    let jumps = [Ne::new(300.0, -650.0), Ne::new(0.0, 4000.0), Ne::new(2e5, 1e5)];
    for (jump, back_s) in jumps.into_iter().zip([400.0, 1e3, 330.0]) {
        let hitter = hitters()[0];
        let site = check_warned(ID, |site, second| {
            let error = if (220.0..back_s).contains(&second) { jump } else { Ne::ZERO };
            if is_due(second, 10, 0) {
                site.ais(MMSI, hitter.after(second).moved(error));
            }
        });
        let threat = site.threat(ID);
        assert_eq!(threat["quality"], if back_s < HITS_S { "good" } else { "stale" });
        assert_near(threat["cpa_m"].as_f64().unwrap(), 0.0, 20.0);
    }
}

#[test]
fn a_slow_feed_with_no_time_stamps_makes_no_second_ship() {
    for (late_s, fresh_from_s) in [(150.0, 0.0), (280.0, 60.0)] {
        let hitter = hitters()[1];
        let site = check_warned(ID, |site, second| {
            if is_due(second, 10, 4) {
                site.send("in/nmea/net", hitter.after(second - late_s).vdm(MMSI));
            }
            if second >= fresh_from_s && is_due(second, 10, 0) {
                site.ais(MMSI, hitter.after(second));
            }
        });
        assert_eq!(site.followed(), [ID]);
        assert_near(site.threat(ID)["tcpa_s"].as_f64().unwrap(), 25.0, 6.0);
    }
}

#[test]
fn each_radar_has_its_own_numbers() {
    for (hitter, number) in hitters().into_iter().zip([1, 42]) {
        let id = format!("radar-{number}-2");
        let site = check_warned(&id, |site, second| match second as u32 % 3 {
            0 => site.echo("s-band", number, Way::new(10.0, 9000.0, 40.0, 8.0).after(second)),
            1 => site.echo("x-band", number, hitter.after(second)),
            _ => {}
        });
        assert_eq!(site.followed(), [format!("radar-{number}"), id]);
    }
}

#[test]
fn two_radars_echoes_of_one_ship_are_one_threat_that_either_carries_on() {
    for (hitter, number, first_stops_s) in [(hitters()[0], 3, 1e3), (hitters()[1], 12, 250.0)] {
        let site = check_warned("radar-12", |site, second| match second as u32 % 3 {
            0 if second < first_stops_s => site.echo("s-band", 12, hitter.after(second)),
            1 => site.echo("x-band", number, hitter.after(second).moved(Ne::new(35.0, -20.0))),
            _ => {}
        });
        assert_eq!((site.raised(), site.followed()), (vec!["radar-12"], vec!["radar-12".into()]));
    }
}

#[test]
fn two_echoes_and_a_transponder_are_one_threat() {
    let hitter = hitters()[0];
    let site = check_warned(ID, |site, second| {
        match second as u32 % 3 {
            0 => site.echo("s-band", 5, hitter.after(second)),
            1 => site.echo("x-band", 9, hitter.after(second)),
            _ => {}
        }
        if second > 60.0 && is_due(second, 10, 0) {
            site.ais(MMSI, hitter.after(second));
        }
    });
    assert_eq!(site.followed(), [ID]);
}

#[test]
fn a_number_that_is_given_to_another_echo_ends_no_warning() {
    let site = check_warned("radar-4", |site, second| match second {
        _ if !is_due(second, 3, 0) => {}
        ..220.0 => site.echo("radar", 4, hitters()[0].after(second)),
        400.0.. => site.echo("radar", 4, Way::new(100.0, 1500.0, 100.0, 7.0).after(second - 400.0)),
        _ => {}
    });
    assert_eq!(site.followed(), ["radar-4-2"]);
}

fn declare(site: &mut Site, command: Value) -> bool {
    site.ask("cmd/radar", command)["accepted"] == true
}

#[test]
fn a_number_that_was_an_iceberg_can_be_a_ship() {
    for (hitter, silent_s) in hitters().into_iter().zip([6.0, 100.0]) {
        check_warned("radar-8", |site, second| {
            if second == 10.0 {
                assert!(declare(site, json!({"number": 8, "iceberg": "B1"})));
            }
            match second {
                _ if !is_due(second, 3, 0) => {}
                ..40.0 => site.echo("radar", 8, Way::new(120.0, 15_000.0, 130.0, 0.4)),
                _ if second >= 40.0 + silent_s => site.echo("radar", 8, hitter.after(second)),
                _ => {}
            }
        });
    }
}

#[test]
fn a_number_that_two_radars_use_is_declared_with_the_radars_name() {
    let site = check_warned("radar-8-2", |site, second| {
        if second == 10.0 {
            assert!(!declare(site, json!({"number": 8, "iceberg": "B1"})));
            assert!(declare(site, json!({"number": 8, "radar": "s-band", "iceberg": "B1"})));
        }
        if is_due(second, 3, 0) {
            site.echo("s-band", 8, Way::new(120.0, 15_000.0, 130.0, 0.4));
            site.echo("x-band", 8, hitters()[0].after(second));
        }
    });
    assert_eq!((site.followed().len(), site.engine.picture().icebergs.len()), (1, 1));
}

#[test]
fn namesakes_keep_their_ids_over_a_restart_by_another_build() {
    let feeds = |site: &mut Site, second: f64| {
        let far = Way::new(130.0, 14_000.0, 100.0, 9.0).after(second);
        if is_due(second, 5, 0) {
            site.ais(MMSI, far);
            site.ais(MMSI, hitters()[0].after(second));
            site.echo("s-band", 2, far.moved(Ne::new(3000.0, 0.0)));
            site.echo("x-band", 2, hitters()[1].after(second));
        }
    };
    let mut site = Site::new("production", "");
    site.run(200, feeds);
    let before = site.warnings();
    assert_eq!(before, ["radar-2-2", &format!("{ID}-2")]);

    let mut saved: Value = serde_json::from_str(&stored::to_json(site.engine.state())).unwrap();
    saved["filters"] = Value::Null;
    let opened = stored::from_json(saved.to_string().as_bytes()).unwrap();
    assert!(opened.is_cold);
    let (mut seen, setup) = (Seen::default(), site.engine.setup().clone());
    let engine =
        Engine::resume(setup, Some(opened.state), [], site.engine.now().plus(10.0), &mut seen);
    let mut site = Site { engine, seen };
    site.run(100, |site, second| feeds(site, 210.0 + second));
    assert_eq!(
        (site.warnings(), site.raised(), site.followed().len()),
        (before.clone(), vec![], 4)
    );
    assert!(before.iter().all(|id| site.threat(id)["quality"] == "good"));
}
