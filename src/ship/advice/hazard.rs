//! The chance of a collision if we do nothing.
//!
//! ```text
//! p_accident = P(the hulls touch if she holds on) x P(her watch does not respond in the time left)
//!            + P(she alters onto us)              x P(a watch that is awake does not put it right)
//! ```
//!
//! Both are far smaller while she is being manoeuvred: whoever has the con then means her to pass as she does.
//!
//! A ship with nobody on watch follows no route, so the first term takes her straight on. Her watch responds if
//! she turns where earlier ships did, or else in its own time. The longer she has held a course that is alarming,
//! the less likely is the second, and so the likelier the first. Bayes' rule weighs the three.

use leadtime_base::Ne;
use leadtime_risk::navigator::Navigator;

use crate::encounter::Window;
use crate::forecast::{Approach, Passage, scatter};
use crate::track::HullOutline;
use crate::tuning::TUNING;

/// What is known of two hulls that may meet.
pub struct Meeting<'a> {
    pub approach: &'a Approach,
    pub hull: HullOutline,
    /// As likely as `hull`. It is smaller if she has given no size.
    pub least_hull: HullOutline,
    pub own_hull: HullOutline,
    /// Unit vectors, where known.
    pub bow: Option<Ne>,
    pub own_bow: Option<Ne>,
    pub making_way: bool,
    /// Her decision window in the open sea, and the share of its times that holds here.
    pub window: Window,
    pub pace: f64,
    /// False if she cannot get out of the way.
    pub has_watch: bool,
    /// Slower contact than this does no harm.
    pub harmless_mps: f64,
    /// Since she last altered; infinite if she has not been seen to.
    pub steady_for_s: f64,
    /// Since the one that must keep clear last showed that somebody has the con.
    pub conned_s_ago: f64,
    /// She has been called or signalled, to no effect.
    pub unanswered: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Hazard {
    pub p_accident: f64,
    /// If she holds on.
    pub p_contact: f64,
    /// That her watch still responds in time.
    pub p_response: f64,
    pub contact_in_s: f64,
    /// What the model's accident cost is multiplied by.
    pub severity: f64,
    /// The least time in which a watch responds, once its decision window has opened.
    pub(super) quickest_response_s: f64,
    /// Across the line of relative motion: the distance between the hulls' middles, and the least that clears.
    pub miss_m: f64,
    pub clear_m: f64,
    pub(super) watch: Watchkeeping,
}

/// Where her watch stands in its time to respond. Its times are those of the open sea.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watchkeeping {
    /// Negative until her decision window opens.
    held_s: f64,
    left_s: f64,
    pace: f64,
    /// How far the time held is evidence.
    alarming: f64,
    /// The chance that she follows a route that clears us.
    on_route: f64,
    /// The share of the open sea's chance that nobody keeps her watch.
    neglect: f64,
    /// What her chances of responding are multiplied by, once a call has gone unanswered.
    credit: f64,
}

impl Watchkeeping {
    const NONE: Watchkeeping = Watchkeeping {
        held_s: 0.0,
        left_s: 0.0,
        pace: 1.0,
        alarming: 0.0,
        on_route: 0.0,
        neglect: 1.0,
        credit: 1.0,
    };

    pub fn responds_by(&self, navigator: &Navigator, by_s: f64) -> f64 {
        let by_s = (by_s / self.pace).min(self.left_s);
        let for_s = by_s + self.held_s.min(0.0);
        let correct = 1.0 - self.neglect * (1.0 - navigator.correct());
        // The chances that she has not yet responded, and that she is about to.
        let after = |held_s: f64| {
            let so_far = navigator.non_response(held_s);
            let by_then = navigator.non_response(held_s + for_s.max(0.0));
            [1.0 - correct + correct * so_far, correct * (so_far - by_then)]
        };
        let [afresh, overdue] = [0.0, self.held_s.max(0.0)].map(after);
        let in_own_time = |[not_yet, about_to]: [f64; 2]| {
            let (on_route, off_route) = (self.on_route, 1.0 - self.on_route);
            let turned = by_s / self.left_s.max(1.0);
            (on_route * turned + off_route * about_to)
                / (on_route + off_route * not_yet).max(f64::MIN_POSITIVE)
        };
        let [afresh, overdue] = [afresh, overdue].map(in_own_time);
        self.credit * (afresh + self.alarming * (overdue - afresh))
    }
}

