//! Finds the track that a report belongs to.
//!
//! An MMSI or a radar number is only a claim. A report joins the track of that claim that lies nearest,
//! if she could have got there. If none could, it begins another, which counts once more reports bear
//! it out. So a jump never moves a track: the old one is reckoned on, with its alert.

use leadtime_advice::watch::{Context, Findings};
use leadtime_base::{Frame, LatLon, Name, Ne, Time};
use serde::{Deserialize, Serialize};

use super::detail::ShipDetail;
use super::fleet::{Fleet, TrackedShip};
use super::key::{Claim, TargetKey};
use super::screen::end;
use crate::track::{Plot, Sensor, ShipTrack, Wake};
use crate::tuning::TUNING;

/// How a track began, for as long as none of her namesakes has been heard since.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Jump {
    pub time: Time,
    /// The track that fell silent.
    left: TargetKey,
    /// Where she was reckoned to be, and from there to where she appeared.
    pub from: LatLon,
    pub shift: Ne,
    /// Whether it may be spoofing: she was being followed, and is not just coming back from an earlier jump.
    pub is_sign: bool,
}

/// A report, and who made it.
pub(super) struct Sighting<'a> {
    pub claim: Claim,
    /// Only the same radar's tracks can take an echo.
    pub radar: Option<Name>,
    pub plot: &'a Plot,
}

impl Fleet {
    /// Returns the track that took the report, and her run since the last. `None` if it is not to be used yet.
    pub fn take_report(
        &mut self,
        sighting: &Sighting<'_>,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<(usize, Ne)> {
        let Some(place) = self.best_fit(sighting) else {
            return self.begin_track(sighting, context, findings);
        };
        // Two feeds are heard turn about. A track that has only jumped ahead is not.
        let in_turn = |ahead: &usize| {
            let other = &self.ships[*ahead];
            let turn_s = TUNING.identity.missed_intervals * other.interval_s.unwrap_or(0.0);
            let since_s = other.heard.since(self.ships[place].heard);
            *ahead != place && other.jump.is_none() && (0.0..=turn_s).contains(&since_s)
        };
        if let Some(ahead) = self.ahead_of(sighting).filter(in_turn) {
            return Some((self.fold(place, ahead, findings)?, Ne::ZERO));
        }
        if self.ahead_of(sighting) == Some(place) {
            return None;
        }
        let plot = sighting.plot;
        let ship = &mut self.ships[place];
        ship.heard = ship.heard.max(plot.time);
        ship.radar = sighting.radar;
        let track = ship.track.as_mut()?;
        if !ship.key.is_echo() && track.is_behind(plot) {
            *track = ShipTrack::new(plot);
        }
        let interval_s = plot.time.since(track.time);
        let run = track.update(plot)?;
        if interval_s > 0.0 {
            // Two stray reports among good ones are not yet a ship: a third shows whether she has a
            // namesake or has jumped.
            let is_stray = !ship.confirmed && ship.jump.is_none() && ship.interval_s.is_none();
            ship.interval_s = Some(interval_s);
            ship.confirmed = !is_stray;
            if is_stray {
                self.ships[place].jump = self.jump_to(sighting);
            }
        }
        let ship = &self.ships[place];
        if !ship.confirmed {
            return None;
        }
        let key = ship.key;
        self.end_jumps(sighting, Some(place));
        let key = self.take_over_id(place, plot.time, findings).unwrap_or(key);
        Some((self.find(key)?, run))
    }

    /// Puts the report in place of the nearest track that it can be of, were their times unknown.
    pub fn redate(&mut self, claim: Claim, plot: &Plot) {
        let run_m = plot.velocity.map_or(0.0, Ne::length) * TUNING.identity.latest_copy_s;
        let nearest = self
            .candidates(&Sighting { claim, radar: None, plot })
            .filter(|(_, ship, _)| ship.confirmed)
            .map(|(place, _, track)| (track.frame.offset(plot.position).length(), place))
            .filter(|(apart_m, _)| *apart_m <= TUNING.track.jump_m + run_m)
            .min_by(|one, other| one.0.total_cmp(&other.0));
        if let Some((_, place)) = nearest {
            self.ships[place].track = Some(ShipTrack::new(plot));
            self.ships[place].wake = Wake::default();
        }
    }

