//! Keeps the advice on one iceberg steady: quick to rise, slow to fall, and never calmed by silence.

use leadtime_advice::Stance;
use leadtime_advice::alert::Priority;
use leadtime_advice::forecast::Quantiles;
use leadtime_advice::response::{LastAdvice, Verdict};
use leadtime_advice::stored::StoredResponse;
use leadtime_base::{Steady, Time};
use serde::{Deserialize, Serialize};

use super::due::{Due, PutOff, due, look_again, steady_time};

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
pub enum IcebergLevel {
    #[default]
    Ignore,
    /// Waiting pays, but the chance is too slight to trouble anyone with.
    Watch,
    Wait,
    Act,
    /// The time for the last effective action is running out, or has run out.
    Urgent,
}

impl IcebergLevel {
    pub fn priority(self) -> Option<Priority> {
        match self {
            IcebergLevel::Ignore | IcebergLevel::Watch => None,
            IcebergLevel::Wait => Some(Priority::Caution),
            IcebergLevel::Act => Some(Priority::Warning),
            IcebergLevel::Urgent => Some(Priority::Alarm),
        }
    }

    fn stance(self) -> Stance {
        match self {
            IcebergLevel::Ignore => Stance::Ignore,
            IcebergLevel::Watch | IcebergLevel::Wait => Stance::Wait,
            IcebergLevel::Act | IcebergLevel::Urgent => Stance::Act,
        }
    }
}

/// What a verdict rests on.
#[derive(Clone, Copy, Debug)]
pub struct IcebergFacts {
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
pub enum HeldBy {
    /// The easing has not lasted yet.
    Easing,
    /// No fix has shown the easing.
    Unconfirmed,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settled {
    pub held: Option<HeldBy>,
    pub due: Option<(Due, Time)>,
    /// The verdict calls for more than the level has risen to.
    pub rising: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct IcebergAdviser {
    level: Steady<IcebergLevel>,
    standing: LastAdvice,
    due: Option<(Due, Time)>,
    put_off: PutOff,
    /// The fix behind the last verdict that bore the level out.
    borne_out_by: Time,
}

impl IcebergAdviser {
    pub fn restore(stored: &StoredResponse, fix_time: Time) -> IcebergAdviser {
        let levels = [IcebergLevel::Wait, IcebergLevel::Act, IcebergLevel::Urgent];
        let level =
            levels.into_iter().find(|level| level.priority() == stored.urgency).unwrap_or_default();
        IcebergAdviser {
            level: Steady::at(level),
            standing: LastAdvice { stance: level.stance(), action: stored.order },
            borne_out_by: fix_time,
            ..IcebergAdviser::default()
        }
    }

    pub fn level(&self) -> IcebergLevel {
        self.level.level()
    }

    pub fn standing(&self) -> LastAdvice {
        self.standing
    }

    /// Where the level is held above the verdict, the verdict's advice becomes the standing one.
    pub fn settle(&mut self, verdict: &mut Verdict, facts: &IcebergFacts) -> Settled {
        let wanted = self.wanted(verdict, facts);
        let confirmed = facts.fix_time > self.borne_out_by || facts.steamed_clear || facts.reported;
        let falls_s = if wanted <= IcebergLevel::Watch { GONE_S } else { EASED_S };
        // Advice to start by a time that has passed is not worth holding on to.
        let lapsed = self.standing.action.is_some()
            && self.due.is_some_and(|(kind, time)| kind == Due::Start && time <= facts.now);
        let level = self.level.update(
            facts.now,
            if confirmed || self.level() < IcebergLevel::Wait {
                wanted
            } else {
                wanted.max(self.level())
            },
            if facts.catching_up { BURST_S } else { 0.0 },
            if facts.reported || lapsed { 0.0 } else { falls_s[usize::from(facts.under_way)] },
        );
        if facts.reported && level > wanted {
            // An easing that was already being timed has taken the level only part of the way down.
            return self.settle(verdict, facts);
        }
        if wanted >= level {
            self.borne_out_by = facts.fix_time;
        }
        let advice = &mut verdict.advice;
        let held = (level > wanted && level.stance() != advice.stance).then_some(if confirmed {
            HeldBy::Easing
        } else {
            HeldBy::Unconfirmed
        });
        if held.is_some() {
            (advice.stance, advice.action) = (level.stance(), self.standing.action);
            let cap = |threshold: Option<f64>| threshold.map(|from| from.min(facts.p_accident));
            advice.p_wait_from = cap(advice.p_wait_from);
            if advice.stance == Stance::Act {
                (advice.p_act_from, advice.decide_in_s) = (cap(advice.p_act_from), Some(0.0));
            }
        } else {
            self.due = self.next_due(verdict, facts);
        }
        let advice = &mut verdict.advice;
        if let Some((Due::Decision, time)) = &mut self.due {
            if *time <= facts.now {
                *time = look_again(facts);
            }
            advice.decide_in_s = Some(time.since(facts.now));
            if let Some(first) =
                advice.plan.first_mut().filter(|step| Some(step.action) == advice.action)
            {
                first.decide_in_s = time.since(facts.now);
            }
        }
        self.standing = LastAdvice::of(advice);
        Settled { held, due: self.due, rising: wanted > level }
    }

    fn next_due(&mut self, verdict: &Verdict, facts: &IcebergFacts) -> Option<(Due, Time)> {
        let (kind, in_s) = due(verdict, facts)?;
        let (was, is) = (self.standing, LastAdvice::of(&verdict.advice));
        let told = self.due.filter(|(told, _)| *told == kind).map(|(_, time)| time);
        let time = if kind == Due::Decision {
            // Which action looks best may change while waiting; the time to decide need not move with it.
            let goes_on = was.action.is_some() == is.action.is_some() && !facts.reported;
            self.put_off.decision_time(told.filter(|_| goes_on), in_s, verdict, facts)
        } else {
            steady_time(told.filter(|_| was == is), facts.now, in_s)
        };
        Some((kind, time))
    }

    fn wanted(&self, verdict: &Verdict, facts: &IcebergFacts) -> IcebergLevel {
        let caution_from =
            if self.level() >= IcebergLevel::Wait { CAUTION_DOWN_TO } else { CAUTION_FROM };
        let running_out = verdict.last_action_in_s.is_none_or(|in_s| in_s <= facts.alarm_margin_s);
        let chance = facts.p_accident.max(facts.p_limit / ZONE_TO_ACCIDENT);
        match verdict.advice.stance {
            // One that only crosses the zone is a warning.
            Stance::Act if verdict.imminent && facts.p_accident < CAUTION_FROM => IcebergLevel::Act,
            Stance::Act if running_out => IcebergLevel::Urgent,
            Stance::Act => IcebergLevel::Act,
            Stance::Wait if chance >= caution_from || verdict.result_in_s.is_some() => {
                IcebergLevel::Wait
            }
            Stance::Wait => IcebergLevel::Watch,
            Stance::Ignore => IcebergLevel::Ignore,
            Stance::Unknown => self.level().max(IcebergLevel::Wait),
        }
    }
}
