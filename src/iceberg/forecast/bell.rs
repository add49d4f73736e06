//! The normal curve and its tail, without a call or a branch, so that loops over the futures vectorise.

/// `exp(-x)` is taken as zero from here on.
const FAR: f64 = 20.0;

/// `exp(-x)` for `x` from zero up, to 4 parts in 100,000: the 32nd power of a Taylor series.
#[inline(always)]
pub(super) fn decay(x: f64) -> f64 {
    let y = if x < FAR { x / 32.0 } else { 0.0 };
    let terms = [-1.0 / 720.0, 1.0 / 120.0, -1.0 / 24.0, 1.0 / 6.0, -0.5, 1.0];
    let mut power = 1.0 - y * terms.into_iter().fold(1.0 / 5040.0, |sum, term| term + y * sum);
    for _ in 0..5 {
        power *= power;
    }
    if x < FAR { power } else { 0.0 }
}

/// The chance of lying more than this many deviations above the mean, to within 1e-7: formula 26.2.17 of
/// Abramowitz and Stegun.
#[inline(always)]
pub(super) fn beyond(deviations: f64) -> f64 {
    const DENSITY_AT_ZERO: f64 = 0.398_942_280_401_432_7;
    let t = 1.0 / (1.0 + 0.231_641_9 * deviations.abs());
    let terms = [-1.821_255_978, 1.781_477_937, -0.356_563_782, 0.319_381_530];
    let series = t * terms.into_iter().fold(1.330_274_429, |sum, term| term + t * sum);
    let tail = DENSITY_AT_ZERO * decay(0.5 * deviations * deviations) * series;
    if deviations < 0.0 { 1.0 - tail } else { tail }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_agree_with_libm() {
        for step in 0..2000 {
            let x = f64::from(step) / 100.0;
            assert!((decay(x) / libm::exp(-x) - 1.0).abs() < 4e-5, "{x}");
            let exact = 0.5 * libm::erfc((x - 10.0) * std::f64::consts::FRAC_1_SQRT_2);
            assert!((beyond(x - 10.0) - exact).abs() < 1e-7, "{x}");
        }
        assert_eq!((decay(f64::INFINITY), beyond(f64::INFINITY)), (0.0, 0.0));
    }
}
