//! Shares one navigator's time among simultaneous threats (a reading of Guze and Smolarek, section 4).
//!
//! Each threat gets a whole number of steps, all of them before its deadline, so as to minimise the
//! sum of `loss x chance of not having dealt with it in that time`. Any shares that fit at all fit in
//! order of deadline, so dynamic programming over that order and the time used is exact.

use arrayvec::ArrayVec;
use leadtime_risk::navigator::Navigator;

pub const MOST_THREATS: usize = 16;
const MOST_STEPS_EACH: usize = 16;
const MOST_STEPS: usize = MOST_THREATS * MOST_STEPS_EACH;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Demand {
    /// Expected, if the threat gets no attention.
    pub loss: f64,
    pub deadline_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    /// Its place among the demands.
    pub threat: usize,
    pub start_s: f64,
    pub lasts_s: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sharing {
    /// In the order in which to attend to them. Those that get no time come last, worst first.
    pub shares: ArrayVec<Share, MOST_THREATS>,
    pub expected_loss: f64,
}

/// The order for live threats. One that is overdue is not written off: it keeps the time that a
/// response usually takes.
pub fn order_threats(navigator: &Navigator, demands: &[Demand]) -> Sharing {
    let median_s = navigator.median_s();
    let with_grace =
        |demand: &Demand| Demand { deadline_s: demand.deadline_s.max(2.0 * median_s), ..*demand };
    let demands: ArrayVec<Demand, MOST_THREATS> =
        demands.iter().take(MOST_THREATS).map(with_grace).collect();
    share_time(&demands, median_s / 2.0, |spent_s| navigator.non_response(spent_s))
}

/// Shares out the first [`MOST_THREATS`] demands, giving none more than 16 steps. `undone` is the
/// chance that a threat is not dealt with in so many seconds.
pub fn share_time(demands: &[Demand], step_s: f64, undone: impl Fn(f64) -> f64) -> Sharing {
    let undone: [f64; MOST_STEPS_EACH + 1] =
        std::array::from_fn(|steps| undone(steps as f64 * step_s));
    // A loss that is no number must not spoil the others' shares.
    let loss =
        |threat: usize| Some(demands[threat].loss).filter(|loss| loss.is_finite()).unwrap_or(0.0);
    let mut order: ArrayVec<usize, MOST_THREATS> = (0..demands.len().min(MOST_THREATS)).collect();
    order.sort_unstable_by(|&a, &b| {
        let by_deadline = demands[a].deadline_s.total_cmp(&demands[b].deadline_s);
        by_deadline.then(loss(b).total_cmp(&loss(a))).then(a.cmp(&b))
    });

    // The least loss of the threats so far, by the steps that they use in all.
    let mut least = [f64::INFINITY; MOST_STEPS + 1];
    least[0] = 0.0;
    let mut given = [[0u8; MOST_STEPS + 1]; MOST_THREATS];
    for (place, &threat) in order.iter().enumerate() {
        let deadline =
            ((demands[threat].deadline_s / step_s) as usize).min((place + 1) * MOST_STEPS_EACH);
        let (before, loss) = (least, loss(threat));
        least = before.map(|sum| sum + loss * undone[0]);
        for used in 1..=deadline {
            for steps in 1..=used.min(MOST_STEPS_EACH) {
                let sum = before[used - steps] + loss * undone[steps];
                if sum < least[used] {
                    (least[used], given[place][used]) = (sum, steps as u8);
                }
            }
        }
    }

    let mut used = (0..=MOST_STEPS).min_by(|&a, &b| least[a].total_cmp(&least[b])).unwrap_or(0);
    let mut sharing = Sharing { expected_loss: least[used], ..Sharing::default() };
    for (place, &threat) in order.iter().enumerate().rev() {
        let steps = usize::from(given[place][used]);
        used -= steps;
        sharing.shares.push(Share {
            threat,
            start_s: used as f64 * step_s,
            lasts_s: steps as f64 * step_s,
        });
    }
    let rank = |share: &Share| {
        if share.lasts_s > 0.0 { (false, share.start_s) } else { (true, -loss(share.threat)) }
    };
    sharing.shares.sort_unstable_by(|a, b| {
        let (first, second) = (rank(a), rank(b));
        first.0.cmp(&second.0).then(first.1.total_cmp(&second.1)).then(a.threat.cmp(&b.threat))
    });
    sharing
}
