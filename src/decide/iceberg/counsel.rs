//! Keeps the advice on one iceberg steady: quick to rise, slow to fall, and never calmed by silence.

use serde::{Deserialize, Serialize};

use super::due::{Due, PutOff, due, look_again, steady_time};
use crate::base::{Steady, Time};
use crate::config::alerts::Priority;
use crate::decide::Stance;
use crate::decide::response::{Standing, Verdict};
use crate::forecast::Quantiles;

/// Waiting becomes a caution from the first chance of an accident, and stays one down to the second.
pub(super) const CAUTION_FROM: f64 = 0.002;
const CAUTION_DOWN_TO: f64 = 0.0005;
/// The chance of reaching the zone must be this many times as high to count the same.
pub(super) const ZONE_TO_ACCIDENT: f64 = 25.0;
/// A history of old fixes arrives within this long. Nothing rises until the rest of it is in.
pub const BURST_S: f64 = 5.0;
/// How long a lower level must last, on station and under way: when the threat has only eased, and
/// when it has gone.
const EASED_S: [f64; 2] = [3600.0, 120.0];
const GONE_S: [f64; 2] = [600.0, 20.0];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Level {
    #[default]
    Ignore,
    /// Waiting pays, but the chance is too slight to trouble anyone with.
    Watch,
    Wait,
    Act,
    /// The time for the last effective action is running out, or has run out.
    Urgent,
}

impl Level {
    pub fn priority(self) -> Option<Priority> {
        match self {
            Level::Ignore | Level::Watch => None,
            Level::Wait => Some(Priority::Caution),
            Level::Act => Some(Priority::Warning),
            Level::Urgent => Some(Priority::Alarm),
        }
    }

    fn stance(self) -> Stance {
        match self {
            Level::Ignore => Stance::Ignore,
            Level::Watch | Level::Wait => Stance::Wait,
            Level::Act | Level::Urgent => Stance::Act,
        }
    }
}

/// What a verdict rests on.
#[derive(Clone, Copy, Debug)]
pub struct Grounds {
    pub now: Time,
    pub fix_time: Time,
    pub p_accident: f64,
    pub p_limit: f64,
    /// When it reaches the zone.
    pub arrives_in_s: Option<Quantiles>,
    pub under_way: bool,
    /// Own unit has steamed clear of wherever the iceberg can be, so no new fix is needed to show it.
    pub steamed_clear: bool,
    /// It follows an old fix that has only just arrived: more may be on their way.
    pub catching_up: bool,
    /// It follows a report of an action, which overtakes all earlier advice.
    pub reported: bool,
    /// An alarm is due this long before the last effective action runs out.
    pub alarm_margin_s: f64,
}

/// Why the advice is sterner than the latest verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    /// The easing has not lasted yet.
    Easing,
    /// No fix has shown the easing.
    Unconfirmed,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settled {
    pub held: Option<Held>,
    pub due: Option<(Due, Time)>,
    /// The verdict calls for more than the level has risen to.
    pub rising: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Counsel {
    level: Steady<Level>,
    standing: Standing,
    due: Option<(Due, Time)>,
    put_off: PutOff,
    /// The fix behind the last verdict that bore the level out.
    borne_out_by: Time,
}

impl Counsel {
    pub fn level(&self) -> Level {
        self.level.level()
    }

    pub fn standing(&self) -> Standing {
        self.standing
    }

    /// Where the level is held above the verdict, the verdict's advice becomes the standing one.
    pub fn settle(&mut self, verdict: &mut Verdict, grounds: &Grounds) -> Settled {
        let wanted = self.wanted(verdict, grounds);
        let confirmed =
            grounds.fix_time > self.borne_out_by || grounds.steamed_clear || grounds.reported;
        let falls_s = if wanted <= Level::Watch { GONE_S } else { EASED_S };
        // Advice to start by a time that has passed is not worth holding on to.
        let lapsed = self.standing.action.is_some()
            && self.due.is_some_and(|(kind, time)| kind == Due::Start && time <= grounds.now);
        let level = self.level.update(
            grounds.now,
            if confirmed || self.level() < Level::Wait { wanted } else { wanted.max(self.level()) },
            if grounds.catching_up { BURST_S } else { 0.0 },
            if grounds.reported || lapsed { 0.0 } else { falls_s[usize::from(grounds.under_way)] },
        );
        if grounds.reported && level > wanted {
            // An easing that was already being timed has taken the level only part of the way down.
            return self.settle(verdict, grounds);
        }
        if wanted >= level {
            self.borne_out_by = grounds.fix_time;
        }
        let advice = &mut verdict.advice;
        let held = (level > wanted && level.stance() != advice.stance).then_some(if confirmed {
            Held::Easing
        } else {
            Held::Unconfirmed
        });
        if held.is_some() {
            (advice.stance, advice.action) = (level.stance(), self.standing.action);
            let cap = |threshold: Option<f64>| threshold.map(|from| from.min(grounds.p_accident));
            advice.p_wait_from = cap(advice.p_wait_from);
            if advice.stance == Stance::Act {
                (advice.p_act_from, advice.decide_in_s) = (cap(advice.p_act_from), Some(0.0));
            }
        } else {
            self.due = self.next_due(verdict, grounds);
        }
        let advice = &mut verdict.advice;
        if let Some((Due::Decision, time)) = &mut self.due {
            if *time <= grounds.now {
                *time = look_again(grounds);
            }
            advice.decide_in_s = Some(time.since(grounds.now));
            if let Some(first) =
                advice.plan.first_mut().filter(|step| Some(step.action) == advice.action)
            {
                first.decide_in_s = time.since(grounds.now);
            }
        }
        self.standing = Standing::of(advice);
        Settled { held, due: self.due, rising: wanted > level }
    }

    fn next_due(&mut self, verdict: &Verdict, grounds: &Grounds) -> Option<(Due, Time)> {
        let (kind, in_s) = due(verdict, grounds)?;
        let (was, is) = (self.standing, Standing::of(&verdict.advice));
        let told = self.due.filter(|(told, _)| *told == kind).map(|(_, time)| time);
        let time = if kind == Due::Decision {
            // Which action looks best may change while waiting; the time to decide need not move with it.
            let goes_on = was.action.is_some() == is.action.is_some() && !grounds.reported;
            self.put_off.decision_time(told.filter(|_| goes_on), in_s, verdict, grounds)
        } else {
            steady_time(told.filter(|_| was == is), grounds.now, in_s)
        };
        Some((kind, time))
    }

    fn wanted(&self, verdict: &Verdict, grounds: &Grounds) -> Level {
        let caution_from = if self.level() >= Level::Wait { CAUTION_DOWN_TO } else { CAUTION_FROM };
        let running_out =
            verdict.last_action_in_s.is_none_or(|in_s| in_s <= grounds.alarm_margin_s);
        let chance = grounds.p_accident.max(grounds.p_limit / ZONE_TO_ACCIDENT);
        match verdict.advice.stance {
            // One that only crosses the zone is a warning.
            Stance::Act if verdict.imminent && grounds.p_accident < CAUTION_FROM => Level::Act,
            Stance::Act if running_out => Level::Urgent,
            Stance::Act => Level::Act,
            Stance::Wait if chance >= caution_from || verdict.result_in_s.is_some() => Level::Wait,
            Stance::Wait => Level::Watch,
            Stance::Ignore => Level::Ignore,
            Stance::Unknown => self.level().max(Level::Wait),
        }
    }
}
