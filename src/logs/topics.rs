//! From the MQTT topics in a log to those that the engine knows.

use std::fmt::Write;

use leadtime_base::Name;
use leadtime_config::Settings;
use leadtime_feed::feed_settings::FeedSettings;
use leadtime_feed::{Cause, Input};

use crate::Record;
use crate::form::{Keys, Skip};
use crate::stamps::{nmea_stamp, payload_stamp};
use crate::timeline::Stamp;

pub struct TopicMap {
    /// The one site that is read from a log of several: that of the settings, or else the first.
    site: Option<String>,
    feeds: Vec<FeedSettings>,
}

impl TopicMap {
    pub fn new(settings: &Settings) -> TopicMap {
        let is_chosen = settings.site.name != Settings::default().site.name;
        TopicMap {
            site: is_chosen.then(|| settings.site.name.clone()),
            feeds: settings.feed.clone(),
        }
    }

    /// Gives a message the topic that the daemon would know it by. One on a topic that nothing maps is
    /// known by its content, since an investigator seldom has the ship's settings.
    pub fn map(
        &mut self,
        topic: &str,
        payload: &[u8],
        record: &mut Record,
    ) -> Result<Option<Stamp>, Skip> {
        // So `mosquitto_sub -v` prints an empty payload.
        record.payload.extend_from_slice(if payload == b"(null)" { b"" } else { payload });
        let ours = topic.strip_prefix("leadtime/").and_then(|rest| rest.split_once('/'));
        let ours = ours.or(Input::of(topic).map(|_| ("", topic)));
        match (self.feeds.iter().find(|feed| feed.carries(topic)), ours) {
            (_, Some((_, rest))) if rest.starts_with("out/") || rest.starts_with("pair/") => {
                return Err(Skip::Silently);
            }
            (Some(feed), _) if ours.is_none_or(|(_, rest)| Input::of(rest).is_none()) => {
                let with_path = feed.input_topic_with_path(topic);
                record.topic.push_str(&with_path.unwrap_or_else(|| feed.input_topic()))
            }
            (_, Some((site, rest))) => {
                if !site.is_empty()
                    && let own = self.site.get_or_insert_with(|| site.into())
                    && own != site
                {
                    return Err(Skip::OtherSite(format!("{site:?}, not of {own:?}")));
                }
                record.topic.push_str(rest);
            }
            (_, None) => {
                let keys = serde_json::from_slice::<Keys<'_>>(&record.payload).ok();
                let input = keys.and_then(|keys| Some(keys.producer()?.1));
                let input = input.or_else(|| nmea_stamp(&record.payload).1.then_some(Input::Nmea));
                match Input::signalk_path(topic)
                    .filter(|_| input.is_none_or(|it| it == Input::Signalk))
                {
                    Some(path) => write_topic(Input::Signalk, Some(path), record),
                    None => {
                        let source = topic.rsplit('/').next().map(Name::new);
                        write_topic(input.ok_or(Cause::UnknownTopic)?, source.as_deref(), record);
                    }
                }
            }
        }
        let (input, _) = Input::of(&record.topic).ok_or(Cause::UnknownTopic)?;
        Ok(payload_stamp(input, &record.payload))
    }
}

pub fn write_topic(input: Input, source: Option<&str>, record: &mut Record) {
    record.topic.push_str(input.topic());
    if let Some(source) = source {
        // Writing to a `String` cannot fail.
        let _ = write!(record.topic, "/{source}");
    }
}

/// The topic and the payload of a line from `mosquitto_sub -v`.
pub fn split_topic(line: &str) -> Option<(&str, &str)> {
    if line.starts_with(['$', '!', '\\']) && !line.starts_with("$SYS/") {
        return None;
    }
    // A site's name may hold spaces, so one of our topics ends at the first space after that.
    let site_end = line.strip_prefix("leadtime/").and_then(|rest| rest.find('/')).unwrap_or(0);
    let space = line
        .match_indices(' ')
        .map(|(at, _)| at)
        .find(|at| site_end == 0 || *at > site_end + "leadtime/".len())?;
    let topic = &line[..space];
    let is_topic =
        topic.contains('/') && topic.contains(char::is_alphabetic) && !topic.contains(['*', ',']);
    is_topic.then(|| (topic, &line[space + 1..]))
}
