//! The search for an alteration that clears every target.

use leadtime_base::{Ne, seeded, wrap_180};
use leadtime_ship::encounter::{
    Alteration, Duty, Handling, Motion, Order, Role, Search, TargetToClear,
};
use rand::RngExt;

const SPEED_MPS: f64 = 6.0;
const HANDLING: Handling = Handling { reaction_s: 30.0, turn_deg_per_s: 0.5, slowing_mps2: 0.015 };

fn own() -> Motion {
    Motion::along(0.0, SPEED_MPS)
}

fn ship(bearing: f64, range_m: f64, course: f64, speed_mps: f64) -> TargetToClear {
    let (offset, motion) = (Ne::toward(bearing, range_m), Motion::along(course, speed_mps));
    let duty = Role::of(own(), offset, motion).map(Duty::between_equals);
    TargetToClear {
        offset,
        velocity: motion.velocity,
        least_m: 900.0,
        aim_m: 900.0,
        duty,
        is_cause: false,
    }
}

/// Stopped vessels all along the starboard side, just clear of the present course.
fn wall_to_starboard() -> Vec<TargetToClear> {
    let at = |north: i32| TargetToClear {
        offset: Ne::new(f64::from(north) * 1000.0, 1100.0),
        ..ship(0.0, 1.0, 0.0, 0.0)
    };
    (-1..9).map(at).collect()
}

fn find_with(handling: Handling, targets: &[TargetToClear]) -> Option<Alteration> {
    let search = Search {
        own: own(),
        handling,
        passage: Order::of(own()),
        targets,
        room: &(),
        least_turn_deg: 30.0,
        most_turn_deg: 90.0,
        horizon_s: 1800.0,
    };
    let (order, outcome) = search.best()?;
    Some(search.alteration(order, &outcome, order.course_deg))
}

fn find(targets: &[TargetToClear]) -> Option<Alteration> {
    find_with(HANDLING, targets)
}

#[test]
fn the_least_apparent_turn_that_clears_is_chosen() {
    assert_eq!(find(&[ship(0.0, 9000.0, 180.0, 6.0)]).unwrap().turn_deg, 30.0);
    // Turning at once, at equal speeds she passes at 2,240 m x sin(half the turn): 900 m for 47.4 degrees.
    let at_once = Handling { turn_deg_per_s: 1e3, ..HANDLING };
    let close = find_with(at_once, &[ship(0.0, 2600.0, 180.0, 6.0)]).unwrap();
    assert_eq!((close.turn_deg, close.course_deg, close.clears), (50.0, 50.0, true));
}

#[test]
fn with_starboard_blocked_it_turns_to_port_only_where_the_rules_allow() {
    let blocked = |threat| find(&[wall_to_starboard(), vec![threat]].concat());
    assert_eq!(blocked(ship(0.0, 3000.0, 0.0, 2.0)).unwrap().turn_deg, -30.0, "overtaking");
    let standing_on = blocked(ship(315.0, 5000.0, 90.0, 6.0)).unwrap();
    assert_eq!(
        (standing_on.turn_deg, standing_on.speed_share, standing_on.clears),
        (0.0, 0.5, true)
    );
    assert_eq!(blocked(ship(0.0, 5000.0, 180.0, 6.0)), None, "head-on");
}

#[test]
fn nobody_stops_ahead_of_an_overtaker_or_turns_across_a_third_ship() {
    let overtaker = ship(135.0, 700.0, 345.0, 8.0);
    let third = ship(290.0, 2600.0, 60.0, 6.0);
    for found in [find(&[overtaker]), find(&[overtaker, third])].into_iter().flatten() {
        assert!(found.speed_share > 0.0 && found.turn_deg != 0.0, "{found:?}");
    }
    assert!(find(&[overtaker]).is_some());
}

/// Each target's least range, second by second, if it comes later than now.
fn sail(targets: &[TargetToClear; 8], turn_deg: f64, share: f64) -> [Option<f64>; 8] {
    let (mut place, mut course_deg, mut speed_mps) = (Ne::ZERO, 0.0, SPEED_MPS);
    let mut least_m = targets.map(|her| her.offset.length());
    for second in (1..=1800).map(f64::from) {
        let before = Ne::toward(course_deg, speed_mps);
        if second > HANDLING.reaction_s {
            course_deg += wrap_180(turn_deg - course_deg).clamp(-0.5, 0.5);
            speed_mps = (speed_mps - HANDLING.slowing_mps2).max(share * SPEED_MPS);
        }
        place += (before + Ne::toward(course_deg, speed_mps)) / 2.0;
        for (her, least_m) in targets.iter().zip(&mut least_m) {
            *least_m = least_m.min((her.offset + her.velocity * second - place).length());
        }
    }
    std::array::from_fn(|at| Some(least_m[at]).filter(|it| *it < targets[at].offset.length()))
}

#[test]
fn sailing_the_alteration_second_by_second_passes_every_target_as_promised_and_harms_none() {
    let (mut rng, mut cleared, mut uncleared) = (seeded(3), 0, 0);
    for _ in 0..300 {
        let mut random = |low: f64, high: f64| rng.random_range(low..high);
        let targets: [TargetToClear; 8] = std::array::from_fn(|_| {
            ship(random(0.0, 360.0), random(1000.0, 6000.0), random(0.0, 360.0), random(0.0, 9.0))
        });
        let mut found = None;
        assert_eq!(allocation_counter::measure(|| found = find(&targets)).count_total, 0);
        let Some(found) = found else { continue };
        let passes = sail(&targets, found.turn_deg, found.speed_share);
        let least_m = passes.into_iter().flatten().fold(f64::INFINITY, f64::min);
        assert!(
            found.cpa_m == least_m || (found.cpa_m - least_m).abs() < 8.0,
            "{found:?}, {least_m}"
        );
        assert!(least_m >= 892.0 || !found.clears);
        for ((her, pass), unaltered) in targets.iter().zip(passes).zip(sail(&targets, 0.0, 1.0)) {
            let unaltered_m = unaltered.unwrap_or(her.offset.length());
            assert!(pass.is_none_or(|pass_m| pass_m + 8.0 >= (0.97 * unaltered_m).min(900.0)));
            let stands_on = her.duty.is_some_and(|duty| duty.role == Role::CrossingStandOn);
            assert!(found.turn_deg >= 0.0 || !stands_on || unaltered_m > 892.0);
        }
        cleared += usize::from(found.clears);
        uncleared += usize::from(!found.clears);
    }
    assert!(cleared > 100 && uncleared > 10, "{cleared} {uncleared}");
}
