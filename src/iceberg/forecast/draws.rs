//! The random numbers behind the futures, and the layout that they share with the paths.

use leadtime_base::{Ne, seeded};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::ensemble::FUTURES;
use super::passage::TIMES;

/// One value for each future, laid out so that loops over the futures vectorise.
pub(super) type PerFuture = [f64; FUTURES];

/// A vector for each time and future.
#[derive(Clone, Debug)]
pub(super) struct FutureVectors {
    pub north: [PerFuture; TIMES],
    pub east: [PerFuture; TIMES],
}

impl FutureVectors {
    pub const ZERO: FutureVectors =
        FutureVectors { north: [[0.0; FUTURES]; TIMES], east: [[0.0; FUTURES]; TIMES] };

    #[inline]
    pub fn at(&self, time: usize, future: usize) -> Ne {
        Ne::new(self.north[time][future], self.east[time][future])
    }

    #[inline]
    pub fn set(&mut self, time: usize, future: usize, value: Ne) {
        (self.north[time][future], self.east[time][future]) = (value.north, value.east);
    }
}

/// The random numbers, drawn once. Using the same ones every time keeps the chances from jittering.
#[derive(Debug)]
pub struct IcebergDraws {
    pub(super) shocks: Box<FutureVectors>,
    pub(super) blurs: Vec<Ne>,
}

impl Default for IcebergDraws {
    fn default() -> IcebergDraws {
        let mut rng = seeded(1912);
        let mut normal = || Ne::new(rng.sample(StandardNormal), rng.sample(StandardNormal));
        let (mut shocks, mut blurs) = (Box::new(FutureVectors::ZERO), Vec::new());
        // In opposite pairs, so that the futures lean to no side.
        for future in (0..FUTURES).step_by(2) {
            for time in 0..TIMES {
                let shock = normal();
                shocks.set(time, future, shock);
                shocks.set(time, future + 1, -shock);
            }
            let blur = normal();
            blurs.extend([blur, -blur]);
        }
        IcebergDraws { shocks, blurs }
    }
}
