//! One iceberg's encounter with a production unit, and what a policy's actions come to in it.

use leadtime_advice::response::{Action, ActionConditions, ResponseModel};
use leadtime_base::number::{Metres, Speed};
use leadtime_base::units::HOUR_S;
use leadtime_base::{Ne, Span, seeded};
use leadtime_iceberg::advice::cost_factor;
use leadtime_iceberg::settings::IcebergSettings;
use leadtime_simulators::Degrees;
use leadtime_simulators::iceberg::{Drift, IceReport, IcebergPlan, Length, Miss, reports};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::tally::Outcome;

pub const LATITUDE_DEG: f64 = 46.8;
/// Icebergs pass evenly anywhere out to the last of these. Few of them hit, so a third of the encounters
/// is drawn within each, and every outcome is weighted back to the even spread.
const MISSES_M: [f64; 3] = [250.0, 2000.0, 15_000.0];
/// A miss is followed for this long after its closest approach.
const FOLLOWED_S: f64 = 6.0 * HOUR_S;
/// Mass and added mass, over the cube of the length.
const INERTIA_KG_M3: f64 = 1.5 * 0.45 * 910.0;

/// When a policy starts each action, if no tow has cleared the iceberg by then.
#[derive(Clone, Copy, Default)]
pub struct Response {
    pub tow_s: Option<f64>,
    pub disconnect_s: Option<f64>,
}

/// An action's start, and its chance of failing.
pub type Attempt = Option<(f64, f64)>;

pub struct World<'a> {
    pub plan: IcebergPlan,
    /// Until the encounter is over.
    pub reports: Vec<IceReport>,
    pub tow: &'a Action,
    pub disconnect: &'a Action,
    drift: Drift,
    weight: f64,
    /// To the contact, or else to the closest approach.
    arrives_s: f64,
    /// Zero for a miss.
    loss: f64,
}

impl<'a> World<'a> {
    pub fn new(seed: u64, model: &'a ResponseModel, settings: &IcebergSettings) -> World<'a> {
        let mut rng = seeded(seed ^ 0x1ce);
        let widest_m = MISSES_M[seed as usize % MISSES_M.len()];
        let miss_m = rng.random_range(-widest_m..widest_m);
        let density: f64 =
            MISSES_M.iter().filter(|width| miss_m.abs() <= **width).map(|width| 1.0 / width).sum();
        let length_m =
            (70.0 * (0.6 * rng.sample::<f64, _>(StandardNormal)).exp()).clamp(10.0, 350.0);
        let plan = IcebergPlan {
            length_m: Length(length_m),
            arrives_after: Span::from_seconds(rng.random_range(12.0..36.0) * HOUR_S),
            miss_m: Miss(miss_m),
            current_mps: Speed(rng.random_range(0.1..0.4)),
            current_to_deg: Degrees(rng.random_range(120.0..220.0)),
            wind_mps: Speed(rng.random_range(4.0..13.0)),
            wind_from_deg: Degrees(rng.random_range(200.0..360.0)),
            tide_mps: Speed(rng.random_range(0.03..0.2)),
            eddy_mps: Speed(rng.random_range(0.03..0.12)),
            history: Span::default(),
            accuracy_m: Metres(rng.random_range(20.0..150.0)),
            weather: rng.random_bool(0.75),
            ..IcebergPlan::default()
        };
        let drift = Drift::new(&plan, seed, LATITUDE_DEG);
        let (closest_s, closest_m) = drift.closest_approach();
        let contact_m = settings.unit_radius_m.0 + 0.5 * length_m;
        let velocity: Ne = (drift.at(closest_s + 60.0) - drift.at(closest_s - 60.0)) / 120.0;
        let (mut arrives_s, mut ends_s, mut loss) = (closest_s, closest_s + FOLLOWED_S, 0.0);
        if closest_m <= contact_m {
            while arrives_s > 0.0 && drift.at(arrives_s).length() < contact_m {
                arrives_s -= 60.0;
            }
            let energy_j = 0.5 * INERTIA_KG_M3 * length_m.powi(3) * velocity.dot(velocity);
            (ends_s, loss) =
                (arrives_s, model.accident_cost * cost_factor(energy_j, &settings.severity));
        }
        let mut reports = reports(&plan, &drift, seed);
        reports.retain(|report| report.sent_s() <= ends_s);
        let action = |name| model.action(name).expect("the shipped model has both actions");
        let weight = MISSES_M.len() as f64 / MISSES_M[MISSES_M.len() - 1] / density;
        World {
            plan,
            reports,
            tow: action("tow"),
            disconnect: action("disconnect"),
            drift,
            weight,
            arrives_s,
            loss,
        }
    }

    /// An action fails by the time that is truly left, in the true sea, on the true size.
    pub fn attempt(&self, action: &Action, at_s: Option<f64>) -> Attempt {
        let at_s = at_s?;
        let conditions = ActionConditions {
            wave_height_m: Some(self.drift.wave_height_m(at_s)),
            length_m: Some(self.plan.length_m.0),
        };
        Some((at_s, action.failure((self.arrives_s - at_s).max(0.0), conditions)))
    }

    pub fn play(&self, response: Response) -> Outcome {
        self.outcome(
            self.attempt(self.tow, response.tow_s),
            self.attempt(self.disconnect, response.disconnect_s),
        )
    }

    /// The expectation over the actions' failures. A tow that works ends the encounter once that is known.
    pub fn outcome(&self, tow: Attempt, disconnect: Attempt) -> Outcome {
        let tow = tow.filter(|(at_s, _)| disconnect.is_none_or(|(left_s, _)| *at_s < left_s));
        let failure = |attempt: Attempt| attempt.map_or(1.0, |(_, failure)| failure);
        let tows = f64::from(tow.is_some());
        let disconnections = disconnect.map_or(0.0, |(at_s, _)| {
            failure(tow.filter(|(towed_s, _)| at_s >= towed_s + self.tow.failure_known_after_s))
        });
        let accidents = if self.loss > 0.0 { failure(tow) * failure(disconnect) } else { 0.0 };
        let cost =
            tows * self.tow.cost + disconnections * self.disconnect.cost + accidents * self.loss;
        Outcome {
            cost: self.weight * cost,
            accidents: self.weight * accidents,
            needless_actions: if self.loss > 0.0 {
                0.0
            } else {
                self.weight * (tows + disconnections)
            },
        }
    }

    /// Knows the track and the sea, but not whether an action will work.
    pub fn foresight(&self) -> Outcome {
        let hours = || {
            (0..=(self.arrives_s / HOUR_S) as u32)
                .map(|hour| Some(f64::from(hour) * HOUR_S))
                .chain([None])
        };
        let responses = hours()
            .flat_map(|tow_s| hours().map(move |disconnect_s| Response { tow_s, disconnect_s }));
        let outcomes = responses.map(|response| self.play(response));
        outcomes.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("doing nothing is among them")
    }
}
