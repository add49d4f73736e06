//! Alerts on the feeds themselves: missing, stale, frozen, jumping and disagreeing.

use std::fmt::Display;

use arrayvec::ArrayVec;
use leadtime_advice::alert::{Condition, Priority, Subject};
use leadtime_base::units::{distance, duration};
use leadtime_base::{Id, Quality, Steady, Time};
use leadtime_config::Settings;
use leadtime_feed::source_settings::{SourceSettings, feed_of};
use leadtime_feed::{Cause, Label};
use leadtime_picture::Surroundings;
use leadtime_picture::health::FeedKind;
use leadtime_picture::own::{Doubt, OwnTrack, SensorFault};
use serde::{Deserialize, Serialize};

use crate::clock_faults::ClockFault;
use crate::notifier::Notifier;
use crate::traffic::{self, TrafficWatch};
use crate::untrusted;

/// Seconds without own position before a warning: holding station it is urgent, under way dead reckoning serves.
const BLIND_ON_STATION_S: f64 = 10.0;
const BLIND_UNDER_WAY_S: f64 = 60.0;
/// Feeds get this long to appear after a start.
const STARTING_S: f64 = 30.0;
/// It takes several reports to learn a clock again, or to see that a gyro belies GNSS.
const RELEARNING_S: f64 = 90.0;
/// A disagreement must last this long to be raised, and be gone this long to be dropped.
const DISAGREEMENT_S: (f64, f64) = (5.0, 30.0);
const TARGET_LIMIT_LINGERS_S: f64 = 600.0;
const MOST_ALERTS: usize = 64;
const BLIND_ID: &str = "own-position";

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SensorWatch {
    positions_disagree: Steady<bool>,
    headings_disagree: Steady<bool>,
    /// How many targets had been dropped, and when that last grew.
    dropped: (u64, Option<Time>),
}

/// Raises what holds at this tick, and then ends every other alert on a feed.
struct AlertRound<'a, 'b> {
    notifier: Notifier<'b>,
    /// Borrowed, since it is large and a round is made at every tick.
    held: &'a mut ArrayVec<Id, MOST_ALERTS>,
}

impl AlertRound<'_, '_> {
    fn hold(&mut self, id: Id, priority: Priority, title: &str, text: impl Display) {
        if !self.held.contains(&id) && self.held.try_push(id).is_ok() {
            let action = Some(Label::new("check-sensor"));
            self.notifier.hold(&Condition {
                action,
                ..Condition::new(id, Subject::Feed, priority, title, text)
            });
        }
    }

    /// Leaves an alert as it stands, if it does.
    fn keep(&mut self, id: Id) {
        let _ = self.held.try_push(id);
    }

    /// Leaves these alerts as they came back from a restart, while their evidence is gathered again.
    fn keep_restored(&mut self, is_slow_to_show: impl Fn(&Id) -> bool) {
        let Notifier { now, alerts, .. } = &mut self.notifier;
        let ids = alerts.alerts().map(|alert| alert.id);
        let waiting = ids.filter(|id| is_slow_to_show(id) && alerts.is_unconfirmed(id));
        let first = self.held.len();
        self.held.extend(waiting.take(MOST_ALERTS - first));
        self.held[first..].iter().for_each(|id| alerts.doubt(*now, id));
    }

    fn finish(&mut self) {
        let mut ended = None;
        while let Some(id) = self.next_over(ended) {
            self.notifier.end(&id);
            ended = Some(id);
        }
    }

    /// In order of id, the next alert on a feed that was not held.
    fn next_over(&self, after: Option<Id>) -> Option<Id> {
        let standing = self.notifier.alerts.alerts().filter(|alert| alert.is_active());
        let ids = standing.filter(|alert| alert.subject == Subject::Feed).map(|alert| alert.id);
        ids.filter(|id| Some(*id) > after && !self.held.contains(id)).min()
    }
}

pub(crate) struct SensorCheck<'a> {
    pub now: Time,
    /// When the daemon began to listen.
    pub started: Time,
    pub settings: &'a Settings,
    pub surroundings: &'a Surroundings,
    pub sensors: &'a SensorWatch,
    pub traffic: &'a TrafficWatch,
}

