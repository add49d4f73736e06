//! Gathers, while a replay runs, what its report will show.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use leadtime_advice::alert::Priority;
use leadtime_advice::trace::{Sample, Trace};
use leadtime_base::{Id, LatLon, Name};
use leadtime_engine::{AnyThreat, Engine, Event};

/// Beyond this many threats, the least serious is forgotten for each new one.
const MOST_HISTORIES: usize = 200;

/// All that one threat did.
#[derive(Default)]
pub(super) struct ThreatHistory {
    pub name: Name,
    pub highest_urgency: Option<Priority>,
    pub highest_p_limit: f64,
    pub samples: Trace<Sample>,
    /// Seconds until the deadline, while there is one.
    pub time_left_s: Trace<f64>,
    pub least_time_left_s: Option<f64>,
}

impl ThreatHistory {
    /// The highest priority, then the least time left to act, then the greatest chance.
    pub fn gravity(&self) -> (Option<Priority>, Reverse<u64>, u64) {
        // The bits of a number that is not negative sort as it does.
        let least_s = self.least_time_left_s.unwrap_or(f64::INFINITY);
        (self.highest_urgency, Reverse(least_s.to_bits()), self.highest_p_limit.to_bits())
    }
}

#[derive(Default)]
pub struct Incident {
    pub(super) histories: BTreeMap<Id, ThreatHistory>,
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

    fn note_threat(&mut self, threat: &AnyThreat) {
        if self.histories.len() == MOST_HISTORIES
            && !self.histories.contains_key(&threat.id)
            && let Some((&least, _)) =
                self.histories.iter().min_by_key(|(_, history)| history.gravity())
        {
            self.histories.remove(&least);
        }
        let history = self.histories.entry(threat.id).or_default();
        history.name = threat.name;
        history.highest_urgency = history.highest_urgency.max(threat.urgency);
        history.highest_p_limit = history.highest_p_limit.max(threat.p_limit.unwrap_or(0.0));
        if let Some(left_s) = threat.advice.decide_in_s.filter(|_| threat.urgency.is_some()) {
            history.time_left_s.push(threat.time, left_s);
            history.least_time_left_s =
                Some(history.least_time_left_s.map_or(left_s, |least_s| least_s.min(left_s)));
        }
        let &AnyThreat { time, lat, lon, p_limit, p_accident, time_available_s, .. } = threat;
        let (p_wait_from, p_act_from) = (threat.advice.p_wait_from, threat.advice.p_act_from);
        history.samples.note(Sample {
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
