//! What MQTT allows in a topic and in a filter.

use crate::Name;

pub const TOPIC_LEVEL_MEND: &str =
    "becomes part of a topic: use 1 to 48 bytes, without / + # or control characters";

pub fn is_topic_level(name: &str) -> bool {
    !name.trim().is_empty() && !name.contains(['/', '+', '#']) && Name::new(name) == name
}

pub fn is_filter(filter: &str) -> bool {
    let named = if filter == "#" { "" } else { filter.strip_suffix("/#").unwrap_or(filter) };
    !filter.is_empty()
        && !filter.contains(char::is_control)
        && named.split('/').all(|level| level == "+" || !level.contains(['+', '#']))
}

pub fn filter_matches(filter: &str, topic: &str) -> bool {
    // A wildcard does not reach the broker's own topics.
    if topic.starts_with('$') && !filter.starts_with('$') {
        return false;
    }
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        match (wanted, levels.next()) {
            ("#", _) => return true,
            (_, Some(level)) if wanted == "+" || wanted == level => {}
            _ => return false,
        }
    }
    levels.next().is_none()
}
