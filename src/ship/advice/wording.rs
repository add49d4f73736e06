//! The advice in one plain sentence, and its reason in another.

use leadtime_advice::Reason;
use std::fmt::{self, Display};

use leadtime_advice::response::ResponseModel;
use leadtime_advice::{Advice, Stance};
use leadtime_base::units::{chance, distance, speed};
use leadtime_base::{Ne, Sentence, Time};
use leadtime_feed::ActionStatus;

use super::adviser::ShipAdviser;
use super::hazard::Hazard;
use crate::encounter::Alteration;
use crate::forecast::Closing;

const SIDES: [&str; 8] =
    ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
const SIDES_OF_A_SHIP: [&str; 4] = ["bow", "starboard side", "stern", "port side"];

/// What the sentences are about.
pub struct ShipWording<'a> {
    pub now: Time,
    /// What to call her.
    pub ship: &'a str,
    pub model: &'a ResponseModel,
    pub closing: &'a Closing,
    pub hazard: &'a Hazard,
    /// While own ship makes way.
    pub own_heading_deg: Option<f64>,
    /// The fastest that she may close, if she attends the installation.
    pub allowed_mps: Option<f64>,
    /// When her reports, or own fixes, stopped.
    pub lost_since: Option<Time>,
    pub own_lost_since: Option<Time>,
}

pub fn write(advice: &mut Advice, adviser: &ShipAdviser, wording: &ShipWording<'_>) {
    advice.text = capitalised(&text(advice, adviser, wording));
    advice.reason = reason(advice, adviser, wording);
}

fn text(advice: &Advice, adviser: &ShipAdviser, wording: &ShipWording<'_>) -> Sentence {
    let ShipWording { now, ship, .. } = *wording;
    let tcpa_s = wording.closing.tcpa_s();
    let closest = now.plus(tcpa_s).clock();
    let order = advice.action.and_then(|name| wording.model.action(&name));
    let order = order.map(|action| order_from(&action.label, ship, adviser.conduct.alteration));
    let deadline = advice.deadline.filter(|deadline| *deadline > now);
    let by = advice.deadline.unwrap_or(now).clock_exact();
    let started = advice.options.iter().any(|option| option.status == Some(ActionStatus::Started));
    let stands_on = adviser.stands_on_for_s(wording.hazard).is_some() && !started;
    let say = Sentence::of;
    match (advice.stance, order) {
        (Stance::Ignore, _) => say(format_args!("no action is needed for {ship}.")),
        (_, _) if tcpa_s <= 0.0 && wording.lost_since.is_some() => say(format_args!(
            "look out for {ship}, which is lost and should have passed at {closest} UTC."
        )),
        (_, _) if tcpa_s <= 0.0 => say(format_args!("watch {ship} until she is past and clear.")),
        (Stance::Act, None) if advice.imminent => say(format_args!(
            "collision with {ship} is imminent, at {} UTC: sound the general alarm and get people away from the {}.",
            now.plus(wording.hazard.contact_in_s).clock(),
            side(wording.closing.offset, wording.own_heading_deg)
        )),
        (Stance::Act, None) => say(format_args!(
            "keep people away from the {} until {ship} has passed, at {closest} UTC.",
            side(wording.closing.offset, wording.own_heading_deg)
        )),
        (Stance::Act, Some(order)) if deadline.is_some() => {
            say(format_args!("{order} now, by {by} UTC at the latest."))
        }
        (Stance::Act, Some(order)) => {
            say(format_args!("{order} at once: she is closest at {closest} UTC."))
        }
        (_, Some(order)) if stands_on && deadline.is_some() => {
            say(format_args!("stand on, and if she has not given way by {by} UTC, {order}."))
        }
        (_, Some(order)) if deadline.is_some() => {
            say(format_args!("decide by {by} UTC whether to {order}."))
        }
        (_, Some(order)) => say(format_args!("be ready to {order}.")),
        (_, None) => say(format_args!("watch {ship}, which is closest at {closest} UTC.")),
    }
}

fn reason(advice: &Advice, adviser: &ShipAdviser, wording: &ShipWording<'_>) -> Reason {
    let closing = wording.closing;
    let (range, bearing) =
        (distance(closing.offset.length()), closing.offset.bearing_deg().round() % 360.0);
    let mut reason = Reason::of(format_args!("She is {range} off, bearing {bearing:03.0}°"));
    if let Some(allowed_mps) = wording.allowed_mps {
        let (closes, allowed) = (speed(closing.closing_mps().max(0.0)), speed(allowed_mps));
        reason
            .append(format_args!(", attending, and closes at {closes} where {allowed} is allowed"));
    } else if closing.tcpa_s() > 0.0 {
        let (cpa, at) = (distance(closing.cpa_m()), wording.now.plus(closing.tcpa_s()).clock());
        let risk = chance(wording.hazard.p_accident);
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
    if let Some(role) = adviser.conduct.role {
        reason.append(format_args!(
            "; {}, assuming power-driven vessels in sight in open water",
            role.in_words()
        ));
    }
    reason.append('.');
    reason
}

/// A model's label, with its blanks filled and its first letter small.
fn order_from(label: &str, ship: &str, alteration: Option<Alteration>) -> Sentence {
    let mut order = Sentence::default();
    let mut rest = label;
    // A label may begin with an abbreviation, such as VHF.
    if let [first @ b'A'..=b'Z', b'a'..=b'z', ..] = label.as_bytes() {
        order.append(char::from(first.to_ascii_lowercase()));
        rest = &label[1..];
    }
    while let Some((before, after)) = rest.split_once('{') {
        order.append(before);
        rest = if let Some(after) = after.strip_prefix("ship}") {
            order.append(ship);
            after
        } else if let Some(after) = after.strip_prefix("manoeuvre}") {
            order.append(manoeuvre(alteration));
            after
        } else {
            order.append('{');
            after
        };
    }
    order.append(rest);
    order
}

fn manoeuvre(alteration: Option<Alteration>) -> impl Display {
    fmt::from_fn(move |f| match alteration {
        None => f.write_str("alter course"),
        Some(Alteration { speed_share: 0.0, .. }) => f.write_str("take all way off"),
        Some(Alteration { speed_share: ..1.0, .. }) => f.write_str("reduce to half speed"),
        Some(Alteration { turn_deg, course_deg, .. }) => {
            let side = if turn_deg > 0.0 { "starboard" } else { "port" };
            write!(
                f,
                "alter {:.0}° to {side} (steer {:03.0}°)",
                turn_deg.abs(),
                course_deg.round() % 360.0
            )
        }
    })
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

fn capitalised(sentence: &str) -> Sentence {
    let mut letters = sentence.chars();
    let first = letters.next().unwrap_or(' ').to_ascii_uppercase();
    Sentence::of(format_args!("{first}{}", letters.as_str()))
}
