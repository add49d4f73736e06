//! Gathers, while a replay runs, what its report will show.

use std::collections::BTreeMap;

use super::trace::{Sample, Trace};
use crate::alert::Priority;
use crate::base::{Id, LatLon, Name};
use crate::engine::threat::Threat;
use crate::engine::{Engine, Event};

/// Beyond this many threats, the least serious is forgotten for each new one.
const MOST_STORIES: usize = 200;

/// All that one threat did.
#[derive(Default)]
pub(super) struct Story {
    pub name: Name,
    pub highest_urgency: Option<Priority>,
    pub highest_p_limit: f64,
    pub samples: Trace<Sample>,
}

impl Story {
    pub fn gravity(&self) -> (Option<Priority>, u64) {
        // The bits of a number that is not negative sort as it does.
        (self.highest_urgency, self.highest_p_limit.to_bits())
    }
}

#[derive(Default)]
pub struct Incident {
    pub(super) stories: BTreeMap<Id, Story>,
    pub(super) own_track: Trace<LatLon>,
}

impl Incident {
    pub fn note_event(&mut self, event: Event<'_>) {
        if let Event::Threat(threat) = event {
            self.note_threat(threat);
        }
    }

    pub fn note_own(&mut self, engine: &Engine) {
        if let Some(own) = engine.own_picture() {
            self.own_track.push(own.fix_time, LatLon { lat: own.lat, lon: own.lon });
        }
    }

    fn note_threat(&mut self, threat: &Threat) {
        if self.stories.len() == MOST_STORIES
            && !self.stories.contains_key(&threat.id)
            && let Some((&least, _)) = self.stories.iter().min_by_key(|(_, story)| story.gravity())
        {
            self.stories.remove(&least);
        }
        let story = self.stories.entry(threat.id).or_default();
        story.name = threat.name;
        story.highest_urgency = story.highest_urgency.max(threat.urgency);
        story.highest_p_limit = story.highest_p_limit.max(threat.p_limit.unwrap_or(0.0));
        let &Threat { time, lat, lon, p_limit, p_accident, time_available_s, .. } = threat;
        let (p_wait_from, p_act_from) = (threat.advice.p_wait_from, threat.advice.p_act_from);
        story.samples.note(Sample {
            time,
            lat,
            lon,
            p_limit,
            p_accident,
            p_wait_from,
            p_act_from,
            time_available_s,
        });
    }
}
