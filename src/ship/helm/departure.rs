//! A manoeuvre from its order to its end, as own ship's motion shows it.

use arrayvec::ArrayVec;
use leadtime_base::{Id, Sentence, Time, wrap_180};
use serde::{Deserialize, Serialize};

use super::{HelmInputs, MOST_CAUSES, Manoeuvre, Phase};
use crate::encounter::{Order, Outcome, Search};
use crate::tuning::TUNING;

/// A manoeuvre that has been ordered.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Departure {
    pub passage: Order,
    set_deg: f64,
    phase: Phase,
    since: Time,
    /// What was ordered, or is being held, and what own ship was doing at the time.
    pub order: Order,
    from: Order,
}

impl Departure {
    /// Own ship as she is going, with nothing ordered yet. While she keeps to what she was told to
    /// stand on with, that does not follow her yaw.
    pub fn at(
        search: &Search<'_>,
        inputs: &HelmInputs<'_>,
        standing: Option<Departure>,
    ) -> Departure {
        let passage = search.passage;
        let is_kept =
            |told: &Departure| told.is_at(passage, told.passage, TUNING.helm.plain_change);
        standing.filter(is_kept).unwrap_or(Departure {
            passage,
            set_deg: inputs.set_deg,
            phase: Phase::StandOn,
            since: inputs.now,
            order: passage,
            from: passage,
        })
    }

    pub fn next(self, search: &Search<'_>, inputs: &HelmInputs<'_>) -> Option<Departure> {
        let (now, present) = (inputs.now, Order::of(search.own));

        if self.phase == Phase::Act {
            return self.after_order(search, inputs);
        }
        let longest_s = match self.phase {
            Phase::Resume => TUNING.helm.longest_resume_s,
            _ => TUNING.helm.longest_hold_s,
        };
        let holding = || self.holding(search, inputs);
        let resuming = search.way(self.passage);
        // It is not taken back for a meeting so far ahead that it will be warned of in good time.
        let soon =
            Search { horizon_s: search.horizon_s.min(TUNING.helm.resumes_within_s), ..*search };
        let still_may = self.phase == Phase::Resume
            && soon.outcome(&resuming).clears
            && search.room.allows(&resuming, TUNING.helm.off_shore_for_s);
        if !inputs.calling.is_empty() && !still_may {
            self.ordered(search, now).or_else(holding)
        } else if now.since(self.since) > longest_s {
            None
        } else if still_may || search.may_resume() {
            let is_back = self.is_at(present, self.passage, 1.0) && inputs.change.is_steady();
            (!is_back).then(|| Departure {
                from: self.held(),
                ..self.entering(Phase::Resume, self.passage, now)
            })
        } else {
            holding()
        }
    }

    fn after_order(self, search: &Search<'_>, inputs: &HelmInputs<'_>) -> Option<Departure> {
        let present = Order::of(search.own);
        let is_clear = inputs.calling.is_empty() && inputs.change.is_steady();
        let reached = if self.is_overshot(search) {
            Order { speed_mps: present.speed_mps, ..self.order }
        } else {
            present
        };
        let is_done = self.is_at(reached, self.order, 1.0);
        if is_clear && self.is_at(present, self.passage, TUNING.helm.plain_change) {
            // She has altered or passed, and own ship need not.
            None
        } else if is_done || is_clear {
            self.holding(search, inputs)
        } else if self.serves(search) {
            Some(self)
        } else {
            self.ordered(search, inputs.now)
        }
    }

    /// What kept own ship clear.
    fn held(&self) -> Order {
        if self.phase == Phase::Resume { self.from } else { self.order }
    }

    fn entering(self, phase: Phase, order: Order, now: Time) -> Departure {
        Departure {
            phase,
            order,
            since: if phase == self.phase { self.since } else { now },
            ..self
        }
    }

    pub fn ordered(self, search: &Search<'_>, now: Time) -> Option<Departure> {
        let (order, _) = (search.holding_on().lacking > 0.0).then(|| search.best())??;
        Some(Departure {
            phase: Phase::Act,
            since: now,
            order,
            from: Order::of(search.own),
            ..self
        })
    }