    /// The tracks that this report could be of.
    fn candidates(
        &self,
        sighting: &Sighting<'_>,
    ) -> impl Iterator<Item = (usize, &TrackedShip, &ShipTrack)> {
        let radar = sighting.radar;
        self.namesakes(sighting.claim).into_iter().filter_map(move |place| {
            let ship = &self.ships[place];
            Some((place, ship, ship.track.as_ref().filter(|_| ship.is_seen_by(radar))?))
        })
    }

    fn best_fit(&self, sighting: &Sighting<'_>) -> Option<usize> {
        let plot = sighting.plot;
        let waiting =
            |track: &ShipTrack| plot.time.since(track.time) <= TUNING.identity.confirmed_within_s;
        self.candidates(sighting)
            .filter(|(_, ship, track)| ship.confirmed || waiting(track))
            .filter_map(|(place, ship, track)| Some((track.miss_m(plot, ship.has_alert())?, place)))
            .min_by(|one, other| one.0.total_cmp(&other.0))
            .map(|(_, place)| place)
    }

    /// A track that is being followed, and of which this report is a late copy.
    fn ahead_of(&self, sighting: &Sighting<'_>) -> Option<usize> {
        let plot = sighting.plot;
        let is_ahead = |ship: &TrackedShip, track: &ShipTrack| {
            ship.confirmed && !track.is_lost(plot.time) && track.has_been_at(plot)
        };
        let found = self.candidates(sighting).find(|(_, ship, track)| is_ahead(ship, track));
        found.filter(|_| sighting.radar.is_none()).map(|(place, ..)| place)
    }

