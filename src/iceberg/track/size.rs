//! How long an iceberg is, and how well that is known.

use leadtime_feed::{IcebergSize, Sighting};
use serde::{Deserialize, Serialize};

use crate::stored::StoredSize;
use crate::tuning::TUNING;

/// What is assumed of an iceberg whose size nobody has reported.
const USUAL: Size = Size {
    length_m: TUNING.track.usual_length_m,
    spread: TUNING.track.usual_length_spread,
    reported: false,
};

/// A lognormal belief about the length at the waterline.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Size {
    length_m: f64,
    spread: f64,
    reported: bool,
}

impl Default for Size {
    fn default() -> Size {
        USUAL
    }
}

impl Size {
    pub fn store(&self) -> Option<StoredSize> {
        self.reported.then_some(StoredSize { length_m: self.length_m, spread: self.spread })
    }

    pub fn restore(stored: Option<StoredSize>) -> Size {
        stored.map_or(USUAL, |StoredSize { length_m, spread }| Size {
            length_m,
            spread,
            reported: true,
        })
    }

    /// A length outranks a class, unless a later class rules it out.
    pub fn note(&mut self, sighting: &Sighting) {
        if let Some(length_m) = sighting.length_m {
            *self = Size {
                length_m: length_m.max(1.0),
                spread: TUNING.track.measured_length_spread,
                reported: true,
            };
        } else if let Some((least_m, most_m)) = sighting.size.map(lengths_m)
            && !(self.reported && (least_m..=most_m).contains(&self.length_m))
        {
            // As wide as a uniform spread between the class's limits.
            let spread = libm::log(most_m / least_m) / 12f64.sqrt();
            *self = Size { length_m: (least_m * most_m).sqrt(), spread, reported: true };
        }
    }

    pub fn reported_m(&self) -> Option<f64> {
        self.reported.then_some(self.length_m)
    }

    /// The length that lies this many standard deviations above the median.
    pub fn length_m(&self, deviations: f64) -> f64 {
        self.length_m * libm::exp(self.spread * deviations)
    }
}

/// The International Ice Patrol's limits. The two outermost are ours.
fn lengths_m(size: IcebergSize) -> (f64, f64) {
    match size {
        IcebergSize::Growler => (2.0, 5.0),
        IcebergSize::BergyBit => (5.0, 15.0),
        IcebergSize::Small => (15.0, 60.0),
        IcebergSize::Medium => (60.0, 120.0),
        IcebergSize::Large => (120.0, 200.0),
        IcebergSize::VeryLarge => (200.0, 500.0),
    }
}
