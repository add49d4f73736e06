//! A first fix, a lost gyro, and a change of receiver or datum are no loss of position, and hide none.

use leadtime_base::Ne;
use leadtime_test_support::assert_near;

use crate::site::{Site, jitter, nmea_position};

const RIG: &str = "[position]\nvessel = 'drillship'\nriser_limit_m = 90\n";
/// When the fault comes, in seconds.
const FAULT_S: f64 = 100.0;

fn rig(more: &str) -> Site {
    Site::new("drilling", &format!("{RIG}{more}"))
}

/// `talker` may begin with a tag block's source, as in `GP0001 GP`.
fn fix(site: &mut Site, talker: &str, place: Ne) {
    let now = site.engine.now();
    let second = (now.millis() / 1000 % 86_400) as f64;
    let phase = talker.bytes().map(f64::from).sum::<f64>();
    let place =
        nmea_position(place + Ne::new(jitter(second + phase), jitter(1.7 * second - phase)));
    let clock = now.clock_seconds().to_string().replace(':', "");
    let (tag, talker) =
        talker.split_once(' ').map_or((String::new(), talker), |(source, talker)| {
            (leadtime_simulators::sentence('\\', format_args!("s:{source}")) + "\\", talker)
        });
    let body = format_args!("{talker}GGA,{clock},{place},2,09,0.9,9,M,,M,,");
    site.send("in/nmea/gps", tag + &leadtime_simulators::sentence('$', body));
}

/// Where a unit is that drifts off to the east from `from_s`.
fn drift(second: f64, from_s: f64) -> Ne {
    Ne::new(0.0, 0.005 * (second - from_s).max(0.0).powi(2))
}

/// Plays `sensors(site, second, true place)` for a unit that holds, and for drift-offs that begin before, with and
/// after the fault. Each must be warned of inside half the yellow circle, and shown within 5 m of the truth.
#[track_caller]
fn check(more: &str, sensors: impl Fn(&mut Site, f64, Ne)) -> Site {
    for from_s in [FAULT_S - 20.0, FAULT_S, FAULT_S + 40.0] {
        let mut site = rig(more);
        site.run(from_s as u32 + 90, |site, second| {
            let truth = drift(second, from_s);
            sensors(site, second, truth);
            if truth.length() > 12.5 {
                assert!(site.warned_of("position"), "adrift from {from_s} s, at {second} s");
                assert_near((site.own_offset() - truth).length(), 0.0, 5.0);
            }
        });
    }
    let mut site = rig(more);
    site.run(300, |site, second| sensors(site, second, Ne::ZERO));
    assert!(!site.raised().contains(&"position"), "{}", site.threat("position"));
    site
}

#[test]
fn one_wrong_fix_at_the_start_raises_nothing() {
    for (wrong_s, error_m) in [(0.0, 18.0), (0.0, 60.0), (1.0, 30.0), (0.0, 300.0), (1.0, 9e4)] {
        let site = check("", |site, second, truth| {
            fix(site, "GP", truth + Ne::new(if second == wrong_s { error_m } else { 0.0 }, 0.0));
        });
        assert_eq!(site.raised(), [""; 0], "{error_m} m");
    }
}

#[test]
fn one_wrong_fix_after_a_pause_raises_nothing() {
    for (pause_s, error_m) in [(7.0, 30.0), (14.0, 70.0)] {
        check("", |site, second, truth| match second - FAULT_S - pause_s {
            0.0 => fix(site, "GP", truth + Ne::new(error_m, 0.0)),
            until_s if (-pause_s..0.0).contains(&until_s) => {}
            _ => fix(site, "GP", truth),
        });
    }
}

#[test]
fn a_receiver_that_pauses_or_stops_beside_another_moves_nothing() {
    let scenes = [
        (["GP", "GN"], [0.0, 5.0], 20.0),
        (["GP", "GN"], [0.0, 14.0], 25.0),
        (["GN", "GP"], [70.0, 0.0], 60.0),
        (["GP0001 GP", "GP0002 GP"], [18.0, -18.0], 1e3),
        (["GP0001 GP", "GP0002 GP"], [-40.0, 40.0], 1e3),
    ];
    for (talkers, north_m, pause_s) in scenes {
        for paused in 0..2 {
            check("", |site, second, truth| {
                for index in 0..2 {
                    if index != paused || !(FAULT_S..FAULT_S + pause_s).contains(&second) {
                        fix(site, talkers[index], truth + Ne::new(north_m[index], 0.0));
                    }
                }
            });
        }
    }
}

