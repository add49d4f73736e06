//! The bridge's units, and SI numbers written for people.

use std::fmt::{self, Display};

pub const HOUR_S: f64 = 3600.0;
pub const DAY_S: f64 = 24.0 * HOUR_S;
pub const NAUTICAL_MILE_M: f64 = 1852.0;
pub const STATUTE_MILE_M: f64 = 1609.344;
pub const KNOT_MPS: f64 = NAUTICAL_MILE_M / HOUR_S;

/// `49 m`, `1.3 NM`.
pub fn distance(metres: f64) -> impl Display {
    fmt::from_fn(move |f| match metres {
        ..1000.0 => write!(f, "{metres:.0} m"),
        _ => write!(f, "{:.1} NM", metres / NAUTICAL_MILE_M),
    })
}

/// `14.0 kn`.
pub fn speed(metres_per_second: f64) -> impl Display {
    fmt::from_fn(move |f| write!(f, "{:.1} kn", metres_per_second / KNOT_MPS))
}

/// `45 s`, `4 min`, `8.5 h`, rounded down so that time left is never overstated.
pub fn duration(seconds: f64) -> impl Display {
    fmt::from_fn(move |f| match seconds.max(0.0) {
        short @ ..120.0 => write!(f, "{} s", short.floor()),
        middling @ ..7200.0 => write!(f, "{} min", (middling / 60.0).floor()),
        long => write!(f, "{} h", (long / 360.0).floor() / 10.0),
    })
}

/// Below this, a chance is written as one in so many.
const SMALL_CHANCE: f64 = 1e-3;

/// `21 %`, `0.3 %`, `1 in 25,000`, and never a flat 0 % or 100 %, which no forecast can claim.
pub fn chance(probability: f64) -> impl Display {
    fmt::from_fn(move |f| match probability {
        ..1e-6 => f.write_str("under 1 in 1,000,000"),
        ..SMALL_CHANCE => one_in(probability, 2).fmt(f),
        ..0.02 => write!(f, "{:.1} %", probability * 100.0),
        ..0.99 => write!(f, "{:.0} %", probability * 100.0),
        _ => f.write_str("over 99 %"),
    })
}

/// Two exact chances in one form, however small, and with the digits that tell them apart.
pub fn compared_chances(chances: [f64; 2]) -> [impl Display; 2] {
    const MOST_DIGITS: i32 = 5;
    let least = chances[0].min(chances[1]);
    let is_rare = least < SMALL_CHANCE && chances[0].max(chances[1]) < 0.1;
    let shown = move |probability: f64, digits| match probability {
        _ if is_rare || probability < SMALL_CHANCE => significant(1.0 / probability, digits),
        _ => significant(100.0 * probability, digits),
    };
    let differ = |digits: &i32| shown(chances[0], *digits) != shown(chances[1], *digits);
    let digits = (2..=MOST_DIGITS).find(differ).unwrap_or(2);
    chances.map(|probability| {
        fmt::from_fn(move |f| match probability {
            ..=0.0 => f.write_str("0"),
            ..1e-15 => write!(f, "{probability:.1e}"),
            _ if is_rare || probability < SMALL_CHANCE => one_in(probability, digits).fmt(f),
            _ => write!(f, "{} %", shown(probability, digits)),
        })
    })
}

fn significant(value: f64, digits: i32) -> f64 {
    let shift = f64::from(digits - 1) - libm::log10(value).floor();
    let scale = libm::exp10(shift.abs());
    if shift >= 0.0 { (value * scale).round() / scale } else { (value / scale).round() * scale }
}

/// `1 in 25,000`.
fn one_in(probability: f64, digits: i32) -> impl Display {
    fn grouped(f: &mut fmt::Formatter<'_>, number: u64) -> fmt::Result {
        if number < 1000 {
            return write!(f, "{number}");
        }
        grouped(f, number / 1000)?;
        write!(f, ",{:03}", number % 1000)
    }
    fmt::from_fn(move |f| {
        f.write_str("1 in ")?;
        grouped(f, significant(1.0 / probability, digits).round() as u64)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn people_get_the_bridges_units() {
        assert_eq!(
            format!("{} {} {}", distance(49.4), distance(2500.0), speed(7.2022)),
            "49 m 1.3 NM 14.0 kn"
        );
        assert_eq!(
            format!("{} {} {}", duration(45.9), duration(299.0), duration(30_700.0)),
            "45 s 4 min 8.5 h"
        );
        assert_eq!(
            format!("{}, {}, {}", chance(0.0), chance(0.21), chance(1.0)),
            "under 1 in 1,000,000, 21 %, over 99 %"
        );
        assert_eq!(chance(3.1e-4).to_string(), "1 in 3,200");
    }

    #[test]
    fn two_chances_can_be_compared() {
        for (chances, expected) in [
            ([4e-5, 1e-5], ["1 in 25,000", "1 in 100,000"]),
            ([2e-3, 5e-4], ["1 in 500", "1 in 2,000"]),
            ([3e-9, 1e-9], ["1 in 330,000,000", "1 in 1,000,000,000"]),
            ([0.803, 0.8], ["80.3 %", "80 %"]),
            ([0.4, 1e-5], ["40 %", "1 in 100,000"]),
        ] {
            assert_eq!(compared_chances(chances).map(|chance| chance.to_string()), expected);
        }
    }
}
