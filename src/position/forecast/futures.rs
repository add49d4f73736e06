//! From what is known now to one member of the ensemble.
//!
//! A member draws its hull, its weather and its starting motion around the best guess. Weather that is
//! not measured is drawn from an open-ocean climate. Where an acceleration has been observed, the
//! member is given whatever extra force makes it start with that acceleration: so a wrong hull or
//! wrong weather changes only how the force develops, not what it is now.

use leadtime_base::Ne;

use super::hull::{HullModel, Push};
use super::lanes::{Pair, Real};
use super::motion::{Flow, HullState, Member};
use super::situation::{Guess, InitialState};
use crate::tuning::TUNING;

/// How many standard normal numbers a member takes, at most.
pub const DRAWS: usize = 44;

/// Hands out a member's standard normal numbers, one after another.
pub struct MemberNormals<'a, T> {
    pub zero: T,
    /// A row of `stride` for each draw, starting at this member. Where it ends, draws are zero.
    pub table: &'a [f32],
    pub stride: usize,
}

impl<T: Real> MemberNormals<'_, T> {
    #[inline(always)]
    fn normal(&mut self, error: f32) -> T {
        if self.table.is_empty() {
            return self.zero;
        }
        let drawn = self.zero.load(self.table);
        self.table = &self.table[self.stride..];
        drawn * error
    }

    #[inline(always)]
    fn pair(&mut self, error: f32) -> Pair<T> {
        Pair(self.normal(error), self.normal(error))
    }

    #[inline(always)]
    fn guess(&mut self, guess: Guess) -> T {
        self.normal(guess.error as f32) + guess.mean as f32
    }

    /// Nearly lognormal, with a median of 1.
    #[inline(always)]
    fn factor(&mut self, error: f32) -> T {
        let root = self.normal(error / 4.0) + 1.0;
        (root * root) * (root * root)
    }

    #[inline(always)]
    fn veered(&mut self, direction: Pair<T>, error_rad: f32) -> Pair<T> {
        let half = self.normal(error_rad / 2.0);
        direction.ashore(Pair(half * half * -1.0 + 1.0, half * 2.0)).direction()
    }

    #[inline(always)]
    pub fn fixed(&self, vector: Ne) -> Pair<T> {
        Pair(self.zero.all(vector.north as f32), self.zero.all(vector.east as f32))
    }

    #[inline(always)]
    fn flow(&mut self, vector: Pair<T>, push: Push, error: f32) -> Flow<T> {
        Flow {
            vector,
            strength: Pair(self.factor(error) * push.front, self.factor(error) * push.side),
            centre_m: self.normal(TUNING.ensemble.lever_error / 4.0 * push.travel_m)
                + push.centre_m,
            travel_m: self.factor(TUNING.ensemble.lever_error) * push.travel_m,
        }
    }
}

/// The significant height of the sea that a wind raises: a fit to the table of DNV-ST-0111.
#[inline(always)]
fn raised_sea_m<T: Real>(wind_mps: T) -> T {
    wind_mps * (wind_mps * 0.009 + 0.09)
}

/// A situation with its sines and exponentials worked out once for all members.
pub struct MemberFactory<'a> {
    hull: &'a HullModel,
    pub situation: &'a InitialState,
    bow: Option<Ne>,
    waves: Push,
}

