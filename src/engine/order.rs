//! The order in which to deal with simultaneous threats.

use super::board::Standing;
use crate::base::{Id, Time};

pub(super) fn most_urgent_first(threats: &[Standing], _: Time) -> Vec<Id> {
    let mut threats = threats.to_vec();
    threats.sort_by_key(|threat| {
        (std::cmp::Reverse(threat.urgency), threat.deadline.unwrap_or(Time::MAX))
    });
    threats.iter().map(|threat| threat.id).collect()
}
