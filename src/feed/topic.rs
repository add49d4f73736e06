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
    Plant,
    Action,
    Operation,
    Panel,
    Radar,
    Ship,
    Move,
    Alert,
}

impl Input {
    /// In the order of the variants, which index it. `cmd` stands last, since the other commands lie under it.
    const TOPICS: [(&str, Input); 17] = [
        ("in/nmea", Input::Nmea),
        ("in/dp", Input::Dp),
        ("in/iceberg", Input::Iceberg),
        ("in/weather", Input::Weather),
        ("in/ais-catcher", Input::AisCatcher),
        ("in/gpsd", Input::Gpsd),
        ("in/signalk", Input::Signalk),
        ("in/evidence", Input::Evidence),
        ("in/crew", Input::Crew),
        ("in/plant", Input::Plant),
        ("in/action", Input::Action),
        ("cmd/operation", Input::Operation),
        ("cmd/nmea", Input::Panel),
        ("cmd/radar", Input::Radar),
        ("cmd/ship", Input::Ship),
        ("cmd/move", Input::Move),
        ("cmd", Input::Alert),
    ];

    /// What a topic relative to the site carries, and its source. One that names no source is its own:
    /// `nmea` for `in/nmea`.
    pub fn of(topic: &str) -> Option<(Input, &str)> {
        Input::TOPICS.iter().find_map(|(known, input)| {
            match without_path(*input, topic.strip_prefix(known)?) {
                "" | "/" => Some((*input, known.strip_prefix("in/").unwrap_or(known))),
                rest => Some((*input, rest.strip_prefix('/')?)),
            }
        })
    }

    /// The context and path at the end of a Signal K topic, if it has them.
    pub fn signalk_path(topic: &str) -> Option<&str> {
        Some(&topic[signalk_path_start(topic)?..])
    }

    pub fn topic(self) -> &'static str {
        Input::TOPICS[self as usize].0
    }

    /// Whether it can come from a person, and is answered.
    pub fn is_request(self) -> bool {
        use Input::*;
        matches!(
            self,
            Evidence | Crew | Plant | Action | Operation | Panel | Radar | Ship | Move | Alert
        )
    }
}

/// Signal K's MQTT plug-ins put the path in the topic, as in `boat/vessels/self/navigation/position`.
fn signalk_path_start(topic: &str) -> Option<usize> {
    const ROOTS: [&str; 6] =
        ["vessels", "navigation", "environment", "design", "sensors", "communication"];
    let mut starts = std::iter::once(0).chain(topic.match_indices('/').map(|(at, _)| at + 1));
    starts.find(|at| {
        let mut levels = topic[*at..].split(['/', '.']);
        // A source may itself be called `sensors`.
        levels.next().is_some_and(|root| ROOTS.contains(&root))
            && levels.next().is_some_and(|next| !ROOTS.contains(&next))
    })
}

/// A path is no part of a source's name.
fn without_path(input: Input, rest: &str) -> &str {
    let start = (input == Input::Signalk).then(|| signalk_path_start(rest)).flatten();
    start.filter(|start| *start > 0).map_or(rest, |start| &rest[..start - 1])
}

/// The queue that an input waits in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    /// Own position and heading, and the instruments that come with them.
    Own,
    /// Iceberg fixes and weather reports: too rare to lose, and at times thousands at once.
    Environment,
    Command,
    /// AIS and radar, and whatever is not understood: all that can flood.
    Traffic,
}
