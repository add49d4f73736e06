//! The advice on an iceberg, and its reason, as the officer on watch reads them.

use std::fmt::{self, Display};

use leadtime_advice::Stance;
use leadtime_advice::response::{ResponseModel, Verdict};
use leadtime_base::units::{chance, distance, duration};
use leadtime_base::{Sentence, Time};
use leadtime_feed::ActionStatus;

use super::counsel::{HeldBy, IcebergFacts, Settled};
use super::due::Due;
use super::severity::Severity;

/// Stands for the iceberg's name in an action's label.
const THE_ICEBERG: &str = "the iceberg";
const ON_STATION_PROTECTION: &str =
    "shut in, close watertight doors and muster away from the impact";
const UNDER_WAY_PROTECTION: &str =
    "sound the general alarm, close watertight doors and take way off";

pub struct IcebergWording<'a> {
    pub name: &'a str,
    pub model: &'a ResponseModel,
    pub facts: &'a IcebergFacts,
    pub settled: Settled,
    pub stale: bool,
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
        verdict.advice.reason = Sentence::of(fmt::from_fn(|f| self.reason(verdict, f)));
        verdict.advice.name_its_action();
    }

    /// `02:15 UTC`, with the date if the time alone could be taken for another day's.
    fn clock(&self, time: Time) -> impl Display {
        let far = time.since(self.facts.now).abs() > 20.0 * 3600.0;
        fmt::from_fn(move |f| {
            write!(f, "{} UTC", time.clock())?;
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
        let action = advice.action.and_then(|name| self.model.action(&name));
        let (due, time) = self.settled.due.unwrap_or((Due::Arrival, self.facts.now));
        let (time, fix_time) = (self.clock(time), self.clock(self.facts.fix_time));
        let lost = self.stale && self.settled.held == Some(HeldBy::Unconfirmed);
        match (advice.stance, action) {
            _ if lost => write!(
                f,
                "Find iceberg {name} now: it has been a threat, unseen, since {fix_time}."
            ),
            (Stance::Act, Some(action)) if due == Due::Start => {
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
            (Stance::Wait, Some(action)) => {
                let opening = if self.stale { "Get a new fix and decide" } else { "Decide" };
                write!(f, "{opening} by {time} whether to {}.", self.order(&action.label, false))
            }
            (Stance::Wait, None) if verdict.result_in_s.is_some() => {
                write!(f, "Report by {time} whether the action against iceberg {name} has worked.")
            }
            (Stance::Wait, None) => write!(f, "Keep iceberg {name} under watch until {time}."),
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
            in_s => write!(f, "Closest {} in {}", distance(self.closest_m), duration(in_s))?,
        }
        match self.severity {
            Some(severity) => write!(f, "; chance of a {} impact", severity.name())?,
            None => f.write_str("; size unknown, chance of impact")?,
        }
        write!(f, " {}", chance(facts.p_accident))?;
        let succeeded =
            advice.options.iter().any(|option| option.status == Some(ActionStatus::Succeeded));
        f.write_str(match (self.settled.held, advice.stance) {
            (Some(HeldBy::Easing), _) => "; the advice stands until the easing has lasted",
            (Some(HeldBy::Unconfirmed), _) => "; the advice stands until a fix shows it clear",
            _ if verdict.imminent => "; no action is now likely to avert it",
            _ if verdict.intolerable => ", which is never tolerated",
            (_, Stance::Act) => "; waiting no longer pays",
            (_, Stance::Wait) if verdict.result_in_s.is_some() => "; an action is under way",
            (_, Stance::Wait) if advice.action.is_none() => "; it may enter the zone",
            (_, Stance::Wait) => "; a later forecast is worth waiting for",
            (_, Stance::Ignore) if succeeded => "; an action has succeeded",
            _ => "",
        })?;
        if self.contradicted {
            f.write_str("; its latest fix looks wrong and awaits another")?;
        } else if self.stale {
            write!(f, "; its fix is {} old", duration(facts.now.since(facts.fix_time)))?;
        }
        if let Some(time) = self.given_up {
            write!(f, "; unless sighted it is dropped at {}", self.clock(time))?;
        }
        f.write_str(".")
    }
}
