//! The advice in one plain sentence, and its reason in another.

use leadtime_advice::Reason;
use leadtime_advice::policy::Level;
use std::fmt::{self, Display};

use leadtime_advice::{Advice, Stance};
use leadtime_base::units::{chance, distance, speed};
use leadtime_base::{Ne, Sentence, Time};
use leadtime_feed::ActionStatus;

use super::adviser::ShipAdviser;
use super::facts::{EncounterFacts, Passing};
use crate::forecast::Closing;
use crate::helm::{Manoeuvre, Phase, capitalised, passing};

const SIDES: [&str; 8] =
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
const SIDES_OF_A_SHIP: [&str; 4] = ["bow", "starboard side", "stern", "port side"];

/// What the sentences are about.
pub struct ShipWording<'a> {
    pub case: &'a EncounterFacts<'a>,
    /// What to call her.
    pub ship: &'a str,

    pub closing: &'a Closing,
    /// If it is made for her.
    pub manoeuvre: Option<&'a Manoeuvre>,
    /// Own ship makes way, and no manoeuvre can be advised.
    pub lacks_room: bool,
    /// The name of the land that confines the water.
    pub shore: Option<&'a str>,
    pub is_adrift: bool,
    pub is_structure: bool,
    /// While own ship makes way.
    pub own_heading_deg: Option<f64>,
    /// The fastest that she may close, if she comes close on purpose.
    pub allowed_mps: Option<f64>,
    /// When her reports, or own fixes, stopped.
    pub lost_since: Option<Time>,
    pub own_lost_since: Option<Time>,
}

pub fn write(advice: &mut Advice, adviser: &ShipAdviser, wording: &ShipWording<'_>) {
    advice.text = capitalised(&text(advice, adviser, wording));
    advice.reason = reason(advice, wording);
}

fn text(advice: &Advice, adviser: &ShipAdviser, wording: &ShipWording<'_>) -> Sentence {
    let ShipWording { case, ship, .. } = *wording;
    let closest = case.now.plus(case.tcpa_s).clock();
    let side = side(wording.closing.offset, wording.own_heading_deg);
    let manoeuvre =
        wording.manoeuvre.filter(|it| it.phase == Phase::Act || advice.stance == Stance::Act);
    let order = advice.action.and_then(|name| case.model.action(&name));
    let order = order.map(|action| order_from(&action.label, ship, manoeuvre));
    let deadline = advice.deadline.filter(|deadline| *deadline > case.now);
    let by = advice.deadline.unwrap_or(case.now).clock_exact();
    let started = advice.options.iter().any(|option| option.status == Some(ActionStatus::Started));
    let stands_on = adviser.stands_on(case) && !started;
    let done =
        wording.manoeuvre.filter(|it| it.phase != Phase::Act && case.passing != Passing::Close);
    let say = Sentence::of;
    match (advice.stance, order) {
        (Stance::Ignore, _) if adviser.level() < Level::Caution => {
            say(format_args!("no action is needed for {ship}."))
        }
        _ if case.has_passed() && wording.lost_since.is_some() => say(format_args!(
            "look out for {ship}, which is lost and should have passed at {closest} UTC."
        )),
        _ if let Some(manoeuvre) = done => after_acting(manoeuvre, wording),
        _ if case.has_passed() => say(format_args!("watch {ship} until she is past and clear.")),
        (Stance::Act, None) if advice.imminent => say(format_args!(
            "collision with {ship} is imminent, at {} UTC: sound the general alarm and get people away from the {side}.",
            case.now.plus(case.hazard.contact_in_s).clock(),
        )),
        (Stance::Act, None) => say(format_args!(
            "keep people away from the {side} until {ship} has passed, at {closest} UTC."
        )),
        (Stance::Act, Some(order)) if deadline.is_some() => {
            say(format_args!("{order} now, by {by} UTC at the latest{}.", how_near(wording)))
        }
        (Stance::Act, Some(order)) => say(format_args!(
            "{order} at once: she is closest at {closest} UTC{}.",
            how_near(wording)
        )),
        (_, Some(order)) if stands_on && deadline.is_some() => {
            say(format_args!("stand on, and if she has not given way by {by} UTC, {order}."))
        }
        (_, Some(order)) if stands_on => say(format_args!("stand on, and be ready to {order}.")),
        (_, Some(order)) if deadline.is_some() => {
            say(format_args!("decide by {by} UTC whether to {order}."))
        }
        (_, Some(order)) => say(format_args!("be ready to {order}.")),
        (_, None) => say(format_args!("watch {ship}, which is closest at {closest} UTC.")),
    }
}

