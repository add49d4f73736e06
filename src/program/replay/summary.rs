//! What a whole replay came to.

use std::collections::BTreeMap;

use leadtime_advice::alert::{Change, Priority, Subject};
use leadtime_base::units::{distance, duration};
use leadtime_base::{Id, Name, Quality, Time};
use leadtime_engine::{AnyThreat, Detail, Engine, Event};

use super::timeline::still_stands;
use super::{Passing, Playback};

/// Of limits, and of deadlines. The timeline has all.
const MOST_LISTED: usize = 6;

#[derive(Default)]
pub struct Summary {
    /// The highest priority that each standing alert's situation has called for.
    standing: BTreeMap<Id, Priority>,
    /// How many alerts reached each priority and no higher.
    threat_alerts: BTreeMap<Priority, u64>,
    other_alerts: BTreeMap<Priority, u64>,
    nearest_ship: Option<(f64, Id, Name, Time)>,
}

impl Summary {
    pub fn note(&mut self, event: Event<'_>) {
        match event {
            Event::Alert(change) => self.count(change),
            Event::Threat(threat) => self.note_range(threat),
            _ => {}
        }
    }

    pub fn text(&self, playback: &Playback, engine: &Engine, passings: &[Passing]) -> String {
        let (health, site) = (engine.health(), &engine.setup().settings.site);
        let mut lines = Vec::new();
        if let Some((from, to)) = playback.span() {
            lines.push((
                "Period",
                format!("{} to {} ({})", from.floor(1), to.floor(1), duration(to.since(from))),
            ));
        }
        lines.push(("Site", format!("{}, profile {}", site.name, site.profile.name())));
        lines.push(("Read", format!("{} messages", playback.messages())));
        let feeds = health
            .feeds
            .iter()
            .map(|feed| format!("{} from {} ({})", feed.kind.name(), feed.source, feed.count));
        lines.push(("Feeds", feeds.collect::<Vec<_>>().join(", ")));
        let dropped = playback.logs().rejects() + health.rejected;
        if dropped.total() > 0 {
            lines.push(("Dropped", dropped.to_string()));
        }
        if !health.skipped.is_empty() {
            let types = health.skipped.iter().map(|(kind, count)| format!("{count} {kind}"));
            lines.push(("Not read", types.collect::<Vec<_>>().join(", ")));
        }
        lines.push(("Threat alerts", tally(&self.threat_alerts)));
        lines.push(("Other alerts", tally(&self.other_alerts)));
        list(&mut lines, "Limits passed", passings.iter().filter(|passing| passing.is_limit));
        list(&mut lines, "Overdue", passings.iter().filter(|passing| !passing.is_limit));
        if let Some((range_m, id, name, time)) = self.nearest_ship {
            lines.push((
                "Nearest threat",
                format!("{name} ({id}), {} at {}", distance(range_m), time.clock_seconds()),
            ));
        }
        lines.extend(playback.notes().into_iter().map(|note| ("Note", note)));
        lines.iter().map(|(label, value)| format!("  {label:<16}{value}\n")).collect()
    }

    /// Counts each alert once, under the highest priority that its situation called for.
    fn count(&mut self, change: &Change) {
        let counted = self.standing.remove(&change.alert.id);
        if !still_stands(change) {
            return;
        }
        let counts = match change.alert.subject {
            Subject::Feed | Subject::System => &mut self.other_alerts,
            _ => &mut self.threat_alerts,
        };
        if let Some(counted) = counted {
            counts.entry(counted).and_modify(|count| *count -= 1);
        }
        let highest = counted.map_or(change.called_for, |counted| counted.max(change.called_for));
        *counts.entry(highest).or_default() += 1;
        self.standing.insert(change.alert.id, highest);
    }

    fn note_range(&mut self, threat: &AnyThreat) {
        if let (Detail::Ship(_), Quality::Good, Some(range_m)) =
            (&threat.detail, threat.quality, threat.range_m)
            && self.nearest_ship.is_none_or(|(nearest_m, ..)| range_m < nearest_m)
        {
            self.nearest_ship = Some((range_m, threat.id, threat.name, threat.time));
        }
    }
}

fn list<'a>(
    lines: &mut Vec<(&str, String)>,
    label: &'static str,
    passings: impl Iterator<Item = &'a Passing>,
) {
    for (index, passing) in passings.take(MOST_LISTED + 1).enumerate() {
        let text = match index {
            MOST_LISTED => "and more: see the timeline".into(),
            _ => format!("{} {}", passing.time.clock_seconds(), passing.text),
        };
        lines.push((if index == 0 { label } else { "" }, text));
    }
}

fn tally(counts: &BTreeMap<Priority, u64>) -> String {
    let some = counts.iter().rev().filter(|(_, count)| **count > 0);
    let parts: Vec<String> =
        some.map(|(priority, count)| format!("{}: {count}", priority.name())).collect();
    if parts.is_empty() { "none".into() } else { parts.join(", ") }
}
