//! The advice on an iceberg, and its reason, as the officer on watch reads them.

use leadtime_advice::policy::NO_NEWS;
use std::fmt::{self, Display};

use leadtime_advice::response::Verdict;
use leadtime_advice::{Reason, Stance};
use leadtime_base::units::{chance, distance};
use leadtime_base::{Sentence, Time};
use leadtime_feed::ActionStatus;

use super::adviser::IcebergFacts;
use super::severity::Severity;

/// Stands for the iceberg's name in an action's label.
const THE_ICEBERG: &str = "the iceberg";
const ON_STATION_PROTECTION: &str =
    "shut in, close watertight doors and muster away from the impact";
const UNDER_WAY_PROTECTION: &str =
    "sound the general alarm, close watertight doors and take way off";

pub struct IcebergWording<'a> {
    pub name: &'a str,

    pub facts: &'a IcebergFacts<'a>,

    pub stale: bool,
    pub is_alerted: bool,
    pub grounded: bool,
    pub contradicted: bool,
    pub severity: Option<Severity>,
    pub closest_m: f64,
    pub closest_in_s: f64,
    /// When it will be given up for want of a fix, if that is near.
    pub given_up: Option<Time>,
}

impl IcebergWording<'_> {
    pub fn tell(&self, verdict: &mut Verdict) {
        verdict.advice.text = Sentence::of(fmt::from_fn(|f| self.text(verdict, f)));
        verdict.advice.reason = Reason::of(fmt::from_fn(|f| self.reason(verdict, f)));
    }

    /// `02:15 UTC`, with the date if the time alone could be taken for another day's.
    fn clock(&self, time: Time) -> impl Display {
        let far = time.since(self.facts.circumstances.now).abs() > 20.0 * 3600.0;
        fmt::from_fn(move |f| {
            write!(f, "{} UTC", time.clock_exact())?;
            if far { write!(f, " on {}", time.civil().strftime("%-d %b")) } else { Ok(()) }
        })
    }

    /// An action's label with the iceberg's name in it, to open a sentence or to stand inside one.
    fn order(&self, label: &str, opens: bool) -> impl Display {
        fmt::from_fn(move |f| {
            let (before, joint, after) = match label.split_once(THE_ICEBERG) {
                Some((before, after)) => (before, "", after),
                None => (label, " for ", ""),
            };
            for (index, letter) in before.chars().enumerate() {
                write!(
                    f,
                    "{}",
                    if index == 0 && !opens { letter.to_ascii_lowercase() } else { letter }
                )?;
            }
            write!(f, "{joint}iceberg {}{after}", self.name)
        })
    }

    fn text(&self, verdict: &Verdict, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, advice) = (self.name, &verdict.advice);
        let action = advice.action.and_then(|name| self.facts.model.action(&name));
        let now = self.facts.circumstances.now;
        let deadline = advice.deadline.filter(|deadline| *deadline > now);
        let arrival = self.facts.arrives_in_s.map(|time| now.plus(time.p05));
        let result = verdict.result_in_s.map(|in_s| now.plus(in_s));
        let time =
            self.clock(deadline.or(arrival.map(|time| time.floor(60))).unwrap_or(now.floor(60)));
        let fix_time = self.clock(self.facts.fix_time.floor(60));
        let lost = self.stale
            && self.is_alerted
            && (advice.basis == NO_NEWS || advice.stance == Stance::Ignore);
        match (advice.stance, action) {
            _ if lost => write!(
                f,
                "Find iceberg {name} now: it has been a threat, unseen, since {fix_time}."
            ),
            (Stance::Act, Some(action)) if deadline.is_some() => {
                write!(f, "{} now, by {time} at the latest.", self.order(&action.label, true))
            }
            (Stance::Act, Some(action)) => {
                write!(
                    f,
                    "{} now: it may be in the zone by {time}.",
                    self.order(&action.label, true)
                )
            }
            (Stance::Act, None) => {
                let protection =
                    if self.facts.under_way { UNDER_WAY_PROTECTION } else { ON_STATION_PROTECTION };
                write!(f, "Iceberg {name} is imminent, in the zone from {time}: {protection}.")
            }
            (Stance::Wait, Some(action)) if deadline.is_some() => {
                let opening = if self.stale { "Get a new fix and decide" } else { "Decide" };
                write!(f, "{opening} by {time} whether to {}.", self.order(&action.label, false))
            }
            (Stance::Wait, _) if result.is_some() => {
                let time = self.clock(result.unwrap_or(now).floor(60));
                write!(f, "Report by {time} whether the action against iceberg {name} has worked.")
            }
            (Stance::Wait, _) if arrival.is_some() => {
                write!(f, "Watch iceberg {name}: it may be in the zone by {time}.")
            }
            (Stance::Wait, _) => write!(f, "Watch iceberg {name}."),
            (Stance::Ignore, _) => write!(f, "No action is needed for iceberg {name}."),
            (Stance::Unknown, _) => {
                write!(f, "Judge iceberg {name} by eye and radar: there is no forecast.")
            }
        }
    }

    fn reason(&self, verdict: &Verdict, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (advice, facts) = (&verdict.advice, self.facts);
        match self.closest_in_s {
            _ if self.grounded => write!(f, "Aground; closest {}", distance(self.closest_m))?,
            ..60.0 => write!(f, "Closest now, at {}", distance(self.closest_m))?,
            in_s => {
                let closest = self.clock(facts.circumstances.now.plus(in_s).floor(60));
                write!(f, "Closest {} at {closest}", distance(self.closest_m))?
            }
        }
        match self.severity {
            Some(severity) => write!(f, "; chance of a {} impact", severity.name())?,
            None => f.write_str("; size unknown, chance of impact")?,
        }
        write!(f, " {}", chance(facts.p_accident))?;
        let succeeded =
            advice.options.iter().any(|option| option.status == Some(ActionStatus::Succeeded));
        write!(
            f,
            "; {}",
            if succeeded && advice.stance == Stance::Ignore {
                "an action has succeeded"
            } else {
                advice.basis.why
            }
        )?;
        if self.contradicted {
            f.write_str("; its latest fix looks wrong and awaits another")?;
        } else if self.stale {
            write!(f, "; no fix since {}", self.clock(facts.fix_time.floor(60)))?;
        }
        if let Some(time) = self.given_up {
            write!(f, "; unless sighted it is dropped at {}", self.clock(time.floor(60)))?;
        }
        f.write_str(".")
    }
}
