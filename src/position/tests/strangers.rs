//! Motion and noise of kinds that neither the forecast nor our simulator has: sums of sines, jagged
//! wandering, and losses by formula. Only position and heading are fed.

use std::f64::consts::TAU;

use leadtime_advice::alert::Priority;
use leadtime_base::{Ne, Rng, seeded};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::bridge::Bridge;
use super::score::{Score, Summary, late};

/// A unit that holds, as its fixes show it.
struct Stranger {
    random: Rng,
    interval_s: f64,
    time_s: f64,
    noise_m: f64,
    /// Amplitude, period and phase: a wave, then two slow swings.
    sines: [(Ne, f64, f64); 3],
    jagged_m: f64,
    jagged: Ne,
}

impl Stranger {
    fn new(seed: u64, interval_s: f64) -> Stranger {
        let mut random = seeded(seed);
        let sines = [(1.5, 6.0..14.0), (2.0, 60.0..150.0), (2.0, 150.0..400.0)].map(
            |(most_m, periods_s)| {
                let amplitude =
                    Ne::toward(random.random_range(0.0..360.0), random.random_range(0.0..most_m));
                (amplitude, random.random_range(periods_s), random.random_range(0.0..TAU))
            },
        );
        let (noise_m, jagged_m) = (random.random_range(0.1..1.0), random.random_range(0.0..1.0));
        Stranger { random, interval_s, time_s: 0.0, noise_m, sines, jagged_m, jagged: Ne::ZERO }
    }

    fn scatter(&mut self, deviation: f64) -> Ne {
        Ne::new(self.random.sample(StandardNormal), self.random.sample(StandardNormal)) * deviation
    }

    fn swing(&self, sine: usize, time_s: f64) -> Ne {
        let (amplitude, period_s, phase) = self.sines[sine];
        amplitude * (TAU * time_s / period_s + phase).sin()
    }

    fn wander(&self, time_s: f64) -> Ne {
        self.swing(1, time_s) + self.swing(2, time_s)
    }

    /// Feeds a second, or one longer interval, of a unit that is truly at `place`.
    fn feed(&mut self, bridge: &mut Bridge, place: impl Fn(&Stranger, f64) -> Ne) {
        for _ in 0..(1.0 / self.interval_s).ceil() as u32 {
            self.time_s += self.interval_s;
            let kept = (-self.interval_s / 60.0).exp();
            self.jagged =
                self.jagged * kept + self.scatter(self.jagged_m * (1.0 - kept * kept).sqrt());
            let error = self.jagged + self.scatter(self.noise_m) + self.swing(0, self.time_s);
            bridge.pass(self.interval_s);
            bridge.fix(place(self, self.time_s) + error, Some(90.0));
        }
    }

    fn hold(&mut self, bridge: &mut Bridge, seconds: f64, seed: u64) {
        while self.time_s < seconds {
            self.feed(bridge, Stranger::wander);
            assert_eq!(bridge.tick().urgency, None, "seed {seed} after {} s", self.time_s);
        }
    }
}

/// Metres gone after so many seconds, for a loss that reaches 50 m in about `pace_s`.
fn gone_m(kind: u64, pace_s: f64, time_s: f64) -> f64 {
    let t = time_s / pace_s;
    50.0 * match kind {
        0 => t * t,
        1 => 1.5 * (t - (1.0 - (-3.0 * t).exp()) / 3.0),
        2 => 0.75 * (2.0 * t).cosh().ln(),
        _ => t,
    }
}

#[test]
fn holding_raises_nothing_at_any_rate() {
    let bridge = Bridge::new("");
    for (seed, interval_s) in (0..20).zip([0.1, 1.0, 1.0, 5.0, 10.0].into_iter().cycle()) {
        Stranger::new(seed, interval_s).hold(&mut bridge.clone(), 1800.0, seed);
    }
}

#[test]
fn losses_by_formula_are_warned_of_and_timed() {
    let fresh = Bridge::new("");
    let scores: Vec<Score> = (100..300)
        .map(|seed| {
            let (mut stranger, mut bridge) = (Stranger::new(seed, 1.0), fresh.clone());
            stranger.hold(&mut bridge, [30.0, 120.0, 300.0][seed as usize % 3], seed);
            let (start_s, start) = (stranger.time_s, stranger.wander(stranger.time_s));
            let way = Ne::toward(stranger.random.random_range(0.0..360.0), 1.0);
            let pace_s = stranger.random.random_range(40.0..250.0);
            let place = |after_s| start + way * gone_m(seed % 4, pace_s, after_s);
            let ranges_m: Vec<f64> = (0..600).map(|second| place(second.into()).length()).collect();
            let score = Score::of(format!("seed {seed}"), &ranges_m, |assess| {
                stranger.feed(&mut bridge, |_, time_s| place(time_s - start_s));
                assess.then(|| bridge.tick())
            });
            score.unwrap()
        })
        .collect();
    let summary = Summary::of(&scores);
    println!("{summary}");
    assert_eq!(late(&scores), []);
    assert!(summary.median_error[0] < 0.15 && (0.85..=0.97).contains(&summary.covered[0]));
}

#[test]
fn a_fix_every_ten_seconds_still_warns_before_yellow() {
    let fresh = Bridge::new("");
    for seed in 0..20 {
        let (mut stranger, mut bridge) = (Stranger::new(seed, 10.0), fresh.clone());
        stranger.hold(&mut bridge, 600.0, seed);
        let gone = |time_s: f64| Ne::new(gone_m(seed % 4, 150.0, time_s - 600.0), 0.0);
        while bridge.tick().urgency < Some(Priority::Warning) {
            stranger.feed(&mut bridge, |_, time_s| gone(time_s));
            assert!(gone(stranger.time_s).length() < 25.0, "seed {seed}");
        }
    }
}
