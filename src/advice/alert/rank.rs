//! The one order of alerts and threats: the most urgent situation first.

use std::cmp::Reverse;

use leadtime_base::Time;

use super::Priority;

/// The lesser is the more urgent. A warning with a minute left comes before an alarm with an hour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    presses: Reverse<bool>,
    priority: Reverse<Option<Priority>>,
    deadline: Time,
}

impl Rank {
    /// `called_for` is the priority of the situation itself: an alarm that nobody's silence raised is
    /// no more urgent for that.
    pub fn new(called_for: Option<Priority>, time_is_short: bool, deadline: Option<Time>) -> Rank {
        Rank {
            presses: Reverse(time_is_short && called_for >= Some(Priority::Warning)),
            priority: Reverse(called_for),
            deadline: deadline.unwrap_or(Time::MAX),
        }
    }

    /// Whether only their deadlines tell the two apart.
    pub fn is_peer_of(self, other: Rank) -> bool {
        (self.presses, self.priority) == (other.presses, other.priority)
    }
}
