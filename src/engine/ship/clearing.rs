//! Under way: the targets that an alteration must clear, and by how much.

use arrayvec::ArrayVec;

use super::assess::{Assessment, motion_of};
use crate::decide::encounter::{self, Alteration, AlterationLimits, Role, find_alteration};
use crate::decide::ship::{Counsel, Level};
use crate::forecast::ship::Closing;

/// The most targets, soonest first, that an alteration is tried against.
const MOST_TO_CLEAR: usize = 64;
/// An alteration need not clear what is farther ahead than this.
const CLEARS_FOR_S: f64 = 1200.0;
/// Among close traffic the full clearance may take a round turn. These shares of it are tried instead.
const LESSER_CLEARANCES: [f64; 2] = [0.5, 0.25];
const BOLDEST_USUAL_DEG: f64 = 90.0;

impl Assessment<'_> {
    pub fn find_alteration(&self, counsel: &mut Counsel) {
        let Some(own) = self.own.motion().filter(|_| counsel.level() >= Level::Caution) else {
            return;
        };
        let limits = AlterationLimits {
            least_turn_deg: self.model.settings.least_alteration_deg.0,
            horizon_s: CLEARS_FOR_S.max(Closing::of(self.track, &self.own.way).tcpa_s()),
            may_turn_to_port: !matches!(
                counsel.conduct.role,
                Some(Role::HeadOn | Role::CrossingGiveWay | Role::CrossingStandOn)
            ),
            ..AlterationLimits::default()
        };
        let search = || best_alteration(own, &self.targets_to_clear(limits.horizon_s), &limits);
        counsel.conduct.review(self.context.now, own.heading_deg, search);
    }

    fn targets_to_clear(&self, horizon_s: f64) -> ArrayVec<encounter::Target, MOST_TO_CLEAR> {
        let (way, zone_m) = (&self.own.way, self.model.zone_m());
        let others = self.fleet.iter().filter(|other| other.key != self.ship.key);
        let tracked = others.filter_map(|other| {
            let track = other.track.as_ref()?;
            let doubled = other.is_merged() && other.twin == Some(self.ship.key);
            (!doubled && (!track.is_lost(way.now) || other.counsel.is_some()))
                .then_some((other, track))
        });
        let mut soonest = ArrayVec::<(f64, encounter::Target), MOST_TO_CLEAR>::new();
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
                let target = encounter::Target {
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

fn best_alteration(
    own: encounter::Motion,
    targets: &[encounter::Target],
    limits: &AlterationLimits,
) -> Option<Alteration> {
    let usual = |found: &Alteration| found.clears && found.turn_deg.abs() <= BOLDEST_USUAL_DEG;
    let full = find_alteration(own, targets, limits)?;
    if usual(&full) {
        return Some(full);
    }
    let lesser = LESSER_CLEARANCES.into_iter().find_map(|share| {
        let nearer = |target: &encounter::Target| encounter::Target {
            clear_m: share * target.clear_m,
            ..*target
        };
        let targets: ArrayVec<_, MOST_TO_CLEAR> = targets.iter().map(nearer).collect();
        find_alteration(own, &targets, limits).filter(usual)
    });
    Some(lesser.map_or(full, |lesser| Alteration { clears: false, ..lesser }))
}
