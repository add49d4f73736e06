//! What a topic carries.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Nmea,
    Dp,
    Iceberg,
    Weather,
    AisCatcher,
    Gpsd,
    Signalk,
    Evidence,
    Crew,
    Action,
    Operation,
    Panel,
    Radar,
    Alert,
}

impl Input {
    /// In the order of the variants, which index it. `cmd` stands last, since the other commands lie under it.
    const TOPICS: [(&str, Input); 14] = [
        ("in/nmea", Input::Nmea),
        ("in/dp", Input::Dp),
        ("in/iceberg", Input::Iceberg),
        ("in/weather", Input::Weather),
        ("in/ais-catcher", Input::AisCatcher),
        ("in/gpsd", Input::Gpsd),
        ("in/signalk", Input::Signalk),
        ("in/evidence", Input::Evidence),
        ("in/crew", Input::Crew),
        ("in/action", Input::Action),
        ("cmd/operation", Input::Operation),
        ("cmd/nmea", Input::Panel),
        ("cmd/radar", Input::Radar),
        ("cmd", Input::Alert),
    ];

    /// What a topic relative to the site carries, and its source. One that names no source is its own:
    /// `nmea` for `in/nmea`.
    pub fn of(topic: &str) -> Option<(Input, &str)> {
        Input::TOPICS.iter().find_map(|(known, input)| match topic.strip_prefix(known)? {
            "" | "/" => Some((*input, known.strip_prefix("in/").unwrap_or(known))),
            rest => Some((*input, rest.strip_prefix('/')?)),
        })
    }

    pub fn topic(self) -> &'static str {
        Input::TOPICS[self as usize].0
    }

    /// Whether it comes from a person, and is answered.
    pub fn is_request(self) -> bool {
        use Input::*;
        matches!(self, Evidence | Crew | Action | Operation | Panel | Radar | Alert)
    }
}

/// The queue that an input waits in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// Own position, heading and weather, and iceberg fixes, which are too rare to lose.
    Own,
    Command,
    /// AIS and radar, and whatever is not understood: all that can flood.
    Traffic,
}