    /// Two tracks are one ship, heard early and late. The first id goes on, with the fresh track.
    fn fold(
        &mut self,
        late: usize,
        fresh: usize,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<usize> {
        let (kept, dropped) = if self.ships[late].key.nth < self.ships[fresh].key.nth {
            (late, fresh)
        } else {
            (fresh, late)
        };
        let TrackedShip { track, heard, .. } = self.ships[fresh];
        let adviser = self.ships[dropped].adviser.clone();
        let graver = self.ships[dropped].level() > self.ships[kept].level();
        let ship = &mut self.ships[kept];
        ship.track = track;
        ship.heard = heard;
        ship.wake = Wake::default();
        ship.confirmed = true;
        ship.jump = None;
        if graver {
            ship.adviser = adviser;
        }
        let key = ship.key;
        self.discard(dropped, findings);
        self.find(key)
    }

    fn begin_track(
        &mut self,
        sighting: &Sighting<'_>,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<(usize, Ne)> {
        let plot = sighting.plot;
        let is_followed = self.candidates(sighting).any(|(_, _, track)| !track.is_lost(plot.time));
        if is_followed && (plot.sensor == Sensor::LongRange || self.ahead_of(sighting).is_some()) {
            return None;
        }
        let is_echo = sighting.radar.is_some();
        // A radar's number expires with its target.
        let expired = |(_, ship, track): &(usize, &TrackedShip, &ShipTrack)| {
            is_echo && track.is_lost(plot.time) && !ship.has_alert()
        };
        while let Some(place) = { self.candidates(sighting).find(expired).map(|(place, ..)| place) }
        {
            self.discard(place, findings);
        }
        let jump = self.jump_to(sighting).filter(|_| is_followed || !is_echo);
        let key = self.free_key(sighting, context, findings)?;
        let namesakes = self.namesakes(sighting.claim);
        let particulars =
            namesakes.first().filter(|_| !is_echo).map(|other| self.ships[*other].particulars);
        self.end_jumps(sighting, None);
        let place = self.admit(key, plot.time)?;
        let ship = &mut self.ships[place];
        ship.track = Some(ShipTrack::new(plot));
        ship.radar = sighting.radar;
        ship.particulars = particulars.unwrap_or_default();
        ship.confirmed = jump.is_none();
        ship.jump = jump;
        ship.confirmed.then_some((place, Ne::ZERO))
    }

    /// She has been heard somewhere else, so a track that began with a jump may have been false. It is
    /// not reckoned on, unless it has an alert or is heard again.
    fn end_jumps(&mut self, sighting: &Sighting<'_>, except: Option<usize>) {
        for place in self.namesakes(sighting.claim) {
            let ship = &mut self.ships[place];
            if Some(place) != except
                && ship.is_seen_by(sighting.radar)
                && ship.jump.take().is_some()
            {
                ship.confirmed &= ship.has_alert();
            }
        }
    }

    /// From the track that was heard last. `None` if the report is the first of its claim.
    fn jump_to(&self, sighting: &Sighting<'_>) -> Option<Jump> {
        let plot = sighting.plot;
        let confirmed = self.candidates(sighting).filter(|(_, ship, _)| ship.confirmed);
        let (_, ship, track) = confirmed.max_by_key(|(_, _, track)| track.time)?;
        let from = track.frame.point(track.velocity() * plot.time.since(track.time));
        let shift = Frame::at(from).offset(plot.position);
        let comes_back = ship.jump.is_some_and(|before| {
            2.0 * Frame::at(before.from).offset(plot.position).length() < shift.length()
        });
        // Reports that are scattered about each begin a track, and are one long jump.
        let scattered = self
            .candidates(sighting)
            .any(|(_, other, _)| !other.confirmed && other.jump.is_some_and(|jump| jump.is_sign));
        let is_sign = (scattered || !track.is_lost(plot.time)) && !comes_back;
        Some(Jump { time: plot.time, left: ship.key, from, shift, is_sign })
    }

    /// Past the limit, the namesake that matters least makes room: never a threat, nor a nearer ship for a farther.
    fn free_key(
        &mut self,
        sighting: &Sighting<'_>,
        context: &Context<'_>,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<TargetKey> {
        let is_free =
            |key: &TargetKey| self.find(*key).is_none_or(|place| self.ships[place].track.is_none());
        if let Some(key) = sighting.claim.keys().find(is_free) {
            return Some(key);
        }
        let plot = sighting.plot;
        let range_m =
            |position: LatLon| context.own.map_or(0.0, |own| own.frame.offset(position).length());
        let (is_lost, farthest_m, place) = self
            .namesakes(sighting.claim)
            .into_iter()
            .filter(|place| self.ships[*place].adviser.is_none())
            .filter_map(|place| {
                let track = self.ships[place].track.as_ref()?;
                Some((track.is_lost(plot.time), range_m(track.frame.origin()), place))
            })
            .max_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)))?;
        if !is_lost && farthest_m < range_m(plot.position) {
            return None;
        }
        let TrackedShip { key, confirmed, .. } = self.ships[place];
        self.dropped += u64::from(confirmed && !is_lost);
        self.discard(place, findings);
        Some(key)
    }

    /// A ship that has jumped keeps her id, unless an alert stands under it. Returns her new key.
    fn take_over_id(
        &mut self,
        place: usize,
        now: Time,
        findings: &mut dyn Findings<ShipDetail>,
    ) -> Option<TargetKey> {
        let ship = &self.ships[place];
        let key = ship.jump.filter(|_| ship.adviser.is_none())?.left;
        let left = self.find(key).filter(|_| key.nth < ship.key.nth)?;
        let old = &self.ships[left];
        let silent_s = now.since(old.track.as_ref()?.time);
        let has_missed = old
            .interval_s
            .is_none_or(|interval_s| silent_s > TUNING.identity.missed_intervals * interval_s);
        if old.has_alert() || !has_missed {
            return None;
        }
        end(&mut self.ships[left], findings);
        self.swap_keys(place, left);
        // A track of one report may well have been the error.
        let old = &mut self.ships[left];
        old.confirmed = old.interval_s.is_some();
        old.due = now;
        Some(key)
    }

    fn discard(&mut self, place: usize, findings: &mut dyn Findings<ShipDetail>) {
        end(&mut self.remove(place), findings);
    }
}
