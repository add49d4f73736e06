//! Under way: the targets that an alteration must clear, and by how much.

use arrayvec::ArrayVec;
use leadtime_advice::policy::Level;

use super::assess::{ShipAssessment, motion_of};
use crate::advice::{MOST_TO_CLEAR, ShipAdviser};
use crate::encounter::{self, AlterationLimits};
use crate::forecast::Closing;
use crate::tuning::TUNING;

impl ShipAssessment<'_> {
    pub fn find_alteration(&self, adviser: &mut ShipAdviser) {
        let Some(own) = self.own.motion().filter(|_| adviser.level() >= Level::Caution) else {
            return adviser.conduct.drop_alteration();
        };
        let now = self.context.now;
        if adviser.conduct.is_review_due(now) {
            let limits = AlterationLimits {
                least_turn_deg: self.model.settings.least_alteration_deg.0,
                horizon_s: TUNING
                    .encounter
                    .clears_for_s
                    .max(Closing::of(self.track, &self.own.way).tcpa_s()),
                ..AlterationLimits::default()
            };
            adviser.conduct.review(now, own, &self.targets_to_clear(limits.horizon_s), limits);
        }
    }

    /// Those that could be met soonest.
    fn targets_to_clear(
        &self,
        horizon_s: f64,
    ) -> ArrayVec<encounter::TargetToClear, MOST_TO_CLEAR> {
        let (way, zone_m) = (&self.own.way, self.model.zone_m());
        let others =
            self.fleet.iter().filter(|other| other.confirmed && other.key != self.ship.key);
        let tracked = others.filter_map(|other| {
            let track = other.track.as_ref()?;
            let doubled = other.is_merged() && other.twin == Some(self.ship.key);
            (!doubled && (!track.is_lost(way.now) || other.adviser.is_some()))
                .then_some((other, track))
        });
        let mut soonest = ArrayVec::<(f64, encounter::TargetToClear), MOST_TO_CLEAR>::new();
        for (index, (ship, track)) in
            [(self.ship, self.track)].into_iter().chain(tracked).enumerate()
        {
            let closing = Closing::of(track, way);
            let clear_m = zone_m + ship.particulars.hull(track.sensor).length_m / 2.0;
            // Own ship may turn any way, so what counts is how soon the two could meet at all.
            let meet_s = (closing.offset.length() - clear_m)
                / (closing.velocity.length() + way.velocity.length());
            let meet_s = if index == 0 { f64::NEG_INFINITY } else { meet_s };
            let place = soonest.partition_point(|(other_s, _)| *other_s <= meet_s);
            if meet_s < horizon_s && place < MOST_TO_CLEAR {
                soonest.truncate(MOST_TO_CLEAR - 1);
                let target = encounter::TargetToClear {
                    offset: closing.offset,
                    motion: motion_of(track, &closing),
                    clear_m,
                };
                soonest.insert(place, (meet_s, target));
            }
        }
        soonest.iter().map(|(_, target)| *target).collect()
    }
}
