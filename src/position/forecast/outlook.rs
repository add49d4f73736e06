//! What the ensemble found, small enough to keep: when each circle is reached, and the track.

use arrayvec::ArrayVec;
use leadtime_advice::forecast::Quantiles;
use leadtime_base::Ne;
use serde::{Deserialize, Serialize};

use super::ensemble::{HORIZON_S, LEGS, MEMBERS, MemberResults};

/// A distribution of times is kept as this many equally likely values.
pub const SLICES: usize = 64;

/// Radii around the well, and how long it takes to let go of it. Alongside they are the ranges of `bounds`,
/// and the time is that of pulling off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Circles {
    pub yellow_m: f64,
    pub red_m: f64,
    pub riser_limit_m: f64,
    pub disconnect_s: f64,
}

/// When a circle is first reached. Each method counts from `age_s` after the forecast's start.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Crossing {
    /// Of reaching it within the horizon.
    pub chance: f64,
    given_reached: Option<Quantiles>,
    /// In rising order; infinite where it is not reached.
    slices_s: ArrayVec<f32, SLICES>,
}

impl Crossing {
    fn of(times_s: &mut [f32; MEMBERS]) -> Crossing {
        times_s.sort_unstable_by(f32::total_cmp);
        let reached = &times_s[..times_s.partition_point(|time_s| time_s.is_finite())];
        let each = MEMBERS / SLICES;
        Crossing {
            chance: reached.len() as f64 / MEMBERS as f64,
            given_reached: (!reached.is_empty())
                .then(|| quantiles(|share| at_share(reached, share).into())),
            slices_s: times_s.iter().skip(each / 2).step_by(each).copied().collect(),
        }
    }

    pub fn is_likely(&self) -> bool {
        self.chance >= 0.5
    }

    pub fn given_reached(&self, age_s: f64) -> Option<Quantiles> {
        let left = |time_s: f64| (time_s - age_s).max(0.0);
        self.given_reached.map(|q| Quantiles {
            p05: left(q.p05),
            p50: left(q.p50),
            p95: left(q.p95),
        })
    }

    /// Over all futures, with the horizon standing for any time beyond it.
    pub fn capped(&self, age_s: f64) -> Quantiles {
        quantiles(|share| (self.quantile(share).min(HORIZON_S) - age_s).max(0.0))
    }

    /// From the forecast's start; infinite if that share does not reach the circle.
    pub fn quantile(&self, share: f64) -> f64 {
        let first_share = 0.5 / SLICES as f64;
        match self.slices_s[..] {
            // The slices do not reach so small a share. The first two lie a factor of 3 apart in share, and
            // the tail is taken to go on thinning at that rate.
            [first_s, second_s, ..] if share < first_share && second_s.is_finite() => {
                let steps = libm::log(first_share / share.max(f64::EPSILON)) / libm::log(3.0);
                (f64::from(first_s) - steps * f64::from(second_s - first_s)).max(0.0)
            }
            _ => at_share(&self.slices_s, share).into(),
        }
    }

    /// Equally likely times from the forecast's start, in rising order.
    pub fn slices_s(&self) -> impl ExactSizeIterator<Item = f64> {
        self.slices_s.iter().map(|time_s| f64::from(*time_s))
    }
}

fn at_share(sorted: &[f32], share: f64) -> f32 {
    let rank = (share * sorted.len() as f64) as usize;
    sorted.get(rank).or(sorted.last()).copied().unwrap_or(0.0)
}

fn quantiles(at: impl Fn(f64) -> f64) -> Quantiles {
    Quantiles { p05: at(0.05), p50: at(0.5), p95: at(0.95) }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExpectedOffset {
    pub in_s: f64,
    pub offset: Ne,
    pub radius90_m: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PositionForecast {
    pub yellow: Crossing,
    pub red: Crossing,
    pub riser_limit: Crossing,
    /// A disconnection that starts at this offset starts by red, and ends in time, 19 times in 20.
    pub start_offset_m: f64,
    pub track: ArrayVec<ExpectedOffset, { LEGS.len() }>,
}

impl PositionForecast {
    pub(super) fn of(
        fates: &mut MemberResults,
        from_m: f64,
        circles: &Circles,
    ) -> PositionForecast {
        let mut start_offsets_m: [f32; MEMBERS] =
            std::array::from_fn(|member| start_offset_m(fates, member, from_m as f32, circles));
        let start_offset_m =
            *start_offsets_m.select_nth_unstable_by(MEMBERS / 20, f32::total_cmp).1;
        let [yellow, red, riser_limit] = fates.crossed_s.each_mut().map(Crossing::of);
        let track = LEGS.iter().zip(&fates.offsets).map(|((end_s, _), [north, east])| {
            let [mean_north, mean_east] =
                [north, east].map(|row| row.iter().sum::<f32>() / MEMBERS as f32);
            // Squares are never negative, so their bits sort as they do.
            let mut misses: [u32; MEMBERS] = std::array::from_fn(|member| {
                let (north, east) = (north[member] - mean_north, east[member] - mean_east);
                (north * north + east * east).to_bits()
            });
            let squared = f32::from_bits(*misses.select_nth_unstable(MEMBERS * 9 / 10).1);
            ExpectedOffset {
                in_s: f64::from(*end_s),
                offset: Ne::new(mean_north.into(), mean_east.into()),
                radius90_m: squared.sqrt().into(),
            }
        });
        PositionForecast {
            yellow,
            red,
            riser_limit,
            start_offset_m: start_offset_m.into(),
            track: track.collect(),
        }
    }
}

/// Where a member is at the last moment for starting its disconnection.
fn start_offset_m(fates: &MemberResults, member: usize, from_m: f32, circles: &Circles) -> f32 {
    let [_, red_s, limit_s] = fates.crossed_s.each_ref().map(|row| row[member]);
    let start_s = limit_s - circles.disconnect_s as f32;
    if start_s < 0.0 {
        return 0.0;
    }
    let leg = LEGS.iter().position(|(end_s, _)| f32::from(*end_s) >= start_s);
    let Some(leg) = leg.filter(|_| start_s < red_s) else { return circles.red_m as f32 };
    let end = |leg: usize| {
        let [north, east] = fates.offsets[leg].each_ref().map(|row| row[member]);
        (f32::from(LEGS[leg].0), (north * north + east * east).sqrt())
    };
    let ((from_s, from_m), (to_s, to_m)) =
        (leg.checked_sub(1).map_or((0.0, from_m), end), end(leg));
    (from_m + (to_m - from_m) * (start_s - from_s) / (to_s - from_s)).min(circles.red_m as f32)
}
