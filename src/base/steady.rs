//! Persistence and hysteresis: a level that follows its input only once the input has stayed.

use serde::{Deserialize, Serialize};

use crate::Time;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Steady<T> {
    level: T,
    /// Since when the input has stayed on one side of the level, and the nearest that it came.
    away: Option<(Time, T)>,
}

impl<T: Copy + Ord> Steady<T> {
    pub fn at(level: T) -> Steady<T> {
        Steady { level, away: None }
    }

    pub fn level(&self) -> T {
        self.level
    }

    /// At once, without ending the wait for a higher level.
    pub fn raise_to(&mut self, level: T) {
        self.level = self.level.max(level);
    }

    /// Rises once `wanted` has been higher for `rise_s`, and falls once it has been lower for `fall_s`.
    pub fn update(&mut self, now: Time, wanted: T, rise_s: f64, fall_s: f64) -> T {
        let rising = wanted > self.level;
        self.away = match self.away {
            _ if wanted == self.level => None,
            Some((since, nearest)) if (nearest > self.level) == rising => {
                Some((since, if rising { nearest.min(wanted) } else { nearest.max(wanted) }))
            }
            _ => Some((now, wanted)),
        };
        if let Some((since, nearest)) = self.away
            && now.since(since) >= if rising { rise_s } else { fall_s }
        {
            self.level = if rising { wanted } else { nearest };
            self.away = (self.level != wanted).then_some((now, wanted));
        }
        self.level
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blip_moves_nothing_and_a_lasting_change_does() {
        let mut steady = Steady::default();
        let inputs = [2, 0, 2, 2, 2, 0, 0, 2, 0, 0, 0, 0];
        let levels: Vec<u8> = (0..)
            .zip(inputs)
            .map(|(second, wanted)| {
                steady.update(Time::from_millis(second * 1000), wanted, 2.0, 3.0)
            })
            .collect();
        assert_eq!(levels, [0, 0, 0, 0, 2, 2, 2, 2, 2, 2, 2, 0]);
    }
}
