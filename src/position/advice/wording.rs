//! The advice in the bridge's words: one sentence with an action and a clock time, and one of reason.

use std::fmt::{self, Display};

use leadtime_advice::{Advice, EXACT_WITHIN_S, Stance};
use leadtime_base::units::{distance, duration, speed};
use leadtime_base::{Sentence, Time};

use super::adviser::{LossStage, PositionAdviser};
use super::{AdviceInputs, PositionAction};
use crate::forecast::{Diagnosis, HORIZON_S};

const PROTECTION: &str = "clear the drill floor and moon pool";

macro_rules! say {
    ($($words:tt)*) => { Sentence::of(format_args!($($words)*)) };
}

pub fn advice(adviser: &PositionAdviser, picture: &AdviceInputs<'_>, stage: LossStage) -> Advice {
    let (stance, action, text) = match (stage, picture.stale_since) {
        (LossStage::Quiet, Some(since)) => (
            Stance::Unknown,
            None,
            say!("No position since {} UTC: check the position references.", since.clock_seconds()),
        ),
        (LossStage::Quiet, None) => {
            (Stance::Ignore, None, say!("Holding position: nothing to do."))
        }
        (LossStage::ThinMargin, _) => (
            Stance::Wait,
            Some(PositionAction::Prepare),
            say!("Too little time if power is lost: prepare now to disconnect at its first sign."),
        ),
        (LossStage::Easing, _) if adviser.progress.riser_is_free() => {
            (Stance::Wait, None, say!("The riser is free: set the operation to disconnected."))
        }
        (LossStage::Easing, _) => (
            Stance::Wait,
            Some(PositionAction::Prepare),
            say!("The loss of position has stopped: stay ready to disconnect."),
        ),
        (LossStage::OffStation, _) => (
            Stance::Act,
            Some(PositionAction::Recover),
            say!("Outside the yellow circle: move back now, and prepare to disconnect."),
        ),
        _ => {
            let (action, text) = in_a_loss(adviser, picture, stage);
            (Stance::Act, Some(action), text)
        }
    };
    let reason = if stage <= LossStage::ThinMargin { margin(picture) } else { movement(picture) };
    Advice { stance, action: action.map(PositionAction::word), text, reason, ..Advice::default() }
}

fn in_a_loss(
    adviser: &PositionAdviser,
    picture: &AdviceInputs<'_>,
    stage: LossStage,
) -> (PositionAction, Sentence) {
    let (progress, now) = (&adviser.progress, picture.now);
    let limit_s = picture.outlook.riser_limit.capped(picture.age_s).p05;
    let limit = fmt::from_fn(|f| match limit_s {
        ..1.0 => f.write_str("the riser may be at its limit"),
        _ => write!(f, "the riser may reach its limit at {}", clock(now, now.plus(limit_s))),
    });
    if progress.riser_is_free() {
        let text =
            say!("The riser is free: regain position, and set the operation to disconnected.");
        return (PositionAction::Recover, text);
    }
    if let Some(since) = progress.disconnecting_since() {
        let end = since.plus(picture.rules.circles.disconnect_s);
        let text = match (stage, clock(now, end)) {
            (LossStage::Imminent, _) => say!("Damage is imminent: {PROTECTION} now, as {limit}."),
            (_, at) if end > now => say!("Disconnecting until {at}: {PROTECTION}."),
            (_, at) => {
                say!("Disconnection was due to end at {at}: confirm that the riser is free.")
            }
        };
        return (PositionAction::Recover, text);
    }
    let deadline = adviser.deadline.unwrap_or(now);
    let (left, by) = (duration(deadline.since(now)), clock(now, deadline));
    let means =
        if progress.failed(PositionAction::Disconnect) { " by the backup system" } else { "" };
    let remedy = match picture.diagnosis {
        Diagnosis::DriveOff => "stop the drive-off",
        _ => "restore thrust",
    };
    let text = match stage {
        LossStage::Imminent => {
            say!("Damage is imminent: {PROTECTION} and disconnect{means} now, as {limit}.")
        }
        LossStage::DisconnectNow if !picture.diagnosis.is_loss() => {
            say!("The riser is not safe at this offset: disconnect{means} now.")
        }
        LossStage::DisconnectNow => say!("Disconnect{means} now: {limit}."),
        _ if adviser.past_recovery => say!("{left} left: disconnect by {by}."),
        _ if progress.is_recovering() => {
            say!("{left} left: disconnect by {by} unless the unit has stopped.")
        }
        _ => {
            return (
                PositionAction::Recover,
                say!("{left} left: {remedy}, or disconnect by {by}."),
            );
        }
    };
    (PositionAction::Disconnect, text)
}

fn clock(now: Time, time: Time) -> impl Display {
    fmt::from_fn(move |f| match time.since(now) {
        ..EXACT_WITHIN_S => write!(f, "{} UTC", time.clock_seconds()),
        _ => write!(f, "{} UTC", time.clock()),
    })
}

fn time_to(seconds: f64) -> impl Display {
    fmt::from_fn(move |f| match seconds {
        ..HORIZON_S => write!(f, "about {}", duration(seconds)),
        _ => write!(f, "over {}", duration(HORIZON_S)),
    })
}

fn margin(picture: &AdviceInputs<'_>) -> Sentence {
    if picture.stale_since.is_some() {
        return say!("Without fixes a loss of position would go unseen.");
    }
    if !picture.weather_known {
        return say!(
            "Without wind and heading, or thrust, the time after a loss of power is a guess."
        );
    }
    say!(
        "Without power the red circle would be {} away; disconnection would have to start by {} off, and the crew needs {} to start it.",
        time_to(picture.outlook.red.quantile(0.5)),
        distance(picture.outlook.start_offset_m),
        duration(picture.time_to_start_s(0)),
    )
}

fn movement(picture: &AdviceInputs<'_>) -> Sentence {
    let (offset, velocity) = (distance(picture.offset.length()), picture.velocity);
    let mut reason = match picture.stale_since {
        Some(since) => say!("No position since {} UTC; then ", since.clock_seconds()),
        None => say!("The unit is "),
    };
    let how = match picture.diagnosis {
        Diagnosis::DriftOff => "drifting",
        Diagnosis::DriveOff => "driving",
        Diagnosis::Holding | Diagnosis::Recovering => {
            reason.append(format_args!("{offset} from the well and not moving away."));
            return reason;
        }
    };
    reason.append(format_args!(
        "{how} off towards {:03.0} at {}, {offset} from the well",
        velocity.bearing_deg().floor(),
        speed(velocity.length()),
    ));
    match picture.outlook.red.quantile(0.5) - picture.age_s {
        ..1.0 => reason.append("; the red circle is reached."),
        red_s => reason.append(format_args!(
            "; the red circle is {} away, and disconnecting takes {}.",
            time_to(red_s),
            duration(picture.rules.circles.disconnect_s)
        )),
    }
    reason
}
