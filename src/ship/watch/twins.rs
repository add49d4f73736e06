//! Finds which radar echoes and AIS target are one ship, so that she is one threat.
//!
//! One of them leads, and is shown and assessed: the AIS target, or else the echo that was there first.

use leadtime_advice::watch::Findings;
use leadtime_base::{Ne, Time};

use super::detail::ShipDetail;
use super::fleet::{Fleet, TrackedShip};
use crate::track::ShipTrack;
use crate::tuning::TUNING;

impl Fleet {
    /// Parts an echo from a leader that has gone its own way, and looks for a twin if the ship has none.
    pub fn match_twin(&mut self, place: usize, now: Time, findings: &mut dyn Findings<ShipDetail>) {
        if let Some(leader) = self.twin_of(place) {
            let unlike = self.unlikeness(&self.ships[place], &self.ships[leader], now);
            if unlike.is_none_or(|unlike| unlike <= TUNING.twins.parting) {
                return;
            }
            self.part(place);
            self.ships[place].parted_from = Some(self.ships[leader].key);
        }
        let ship = &self.ships[place];
        let is_complete = !ship.key.is_echo() && !ship.echoes.is_empty();
        if is_complete || now.since(ship.matched) < TUNING.twins.search_every_s {
            return;
        }
        let likest = (self.ships.iter().enumerate())
            .filter(|(other_place, other)| {
                *other_place != place && other.confirmed && !other.is_merged()
            })
            .filter(|(_, other)| ship.key.is_echo() || other.key.is_echo())
            .filter_map(|(other_place, other)| {
                Some((self.unlikeness(ship, other, now)?, other_place))
            })
            .filter(|(unlike, other)| {
                *unlike <= 1.0 && self.may_merge(ship, &self.ships[*other], now)
            })
            .min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, other)) = likest {
            let rank = |ship: &TrackedShip| (!ship.key.is_echo(), ship.level());
            if rank(ship) > rank(&self.ships[other]) {
                self.merge(place, other, findings);
            } else {
                self.merge(other, place, findings);
            }
        }
        self.ships[place].matched = now;
    }

    /// What one radar holds as two targets is two ships.
    fn may_merge(&self, one: &TrackedShip, other: &TrackedShip, now: Time) -> bool {
        let radars = |ship| {
            let held = |ship: &&TrackedShip| ship.track.is_some_and(|track| !track.is_lost(now));
            self.echoes_of(ship).chain([ship]).filter(held).filter_map(|echo| echo.radar)
        };
        radars(one).all(|radar| radars(other).all(|other| other != radar))
    }

    /// The threat goes on under the leader's name, with whichever advice had gone further.
    fn merge(&mut self, leader: usize, echo: usize, findings: &mut dyn Findings<ShipDetail>) {
        let followers = self.ships[echo].echoes.take();
        for key in followers.into_iter().chain([self.ships[echo].key]) {
            let Some(place) = self.find(key) else { continue };
            if self.ships[leader].echoes.is_full() {
                // The echo that was heard longest ago makes room.
                let held = self.ships[leader].echoes.iter().filter_map(|key| self.find(*key));
                let oldest = held.min_by_key(|place| self.ships[*place].heard);
                oldest.into_iter().for_each(|oldest| self.part(oldest));
            }
            self.ships[leader].echoes.push(key);
            self.ships[place].twin = Some(self.ships[leader].key);
            self.ships[place].parted_from = None;
        }
        if let Some(adviser) = self.ships[echo].adviser.take() {
            findings.ended(&self.ships[echo].key.id());
            self.ships[leader].due = Time::default();
            if adviser.level() > self.ships[leader].level() {
                self.ships[leader].adviser = Some(adviser);
            }
        }
    }

    /// The track to go by: her own, or an echo's while that is silent.
    pub fn best_track<'a>(&'a self, ship: &'a TrackedShip, now: Time) -> Option<&'a ShipTrack> {
        let own = ship.track.as_ref();
        let is_followed = |track: &&ShipTrack| track.motion.is_some() && !track.is_lost(now);
        if own.as_ref().is_some_and(is_followed) || ship.echoes.is_empty() {
            return own;
        }
        let echoes = || self.echoes_of(ship).filter_map(|echo| echo.track.as_ref());
        let newer =
            |echo: &&ShipTrack| echo.motion.is_some() && own.is_none_or(|own| echo.time > own.time);
        let latest = || echoes().filter(newer).max_by_key(|echo| echo.time);
        echoes().filter(newer).find(is_followed).or_else(latest).or(own)
    }

    fn echoes_of<'a>(&'a self, ship: &'a TrackedShip) -> impl Iterator<Item = &'a TrackedShip> {
        ship.echoes.iter().filter_map(|key| Some(&self.ships[self.find(*key)?]))
    }

    /// How far apart two targets are, with 1 at the limit of a match. `None` if either is lost.
    fn unlikeness(&self, one: &TrackedShip, other: &TrackedShip, now: Time) -> Option<f64> {
        let first = self.best_track(one, now).filter(|track| !track.is_lost(now))?;
        let second = self.best_track(other, now).filter(|track| !track.is_lost(now))?;
        if (first.frame.origin().lat - second.frame.origin().lat).abs() > TUNING.twins.near_deg {
            return Some(f64::INFINITY);
        }
        let length_m = one.particulars.length_m().or(other.particulars.length_m()).unwrap_or(0.0);
        let limit_m = TUNING.twins.same_place_m
            + length_m / 2.0
            + 3.0 * (first.accuracy_m + second.accuracy_m);
        let velocity = first.frame.vector_from(&second.frame, second.velocity());
        let both_known = first.motion.is_some() && second.motion.is_some();
        let slip_mps = if both_known { (velocity - first.velocity()).length() } else { 0.0 };
        Some(
            (apart(first, second, now).length() / limit_m)
                .max(slip_mps / TUNING.twins.same_velocity_mps),
        )
    }
}

/// From the first to the second, by dead reckoning.
pub(super) fn apart(first: &ShipTrack, second: &ShipTrack, now: Time) -> Ne {
    let velocity = first.frame.vector_from(&second.frame, second.velocity());
    first.frame.offset_of(&second.frame) + velocity * now.since(second.time)
        - first.velocity() * now.since(first.time)
}
