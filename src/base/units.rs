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

/// `21 %`, `0.3 %`, and never a flat 0 % or 100 %, which no forecast can claim.
pub fn chance(probability: f64) -> impl Display {
    fmt::from_fn(move |f| match probability * 100.0 {
        ..0.1 => f.write_str("under 0.1 %"),
        small @ ..2.0 => write!(f, "{small:.1} %"),
        percent @ ..99.0 => write!(f, "{percent:.0} %"),
        _ => f.write_str("over 99 %"),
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
            "under 0.1 %, 21 %, over 99 %"
        );
    }
}
