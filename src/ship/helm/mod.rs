//! Under way there is one helm: one manoeuvre for all targets, followed from the order to resuming.
//!
//! ```text
//! none or stand-on -> act -> hold -> resume -> none
//! ```
//!
//! A ship that is warned of, and would not pass clear, begins it. Own motion shows that it has been carried out.

mod departure;
mod manoeuvre;

use crate::track::MotionEstimate;
use arrayvec::ArrayVec;
use leadtime_base::{Id, Time};
use serde::{Deserialize, Serialize};

pub use manoeuvre::{MOST_CAUSES, Manoeuvre, Phase, capitalised, passing};

use self::departure::Departure;
use crate::encounter::{Order, Search};
use crate::tuning::TUNING;

/// The courses that are tried for the ring.
const COURSES: usize = 72;

/// What a review is told, besides the targets.
pub struct HelmInputs<'a> {
    pub now: Time,
    /// The ships that call for a manoeuvre, those that it has been made for, and those that own ship stands on for.
    pub calling: &'a [Id],
    pub causes: &'a [Id],
    pub standing_on: &'a [Id],
    /// Own course over the ground less own heading.
    pub set_deg: f64,
    pub change: Change,
}

/// How own ship's motion is changing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Change {
    /// Positive to starboard.
    turn_deg_per_s: f64,
    /// Her recent speed less her settled one.
    gained_mps: f64,
}

impl Change {
    pub fn of(motion: &MotionEstimate) -> Change {
        let gained_mps = motion.recent.length() - motion.settled.length();
        Change { turn_deg_per_s: motion.turn_deg_per_s, gained_mps }
    }

    pub fn is_steady(self) -> bool {
        !self.is_towards(1.0, 1.0) && !self.is_towards(-1.0, -1.0)
    }

    /// Whether she is turning to the side, or changing speed in the sense, that these signs give.
    fn is_towards(self, side: f64, sense: f64) -> bool {
        side * self.turn_deg_per_s > TUNING.helm.steady_deg_per_s
            || sense * self.gained_mps > TUNING.helm.steady_mps
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Helm {
    departure: Option<Departure>,
    /// The course and speed to keep, while own ship stands on.
    standing: Option<Departure>,
    manoeuvre: Option<Manoeuvre>,
    /// A ship calls for a manoeuvre, and there is none that helps.
    is_hemmed_in: bool,
    /// Since when one has been found at every review, while hemmed in.
    way_out_since: Option<Time>,
    reviewed: Time,
    /// For each step round the compass from north. Empty while no ship has an alert.
    clear_courses: ArrayVec<bool, COURSES>,
    /// The manoeuvre has not been published as it stands.
    is_news: bool,
}

impl Helm {
    pub fn manoeuvre(&self) -> Option<&Manoeuvre> {
        self.manoeuvre.as_ref()
    }

    /// The manoeuvre, if it has been ordered for this ship.
    pub fn manoeuvre_for(&self, ship: &Id) -> Option<&Manoeuvre> {
        self.manoeuvre().filter(|it| it.phase != Phase::StandOn && it.threats.contains(ship))
    }

    /// What own ship left, while a manoeuvre lasts.
    pub fn passage(&self) -> Option<Order> {
        self.departure.map(|departure| departure.passage)
    }

    pub fn is_hemmed_in(&self) -> bool {
        self.is_hemmed_in
    }

    /// Each arc of courses over the ground that passes every target clear, clockwise. `None` if not known.
    pub fn clear_arcs_deg(&self) -> Option<Vec<[f64; 2]>> {
        let step_deg = 360.0 / COURSES as f64;
        let mut from_deg = -step_deg / 2.0;
        let arcs = self.clear_courses.chunk_by(|one, other| one == other).filter_map(|arc| {
            let ends_deg = [from_deg, from_deg + step_deg * arc.len() as f64];
            from_deg = ends_deg[1];
            arc[0].then_some(ends_deg)
        });
        (!self.clear_courses.is_empty()).then(|| arcs.collect())
    }

    /// At the speed of the passage. Where no turn may be advised, none is shown as clear.
    fn try_courses(&mut self, search: &Search<'_>) {
        let is_clear = |step: usize| {
            let course_deg = 360.0 * step as f64 / COURSES as f64;
            let way = search.way(Order { course_deg, ..search.passage });
            let outcome = search.outcome(&way);
            outcome.clears && search.has_room(&way, &outcome)
        };
        let steps = if search.most_turn_deg > 0.0 { COURSES } else { 0 };
        self.clear_courses = (0..steps).map(is_clear).collect();
    }

    /// Among crowded ships, each one's yaw opens and shuts gaps from one report to the next.
    fn wait_for_a_lasting_way_out(&mut self, now: Time) {
        let is_found = self.is_hemmed_in && self.departure.is_some();
        self.way_out_since = is_found.then(|| self.way_out_since.unwrap_or(now));
        if self.way_out_since.is_some_and(|since| now.since(since) < TUNING.helm.way_out_lasts_s) {
            self.departure = None;
        }
    }

    pub fn is_review_due(&self, now: Time) -> bool {
        now.since(self.reviewed) >= TUNING.helm.review_every_s
    }

    pub fn announce_again(&mut self) {
        self.is_news |= self.manoeuvre.is_some();
    }

    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.is_news)
    }

    /// Own ship is no longer under way, or no ship has an alert. Returns whether there was a manoeuvre.
    pub fn stand_down(&mut self, now: Time) -> bool {
        let had_one = self.manoeuvre.is_some();
        *self = Helm { is_news: self.is_news || had_one, reviewed: now, ..Helm::default() };
        had_one
    }

    /// Returns whether the ships' advice must be worded again.
    pub fn review(&mut self, mut search: Search<'_>, inputs: &HelmInputs<'_>) -> bool {
        let gist = |helm: &Helm| {
            let told =
                helm.manoeuvre().map(|it| (it.phase, it.alteration.course_deg, it.threats.len()));
            (told, helm.departure.map(|departure| departure.order), helm.is_hemmed_in)
        };
        let before = gist(self);
        self.try_courses(&search);
        if self.departure.is_some_and(|departure| departure.is_being_obeyed(&search, inputs)) {
            search.handling.reaction_s = 0.0;
        }
        let present = Departure::at(&search, inputs, self.standing);
        if self.departure.is_none() {
            search.passage = present.passage;
        }
        self.departure = match self.departure {
            Some(departure) => departure.next(&search, inputs),
            None if inputs.calling.is_empty() => None,
            None => present.ordered(&search, inputs.now),
        };
        self.wait_for_a_lasting_way_out(inputs.now);
        self.is_hemmed_in = !inputs.calling.is_empty() && self.departure.is_none();
        let stands_on =
            self.departure.is_none() && !inputs.standing_on.is_empty() && !self.is_hemmed_in;
        self.standing = Some(present).filter(|_| stands_on && present.has_room(&search));
        let threats = if stands_on { inputs.standing_on } else { inputs.causes };
        let manoeuvre =
            self.departure.or(self.standing).map(|it| it.told(&search, threats, inputs.now));
        self.is_news |= manoeuvre != self.manoeuvre;
        self.manoeuvre = manoeuvre;
        self.reviewed = inputs.now;
        gist(self) != before
    }
}
