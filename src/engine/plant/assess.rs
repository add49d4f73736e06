//! Takes all that is known to the plant's tree and to the sequence, and works out what comes of it.

use leadtime_base::Ne;
use leadtime_config::plant::EventCause;
use leadtime_feed::{DpState, PartState};
use leadtime_picture::plant::{PlantCondition, YEAR_S};
use leadtime_risk::evidence::RateFactor;
use leadtime_risk::plant::{PERIOD_S, PlantEvidence};

use super::live::{Assessment, TimeLeft};
use super::model::{DP_EVENTS, EDS, PlantModel};
use crate::network::bindings::part_state;
use crate::network::tied;
use crate::setup::Setup;
use crate::state::State;

/// The chance of losing position from which a failure counts as losing it, and down to which it still does.
const CRITICAL: (f64, f64) = (0.25, 0.1);
/// The same for the plant as it stands.
const OVERWHELMED: (f64, f64) = (0.5, 0.25);
/// The time after the next failure is forecast again this often, and told again if it has moved by this share.
const TIME_HOLDS_S: f64 = 60.0;
const TIME_TOLERANCE: f64 = 0.15;

/// Brings the plant's condition and the sequence's evidence up to date. The tree is solved only if its
/// evidence has changed.
pub(crate) fn follow_evidence(setup: &Setup, state: &mut State) {
    gather_for_sequence(setup, state);
    let Some(model) = &setup.live.plant else { return };
    let mut assessment = std::mem::take(&mut state.plant.assessment);
    assessment.observe(setup, state, model);
    assessment.solve(setup, state, model);

    let fails = assessment.answer.no_disconnection.filter(|_| model.usual_disconnection > 0.0);
    let mut share = fails.map_or(1.0, |fails| (1.0 - fails) / model.usual_disconnection);
    if setup.live.lacks_eds() {
        share *= share_left(rate_factor(setup, state, EDS), model.sequence_works);
    }
    state.plant.evidence.equipment_share = share;
    let (works, _) = state.watches.position.weigh_evidence(
        &setup.threats.position,
        &state.crew,
        &state.plant.evidence,
    );
    let condition = assessment.condition(model, works);
    assessment.is_published &= condition == state.plant.condition;
    state.plant.condition = condition;
    state.plant.assessment = assessment;
}

/// The findings on the sequence's nodes and events, by the numbering of this setup.
pub(crate) fn gather_for_sequence(setup: &Setup, state: &mut State) {
    let mut evidence = std::mem::take(&mut state.plant.evidence);
    let sequence = setup.threats.position.sequence();
    tied::gather(setup, state, sequence.causes(), &setup.live.sequence_nodes, &mut evidence.nodes);
    evidence.events.clear();
    let events = setup.live.sequence_events.iter();
    evidence.events.extend(events.map(|(name, event)| (*event, rate_factor(setup, state, name))));
    state.plant.evidence = evidence;
}

/// Forecasts how long there would be after the worst single failure, or is now if the thrust is too low.
pub(crate) fn follow_time_left(setup: &Setup, state: &mut State) {
    let Some(model) = &setup.live.plant else { return };
    let (now, assessment) = (state.now, &mut state.plant.assessment);
    let is_measured = assessment.load.is_some_and(|load| load.is_measured);
    let thrust_n = assessment.thrust_to_fear(model).filter(|_| is_measured);
    let held = assessment.time_left.filter(|held| Some(held.thrust_n) == thrust_n);
    if held.is_some_and(|held| now.since(held.checked) < TIME_HOLDS_S) {
        return;
    }
    let fresh = thrust_n.and_then(|thrust_n| {
        let around = (state.surroundings.place.site.as_ref(), &*setup.chart);
        let time_s =
            state.watches.position.time_with_thrust(&setup.threats.position, around, thrust_n)?;
        Some(TimeLeft { checked: now, thrust_n, time_s })
    });
    let is_near = |TimeLeft { time_s: held, .. }: &TimeLeft| {
        let near = |fresh_s: f64, held_s: f64| (fresh_s - held_s).abs() <= TIME_TOLERANCE * held_s;
        fresh.is_some_and(|fresh| {
            near(fresh.time_s.p05, held.p05) && near(fresh.time_s.p50, held.p50)
        })
    };
    if let Some(held) = held.filter(is_near) {
        assessment.time_left = Some(TimeLeft { checked: now, ..held });
    } else if fresh.is_some() || assessment.time_left.is_some() {
        assessment.time_left = fresh;
        assessment.is_published = false;
    }
}

/// What is known of the event of this name, in whichever tree.
fn rate_factor(setup: &Setup, state: &State, event: &str) -> RateFactor {
    let holds = |holds: bool| if holds { RateFactor::HAPPENED } else { RateFactor::NEVER };
    if let Some((_, named)) = DP_EVENTS.iter().find(|(name, _)| *name == event) {
        return state
            .plant
            .dp_state(state.now)
            .map_or(RateFactor::USUAL, |now| holds(now == *named));
    }
    let by_weather = setup.settings.plant.binding(event).and_then(|binding| {
        let weather = state.surroundings.weather.at(state.now);
        let value = match binding.to {
            EventCause::Feed => None,
            EventCause::WindMps => weather.wind.map(Ne::length),
            EventCause::CurrentMps => weather.current.map(Ne::length),
            EventCause::WaveHeightM => weather.wave_height_m,
        };
        Some(holds(value? > binding.above?.0))
    });
    match (part_state(state, &setup.settings, event), by_weather) {
        (Some(PartState::Failed), _) | (_, Some(RateFactor::HAPPENED)) => RateFactor::HAPPENED,
        (Some(PartState::Degraded), _) => setup.live.degraded(),
        _ => by_weather.unwrap_or(RateFactor::USUAL),
    }
}

