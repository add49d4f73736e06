//! The functions that an expression may call. A random deviate stands for its mean.

use crate::tree::unavailability::{TestedComponent, exponential, repairable, weibull};

/// `None` for an unknown function, or arguments that it cannot take.
pub(super) fn call(tag: &str, values: &[f64]) -> Option<f64> {
    arithmetic(tag, values).or_else(|| failure_model(tag, values))
}

fn arithmetic(tag: &str, values: &[f64]) -> Option<f64> {
    let fold = |join: fn(f64, f64) -> f64| values.iter().copied().reduce(join);
    Some(match (tag, values) {
        ("pi", []) => std::f64::consts::PI,
        ("add", _) => fold(|a, b| a + b)?,
        ("sub", _) => fold(|a, b| a - b)?,
        ("mul", _) => fold(|a, b| a * b)?,
        ("div", _) => fold(|a, b| a / b)?,
        ("min", _) => fold(f64::min)?,
        ("max", _) => fold(f64::max)?,
        ("mean", _) => fold(|a, b| a + b)? / values.len() as f64,
        ("and", [_, ..]) => f64::from(values.iter().all(|value| *value != 0.0)),
        ("or", [_, ..]) => f64::from(values.iter().any(|value| *value != 0.0)),
        ("not", &[x]) => f64::from(x == 0.0),
        ("neg", &[x]) => -x,
        ("abs", &[x]) => x.abs(),
        ("acos", &[x]) => libm::acos(x),
        ("asin", &[x]) => libm::asin(x),
        ("atan", &[x]) => libm::atan(x),
        ("cos", &[x]) => libm::cos(x),
        ("cosh", &[x]) => libm::cosh(x),
        ("sin", &[x]) => libm::sin(x),
        ("sinh", &[x]) => libm::sinh(x),
        ("tan", &[x]) => libm::tan(x),
        ("tanh", &[x]) => libm::tanh(x),
        ("exp", &[x]) => libm::exp(x),
        ("log", &[x]) => libm::log(x),
        ("log10", &[x]) => libm::log10(x),
        ("sqrt", &[x]) => x.sqrt(),
        ("ceil", &[x]) => x.ceil(),
        ("floor", &[x]) => x.floor(),
        ("mod", &[a, b]) => a.trunc() % b.trunc(),
        ("pow", &[a, b]) => libm::pow(a, b),
        ("eq", &[a, b]) => f64::from(a == b),
        ("df", &[a, b]) => f64::from(a != b),
        ("lt", &[a, b]) => f64::from(a < b),
        ("gt", &[a, b]) => f64::from(a > b),
        ("leq", &[a, b]) => f64::from(a <= b),
        ("geq", &[a, b]) => f64::from(a >= b),
        ("uniform-deviate", &[low, high]) if low <= high => (low + high) / 2.0,
        ("normal-deviate", &[mean, (0.0..)]) => mean,
        ("lognormal-deviate", &[mu, sigma @ (0.0..)]) => libm::exp(mu + sigma * sigma / 2.0),
        ("lognormal-deviate", &[mean @ (0.0..), (1.0..), 0.0..1.0]) => mean,
        ("gamma-deviate", &[shape @ (0.0..), scale @ (0.0..)]) => shape * scale,
        ("beta-deviate", &[a @ (0.0..), b @ (0.0..)]) => a / (a + b),
        ("histogram", [lowest, bins @ ..]) => histogram_mean(*lowest, bins)?,
        _ => return None,
    })
}

/// `bins` alternates upper bounds and weights.
fn histogram_mean(mut low: f64, bins: &[f64]) -> Option<f64> {
    let (bins, []) = bins.as_chunks::<2>() else { return None };
    let (mut moment, mut total) = (0.0, 0.0);
    for &[high, weight] in bins {
        if high < low || weight < 0.0 {
            return None;
        }
        (moment, total, low) = (moment + weight * (low + high) / 2.0, total + weight, high);
    }
    Some(moment / total)
}

fn failure_model(tag: &str, values: &[f64]) -> Option<f64> {
    if values.iter().any(|value| *value < 0.0) {
        return None;
    }
    let (tested, time) = match (tag, values) {
        ("exponential", &[rate, time]) => return Some(exponential(rate, time)),
        ("GLM", &[on_demand @ ..=1.0, rate, repair_rate, time]) => {
            return Some(repairable(on_demand, rate, repair_rate, time));
        }
        ("Weibull", &[scale, shape, shift, time]) if scale * shape > 0.0 => {
            return Some(weibull(scale, shape, shift, time));
        }
        ("periodic-test", &[rate, interval, first, time]) => {
            (TestedComponent::ideal(rate, f64::INFINITY, interval, first), time)
        }
        ("periodic-test", &[rate, repair_rate, interval, first, time]) => {
            (TestedComponent::ideal(rate, repair_rate, interval, first), time)
        }
        (
            "periodic-test",
            &[rate, rate_in_test, repair_rate, interval, first, ref test @ .., time],
        ) => {
            let &[
                broken_by_test @ ..=1.0,
                test_length,
                available,
                coverage @ ..=1.0,
                bad_restart @ ..=1.0,
            ] = test
            else {
                return None;
            };
            let (ideal, available_in_test) =
                (TestedComponent::ideal(rate, repair_rate, interval, first), available != 0.0);
            (
                TestedComponent {
                    rate_in_test,
                    broken_by_test,
                    test_length,
                    available_in_test,
                    coverage,
                    bad_restart,
                    ..ideal
                },
                time,
            )
        }
        _ => return None,
    };
    (tested.test_length < tested.interval).then(|| tested.at(time))
}