    /// The officer may choose another way to keep clear. No course is held that runs onto land, or into a ship.
    fn holding(self, search: &Search<'_>, inputs: &HelmInputs<'_>) -> Option<Departure> {
        let present = Order::of(search.own);
        let is_chosen = inputs.change.is_steady()
            && !self.is_at(present, self.order, TUNING.helm.plain_change)
            && search.holding_on().clears;
        let order = if is_chosen && self.phase != Phase::Resume { present } else { self.held() };
        Some(self.entering(Phase::Hold, order, inputs.now)).filter(|holding| {
            holding.has_room(search) && holding.outcome(search).lacking <= TUNING.helm.most_lacking
        })
    }

    pub fn has_room(&self, search: &Search<'_>) -> bool {
        search.room.allows(&search.way(self.order), TUNING.helm.off_shore_for_s)
    }

    fn outcome(&self, search: &Search<'_>) -> Outcome {
        search.outcome(&search.way(self.order))
    }

    /// An order stands while it clears, or while no other is much better.
    fn serves(&self, search: &Search<'_>) -> bool {
        let outcome = self.outcome(search);
        let is_bettered = |(_, rival): (Order, Outcome)| {
            rival.lacking == 0.0 || rival.cpa_m > (1.0 + TUNING.helm.least_gain) * outcome.cpa_m
        };
        self.has_room(search)
            && (outcome.clears || !outcome.harms && !search.best().is_some_and(is_bettered))
    }

    /// To within so many times the usual tolerances.
    fn is_at(&self, present: Order, order: Order, tolerances: f64) -> bool {
        let is_on_course = wrap_180(present.course_deg - order.course_deg).abs()
            <= tolerances * TUNING.helm.on_course_deg;
        let off_mps = (present.speed_mps - order.speed_mps).abs();
        off_mps <= tolerances * TUNING.helm.on_speed * self.passage.speed_mps
            && (is_on_course || order.speed_mps == 0.0)
    }

    fn turn_deg(&self) -> f64 {
        wrap_180(self.order.course_deg - self.from.course_deg).round() + 0.0
    }

    /// Own ship has turned through the ordered course.
    fn is_overshot(&self, search: &Search<'_>) -> bool {
        self.turn_deg() * search.turn_deg(self.order) < 0.0
    }

    pub fn is_being_obeyed(&self, search: &Search<'_>, inputs: &HelmInputs<'_>) -> bool {
        let present = Order::of(search.own);
        let sign =
            |to_go: f64, within: f64| if to_go.abs() > within { to_go.signum() } else { 0.0 };
        inputs.change.is_towards(
            sign(search.turn_deg(self.order), TUNING.helm.on_course_deg),
            sign(self.order.speed_mps - present.speed_mps, TUNING.helm.steady_mps),
        )
    }

    pub fn told(&self, search: &Search<'_>, threats: &[Id], now: Time) -> Manoeuvre {
        let way = search.way(self.order);
        let heading_deg = self.order.course_deg - self.set_deg;
        let mut alteration = search.alteration(self.order, &search.outcome(&way), heading_deg);
        if self.phase == Phase::Act {
            // The order keeps its words while own ship yaws, or is carrying it out.
            alteration.turn_deg = self.turn_deg();
        }
        let is_off_passage = matches!(self.phase, Phase::Act | Phase::Hold);
        let resume_in_s = is_off_passage.then(|| search.resume_in_s(&way)).flatten();
        let mut manoeuvre = Manoeuvre {
            time: now,
            phase: self.phase,
            alteration,
            speed_mps: self.order.speed_mps,
            resume_at: resume_in_s.map(|in_s| now.plus(in_s + 59.0).floor(60)),
            threats: threats
                .iter()
                .copied()
                .take(MOST_CAUSES)
                .collect::<ArrayVec<_, MOST_CAUSES>>(),
            text: Sentence::default(),
        };
        manoeuvre.text = manoeuvre.sentence();
        manoeuvre
    }
}
