//! Own heading from several compasses.

use arrayvec::ArrayVec;
use leadtime_base::{Name, Time, wrap_180};
use serde::{Deserialize, Serialize};

const FRESH_S: f64 = 10.0;
/// Older readings are not compared: the unit may have turned since.
const COMPARABLE_S: f64 = 2.0;
/// Gyros that report at different moments of a turn differ by less than this.
const AGREEMENT_DEG: f64 = 10.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Compass {
    source: Name,
    magnetic: bool,
    time: Time,
    heading_deg: f64,
}

/// In the order first heard, so that the choice among equals does not flip from one reading to the next.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Compasses(ArrayVec<Compass, 8>);

impl Compasses {
    pub fn note(&mut self, source: &str, time: Time, heading_deg: f64, magnetic: bool) {
        let source = Name::new(source);
        match self
            .0
            .iter_mut()
            .find(|compass| compass.source == source && compass.magnetic == magnetic)
        {
            Some(compass) => *compass = Compass { time, heading_deg, ..*compass },
            None => {
                if self.0.is_full() {
                    self.0.retain(|compass| time.since(compass.time) <= FRESH_S);
                }
                // With eight live compasses, a ninth adds nothing.
                let _ = self.0.try_push(Compass { source, magnetic, time, heading_deg });
            }
        }
    }

    /// A magnetic heading with no known variation serves only when there is no true one.
    pub fn heading_deg(&self, now: Time) -> Option<f64> {
        self.fresh(now).min_by_key(|compass| compass.magnetic).map(|compass| compass.heading_deg)
    }

    pub fn true_heading_deg(&self, now: Time) -> Option<f64> {
        self.fresh(now).find(|compass| !compass.magnetic).map(|compass| compass.heading_deg)
    }

    /// However old it is.
    pub fn last_true_heading_deg(&self) -> Option<f64> {
        let gyros = self.0.iter().filter(|compass| !compass.magnetic);
        gyros.max_by_key(|compass| compass.time).map(|compass| compass.heading_deg)
    }

    /// Two true compasses that disagree.
    pub fn at_odds(&self, now: Time) -> Option<(Name, Name)> {
        let mut gyros = self
            .fresh(now)
            .filter(|compass| !compass.magnetic && now.since(compass.time) <= COMPARABLE_S);
        let first = gyros.next()?;
        let other = gyros
            .find(|other| wrap_180(other.heading_deg - first.heading_deg).abs() > AGREEMENT_DEG)?;
        Some((first.source, other.source))
    }

    fn fresh(&self, now: Time) -> impl Iterator<Item = &Compass> {
        self.0.iter().filter(move |compass| now.since(compass.time) <= FRESH_S)
    }
}
