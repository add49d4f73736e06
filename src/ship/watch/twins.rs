//! Finds which radar echo is which AIS target, so that one ship is one threat.

use leadtime_advice::watch::Findings;
use leadtime_base::Time;

use super::detail::ShipDetail;
use super::fleet::{Fleet, TargetKey, TrackedShip};
use crate::track::ShipTrack;
use crate::tuning::TUNING;

impl Fleet {
    /// Parts a ship from a twin that has gone its own way, and looks for one if she has none.
    pub fn match_twin(&mut self, place: usize, now: Time, findings: &mut dyn Findings<ShipDetail>) {
        if let Some(twin) = self.twin_of(place) {
            if unlikeness(&self.ships[place], &self.ships[twin], now)
                .is_none_or(|unlike| unlike <= TUNING.twins.parting)
            {
                return;
            }
            self.part(place);
        }
        let ship = &self.ships[place];
        if now.since(ship.matched) < TUNING.twins.search_every_s {
            return;
        }
        let is_echo = |ship: &TrackedShip| matches!(ship.key, TargetKey::Radar(_));
        let others = self.ships.iter().enumerate();
        let likest = others
            .filter(|(_, other)| is_echo(other) != is_echo(ship) && other.twin.is_none())
            .filter_map(|(other_place, other)| Some((unlikeness(ship, other, now)?, other_place)))
            .filter(|(unlike, _)| *unlike <= 1.0)
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let found_echo = !is_echo(ship);
        self.ships[place].matched = now;
        match likest {
            Some((_, other)) if found_echo => self.merge(place, other, findings),
            Some((_, other)) => self.merge(other, place, findings),
            None => {}
        }
    }

    /// The threat goes on under the AIS target's name, with whichever advice had gone further.
    fn merge(&mut self, ais: usize, echo: usize, findings: &mut dyn Findings<ShipDetail>) {
        (self.ships[ais].twin, self.ships[echo].twin) =
            (Some(self.ships[echo].key), Some(self.ships[ais].key));
        if let Some(counsel) = self.ships[echo].counsel.take() {
            findings.ended(&self.ships[echo].key.id());
            self.ships[ais].due = Time::default();
            if counsel.level() > self.ships[ais].level() {
                self.ships[ais].counsel = Some(counsel);
            }
        }
    }

    /// The track to go by: her own, or her echo's while her transponder is silent.
    pub fn best_track<'a>(&'a self, ship: &'a TrackedShip, now: Time) -> Option<&'a ShipTrack> {
        let own = ship.track.as_ref();
        if own.is_some_and(|track| track.motion.is_some() && !track.is_lost(now)) {
            return own;
        }
        let echo = ship.twin.and_then(|twin| self.ships[self.find(twin)?].track.as_ref());
        let newer =
            |echo: &&ShipTrack| echo.motion.is_some() && own.is_none_or(|own| echo.time > own.time);
        echo.filter(newer).or(own)
    }
}

/// How far apart two targets are, with 1 at the limit of a match. `None` if either is lost.
fn unlikeness(one: &TrackedShip, other: &TrackedShip, now: Time) -> Option<f64> {
    let (first, second) = (one.track.as_ref()?, other.track.as_ref()?);
    if first.is_lost(now) || second.is_lost(now) {
        return None;
    }
    if (first.frame.origin().lat - second.frame.origin().lat).abs() > TUNING.twins.near_deg {
        return Some(f64::INFINITY);
    }
    let velocity = first.frame.vector_from(&second.frame, second.velocity());
    let apart = first.frame.offset_of(&second.frame) + velocity * now.since(second.time)
        - first.velocity() * now.since(first.time);
    let length_m = one.particulars.length_m().or(other.particulars.length_m()).unwrap_or(0.0);
    let limit_m =
        TUNING.twins.same_place_m + length_m / 2.0 + 3.0 * (first.accuracy_m + second.accuracy_m);
    let both_known = first.motion.is_some() && second.motion.is_some();
    let slip_mps = if both_known { (velocity - first.velocity()).length() } else { 0.0 };
    Some((apart.length() / limit_m).max(slip_mps / TUNING.twins.same_velocity_mps))
}
