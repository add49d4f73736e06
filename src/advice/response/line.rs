//! The expected cost of a fixed way of responding is linear in the chance of the accident.

/// What a way of responding costs if the accident is on its way, and if it is not.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct CostLine {
    pub hit: f64,
    pub miss: f64,
}

impl CostLine {
    /// Equation 1.
    pub fn ignoring(loss: f64) -> CostLine {
        CostLine { hit: loss, miss: 0.0 }
    }

    /// Pays `cost`, and goes on to `next` if the action fails. Equations 2 and 16.
    pub fn acting(cost: f64, failure: f64, next: CostLine) -> CostLine {
        CostLine { hit: cost + failure * next.hit, miss: cost + failure * next.miss }
    }

    /// Follows a prediction with `yes` or `no`. Equation 10.
    pub fn predicting(rates: super::Rates, yes: CostLine, no: CostLine) -> CostLine {
        CostLine {
            hit: no.hit + rates.true_positive * (yes.hit - no.hit),
            miss: no.miss + rates.false_positive * (yes.miss - no.miss),
        }
    }

    pub fn at(self, probability: f64) -> f64 {
        self.miss + probability * (self.hit - self.miss)
    }

    /// The probability above which this is cheaper than a more passive `other`; `None` if there is none.
    pub fn beats_from(self, other: CostLine) -> Option<f64> {
        let (wasted, saved) = ((self.miss - other.miss).max(0.0), other.hit - self.hit);
        (saved > 0.0).then(|| wasted / (wasted + saved))
    }

    pub fn plus(self, cost: f64) -> CostLine {
        CostLine { hit: self.hit + cost, miss: self.miss + cost }
    }

    pub fn times(self, factor: f64) -> CostLine {
        CostLine { hit: self.hit * factor, miss: self.miss * factor }
    }
}

/// The first of the items that cost least.
pub(super) fn cheapest<T>(
    items: impl IntoIterator<Item = T>,
    cost: impl Fn(&T) -> f64,
) -> Option<T> {
    items.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))
}