impl<'a> MemberFactory<'a> {
    pub fn new(hull: &'a HullModel, situation: &'a InitialState) -> MemberFactory<'a> {
        let weather = &situation.weather;
        let raised_m = weather.wind.map(|wind| f64::from(raised_sea_m(wind.length() as f32)));
        // A fit to the same table.
        let usual_period_s =
            weather.wave_height_m.or(raised_m).map(|height| 3.4 + 2.7 * height.sqrt());
        let period_s = weather
            .wave_period_s
            .or(usual_period_s)
            .unwrap_or(TUNING.ensemble.climate_wave_period_s);
        let bow = situation.heading_deg.map(|heading_deg| Ne::toward(heading_deg, 1.0));
        MemberFactory { hull, situation, bow, waves: hull.waves(period_s) }
    }

    /// The best guess itself.
    pub fn likeliest(&self) -> (Member<f32>, HullState<f32>) {
        self.draw(&mut MemberNormals { zero: 0.0, table: &[], stride: 0 })
    }

    #[inline(always)]
    pub fn draw<T: Real>(&self, draws: &mut MemberNormals<'_, T>) -> (Member<T>, HullState<T>) {
        let situation = self.situation;
        let mut member = self.member(draws);
        let [first, second, third] = [draws.pair(1.0), draws.pair(1.0), draws.pair(1.0)];
        let [offset, velocity, acceleration] = situation.errors.map(|row| row.map(|e| e as f32));
        let bow = match self.bow {
            Some(bow) => draws.veered(draws.fixed(bow), TUNING.ensemble.heading_error_rad),
            // The nudge gives the best guess, which draws zeros, a heading too.
            None => draws.pair(1.0).plus(draws.fixed(Ne::new(1e-3, 0.0))).direction(),
        };
        let velocity_error = first.scaled(velocity[0]).plus(second.scaled(velocity[1]));
        let state = HullState {
            offset: draws.fixed(situation.offset).plus(first.scaled(offset[0])),
            bow,
            velocity: draws.fixed(situation.velocity).plus(velocity_error).aboard(bow),
            turn: draws.guess(situation.turn),
        };
        if let Some(observed) = situation.observed {
            let (modelled, modelled_yaw) = member.acceleration(&state);
            let lacking = draws
                .fixed(observed.acceleration)
                .plus(first.scaled(acceleration[0]))
                .plus(second.scaled(acceleration[1]))
                .plus(third.scaled(acceleration[2]))
                .minus(modelled)
                .scaled(observed.trust as f32);
            if observed.driven {
                member.drive = member.drive.plus(lacking.aboard(bow));
            } else {
                member.unexplained = lacking;
            }
            let lacking_yaw = draws.guess(observed.yaw) - modelled_yaw;
            member.yaw_drive = member.yaw_drive + lacking_yaw * observed.yaw_trust as f32;
        }
        if situation.thrust_left_n > 0.0 {
            member.resist(&state, situation.thrust_left_n as f32);
        }
        (member, state)
    }

    #[inline(always)]
    fn member<T: Real>(&self, draws: &mut MemberNormals<'_, T>) -> Member<T> {
        let (hull, InitialState { weather, thrust, observed, unrest, .. }) =
            (self.hull, self.situation);
        let wind = match (weather.wind, observed.and_then(|observed| observed.downwind)) {
            (Some(wind), _) => {
                let error_mps = TUNING.ensemble.wind_error * wind.length() as f32
                    + TUNING.ensemble.wind_error_mps;
                draws.fixed(wind).plus(draws.pair(error_mps))
            }
            (None, Some(downwind)) => {
                let direction =
                    draws.veered(draws.fixed(downwind).direction(), TUNING.ensemble.leeway_rad);
                direction.times(draws.pair(TUNING.ensemble.climate_wind_mps).length())
            }
            (None, None) => draws.pair(TUNING.ensemble.climate_wind_mps),
        };
        let current = match weather.current {
            Some(current) => {
                draws.fixed(current).plus(draws.pair(TUNING.ensemble.current_error_mps))
            }
            None => draws.pair(TUNING.ensemble.climate_current_mps),
        };
        let height_m = match weather.wave_height_m {
            Some(height_m) => draws.zero.all(height_m as f32),
            None => raised_sea_m(wind.length()),
        };
        let wave_direction = draws.veered(wind.direction(), TUNING.ensemble.wave_veer_rad);
        let mut waves = draws.flow(wave_direction, self.waves, TUNING.ensemble.wave_drift_error);
        waves.strength = waves.strength.times(height_m * height_m);

        let (lightness, stickiness) =
            (draws.factor(TUNING.ensemble.mass_error), draws.factor(TUNING.ensemble.damping_error));
        let (mut inverse_mass, mut damping) = ([lightness; 4], [stickiness; 5]);
        for (drawn, nominal) in inverse_mass.iter_mut().zip(hull.inverse_mass) {
            *drawn = *drawn * nominal;
        }
        for (drawn, nominal) in damping.iter_mut().zip(hull.damping) {
            *drawn = *drawn * nominal;
        }
        let nothing = Pair(draws.zero, draws.zero);
        let mut member = Member {
            inverse_mass,
            sway_over_surge_mass: hull.sway_over_surge_mass,
            centripetal: (draws.normal(TUNING.ensemble.centripetal_error) + hull.centripetal)
                .within(0.0, 1.0),
            damping,
            yaw_drag: draws.factor(TUNING.ensemble.drag_error) * hull.yaw_drag,
            wind: draws.flow(wind, hull.wind, TUNING.ensemble.drag_error),
            current: draws.flow(current, hull.current, TUNING.ensemble.drag_error),
            waves,
            drive: nothing,
            yaw_drive: draws.zero,
            unexplained: nothing,
            change: draws.pair(*unrest as f32),
        };
        (member.drive, member.yaw_drive) = member.response(
            draws.fixed(Ne::new(thrust.surge_n, thrust.sway_n)),
            draws.zero.all(thrust.yaw_nm as f32),
        );
        member
    }
}
