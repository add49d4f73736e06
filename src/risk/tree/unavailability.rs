//! The chance that a component is down at a given time. Rates are per hour and times are hours.

/// It fails at a constant rate and is never repaired.
pub(super) fn exponential(rate: f64, time: f64) -> f64 {
    -libm::expm1(-rate * time)
}

/// It may fail on demand at the start, then fails and is repaired at constant rates.
pub(super) fn repairable(on_demand: f64, rate: f64, repair_rate: f64, time: f64) -> f64 {
    let both = rate + repair_rate;
    let steady = if both > 0.0 { rate / both } else { 0.0 };
    on_demand + (steady - on_demand) * exponential(both, time)
}

pub(super) fn weibull(scale: f64, shape: f64, shift: f64, time: f64) -> f64 {
    exponential(1.0, libm::pow((time - shift).max(0.0) / scale, shape))
}

/// The mean over the time between two tests, each of which finds and mends any failure.
pub(super) fn mean_between_tests(rate: f64, interval: f64) -> f64 {
    const SERIES_BELOW: f64 = 1e-4;
    match rate * interval {
        small @ ..SERIES_BELOW => small / 2.0 - small * small / 6.0 + small * small * small / 24.0,
        large => 1.0 - exponential(1.0, large) / large,
    }
}

/// A failure stays hidden until a test finds it: a Markov chain over working, failed and under repair.
#[derive(Clone, Copy, Debug)]
pub(super) struct TestedComponent {
    pub rate: f64,
    /// Infinite if repair takes no time.
    pub repair_rate: f64,
    pub interval: f64,
    pub first_test: f64,
    pub test_length: f64,
    pub rate_in_test: f64,
    pub broken_by_test: f64,
    pub available_in_test: bool,
    /// The chance that a test finds a failure.
    pub coverage: f64,
    /// The chance that it is left failed after a repair.
    pub bad_restart: f64,
}

/// The chances of being working, failed unseen and under repair.
type ComponentState = [f64; 3];

impl TestedComponent {
    /// Tests that take no time and miss nothing.
    pub fn ideal(rate: f64, repair_rate: f64, interval: f64, first_test: f64) -> TestedComponent {
        TestedComponent {
            rate,
            repair_rate,
            interval,
            first_test,
            test_length: 0.0,
            rate_in_test: rate,
            broken_by_test: 0.0,
            available_in_test: true,
            coverage: 1.0,
            bad_restart: 0.0,
        }
    }

    /// At the very time of a test, the test has not yet been made.
    pub fn at(&self, time: f64) -> f64 {
        if time <= self.first_test {
            return exponential(self.rate, time);
        }
        let since_first = time - self.first_test;
        let mut periods = (since_first / self.interval).ceil() - 1.0;
        let since_test = (since_first - periods * self.interval).clamp(0.0, self.interval);
        if since_test <= self.test_length && !self.available_in_test {
            return 1.0;
        }
        let mut state = self.wait([1.0, 0.0, 0.0], self.rate, self.first_test);
        // By repeated squaring, so that a short interval cannot make this slow.
        let units = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let mut period = units.map(|state| self.after_test(state, self.interval));
        while periods >= 1.0 && periods.is_finite() {
            let through = |state: ComponentState| -> ComponentState {
                [0, 1, 2].map(|to| (0..3).map(|from| state[from] * period[from][to]).sum())
            };
            if periods % 2.0 == 1.0 {
                state = through(state);
            }
            (period, periods) = (period.map(through), (periods / 2.0).floor());
        }
        let [_, failed, in_repair] = self.after_test(state, since_test);
        (failed + in_repair).min(1.0)
    }

    /// From the start of a test until `time` later.
    fn after_test(
        &self,
        [working, failed, in_repair]: ComponentState,
        time: f64,
    ) -> ComponentState {
        let broken = working * self.broken_by_test;
        let begun = [working - broken, failed + broken, in_repair];
        let tested = self.wait(begun, self.rate_in_test, time.min(self.test_length));
        if time < self.test_length {
            return tested;
        }
        let [working, failed, in_repair] = tested;
        let found = failed * self.coverage;
        let ended = [working, failed - found, in_repair + found];
        self.wait(ended, self.rate, time - self.test_length)
    }

    fn wait(
        &self,
        [working, failed, in_repair]: ComponentState,
        rate: f64,
        time: f64,
    ) -> ComponentState {
        if time <= 0.0 {
            return [working, failed, in_repair];
        }
        let (fails, mended) = (exponential(rate, time), exponential(self.repair_rate, time));
        let (slower, gap) = (rate.min(self.repair_rate), (self.repair_rate - rate).abs());
        let mended_and_working = match gap {
            f64::INFINITY => 1.0 - fails,
            0.0 => rate * time * (1.0 - fails),
            _ => self.repair_rate * libm::exp(-slower * time) * exponential(gap, time) / gap,
        } * (1.0 - self.bad_restart);
        [
            working * (1.0 - fails) + in_repair * mended_and_working,
            failed + working * fails + in_repair * (mended - mended_and_working).max(0.0),
            in_repair * (1.0 - mended),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repairable_component_settles_at_its_share_of_downtime() {
        // Down for 10 h after every 990 h.
        assert!((repairable(0.3, 1.0 / 990.0, 0.1, 1e5) - 0.01).abs() < 1e-12);
        assert_eq!(repairable(0.3, 1.0 / 990.0, 0.1, 0.0), 0.3);
    }

    #[test]
    fn the_mean_between_tests_is_the_integral_for_rare_and_common_failures() {
        for rate in [1e-9, 9e-7, 2e-6, 0.02] {
            let slices =
                (0..10_000).map(|slice| -libm::expm1(-rate * (f64::from(slice) + 0.5) / 100.0));
            let integral = slices.sum::<f64>() / 10_000.0;
            assert!((mean_between_tests(rate, 100.0) / integral - 1.0).abs() < 1e-7, "{rate}");
        }
    }

    #[test]
    fn a_perfect_test_renews_a_component_and_a_blind_one_does_not() {
        let perfect = TestedComponent::ideal(1e-3, f64::INFINITY, 100.0, 50.0);
        // The last test was at 750 h.
        assert!((perfect.at(780.0) - (1.0 - libm::exp(-0.03))).abs() < 1e-12);
        let blind = TestedComponent { coverage: 0.0, ..perfect };
        assert!((blind.at(780.0) - (1.0 - libm::exp(-0.78))).abs() < 1e-12);
    }
}
