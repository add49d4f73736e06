//! Whether GNSS positions can be trusted, or are being jammed or spoofed.
//!
//! No one receiver can tell. The evidence is a jump that no ship could make, many ships that jump
//! together, and instruments that need no satellites: the gyro, the speed log and the radar.

use std::mem::discriminant;

use leadtime_base::{Quality, Time, wrap_180};
use serde::{Deserialize, Serialize};

use super::fusion::OwnTrack;
use super::{Basis, OwnState};

/// From this speed over the ground (6 kn), no ordinary current or leeway sets a ship this far off her
/// fore-and-aft line.
const FAST_MPS: f64 = 3.0;
const WIDEST_DRIFT_DEG: f64 = 45.0;
/// Speed over the ground and through the water differ by the current, which is seldom more than this (7 kn).
const STRONGEST_CURRENT_MPS: f64 = 3.6;
const LOG_FRESH_S: f64 = 10.0;
/// An instrument must contradict GNSS for this long. Agreement counts a quarter as much, because a false
/// track that goes round in a circle agrees with the gyro for half of each turn.
const CONTRADICTED_S: f64 = 30.0;
const AGREEMENT_SHARE: f64 = 0.25;
/// Trust returns when nothing has spoken against the positions for this long.
const CALM_S: f64 = 60.0;
/// This long after a jump that was never undone, the officer's acknowledgement vouches for the new position.
const VOUCHED_AFTER_S: f64 = 1800.0;

/// What speaks against the positions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Doubt {
    OwnJump {
        length_m: f64,
    },
    ShipsJumped,
    /// The echoes of ships do not lie where AIS puts them.
    Radar,
    Gyro,
    Log,
}

/// What the ships around say of the positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TrafficEvidence {
    /// More ships have jumped together than chance explains.
    pub jumped: bool,
    /// The echoes all miss their ships alike.
    pub radar_disagrees: bool,
    /// The echoes lie where AIS puts their ships.
    pub radar_agrees: bool,
}

/// Counts the seconds for which one instrument has contradicted GNSS.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Contradiction {
    seconds: f64,
    stands: bool,
}

impl Contradiction {
    fn follow(&mut self, contradicts: bool, step_s: f64) -> bool {
        let change_s = if contradicts { step_s } else { -AGREEMENT_SHARE * step_s };
        self.seconds = (self.seconds + change_s).clamp(0.0, CONTRADICTED_S);
        self.stands = self.seconds >= CONTRADICTED_S || (self.stands && self.seconds > 0.0);
        self.stands
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct GnssTrust {
    checked: Option<Time>,
    water_speed: Option<(Time, f64)>,
    gyro: Contradiction,
    log: Contradiction,
    /// The weightiest doubt, and when there last was any.
    doubt: Option<(Doubt, Time)>,
    /// Whether the position in use comes from fixes that are in doubt.
    doubts_own: bool,
}

impl GnssTrust {
    pub fn handle_water_speed(&mut self, time: Time, speed_mps: f64) {
        self.water_speed = Some((time, speed_mps));
    }

    /// Weighs the evidence, about once a second. `acknowledged`: the officer knows of the doubt.
    pub fn follow(
        &mut self,
        now: Time,
        own: &mut OwnTrack,
        traffic: TrafficEvidence,
        acknowledged: bool,
    ) {
        let of_instruments = self.check_instruments(now, own);
        let of_radar = traffic.radar_disagrees.then_some(Doubt::Radar);
        let of_ships = traffic.jumped.then_some(Doubt::ShipsJumped);
        let uncontradicted = of_instruments.or(of_radar).or(of_ships).is_none();
        own.jump.take_if(|jump| {
            let vouched = acknowledged && now.since(jump.time()) > VOUCHED_AFTER_S;
            // Echoes are placed from the position in use, so they say nothing of the fixes until those are.
            let seen = traffic.radar_agrees && jump.reckoning(now.plus(-CALM_S)).is_none();
            uncontradicted && (seen || vouched)
        });
        let jump_m = own.jump.map(|jump| jump.length_m).or(own.refused_jump_m(now));
        let of_own =
            jump_m.map(|length_m| Doubt::OwnJump { length_m }).or(of_radar).or(of_instruments);
        self.doubts_own = match own.jump {
            Some(jump) => jump.reckoning(now).is_none(),
            // While a jump is refused, the position in use is still the one before it.
            None => jump_m.is_none() && of_own.is_some(),
        };
        match of_own.or(of_ships) {
            // Its first words stand, so that the alert is not published anew at every fix.
            Some(doubt) => {
                let same = |(known, _): &(Doubt, Time)| discriminant(known) == discriminant(&doubt);
                self.doubt = Some((self.doubt.filter(same).map_or(doubt, |(known, _)| known), now));
            }
            None => self.doubt = self.doubt.filter(|(_, last)| now.since(*last) < CALM_S),
        }
    }

    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt.map(|(doubt, _)| doubt)
    }

    /// Marks own position with how far it can be relied on. `from_fixes`: it is not the site's.
    pub fn qualify(&self, own: OwnState, from_fixes: bool) -> OwnState {
        match self.doubt {
            None => own,
            Some(_) if from_fixes && self.doubts_own => {
                OwnState { basis: Basis::Doubted, quality: Quality::Stale, ..own }
            }
            Some(_) => OwnState { basis: Basis::SoundAmidDoubt, ..own },
        }
    }

    fn check_instruments(&mut self, now: Time, own: &OwnTrack) -> Option<Doubt> {
        let step_s = self.checked.replace(now).map_or(0.0, |then| now.since(then).max(0.0));
        let velocity =
            own.measured(now).filter(|own| own.quality == Quality::Good).map(|own| own.velocity);
        let off_line =
            velocity.zip(own.true_heading_deg(now)).is_some_and(|(velocity, heading_deg)| {
                let drift_deg = wrap_180(velocity.bearing_deg() - heading_deg).abs();
                // A double-ended ferry sails astern half the time.
                velocity.length() > FAST_MPS && drift_deg.min(180.0 - drift_deg) > WIDEST_DRIFT_DEG
            });
        // A log that is fouled or drawn in reads zero.
        let log =
            self.water_speed.filter(|(time, mps)| now.since(*time) <= LOG_FRESH_S && *mps != 0.0);
        let off_speed = velocity.zip(log).is_some_and(|(velocity, (_, water_mps))| {
            (velocity.length() - water_mps.abs()).abs() > STRONGEST_CURRENT_MPS
        });
        let of_gyro = self.gyro.follow(off_line, step_s).then_some(Doubt::Gyro);
        let of_log = self.log.follow(off_speed, step_s).then_some(Doubt::Log);
        of_gyro.or(of_log)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contradiction_half_the_time_comes_to_stand_and_a_brief_one_does_not() {
        let stands = |contradicts: fn(u32) -> bool| {
            let mut contradiction = Contradiction::default();
            (0..300).filter(|second| contradiction.follow(contradicts(*second), 1.0)).count()
        };
        assert_eq!(stands(|second| second % 150 < 25), 0);
        // 20 s, less 5, and 15 s more reach the 30 s at second 54.
        assert_eq!(stands(|second| second % 40 < 20), 300 - 54);
    }
}
