//! The advice in the bridge's words: one sentence with an action and a clock time, and one of reason.

use std::fmt::{self, Display};

use leadtime_advice::policy::Basis;
use leadtime_advice::{Advice, Reason, Stance};
use leadtime_base::units::{distance, duration, speed};
use leadtime_base::{Sentence, Text};

use super::progress::CrewProgress;
use super::{AdviceInputs, PositionAction};
use crate::forecast::{Diagnosis, HORIZON_S};
use crate::tuning::TUNING;

const PROTECTION: &str = "clear the drill floor and moon pool";

macro_rules! say {
    ($($words:tt)*) => { Text::of(format_args!($($words)*)) };
}

/// `is_calm`: no loss is in progress, nor has one just ended.
pub fn write(
    advice: &mut Advice,
    progress: &CrewProgress,
    inputs: &AdviceInputs<'_>,
    is_calm: bool,
) {
    advice.text = match (advice.stance, inputs.stale_since) {
        (Stance::Ignore | Stance::Unknown, Some(since)) => {
            advice.stance = Stance::Unknown;
            advice.basis = Basis::NO_FORECAST;
            say!("No position since {} UTC: check the position references.", since.clock_seconds())
        }
        (Stance::Ignore | Stance::Unknown, None) => say!("Holding position: nothing to do."),
        (Stance::Wait, _) if is_calm => {
            say!("Too little time if power is lost: prepare now to disconnect at its first sign.")
        }
        (Stance::Wait, _) if progress.riser_is_free() => {
            say!("The riser is free: set the operation to disconnected.")
        }
        (Stance::Wait, _) => say!("The loss of position has stopped: stay ready to disconnect."),
        (Stance::Act, _) => order(advice, progress, inputs),
    };
    advice.reason = if is_calm { margin(inputs) } else { movement(inputs, advice.basis) };
}

fn order(advice: &Advice, progress: &CrewProgress, inputs: &AdviceInputs<'_>) -> Sentence {
    let now = inputs.now;
    let limit = fmt::from_fn(|f| match inputs.outlook.riser_limit.capped(inputs.age_s).p05 {
        ..1.0 => f.write_str("the riser may be at its limit"),
        in_s => {
            write!(f, "the riser may reach its limit at {} UTC", now.plus(in_s).clock_seconds())
        }
    });
    if progress.riser_is_free() {
        return say!("The riser is free: regain position, and set the operation to disconnected.");
    }
    if let Some(since) = progress.disconnecting_since() {
        let end = since.plus(inputs.limits.circles.disconnect_s);
        return match end.clock_seconds() {
            _ if advice.imminent => say!("Damage is imminent: {PROTECTION} now, as {limit}."),
            at if end > now => say!("Disconnecting until {at} UTC: {PROTECTION}."),
            at => say!("Disconnection was due to end at {at} UTC: confirm that the riser is free."),
        };
    }
    let Some(deadline) = advice.deadline else {
        let yellow_m = inputs.limits.circles.yellow_m * TUNING.advice.circle_regained;
        return if inputs.offset.length() >= yellow_m {
            say!("Outside the yellow circle: move back now, and prepare to disconnect.")
        } else {
            say!("The unit is no longer moving away: stay ready to disconnect.")
        };
    };
    let by = deadline.clock_exact();
    let means =
        if progress.failed(PositionAction::Disconnect) { " by the backup system" } else { "" };
    match inputs.diagnosis {
        _ if advice.imminent => {
            say!("Damage is imminent: {PROTECTION} and disconnect{means} now, as {limit}.")
        }
        diagnosis if deadline <= now && !diagnosis.is_loss() => {
            say!("The riser is not safe at this offset: disconnect{means} now.")
        }
        _ if deadline <= now => say!("Disconnect{means} now: {limit}."),
        _ if progress.is_recovering() => {
            say!("Disconnect by {by} UTC unless the unit has stopped.")
        }
        _ if advice.action == Some(PositionAction::Disconnect.word()) => {
            say!("Disconnect by {by} UTC.")
        }
        Diagnosis::DriveOff => say!("Stop the drive-off, or disconnect by {by} UTC."),
        _ => say!("Restore thrust, or disconnect by {by} UTC."),
    }
}

fn time_to(seconds: f64) -> impl Display {
    fmt::from_fn(move |f| match seconds {
        ..HORIZON_S => write!(f, "about {}", duration(seconds)),
        _ => write!(f, "over {}", duration(HORIZON_S)),
    })
}

fn margin(inputs: &AdviceInputs<'_>) -> Reason {
    if inputs.stale_since.is_some() {
        return say!("Without fixes a loss of position would go unseen.");
    }
    if !inputs.weather_known {
        return say!(
            "Without wind and heading, or thrust, the time after a loss of power is a guess."
        );
    }
    say!(
        "Without power the red circle would be {} away; disconnection would have to start by {} off, and the crew needs {} to start it.",
        time_to(inputs.outlook.red.quantile(0.5)),
        distance(inputs.outlook.start_offset_m),
        duration(inputs.time_to_start_s(0)),
    )
}

fn movement(inputs: &AdviceInputs<'_>, basis: Basis) -> Reason {
    let (offset, velocity) = (distance(inputs.offset.length()), inputs.velocity);
    let mut reason: Reason = match inputs.stale_since {
        Some(since) => say!("No position since {} UTC; then ", since.clock_seconds()),
        None => say!("The unit is "),
    };
    if inputs.diagnosis.is_loss() {
        let how = if inputs.diagnosis == Diagnosis::DriveOff { "driving" } else { "drifting" };
        let (course, speed) = (velocity.bearing_deg().floor(), speed(velocity.length()));
        reason.append(format_args!(
            "{how} off towards {course:03.0} at {speed}, {offset} from the well"
        ));
        match inputs.outlook.red.quantile(0.5) - inputs.age_s {
            ..1.0 => reason.append(", and has reached the red circle"),
            red_s @ ..HORIZON_S => reason.append(format_args!(
                ", and reaches the red circle at about {}",
                inputs.now.plus(red_s).clock_seconds()
            )),
            _ => {}
        }
    } else {
        reason.append(format_args!("{offset} from the well and not moving away"));
    }
    reason.append(format_args!("; {}.", basis.why));
    reason
}