impl SensorCheck<'_> {
    pub fn run(&self, notifier: Notifier<'_>) {
        let mut round = AlertRound { notifier, held: &mut ArrayVec::new() };
        if let Some(doubt) = self.surroundings.trust.doubt() {
            round.hold(
                Id::new(untrusted::ID),
                Priority::Warning,
                untrusted::TITLE,
                untrusted::text(doubt),
            );
        }
        if self.surroundings.place.needs_position_feed(&self.settings.site) {
            self.check_own_position(&mut round);
            self.check_position_sensors(&mut round);
            self.check_lever(&mut round);
        }
        self.check_other_sensors(&mut round);
        self.check_silence(&mut round);
        self.check_unusable(&mut round);
        self.check_clocks(&mut round);
        self.check_traffic(&mut round);
        if self.now.since(self.started) < RELEARNING_S {
            round.keep_restored(|id| id.starts_with("clock-") || *id == untrusted::ID);
        }
        round.finish();
    }

    fn check_traffic(&self, round: &mut AlertRound<'_, '_>) {
        let stands = round.notifier.alerts.get(traffic::ID).is_some();
        if self.traffic.is_missing(self.now.since(self.started), stands) {
            let text = "No AIS or radar has been heard since the start, so we cannot see ships. Check the receiver and its feed.";
            round.hold(Id::new(traffic::ID), Priority::Caution, "Cannot see ships", text);
        }
    }

    fn has_own_jumped(&self) -> bool {
        matches!(self.surroundings.trust.doubt(), Some(Doubt::OwnJump { .. }))
    }

    fn check_own_position(&self, round: &mut AlertRound<'_, '_>) {
        let (id, title) = (Id::new(BLIND_ID), "No own position");
        let (patience_s, blind_to) = match self.surroundings.place.watched_site(&self.settings.site)
        {
            Some(_) => (BLIND_ON_STATION_S, "a loss of position cannot be seen"),
            // The warning on GNSS says why the position is reckoned.
            None if self.has_own_jumped() => return,
            None => (BLIND_UNDER_WAY_S, "ships and icebergs cannot be judged"),
        };
        match self.surroundings.own.state(self.now) {
            None if self.now.since(self.started) < STARTING_S.max(patience_s) => round.keep(id),
            None => {
                let text = format_args!(
                    "No own position has arrived, so {blind_to}. Check the GNSS or DP feed."
                );
                round.hold(id, Priority::Warning, title, text);
            }
            Some(own) if own.quality == Quality::Good => {}
            Some(own) if self.now.since(own.time) < patience_s => {}
            Some(own) => {
                let since = own.time.clock_seconds();
                let text = format_args!(
                    "No usable own position since {since} UTC, so {blind_to}. Check the GNSS or DP feed."
                );
                round.hold(id, Priority::Warning, title, text);
            }
        }
    }

    fn check_position_sensors(&self, round: &mut AlertRound<'_, '_>) {
        let on_watch = self.surroundings.place.watched_site(&self.settings.site).is_some();
        for (source, fault) in self.surroundings.own.sensor_faults(self.now) {
            let (title, what) = match fault {
                SensorFault::Jumping if self.has_own_jumped() && !on_watch => continue,
                SensorFault::Offset { metres } => {
                    let text = format_args!(
                        "Position sensor {source} has stepped, or lies apart from the others, by {}. That is not taken for a move of the unit. Check its datum and antenna position, and find out which position is right.",
                        distance(metres.into())
                    );
                    round.hold(
                        Id::from_name("sensor", source),
                        Priority::Caution,
                        "Position offset",
                        text,
                    );
                    continue;
                }
                SensorFault::Jumping => ("Position jumps", "jumps further than the unit can move"),
                SensorFault::Frozen => ("Position frozen", "keeps repeating one position"),
                SensorFault::Outvoted => ("Sensor disagrees", "disagrees with the other sensors"),
            };
            let text = format_args!(
                "Position sensor {source} {what}, and such fixes are not used. Check it."
            );
            round.hold(Id::from_name("sensor", source), Priority::Caution, title, text);
        }
        let id = Id::new("positions-disagree");
        let priority = if on_watch { Priority::Warning } else { Priority::Caution };
        match (
            self.sensors.positions_disagree.level(),
            self.surroundings.own.disagreement_m(self.now),
        ) {
            (true, Some(apart_m)) => {
                let text = format_args!(
                    "The position sensors disagree by {}. Find out which is right.",
                    distance(apart_m)
                );
                round.hold(id, priority, "Sensors disagree", text);
            }
            (true, None) => round.keep(id),
            (false, _) => {}
        }
    }

    /// A gyro that has stopped has the alert of its feed. This is for one that was never heard regularly.
    fn check_lever(&self, round: &mut AlertRound<'_, '_>) {
        let Surroundings { own, feeds, .. } = self.surroundings;
        let has_gyro =
            feeds.feeds().iter().any(|feed| feed.kind == FeedKind::Heading && feed.is_regular());
        if let Some(source) = own.sensor_lacking_heading(self.now)
            && !has_gyro
            && self.now.since(self.started) >= STARTING_S
        {
            let text = format_args!(
                "There is no heading, so the antenna of {source} cannot be allowed for and own position may be off. Check the gyro."
            );
            round.hold(Id::new("own-heading"), Priority::Caution, "No heading", text);
        }
    }

    fn check_other_sensors(&self, round: &mut AlertRound<'_, '_>) {
        let id = Id::new("headings-disagree");
        match (
            self.sensors.headings_disagree.level(),
            self.surroundings.own.compasses_at_odds(self.now),
        ) {
            (true, Some((used, other))) => {
                let text = format_args!(
                    "The headings from {used} and {other} disagree; {used} is used. Check the compasses."
                );
                round.hold(id, Priority::Caution, "Gyros disagree", text);
            }
            (true, None) => round.keep(id),
            (false, _) => {}
        }
        if let Some((source, ahead_s)) = self.surroundings.receivers.wrong_clock(self.now) {
            let (by, way) =
                (duration(ahead_s.abs()), if ahead_s > 0.0 { "ahead of" } else { "behind" });
            let text = format_args!(
                "The clock of {source} is {by} {way} ours, which all times here follow. Check both."
            );
            round.hold(Id::new("gnss-clock"), Priority::Caution, "Clocks disagree", text);
        }
        if self.sensors.dropped.1.is_some_and(|last| self.now.since(last) < TARGET_LIMIT_LINGERS_S)
        {
            let text = "There are more targets than the limit, and the least threatening are dropped. Check the feeds.";
            round.hold(Id::new("target-limit"), Priority::Caution, "Too many targets", text);
        }
    }

    fn check_clocks(&self, round: &mut AlertRound<'_, '_>) {
        for feed in self.surroundings.feeds.feeds().iter().filter(|feed| feed.lateness.is_amiss()) {
            let source = &feed.source;
            let set = SourceSettings::of(&self.settings.source, source).and_then(|known| known.lag);
            if let Some(fault) = ClockFault::of(feed, set, self.now) {
                let id = Id::from_name("clock", source);
                round.hold(id, fault.priority(), fault.title(), fault.text(source));
            }
        }
    }

    fn check_unusable(&self, round: &mut AlertRound<'_, '_>) {
        for failed in self.surroundings.feeds.unusable.failed(self.now) {
            let feed = &failed.feed;
            // A sensor that says that it has no reading is as good as silent, which has alerts of its own.
            let is_silent = failed.cause == Cause::NoData;
            let is_told = self.surroundings.feeds.last_heard(feed).is_some()
                || round.held.iter().any(|held| *held == BLIND_ID);
            if (is_silent && is_told) || round.held.contains(&Id::from_name("feed", feed)) {
                continue;
            }
            let priority = if is_silent { Priority::Caution } else { Priority::Warning };
            let text = format_args!(
                "Nothing from {feed} could be used since {} UTC: {}. Check it.",
                failed.since.clock_seconds(),
                failed.cause.meaning()
            );
            round.hold(Id::from_name("unusable", feed), priority, "Feed unusable", text);
        }
    }

    fn check_silence(&self, round: &mut AlertRound<'_, '_>) {
        let expected_every =
            |source: &str| self.settings.source.get(source).and_then(|known| known.expected_every);
        for (source, every) in
            self.settings.source.keys().filter_map(|source| Some((source, expected_every(source)?)))
        {
            let (id, heard) =
                (Id::from_name("feed", source), self.surroundings.feeds.last_heard(source));
            let since = heard.unwrap_or(self.started);
            if self.now.since(since) > every.seconds() {
                let text = format_args!(
                    "Nothing has come from {source} since {} UTC. Check it.",
                    since.clock_seconds()
                );
                round.hold(id, Priority::Warning, "Feed missing", text);
            } else if heard.is_none() {
                round.keep(id);
            }
        }
        for feed in self.surroundings.feeds.stopped(self.now) {
            let (kind, source) = (feed.kind.name(), &feed.source);
            let mut id = Id::from_name("feed", source);
            // One silence needs one alert.
            if round.held.contains(&id)
                || round.held.contains(&Id::from_name("feed", feed_of(source)))
                || (kind == "position" && round.held.iter().any(|held| *held == BLIND_ID))
            {
                continue;
            }
            id.append(format_args!("-{kind}"));
            let text = format_args!(
                "No {kind} data from {source} since {} UTC. Check it.",
                feed.last.clock_seconds()
            );
            round.hold(id, Priority::Caution, "Feed stopped", text);
        }
    }
}

impl SensorWatch {
    pub fn follow(&mut self, now: Time, own: &OwnTrack, dropped: u64) {
        let (rise_s, fall_s) = DISAGREEMENT_S;
        self.positions_disagree.update(now, own.disagreement_m(now).is_some(), rise_s, fall_s);
        self.headings_disagree.update(
            now,
            own.compasses_at_odds(now).is_some(),
            2.0 * rise_s,
            fall_s,
        );
        self.dropped = (dropped, if dropped > self.dropped.0 { Some(now) } else { self.dropped.1 });
    }
}
