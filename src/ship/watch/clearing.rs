//! Under way: gives the helm the targets that a manoeuvre must clear, and by how much.

use arrayvec::ArrayVec;
use leadtime_advice::watch::Context;
use leadtime_base::Id;

use super::ShipWatch;
use super::fleet::TrackedShip;
use super::model::ShipModel;
use super::own::OwnUnit;
use super::pair::Pair;
use super::screen::is_followed;
use super::waters::ChartedRoom;
use crate::advice::HelmNeed;
use crate::encounter::{Motion, Order, Search, TargetToClear};
use crate::forecast::{Closing, ShipForecast};
use crate::helm::{HelmInputs, MOST_CAUSES};
use crate::tuning::TUNING;

/// The most targets that a manoeuvre is tried against.
const MOST_TO_CLEAR: usize = 64;

type Ids = ArrayVec<Id, MOST_CAUSES>;

impl ShipWatch {
    /// Returns whether the ships' advice must be worded again.
    pub(super) fn review_helm(&mut self, model: &ShipModel, context: &Context<'_>) -> bool {
        let own = self.own.look(model, context, self.helm.passage().is_some());
        let alerted = || self.fleet.ships.iter().filter(|ship| ship.has_alert());
        let ids = |is: &dyn Fn(&TrackedShip) -> bool| -> Ids {
            alerted().filter(|ship| is(ship)).map(|ship| ship.key.id()).take(MOST_CAUSES).collect()
        };
        let calls = |ship: &TrackedShip| ship.helm_need() == HelmNeed::Manoeuvre;
        let calling = ids(&calls);
        let causes = ids(&|ship| calls(ship) || self.helm.manoeuvre_for(&ship.key.id()).is_some());
        let standing_on = ids(&|ship| ship.helm_need() == HelmNeed::StandOn);
        let is_needed =
            alerted().next().is_some() && (self.helm.passage().is_none() || !causes.is_empty());
        let Some((motion, own)) =
            own.and_then(|own| Some((own.motion()?, own))).filter(|_| is_needed)
        else {
            return self.helm.stand_down(context.now);
        };

        let named = if causes.is_empty() { &standing_on } else { &causes };
        let (targets, horizon_s) = self.targets_to_clear(model, context, &own, named);
        let least_turn_deg = model.settings.least_alteration_deg.0;
        let search = Search {
            own: motion,
            handling: model.handling,
            passage: self
                .helm
                .passage()
                .unwrap_or(Order::of(Motion { velocity: own.settled, ..motion })),
            targets: &targets,
            room: &ChartedRoom::new(context.chart, &own.way),
            least_turn_deg,
            most_turn_deg: match own.is_confined {
                false => TUNING.helm.boldest_deg.max(least_turn_deg),
                true if self.own.vicinity.is_known(context) => {
                    TUNING.helm.boldest_confined_deg.max(least_turn_deg)
                }
                true => 0.0,
            },
            horizon_s,
        };
        let inputs = HelmInputs {
            now: context.now,
            calling: &calling,
            causes: &causes,
            standing_on: &standing_on,
            set_deg: own.set_deg,
            change: own.change,
        };
        self.helm.review(search, &inputs)
    }

    /// The named ships and those that could be met soonest, and for how long they must be cleared.
    fn targets_to_clear(
        &self,
        model: &ShipModel,
        context: &Context<'_>,
        own: &OwnUnit<'_>,
        named: &Ids,
    ) -> (ArrayVec<TargetToClear, MOST_TO_CLEAR>, f64) {
        let own_mps = self.helm.passage().map_or(own.way.velocity.length(), |it| it.speed_mps);
        let usual_s = TUNING.helm.clears_for_s
            * if own.is_confined { TUNING.encounter.confined_pace } else { 1.0 };
        let mut horizon_s = usual_s;
        let mut soonest = ArrayVec::<(f64, TargetToClear), MOST_TO_CLEAR>::new();
        for ship in self.fleet.ships.iter().filter(|ship| ship.nature().is_obstacle()) {
            let track = self.fleet.best_track(ship, context.now);
            let Some(track) = track.filter(|it| is_followed(ship, it, context.now)) else {
                continue;
            };
            let closing = Closing::of(track, &own.way);
            let is_cause = ship.has_alert() && named.contains(&ship.key.id());
            let target = Pair { model, context, own, ship, track, closing }.to_clear(is_cause);
            // Own ship may turn any way, so what counts is how soon the two could meet at all.
            let meet_s =
                (closing.offset.length() - target.aim_m) / (closing.velocity.length() + own_mps);
            let meet_s = if is_cause { f64::NEG_INFINITY } else { meet_s };
            if is_cause {
                horizon_s = horizon_s
                    .max((usual_s / 2.0 + closing.tcpa_s()).min(TUNING.helm.stays_clear_for_s));
            }
            let place = soonest.partition_point(|(other_s, _)| *other_s <= meet_s);
            if meet_s < TUNING.helm.stays_clear_for_s && place < MOST_TO_CLEAR {
                soonest.truncate(MOST_TO_CLEAR - 1);
                soonest.insert(place, (meet_s, target));
            }
        }
        let in_reach = soonest.iter().filter(|(meet_s, _)| *meet_s < horizon_s);
        (in_reach.map(|(_, target)| *target).collect(), horizon_s)
    }
}

impl Pair<'_> {
    fn to_clear(&self, is_cause: bool) -> TargetToClear {
        let half_length_m = self.hull().length_m / 2.0;
        let hulls_m =
            half_length_m + self.model.own_hull.length_m / 2.0 + TUNING.encounter.hull_margin_m;
        let least_m = self.orders().least_m.max(hulls_m);
        // However little the master asks to be told of, in open water there is room for the whole zone.
        let wanted_m = if self.is_confined() { least_m } else { least_m.max(self.model.zone_m()) };
        // Her yaw would move a passing that is minutes ahead by hundreds of metres.
        let forecast = ShipForecast::holding_on(self.track, &self.ship.particulars)
            .filter(|_| !self.track.is_adrift);
        let expected = forecast.map_or(self.track.velocity(), |forecast| forecast.velocity());
        TargetToClear {
            offset: self.closing.offset,
            velocity: self.own.way.frame.vector_from(&self.track.frame, expected),
            least_m,
            aim_m: TUNING.helm.spare * wanted_m + half_length_m,
            duty: self.duty(),
            is_cause,
        }
    }
}