/// The share of a chance of working that is left at this factor on the failure.
fn share_left(factor: RateFactor, works: f64) -> f64 {
    if works > 0.0 { (1.0 - factor.on(1.0 - works)) / works } else { 0.0 }
}

fn passes((from, down_to): (f64, f64), chance: f64, passed_before: bool) -> bool {
    chance >= if passed_before { down_to } else { from }
}

impl Assessment {
    fn observe(&mut self, setup: &Setup, state: &State, model: &PlantModel) {
        if self.model != Some(model.fingerprint) {
            *self = Assessment {
                model: Some(model.fingerprint),
                is_critical: vec![false; model.tree.parts.len()],
                alerted_failures: self.alerted_failures,
                ..Assessment::default()
            };
        }
        self.states.resize(setup.live.parts.len(), None);
        for (held, part) in self.states.iter_mut().zip(&setup.live.parts) {
            let now = part_state(state, &setup.settings, part);
            self.is_published &= std::mem::replace(held, now) == now;
        }
        let dp_state = state.plant.dp_state(state.now);
        self.is_published &= std::mem::replace(&mut self.dp_state, dp_state) == dp_state;
        // A track that begins anew has no load for a moment, and the weather is what it was.
        let is_watched = state.surroundings.place.watched_site(&setup.settings.site).is_some();
        self.load = state
            .watches
            .position
            .weather_load(&setup.threats.position)
            .or(self.load)
            .filter(|_| is_watched);
    }

    fn solve(&mut self, setup: &Setup, state: &State, model: &PlantModel) {
        let tree = &model.tree;
        let is_all_suspect = self.dp_state == Some(DpState::Degraded) && !model.names_dp_degraded;
        let least = if is_all_suspect { tree.degraded } else { RateFactor::USUAL };
        let PlantEvidence { parts, conditions, overloads, nodes } = &mut self.wanted;
        parts.clear();
        parts.extend(
            tree.parts
                .iter()
                .map(|part| RateFactor(rate_factor(setup, state, &part.name).0.max(least.0))),
        );
        conditions.clear();
        conditions.extend(tree.conditions().map(|event| rate_factor(setup, state, event)));
        overloads.clear();
        overloads.extend(tree.thrust_steps.iter().map(|step| {
            self.load.map_or(0.0, |load| load.chance_above(step.share * model.full_thrust_n))
        }));
        tied::gather(setup, state, tree.causes(), &setup.live.plant_nodes, nodes);
        let memory = self.memory.get_or_insert_with(|| tree.memory());
        if self.wanted == self.solved_for && self.answer.parts.len() == tree.parts.len() {
            return;
        }
        std::mem::swap(&mut self.wanted, &mut self.solved_for);
        self.is_in_conflict = tree.solve(&self.solved_for, memory, &mut self.answer).is_err();
        self.is_published = false;

        self.is_overwhelmed = passes(OVERWHELMED, self.answer.overwhelmed, self.is_overwhelmed);
        let holding = 1.0 - self.answer.overwhelmed;
        for (is_critical, part) in self.is_critical.iter_mut().zip(&self.answer.parts) {
            *is_critical =
                !self.is_overwhelmed && passes(CRITICAL, part.loss_added / holding, *is_critical);
        }
    }

    fn condition(&self, model: &PlantModel, disconnection_works: f64) -> PlantCondition {
        let answer = &self.answer;
        let per_year = |chance: f64| model.calibration * chance * YEAR_S / PERIOD_S;
        let holding = (1.0 - answer.overwhelmed).max(f64::EPSILON);
        PlantCondition {
            drift_offs_per_year: per_year(answer.further_drift_off / holding),
            drive_offs_per_year: per_year(answer.further_drive_off / holding),
            p_overwhelmed: answer.overwhelmed.min(1.0),
            disconnection_works: model.uses_disconnection.then_some(disconnection_works),
            thrust_left_n: (answer.thrust_share < 1.0)
                .then_some(answer.thrust_share * model.full_thrust_n),
        }
    }

    /// The thrust that would still be of use after this part's failure.
    pub(super) fn thrust_after(&self, model: &PlantModel, part: usize) -> f64 {
        let part = &self.answer.parts[part];
        if part.loss_added_in_calm >= CRITICAL.0 {
            0.0
        } else {
            part.thrust_share * model.full_thrust_n
        }
    }

    /// Whether the weather is what overwhelms the plant, and not a loss of control.
    pub(super) fn is_short_of_thrust(&self, model: &PlantModel) -> bool {
        let thrust_n = self.answer.thrust_share * model.full_thrust_n;
        thrust_n > 0.0
            && self.load.is_some_and(|load| {
                load.chance_above(thrust_n) >= self.answer.overwhelmed - CRITICAL.1
            })
    }

    fn thrust_to_fear(&self, model: &PlantModel) -> Option<f64> {
        if self.is_overwhelmed {
            let share = if self.is_short_of_thrust(model) { self.answer.thrust_share } else { 0.0 };
            return Some(share * model.full_thrust_n);
        }
        let critical = (0..self.is_critical.len()).filter(|part| self.is_critical[*part]);
        critical.map(|part| self.thrust_after(model, part)).reduce(f64::min)
    }
}
