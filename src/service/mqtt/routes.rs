//! Which topics we subscribe to, on which connection, and what the engine calls them.

use std::borrow::Cow;
use std::collections::BTreeSet;

use leadtime_config::Settings;
use leadtime_feed::Input;
use leadtime_feed::feed_settings::FeedSettings;

use super::site_prefix;

/// These never flood, and have a connection of their own, so that the broker cannot queue them behind AIS.
const VITAL: [Input; 8] = [
    Input::Alert,
    Input::Dp,
    Input::Iceberg,
    Input::Weather,
    Input::Evidence,
    Input::Crew,
    Input::Plant,
    Input::Action,
];

pub struct TopicRoutes {
    pub prefix: String,
    /// Each `[[feed]]` and its input topic.
    mapped: Vec<(FeedSettings, String)>,
    reads_modbus: bool,
}

impl TopicRoutes {
    pub fn new(settings: &Settings) -> TopicRoutes {
        let mapped = settings.feed.iter().map(|feed| (feed.clone(), feed.input_topic()));
        TopicRoutes {
            prefix: site_prefix(&settings.site.name),
            mapped: mapped.collect(),
            reads_modbus: settings.modbus.iter().any(|server| !server.read.is_empty()),
        }
    }

    pub fn has_mapped_topics(&self) -> bool {
        self.mapped.iter().any(|(feed, _)| feed.topic.is_some())
    }

    /// Whether any feed goes past the broker.
    pub fn has_direct_feeds(&self) -> bool {
        self.reads_modbus || self.mapped.iter().any(|(feed, _)| feed.topic.is_none())
    }

    pub fn vital_filters(&self) -> Vec<String> {
        VITAL.iter().map(|input| format!("{}{}/#", self.prefix, input.topic())).collect()
    }

    /// A broker may deliver a message once for each filter that it matches, so none lies within another.
    pub fn traffic_filters(&self) -> Vec<String> {
        let mapped = self.mapped.iter().filter_map(|(feed, _)| feed.topic.clone());
        let all: BTreeSet<String> = mapped.chain([format!("{}in/#", self.prefix)]).collect();
        let is_needed =
            |filter: &&String| !all.iter().any(|other| other != *filter && covers(other, filter));
        all.iter().filter(is_needed).cloned().collect()
    }

    /// The engine's topic for what came on the vital connection.
    pub fn vital<'a>(&self, topic: &'a str) -> Option<&'a str> {
        let under = |relative: &str, input: &Input| {
            relative
                .strip_prefix(input.topic())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        topic
            .strip_prefix(&self.prefix)
            .filter(|relative| VITAL.iter().any(|input| under(relative, input)))
    }

    /// The same for the traffic connection. A wide filter brings back our own `out/`, which is no input.
    pub fn traffic<'a>(&'a self, topic: &'a str) -> Option<Cow<'a, str>> {
        let relative = topic.strip_prefix(&self.prefix);
        if self.vital(topic).is_some() || relative.is_some_and(is_between_daemons) {
            return None;
        }
        let mapped = self.mapped.iter().find(|(feed, _)| feed.carries(topic));
        mapped
            .map(|(feed, input)| feed.input_topic_with_path(topic).map_or(input.into(), Cow::from))
            .or(relative.filter(|relative| relative.starts_with("in/")).map(Cow::from))
    }
}

/// Whether only a daemon writes this topic, which is relative to the site.
pub fn is_between_daemons(topic: &str) -> bool {
    topic.starts_with("out/") || topic.starts_with("pair/")
}

/// Whether every topic of the filter `narrow` is also one of `wide`.
fn covers(wide: &str, narrow: &str) -> bool {
    let mut levels = narrow.split('/');
    for wanted in wide.split('/') {
        match (wanted, levels.next()) {
            ("#", _) => return true,
            (_, Some(level)) if wanted == level || (wanted == "+" && level != "#") => {}
            _ => return false,
        }
    }
    levels.next().is_none()
}