fn after_acting(manoeuvre: &Manoeuvre, wording: &ShipWording<'_>) -> Sentence {
    let (ship, order) = (wording.ship, manoeuvre.order());
    let mut text = match manoeuvre.phase {
        Phase::Resume => {
            return Sentence::of(format_args!("{order}: that is now clear of {ship}."));
        }
        _ if wording.case.has_passed() => {
            Sentence::of(format_args!("{order} to stay clear of {ship}"))
        }
        _ => Sentence::of(format_args!(
            "{order}: {ship} will pass at least {} off",
            passing(manoeuvre.alteration.cpa_m)
        )),
    };
    match manoeuvre.resume_at {
        Some(time) => text.append(format_args!("; expect to resume at {} UTC.", time.clock())),
        None => text.append('.'),
    }
    text
}

/// What the officer must know where no order clears her.
fn how_near(wording: &ShipWording<'_>) -> impl Display {
    fmt::from_fn(move |f| match wording.manoeuvre.map(|it| it.alteration) {
        Some(alteration) if !alteration.clears => {
            write!(f, "; the nearest ship will still pass only {} off", passing(alteration.cpa_m))
        }
        None if wording.lacks_room && wording.case.passing == Passing::Close => {
            let cpa = passing(wording.closing.cpa_m());
            write!(f, "; she will pass {cpa} off, and no course is known to be clear")
        }
        _ => Ok(()),
    })
}

fn reason(advice: &Advice, wording: &ShipWording<'_>) -> Reason {
    let ShipWording { case, closing, .. } = *wording;
    let who = if wording.is_structure { "The structure" } else { "She" };
    let (range, bearing) =
        (distance(closing.offset.length()), closing.offset.bearing_deg().round() % 360.0);
    let mut reason = Reason::of(format_args!("{who} is {range} off, bearing {bearing:03.0}°"));
    if wording.is_adrift {
        let course = closing.velocity.bearing_deg().round() % 360.0;
        reason.append(format_args!(
            ", adrift towards {course:03.0}° at {}",
            speed(closing.velocity.length())
        ));
    }
    if let Some(allowed_mps) = wording.allowed_mps {
        let (closes, allowed) = (speed(closing.closing_mps().max(0.0)), speed(allowed_mps));
        reason
            .append(format_args!(", attending, and closes at {closes} where {allowed} is allowed"));
    } else if closing.tcpa_s() > 0.0 {
        let (cpa, at) = (distance(closing.cpa_m()), case.now.plus(closing.tcpa_s()).clock());
        let risk = chance(case.hazard.p_accident);
        reason
            .append(format_args!(", and would pass {cpa} off at {at}; chance of collision {risk}"));
    } else {
        reason.append(", and is not closing");
    }
    match (wording.lost_since, wording.own_lost_since) {
        (Some(since), _) => reason.append(format_args!("; no report since {}", since.clock())),
        (None, Some(since)) => reason.append(format_args!("; no own fix since {}", since.clock())),
        (None, None) => {}
    }
    reason.append(format_args!("; {}", advice.basis.why));
    if let Some(duty) = case.duty.filter(|_| !wording.is_structure) {
        reason.append(format_args!("; {}", duty.in_words()));
    }
    if case.pace < 1.0 {
        reason.append("; confined water");
        if let Some(shore) = wording.shore {
            reason.append(format_args!(" off {shore}"));
        }
    }
    reason.append('.');
    reason
}

/// A model's label, with its blanks filled and its first letter small.
fn order_from(label: &str, ship: &str, manoeuvre: Option<&Manoeuvre>) -> Sentence {
    let mut order = Sentence::default();
    let mut rest = label;
    // A label may begin with an abbreviation, such as VHF.
    if let [first @ b'A'..=b'Z', b'a'..=b'z', ..] = label.as_bytes() {
        order.append(char::from(first.to_ascii_lowercase()));
        rest = &label[1..];
    }
    while let Some((before, after)) = rest.split_once('{') {
        // An order that does not clear must not say that it does.
        match before.strip_suffix("to keep clear of ") {
            Some(start) if manoeuvre.is_some_and(|it| !it.alteration.clears) => {
                order.append(format_args!("{start}to pass farther from "));
            }
            _ => order.append(before),
        }
        rest = if let Some(after) = after.strip_prefix("ship}") {
            order.append(ship);
            after
        } else if let Some(after) = after.strip_prefix("manoeuvre}") {
            match manoeuvre {
                Some(manoeuvre) => order.append(manoeuvre.order()),
                None => order.append("alter course"),
            }
            after
        } else {
            order.append('{');
            after
        };
    }
    order.append(rest);
    order
}

/// The side from which she comes.
fn side(offset: Ne, own_heading_deg: Option<f64>) -> impl Display {
    let sector = |bearing_deg: f64, count: usize| {
        ((bearing_deg / 360.0 * count as f64).round() as i64).rem_euclid(count as i64) as usize
    };
    fmt::from_fn(move |f| match own_heading_deg {
        Some(heading_deg) => f.write_str(
            SIDES_OF_A_SHIP[sector(offset.bearing_deg() - heading_deg, SIDES_OF_A_SHIP.len())],
        ),
        None => write!(f, "{} side", SIDES[sector(offset.bearing_deg(), SIDES.len())]),
    })
}
