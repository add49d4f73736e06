//! The distributions of time, and the error of a step that is short of it.

use leadtime_risk::sequence::Sequence;
use leadtime_test_support::assert_near;
use statrs::distribution::{ContinuousCDF, Gamma, LogNormal, Normal};

use crate::{load, run, within};

fn one_step(allocation: &str, step: &str) -> Sequence {
    let text = format!(
        "allocation = '{allocation}'
         costs = {{ ok = 0, disconnect = 1, damage = 10 }}
         recovery = {{ settle_time = '0s', step = [{{ name = 'only', {step} }}] }}
         [disconnection]\ntime = '0s'\nworks = 1
         step = {{ name = 'start', time = {{ distribution = 'fixed', mean = '1s' }} }}"
    );
    load(&text).unwrap()
}

/// A sampled step that cannot err succeeds exactly when it ends in time, unless it was under a third of its mean.
#[track_caller]
fn check(parameters: &str, share_below: impl Fn(f64) -> f64) {
    let sequence =
        one_step("sampled", &format!("nominal_error = 0, time = {{ mean = '30s', {parameters} }}"));
    let ok = |seconds| run(&sequence, "", within(seconds), 400_000).mean.ok;
    let hurried = ok(10.0);
    for seconds in [15.0, 30.0, 60.0, 150.0] {
        assert_near(ok(seconds) - hurried, share_below(seconds) - share_below(10.0), 0.0025);
    }
}

#[test]
fn each_distribution_has_its_shape_and_its_mean() {
    for shape in [0.5, 2.0, 40.0] {
        let gamma = Gamma::new(shape, shape / 30.0).unwrap();
        check(&format!("distribution = 'gamma', shape = {shape}"), |time| gamma.cdf(time));
    }
    for sigma in [0.3, 2.0] {
        let lognormal = LogNormal::new(30f64.ln() - sigma * sigma / 2.0, sigma).unwrap();
        check(&format!("distribution = 'lognormal', sigma = {sigma}"), |time| lognormal.cdf(time));
    }
    // With p = -0.5 it is the inverse Gaussian, here with a shape of twice its mean.
    check("distribution = 'gig', a = 4, b = 1, p = -0.5", |time| {
        let (root, normal) = ((60.0 / time).sqrt(), Normal::standard());
        normal.cdf(root * (time / 30.0 - 1.0))
            + 4f64.exp() * normal.cdf(-root * (time / 30.0 + 1.0))
    });
}

#[test]
fn the_error_is_linear_through_the_papers_table_and_flat_beyond() {
    let time = "time = { distribution = 'fixed', mean = '30s' }";
    let error =
        |step: &str, seconds| 1.0 - run(&one_step("needed", step), "", within(seconds), 1).mean.ok;
    for (seconds, expected) in
        [(0.0, 1.0), (10.0, 0.3355), (15.0, 0.2136), (20.0, 0.0917), (30.0, 0.01), (90.0, 0.01)]
    {
        assert_near(error(time, seconds), expected, 1e-4);
    }
    for (seconds, expected) in [(10.0, 0.05 / 1.049), (20.0, 0.01 / 1.009), (30.0, 0.001)] {
        assert_near(error(&format!("{time}, task = 'action'"), seconds), expected, 1e-12);
    }
}
