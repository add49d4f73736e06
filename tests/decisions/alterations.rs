//! The search for an alteration that clears every target.

use leadtime_base::{Ne, seeded};
use leadtime_ship::encounter::{
    Alteration, AlterationLimits, Motion, Role, TargetToClear, find_alteration,
};
use rand::RngExt;

const SPEED_MPS: f64 = 6.0;

fn own() -> Motion {
    Motion::along(0.0, SPEED_MPS)
}

fn ship(bearing: f64, range_m: f64, course: f64, speed_mps: f64) -> TargetToClear {
    TargetToClear {
        offset: Ne::toward(bearing, range_m),
        motion: Motion::along(course, speed_mps),
        clear_m: 900.0,
    }
}

/// Stopped vessels all along the starboard side, just clear of the present course.
fn wall_to_starboard() -> Vec<TargetToClear> {
    let at = |north: i32| TargetToClear {
        offset: Ne::new(f64::from(north) * 1000.0, 1100.0),
        ..ship(0.0, 0.0, 0.0, 0.0)
    };
    (-1..9).map(at).collect()
}

fn find(targets: &[TargetToClear]) -> Option<Alteration> {
    find_alteration(own(), targets, &AlterationLimits::default())
}

#[test]
fn the_least_apparent_turn_that_clears_is_chosen() {
    assert_eq!(find(&[ship(30.0, 6000.0, 180.0, 6.0)]), None);
    assert_eq!(find(&[ship(0.0, 9000.0, 180.0, 6.0)]).unwrap().turn_deg, 30.0);
    // At equal speeds she passes at 2,240 m x sin(half the turn), which is 900 m for 47.4 degrees.
    let close = find(&[ship(0.0, 2600.0, 180.0, 6.0)]).unwrap();
    assert_eq!((close.turn_deg, close.course_deg, close.clears), (50.0, 50.0, true));
}

#[test]
fn with_starboard_blocked_it_turns_to_port_only_where_the_rules_allow() {
    let blocked = |threat| find(&[wall_to_starboard(), vec![threat]].concat()).unwrap();
    assert_eq!(blocked(ship(0.0, 3000.0, 0.0, 2.0)).turn_deg, -30.0, "overtaking");
    let standing_on = blocked(ship(315.0, 5000.0, 90.0, 6.0));
    assert_eq!(
        (standing_on.turn_deg, standing_on.speed_share, standing_on.clears),
        (0.0, 0.5, true)
    );
}

#[test]
fn when_nothing_clears_it_says_so() {
    let best = find(&[ship(0.0, 500.0, 180.0, 10.0)]).unwrap();
    assert!(!best.clears && best.turn_deg >= 0.0, "{best:?}");
}

#[test]
fn sailing_the_alteration_second_by_second_passes_every_target_as_promised() {
    let (mut rng, limits, mut cleared) = (seeded(3), AlterationLimits::default(), 0);
    for _ in 0..300 {
        let mut random = |low: f64, high: f64| rng.random_range(low..high);
        let targets: [TargetToClear; 8] = std::array::from_fn(|_| {
            ship(random(0.0, 360.0), random(1500.0, 7000.0), random(0.0, 360.0), random(0.0, 9.0))
        });
        let mut found = None;
        assert_eq!(allocation_counter::measure(|| found = find(&targets)).count_total, 0);
        let (turn_deg, share) =
            found.map_or((0.0, 1.0), |found| (found.turn_deg, found.speed_share));
        let delay_s = if share < 1.0 { limits.slowing_delay_s } else { limits.turn_delay_s };
        let (mut place, mut least_m) = (Ne::ZERO, f64::INFINITY);
        for second in (0..=1800).map(f64::from) {
            let ranges = targets
                .iter()
                .map(|her| (her.offset + her.motion.velocity * second - place).length());
            least_m = ranges.fold(least_m, f64::min);
            place += if second < delay_s {
                own().velocity
            } else {
                Ne::toward(turn_deg, SPEED_MPS * share)
            };
        }
        assert!(
            found.is_none_or(|found| (found.cpa_m - least_m).abs() < 8.0),
            "{found:?}, {least_m}"
        );
        assert!(least_m >= 900.0 || found.is_some_and(|found| !found.clears));
        cleared += usize::from(found.is_some_and(|found| found.clears));
        for her in targets.iter().filter(|her| turn_deg < 0.0 && find(&[**her]).is_some()) {
            assert_ne!(Role::of(own(), her.offset, her.motion), Some(Role::CrossingStandOn));
        }
    }
    assert!(cleared > 100, "{cleared}");
}