#[test]
fn a_receiver_that_takes_over_from_another_moves_nothing() {
    for (gap_s, apart_m) in [(0.0, 12.0), (0.0, -65.0), (6.0, 45.0), (-30.0, 120.0)] {
        check("", |site, second, truth| {
            if second < FAULT_S {
                fix(site, "GP", truth);
            }
            if second >= FAULT_S + gap_s {
                fix(site, "GN", truth + Ne::new(apart_m, 0.0));
            }
        });
    }
}

#[test]
fn a_step_that_no_sentence_announces_is_reported_and_moves_nothing() {
    // The third would take a unit that drifts east far to the west of the well.
    for step in
        [Ne::new(20.0, 0.0), Ne::new(-75.0, 40.0), Ne::new(0.0, -130.0), Ne::new(900.0, 0.0)]
    {
        let site = check("", |site, second, truth| {
            fix(site, "GP", truth + if second < FAULT_S { Ne::ZERO } else { step });
        });
        assert_eq!(site.raised().len(), 1);
        assert_eq!(site.alert(site.raised()[0])["title"], "Position offset");
    }
}

#[test]
fn a_step_that_is_taken_back_ends_its_alert() {
    let site = check("", |site, second, truth| {
        let stepped = (FAULT_S..FAULT_S + 50.0).contains(&second);
        fix(site, "GP", truth + Ne::new(if stepped { 85.0 } else { 0.0 }, 0.0));
    });
    assert_eq!((site.raised().len(), site.engine.alerts().count()), (1, 0));
}

#[test]
fn a_receiver_that_was_wrong_from_the_start_is_believed_when_it_comes_to_the_site() {
    let mut site = rig("");
    site.run(120, |site, second| {
        fix(site, "GP", Ne::new(if second < 20.0 { 200.0 } else { 0.0 }, 0.0))
    });
    assert!(site.own_offset().length() < 1.0);
    assert_eq!(site.threat("position")["advice"]["stance"], "ignore");
}

#[test]
fn a_reserve_has_no_say_until_the_first_choice_stops() {
    let mut site = rig("[source.\"gps:GN\"]\nrank = 2");
    site.run(200, |site, second| {
        fix(site, "GN", Ne::new(-2.0, 0.0));
        if second < FAULT_S {
            fix(site, "GP", Ne::new(3.0, 0.0));
        }
        if second > 2.0 {
            assert_near(site.own_offset().north, 3.0, 1.0);
        }
    });
    assert!(!site.raised().contains(&"own-position"));
}

#[test]
fn a_gyro_that_stops_is_reported_and_moves_nothing() {
    for (forward_m, starboard_m, heading_deg) in [(35.0, 0.0, 270.0), (-80.0, 12.0, 40.0)] {
        let antenna = format!(
            "[source.gps]\nantenna_forward_m = {forward_m}\nantenna_starboard_m = {starboard_m}"
        );
        let site = check(&antenna, |site, second, truth| {
            if second < FAULT_S {
                site.nmea("gyro", &format!("HEHDT,{heading_deg},T"));
            }
            fix(site, "GP", truth + Ne::new(forward_m, starboard_m).turned(heading_deg));
        });
        assert_eq!(site.raised(), ["feed-gyro-heading"]);
    }
}

#[test]
fn a_gyro_that_is_late_to_start_is_reported_and_raises_no_loss() {
    let mut site = rig("[source.gps]\nantenna_forward_m = 70");
    site.run(200, |site, second| {
        if second >= FAULT_S {
            site.nmea("gyro", "HEHDT,90.0,T");
        }
        fix(site, "GP", Ne::new(0.0, 70.0));
    });
    assert_eq!((site.raised(), site.engine.alerts().count()), (vec!["own-heading"], 0));
    assert!(site.own_offset().length() < 1.0);
}
