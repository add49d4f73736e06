//! Sharing the navigator's time among threats.

use leadtime_advice::attention::{Demand, order_threats, share_time};
use leadtime_base::seeded;
use leadtime_risk::navigator::Navigator;
use leadtime_test_support::assert_near;
use rand::RngExt;

/// Every order of the threats and every share for each.
fn brute_force(demands: &[Demand], used: u32, undone: &dyn Fn(f64) -> f64) -> f64 {
    let mut least: f64 = demands.iter().map(|demand| demand.loss * undone(0.0)).sum();
    for (index, demand) in demands.iter().enumerate() {
        let rest = [&demands[..index], &demands[index + 1..]].concat();
        for until in used + 1..=(demand.deadline_s / 30.0) as u32 {
            let own = demand.loss * undone(30.0 * f64::from(until - used));
            least = least.min(own + brute_force(&rest, until, undone));
        }
    }
    least
}

#[test]
fn the_sharing_is_the_best_of_all_and_keeps_every_deadline() {
    let (mut rng, navigator) = (seeded(5), Navigator::default());
    let undone = |spent_s: f64| navigator.non_response(spent_s);
    for _ in 0..100 {
        let demands: [Demand; 4] = std::array::from_fn(|_| Demand {
            loss: rng.random_range(0.0..100.0),
            deadline_s: rng.random_range(0.0..330.0),
        });
        let sharing = share_time(&demands, 30.0, undone);
        assert_near(sharing.expected_loss, brute_force(&demands, 0, &undone), 1e-9);
        let (mut free_s, mut loss) = (0.0, 0.0);
        for share in &sharing.shares {
            let demand = demands[share.threat];
            loss += demand.loss * undone(share.lasts_s);
            free_s += share.lasts_s;
            assert!(
                share.lasts_s == 0.0
                    || (share.start_s + share.lasts_s == free_s && free_s <= demand.deadline_s)
            );
        }
        assert_near(loss, sharing.expected_loss, 1e-9);
    }
}

#[test]
fn live_threats_go_by_deadline_unless_there_is_time_only_for_the_worse() {
    let navigator = Navigator::default();
    let order = |demands: &[(f64, f64)]| {
        let demands: Vec<_> =
            demands.iter().map(|&(loss, deadline_s)| Demand { loss, deadline_s }).collect();
        order_threats(&navigator, &demands)
            .shares
            .iter()
            .map(|share| share.threat)
            .collect::<Vec<_>>()
    };
    assert_eq!(order(&[(4000.0, 30_000.0), (10.0, 300.0)]), [1, 0]);
    assert_eq!(order(&[(1.0, 125.0), (1000.0, 140.0)]), [1, 0]);
    assert_eq!(order(&[(100.0, 900.0), (100.0, 0.0), (f64::NAN, f64::NAN)]), [1, 0, 2]);

    let crowd = [Demand { loss: 1.0, deadline_s: 1e9 }; 20];
    let counted = allocation_counter::measure(|| {
        assert_eq!(order_threats(&navigator, &crowd).shares.len(), 16)
    });
    assert_eq!(counted.count_total, 0);
}
