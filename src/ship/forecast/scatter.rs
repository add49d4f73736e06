//! The error of a ship's forecast along any one line: Student's t with two degrees of freedom.
//!
//! Ships hold their course closely, and now and then do something else altogether. This distribution
//! has such tails, and needs only a square root: `P(error < x) = 1/2 + x / (2 sqrt(2 + x^2))`.

/// The chance that the error is below `scales` times its scale.
pub fn below(scales: f64) -> f64 {
    let scales = scales.clamp(-1e9, 1e9);
    0.5 + scales / (2.0 * (2.0 + scales * scales).sqrt())
}

/// The inverse of [`below`], for a chance between 0 and 1.
pub fn quantile(chance: f64) -> f64 {
    (2.0 * chance - 1.0) / (2.0 * chance * (1.0 - chance)).max(1e-18).sqrt()
}

/// The chance that something expected `offset` from the middle of a band falls within it.
pub fn within(offset: f64, half_width: f64, scale: f64) -> f64 {
    (below((half_width - offset) / scale) - below((-half_width - offset) / scale)).max(0.0)
}

/// Where a rising `function` reaches `level`, between `low` and `high`, to a part in 4,000 of that span.
pub(super) fn reaches(
    level: f64,
    mut low: f64,
    mut high: f64,
    function: impl Fn(f64) -> f64,
) -> f64 {
    for _ in 0..11 {
        let middle = (low + high) / 2.0;
        if function(middle) < level { low = middle } else { high = middle }
    }
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, StudentsT};

    use super::*;

    #[test]
    fn it_is_students_t() {
        let student = StudentsT::new(0.0, 1.0, 2.0).unwrap();
        for scales in [-40.0, -2.92, 0.0, 0.3, 9.0] {
            assert!((below(scales) - student.cdf(scales)).abs() < 1e-9);
            assert!((quantile(below(scales)) - scales).abs() < 1e-6);
        }
    }
}
