//! Jamming and spoofing raise one warning, end none, and raise no false one.

use leadtime_base::Ne;
use leadtime_base::units::KNOT_MPS;
use leadtime_test_support::assert_near;

use crate::sea::{ID, MMSI, Way, is_due};
use crate::site::Site;

const UNTRUSTED: &str = "gnss-untrusted";

fn own() -> Way {
    Way::new(0.0, 0.0, 70.0, 12.0)
}

/// Ships that sail beside own ship, well clear.
fn company(count: u32) -> impl Iterator<Item = (u32, Way)> {
    (0..count)
        .map(|index| (index, own().moved(Ne::toward(100.0 + 47.0 * f64::from(index), 7000.0))))
}

fn is_untrusted(site: &Site) -> bool {
    site.warnings().iter().any(|id| id == UNTRUSTED)
}

#[test]
fn a_warning_stands_when_own_position_is_moved() {
    for (error, from_s) in [(Ne::new(0.0, 2500.0), 210.0), (Ne::new(-60_000.0, 9000.0), 150.0)] {
        let hitter = own().met_by(330.0, 14.0, 480.0);
        let mut site = Site::new("vessel", "");
        site.run(460, |site, second| {
            site.gnss(own().after(second).moved(if second < from_s { Ne::ZERO } else { error }));
            if is_due(second, 10, 0) {
                site.ais(MMSI, hitter.after(second));
            }
            if second > from_s + 10.0 {
                assert_eq!(site.warnings(), [UNTRUSTED, ID], "at {second} s");
            }
        });
        assert_near(site.threat(ID)["cpa_m"].as_f64().unwrap(), 0.0, 30.0);
        assert_eq!(site.engine.health().blind, ["Positions cannot be trusted"]);
    }
}

#[test]
fn ships_put_on_one_circle_raise_one_warning_which_ends_when_they_are_back() {
    for (ships, centre, back_s) in
        [(3, Ne::new(2500.0, 0.0), 400.0), (9, Ne::new(-20_000.0, 35_000.0), 1300.0)]
    {
        let mut site = Site::new("vessel", "");
        site.run(back_s as u32 + 150, |site, second| {
            let shown = |way: Way, lag_s: f64| match (90.0..back_s).contains(&second) {
                true => Way::circling(centre, second - lag_s),
                false => way.after(second),
            };
            site.gnss(shown(own(), 0.0));
            for (index, way) in company(ships).filter(|(index, _)| is_due(second, 10, *index)) {
                site.ais(MMSI + index, shown(way, f64::from(index)));
            }
            if (100.0..back_s).contains(&second) {
                assert!(is_untrusted(site), "at {second} s");
            }
        });
        assert_eq!((site.raised(), site.warnings()), (vec![UNTRUSTED], vec![]));
        assert!((site.own_offset() - own().after(back_s + 149.0).place).length() < 5.0);
    }
}

#[test]
fn ships_put_on_top_of_a_platform_raise_no_collision_alert() {
    let mut site = Site::new("production", "");
    site.run(1200, |site, second| {
        for (index, way) in company(4).filter(|(index, _)| is_due(second, 10, 2 * index)) {
            let circling = Way::circling(Ne::new(200.0, 0.0), second + 20.0 * f64::from(index));
            site.ais(MMSI + index, if second < 60.0 { way.after(second) } else { circling });
        }
    });
    assert_eq!((site.raised(), is_untrusted(&site)), (vec![UNTRUSTED], true));
}

#[test]
fn scattered_ships_mean_jamming_only_if_they_are_many() {
    for (scattered, jammed) in [(2, false), (6, true)] {
        let mut site = Site::new("production", "");
        site.run(240, |site, second| {
            for (index, way) in company(8).filter(|(index, _)| is_due(second, 10, *index)) {
                let error = Ne::toward(37.0 * second, 30_000.0 + 9000.0 * f64::from(index));
                let is_wild = index < scattered && second > 60.0;
                site.ais(
                    MMSI + index,
                    way.after(second).moved(if is_wild { error } else { Ne::ZERO }),
                );
            }
        });
        assert_eq!(is_untrusted(&site), jammed);
    }
}

