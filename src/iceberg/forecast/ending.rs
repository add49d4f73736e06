//! How each simulated future ends, and what they come to together.

use arrayvec::ArrayVec;
use leadtime_advice::forecast::Quantiles;
use leadtime_base::Ne;

use super::balance::impact_energy_j;
use super::ensemble::FUTURES;
use super::passage::{RelativeCourse, TIMES, closest_on_leg};
use crate::tuning::TUNING;

/// How one future ends if nothing is done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ending {
    pub weight: f64,
    /// Of contact, and its time and energy.
    pub chance: f64,
    pub in_s: f64,
    pub energy_j: f64,
    pub(super) zone_in_s: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ImpactOdds {
    pub p_limit: f64,
    pub p_accident: f64,
    pub time_available_s: Option<Quantiles>,
    /// The mean, given contact; failing any, at the expected closest approach.
    pub impact_energy_j: f64,
}

impl ImpactOdds {
    /// `unmet` stands where no future comes near.
    pub(super) fn of(endings: &[Ending; FUTURES], unmet: ImpactOdds) -> ImpactOdds {
        let mut entries = ArrayVec::<(f64, f64), FUTURES>::new();
        let (mut p_accident, mut energy_j) = (0.0, 0.0);
        for ending in endings.iter().filter(|ending| ending.weight > 0.0) {
            entries.extend(ending.zone_in_s.map(|in_s| (in_s, ending.weight)));
            p_accident += ending.weight * ending.chance;
            energy_j += ending.weight * ending.chance * ending.energy_j;
        }
        entries.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(latest_s, _)) = entries.last() else { return unmet };
        let p_limit: f64 = entries.iter().map(|(_, weight)| weight).sum();
        let [p05, p50, p95] = [0.05, 0.5, 0.95].map(|share| {
            let mut sum = 0.0;
            let reached = entries.iter().find(|(_, weight)| {
                sum += weight;
                sum >= share * p_limit
            });
            reached.map_or(latest_s, |(in_s, _)| *in_s)
        });
        ImpactOdds {
            p_limit: p_limit.min(1.0),
            p_accident: p_accident.min(p_limit).min(1.0),
            time_available_s: Some(Quantiles { p05, p50, p95 }),
            impact_energy_j: if p_accident > 0.0 {
                energy_j / p_accident
            } else {
                unmet.impact_energy_j
            },
        }
    }
}

/// `at` gives its position from own unit at each of the passage's times. `legs` has a bit for each leg
/// on which it may be in the zone.
pub(super) fn ending(
    passage: &RelativeCourse<'_>,
    at: impl Fn(usize) -> Ne,
    legs: u64,
    contact_m: f64,
    zone_m: f64,
    length_m: f64,
) -> Ending {
    let mut ending = Ending::default();
    let last = (u64::BITS - legs.leading_zeros()) as usize;
    for leg in legs.trailing_zeros() as usize..last.min(TIMES - 1) {
        let (from, to) = (at(leg), at(leg + 1));
        let closest = closest_on_leg(from, to).1;
        if closest.dot(closest) > zone_m * zone_m {
            continue;
        }
        let (run, miss_m) = (to - from, closest.length());
        let run_m = run.length().max(f64::MIN_POSITIVE);
        let within_s = |radius_m: f64| {
            let (along_m, aside_m) = (-from.dot(run) / run_m, from.cross(run) / run_m);
            let half_chord_m = (radius_m * radius_m - aside_m * aside_m).max(0.0).sqrt();
            let share =
                if from.length() <= radius_m { 0.0 } else { (along_m - half_chord_m) / run_m };
            passage.time_s(leg, share.clamp(0.0, 1.0))
        };
        ending.zone_in_s.get_or_insert_with(|| within_s(zone_m));
        let chance =
            (0.5 + 0.5 * (1.0 - miss_m / contact_m) / TUNING.ensemble.contact_blur).min(1.0);
        if chance > ending.chance {
            let speed_mps = run_m / (passage.times_s[leg + 1] - passage.times_s[leg]);
            (ending.chance, ending.in_s) = (chance, within_s(contact_m));
            ending.energy_j = impact_energy_j(length_m, speed_mps);
        }
    }
    ending
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_odds_are_weighted_over_the_futures() {
        let entering = |weight, zone_in_s, chance, energy_j| Ending {
            weight,
            chance,
            in_s: 0.0,
            energy_j,
            zone_in_s: Some(zone_in_s),
        };
        let mut endings = [Ending::default(); FUTURES];
        endings[0] = entering(0.1, 300.0, 1.0, 8e6);
        endings[1] = entering(0.2, 200.0, 0.5, 2e6);
        endings[2] = entering(0.1, 100.0, 0.0, 9e9);
        endings[3].weight = 0.6;
        let odds = ImpactOdds::of(&endings, ImpactOdds::default());
        assert!((odds.p_limit - 0.4).abs() < 1e-12);
        assert!((odds.p_accident - 0.2).abs() < 1e-12);
        // The two that hit are equally likely to.
        assert!((odds.impact_energy_j - 5e6).abs() < 1e-3);
        assert_eq!(odds.time_available_s, Some(Quantiles { p05: 100.0, p50: 200.0, p95: 300.0 }));
    }
}
