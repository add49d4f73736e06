//! Kendall's W, with the correction for ties: `12 S / (m^2 (n^3 - n) - m T)` for `m` experts and `n` items.
//! `S` is the sum of squares of the items' rank sums about their mean, and `T` adds `t^3 - t` for every
//! group of `t` items that one expert rated alike.

use serde::Serialize;

/// The bounds of the IMO's guidelines for formal safety assessment, as Basnet and others give them.
const GOOD_ABOVE: f64 = 0.7;
const POOR_BELOW: f64 = 0.5;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Agreement {
    pub kendall_w: f64,
    /// `good`, `medium` or `poor`.
    pub level: &'static str,
    pub experts: usize,
    pub items: usize,
}

/// Each expert's ratings of the same items, on any scale.
pub fn concordance(ratings: &[&[f64]]) -> Result<Agreement, &'static str> {
    let items = ratings.first().map_or(0, |first| first.len());
    if ratings.len() < 2 || ratings.iter().any(|expert| expert.len() != items) {
        return Err("give two or more experts, each with one rating for every item");
    }
    if !ratings.iter().copied().flatten().all(|rating| rating.is_finite()) {
        return Err("give ordinary numbers");
    }
    let (mut rank_sums, mut ties) = (vec![0.0; items], 0.0);
    for expert in ratings {
        let mut sorted = expert.to_vec();
        sorted.sort_by(f64::total_cmp);
        for (sum, rating) in rank_sums.iter_mut().zip(*expert) {
            let below = sorted.partition_point(|other| other < rating) as f64;
            let alike = sorted.partition_point(|other| other <= rating) as f64 - below;
            *sum += below + (alike + 1.0) / 2.0;
            ties += alike * alike - 1.0;
        }
    }
    let (experts, count) = (ratings.len() as f64, items as f64);
    let mean = experts * (count + 1.0) / 2.0;
    let squares: f64 = rank_sums.iter().map(|sum| (sum - mean) * (sum - mean)).sum();
    let most = experts * (experts * count * (count * count - 1.0) - ties);
    if most <= 0.0 {
        return Err(
            "no expert rates any item above another, so there is nothing to agree on; remove them",
        );
    }
    let kendall_w = 12.0 * squares / most;
    let level = match kendall_w {
        _ if kendall_w > GOOD_ABOVE => "good",
        _ if kendall_w < POOR_BELOW => "poor",
        _ => "medium",
    };
    Ok(Agreement { kendall_w, level, experts: ratings.len(), items })
}