#[test]
fn a_gyro_or_a_log_can_belie_gnss() {
    // What the instruments say while GNSS gives 070 at 12 kn.
    let cases = [
        ("HEHDT,160.0,T", Some("gyro")),
        ("HEHDT,45.0,T", None),
        ("HEHDT,250.0,T", None),
        ("VWVHW,,T,,M,3.0,N,,K", Some("log")),
        ("VWVHW,,T,,M,,N,40.0,K", Some("log")),
        ("VDVBW,21.5,0.1,A,,,V", Some("log")),
        ("VDVBW,21.5,0.1,V,,,V", None),
        ("VWVHW,,T,,M,8.0,N,,K", None),
        ("VWVHW,,T,,M,0.0,N,,K", None),
    ];
    for (sentence, witness) in cases {
        let mut site = Site::new("vessel", "");
        site.run(60, |site, second| {
            site.gnss(own().after(second));
            site.nmea("instruments", sentence);
        });
        assert_eq!(is_untrusted(&site), witness.is_some(), "{sentence}");
        assert!(
            witness
                .is_none_or(|word| site.alert(UNTRUSTED)["text"].as_str().unwrap().contains(word))
        );
        site.run(190, |site, second| {
            site.gnss(own().after(60.0 + second));
            site.nmea("instruments", "HEHDT,71.0,T");
            site.nmea("instruments", "VWVHW,,T,,M,11.5,N,,K");
        });
        assert!(!is_untrusted(&site));
    }
}

#[test]
fn the_radar_shows_a_position_that_is_dragged_away_and_still_warns() {
    let hitter = own().met_by(330.0, 14.0, 900.0);
    let mut site = Site::new("vessel", "");
    site.run(700, |site, second| {
        let drag = Ne::new(3.0 * KNOT_MPS * (second - 60.0).max(0.0), 0.0);
        site.gnss(own().after(second).moved(drag));
        for (index, way) in
            company(2).chain([(2, hitter)]).filter(|(index, _)| is_due(second, 5, *index))
        {
            site.ais(MMSI + index, way.after(second));
            site.send(
                "in/nmea/radar",
                way.after(second).ttm(index, own().after(second).place, "T"),
            );
        }
    });
    assert!(site.alert(UNTRUSTED)["text"].as_str().unwrap().contains("radar"));
    assert!(site.warnings().contains(&"radar-2".into()), "{:?}", site.warnings());
}

#[test]
fn a_jump_that_is_never_undone_is_trusted_once_the_radar_or_the_officer_vouches_for_it() {
    // It is the earlier position that was wrong.
    for (has_radar, acknowledges, trusted_s) in
        [(true, false, Some(1080.0)), (false, true, Some(1920.0)), (false, false, None)]
    {
        let mut site = Site::new("vessel", "");
        let mut last_untrusted_s = 0.0;
        site.run(2000, |site, second| {
            let error = if second < 60.0 { Ne::new(40_000.0, 0.0) } else { Ne::ZERO };
            site.gnss(own().after(second).moved(error));
            for (index, way) in
                company(2).filter(|(index, _)| has_radar && is_due(second, 5, *index))
            {
                site.ais(MMSI + index, way.after(second));
                site.send(
                    "in/nmea/radar",
                    way.after(second).ttm(index, own().after(second).place, "T"),
                );
            }
            if acknowledges && second == 100.0 {
                site.command("ack", UNTRUSTED);
            }
            if is_untrusted(site) {
                last_untrusted_s = second;
            }
        });
        assert_near(last_untrusted_s, trusted_s.unwrap_or(1999.0), 10.0);
        assert!((site.own_offset() - own().after(1999.0).place).length() < 5.0);
    }
}