impl Meeting<'_> {
    pub fn hazard(&self, navigator: &Navigator) -> Hazard {
        let passages = &self.approach.passages;
        let (holding, altering) = (&passages[0], &passages[passages.len() - 1]);
        let along = Ne::new(-holding.side.east, holding.side.north);
        let middle = self.hull.middle_from_antenna(self.bow);
        let (miss_m, clear_m) =
            (holding.miss_m + middle.dot(holding.side), self.reach_m(holding.side));
        let least_clear_m = self.least_hull.reach_m(self.bow, holding.side)
            + self.own_hull.reach_m(self.own_bow, holding.side);
        let touches = |passage: &Passage| {
            if passage.in_s <= 0.0 || passage.relative_mps < self.harmless_mps {
                return 0.0;
            }
            let within =
                |clear_m| scatter::within(miss_m, clear_m, self.approach.miss_scale_m(passage));
            f64::midpoint(within(clear_m), within(least_clear_m))
                * self.approach.in_time(passage, clear_m)
        };
        let ends_m = self.reach_m(along) + middle.dot(along).abs();
        let contact_in_s =
            (holding.in_s - ends_m / holding.relative_mps.max(self.harmless_mps)).max(0.0);

        let mut watch = self.watchkeeping(holding, contact_in_s);
        let awake = Watchkeeping { alarming: 0.0, ..watch }.responds_by(navigator, f64::INFINITY);
        if self.unanswered {
            let responds = watch.responds_by(navigator, f64::INFINITY);
            watch.credit = 1.0 / (responds + TUNING.hazard.unanswered * (1.0 - responds));
        }
        let p_response = watch.responds_by(navigator, f64::INFINITY);
        let p_contact = touches(holding);
        let p_accident = (1.0 - self.p_conned())
            * (p_contact * (1.0 - p_response) * (1.0 - altering.weight)
                + touches(altering) * (1.0 - awake) * altering.weight);
        let severity = self.severity(holding.relative_mps);
        let quickest_response_s = navigator.response_time_s(1.0);
        Hazard {
            p_accident,
            p_contact,
            p_response,
            contact_in_s,
            severity,
            quickest_response_s,
            miss_m,
            clear_m,
            watch,
        }
    }

    /// The chance that somebody has the con, and means to pass as near as this.
    fn p_conned(&self) -> f64 {
        let tuning = &TUNING.hazard;
        let is_usual_here = self.pace < 1.0 && self.has_watch && !self.unanswered;
        let by_manoeuvres = tuning.conned * libm::exp(-self.conned_s_ago / tuning.conned_for_s);
        by_manoeuvres.max(if is_usual_here { tuning.conned_confined } else { 0.0 })
    }

    fn reach_m(&self, direction: Ne) -> f64 {
        self.hull.reach_m(self.bow, direction) + self.own_hull.reach_m(self.own_bow, direction)
    }

    fn watchkeeping(&self, holding: &Passage, contact_in_s: f64) -> Watchkeeping {
        let speed_mps = holding.velocity.length();
        if speed_mps < TUNING.hazard.harmless_mps || !self.has_watch {
            return Watchkeeping::NONE;
        }
        let turn_s = (TUNING.hazard.helm_s
            + TUNING.hazard.turning_lengths * self.hull.length_m / speed_mps)
            .min(TUNING.hazard.longest_turn_s);
        let left_s = (contact_in_s - self.pace * turn_s).max(0.0);

        let alarming = |way: &Passage| {
            1.0 / (1.0 + (way.miss_m / (self.pace * TUNING.hazard.alarming_m)).powi(4))
        };
        let routes = self.approach.routes().iter();
        Watchkeeping {
            held_s: (self.window.opens_s - holding.in_s / self.pace)
                .min(self.steady_for_s / self.pace),
            left_s: left_s / self.pace,
            pace: self.pace,
            credit: 1.0,
            alarming: alarming(holding),
            on_route: routes
                .map(|way| way.weight * (alarming(holding) - alarming(way)).max(0.0))
                .sum(),
            neglect: if self.pace < 1.0 { TUNING.hazard.confined_neglect } else { 1.0 },
        }
    }

    fn severity(&self, speed_mps: f64) -> f64 {
        let speed = speed_mps / TUNING.hazard.standard_mps;
        if self.making_way {
            return speed.clamp(TUNING.hazard.lightest_under_way, TUNING.hazard.heaviest);
        }
        let size = self.hull.length_m / TUNING.hazard.standard_length_m;
        (size * size.sqrt() * speed).clamp(TUNING.hazard.lightest, TUNING.hazard.heaviest)
    }
}
