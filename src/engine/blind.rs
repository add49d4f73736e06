//! What we cannot see, in a few words each, told from the alerts that stand.
//!
//! To mark an alert as one that means blindness, give it an arm in [`phrase`].

use leadtime_advice::alert::{Alert, Priority};

/// The most urgent first. An alert that is acknowledged or shelved still counts: we see no better for that.
pub(crate) fn phrases<'a>(alerts: impl Iterator<Item = &'a Alert>) -> Vec<String> {
    let mut standing: Vec<&Alert> = alerts.filter(|alert| alert.is_active()).collect();
    standing.sort_by_key(|alert| std::cmp::Reverse(alert.priority));
    let mut phrases = Vec::new();
    for phrase in standing.into_iter().filter_map(phrase) {
        if !phrases.contains(&phrase) {
            phrases.push(phrase);
        }
    }
    phrases
}

/// An id is a kind of alert, and for some kinds a `-` and the name of a source.
fn phrase(alert: &Alert) -> Option<String> {
    let is_warning = alert.priority > Priority::Caution;
    Some(match alert.id.split_once('-').unwrap_or((&alert.id, "")) {
        ("own", "position") => "No own position".into(),
        ("gnss", "untrusted") => "Positions cannot be trusted".into(),
        ("no", "traffic") => "Cannot see ships".into(),
        // It is only a caution if no feed came that way.
        ("broker", "") if is_warning => "The broker is out of reach".into(),
        ("broker", "read") => "The broker withholds input".into(),
        ("clock", source) if is_warning => format!("Reports from {source} may be old"),
        ("unusable", source) if is_warning => format!("Nothing usable from {source}"),
        ("socket", source) => format!("Socket {source} is down"),
        ("feed" | "serial" | "modbus", source) if is_warning => format!("Nothing from {source}"),
        ("feed", source_and_kind) => {
            format!("No AIS from {}", source_and_kind.strip_suffix("-ais")?)
        }
        _ => return None,
    })
}
