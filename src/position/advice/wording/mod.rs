//! The advice in the bridge's words: one sentence with an action and a clock time, and one of reason.

use std::fmt::{self, Display};

use leadtime_advice::policy::Basis;
use leadtime_advice::{Advice, Reason, Stance};
use leadtime_base::units::{chance, distance, duration, speed};
use leadtime_base::{Sentence, Text};

use super::progress::{CrewProgress, Duty};
use super::rules::MOVE_OUTSIDE;
use super::{AdviceInputs, PositionAction};
use crate::forecast::{Diagnosis, HORIZON_S};
use crate::tuning::TUNING;

const PROTECTION: &str = "clear the drill floor and moon pool";

macro_rules! say {
    ($($words:tt)*) => { Text::of(format_args!($($words)*)) };
}

mod alongside;

#[derive(Clone, Copy)]
pub struct Standing {
    /// No loss is in progress, nor has one just ended.
    pub is_calm: bool,
    /// The excursion in progress may be under control.
    pub in_doubt: bool,
}

pub fn write(
    advice: &mut Advice,
    progress: &CrewProgress,
    inputs: &AdviceInputs<'_>,
    standing: Standing,
) {
    let Standing { is_calm, in_doubt } = standing;
    let beside = inputs.structure.map(|structure| alongside::Words {
        inputs,
        progress,
        standing,
        structure,
    });
    advice.text = match (advice.stance, inputs.stale_since) {
        (Stance::Ignore | Stance::Unknown, Some(since)) => {
            advice.stance = Stance::Unknown;
            advice.basis = Basis::NO_FORECAST;
            say!("No position since {} UTC: check the position references.", since.clock_seconds())
        }
        (Stance::Ignore | Stance::Unknown, None) => say!("Holding position: nothing to do."),
        _ => beside
            .as_ref()
            .map_or_else(|| text(advice, progress, inputs, standing), |words| words.text(advice)),
    };
    advice.reason = match beside {
        _ if is_calm && advice.basis.name == MOVE_OUTSIDE.name => move_end(inputs),
        _ if is_calm && (inputs.stale_since.is_some() || !inputs.weather_known) => {
            unknown_margin(inputs)
        }
        Some(words) => words.reason(advice.basis),
        None if is_calm => margin(inputs),
        None => movement(inputs, advice.basis, in_doubt),
    };
}

/// For the stances `wait` and `act`.
fn text(
    advice: &Advice,
    progress: &CrewProgress,
    inputs: &AdviceInputs<'_>,
    standing: Standing,
) -> Sentence {
    let Standing { is_calm, in_doubt } = standing;
    match advice.stance {
        Stance::Wait if is_calm && advice.action.is_none() => {
            say!("The planned move ends outside the yellow circle: check that this is meant.")
        }
        Stance::Wait if is_calm => {
            say!("Too little time if power is lost: prepare now to disconnect at its first sign.")
        }
        Stance::Wait if progress.riser_is_free() => {
            say!("The riser is free: set the operation to disconnected.")
        }
        Stance::Wait => say!("The loss of position has stopped: stay ready to disconnect."),
        _ if in_doubt && !progress.riser_is_free() && advice.decide_in_s != Some(0.0) => {
            check(advice)
        }
        _ => order(advice, progress, inputs),
    }
}

fn check(advice: &Advice) -> Sentence {
    match advice.deadline.map(|deadline| deadline.clock_exact()) {
        Some(by) => say!(
            "Check the DP system now. If control is lost, the disconnection must start by {by} UTC."
        ),
        None => say!("Check the DP system now, and stand by to disconnect."),
    }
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
        _ if advice.action == Some(PositionAction::Disconnect.word(Duty::Well)) => {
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

fn move_end(inputs: &AdviceInputs<'_>) -> Reason {
    let range_m = inputs.move_end.map_or(inputs.range_m, |(_, range_m)| range_m);
    let (end, limit) = (distance(range_m.abs()), distance(inputs.limits.circles.yellow_m.abs()));
    match inputs.limits.duty {
        Duty::Well => {
            say!("It goes to at least {end} from the well, and the yellow circle is at {limit}.")
        }
        Duty::Alongside => say!("It leaves at most {end} of clearance, and the least is {limit}."),
    }
}

fn unknown_margin(inputs: &AdviceInputs<'_>) -> Reason {
    match inputs.stale_since {
        Some(_) => say!("Without fixes a loss of position would go unseen."),
        None => {
            say!("Without wind and heading, or thrust, the time after a loss of power is a guess.")
        }
    }
}

fn margin(inputs: &AdviceInputs<'_>) -> Reason {
    say!(
        "Without power the red circle would be {} away; disconnection would have to start by {} off, and the crew needs {} to start it.",
        time_to(inputs.outlook.red.quantile(0.5)),
        distance(inputs.outlook.start_offset_m),
        duration(inputs.time_to_start_s(0)),
    )
}

fn movement(inputs: &AdviceInputs<'_>, basis: Basis, in_doubt: bool) -> Reason {
    let (offset, velocity) = (distance(inputs.offset.length()), inputs.velocity);
    let mut reason: Reason = match inputs.stale_since {
        Some(since) => say!("No position since {} UTC; then ", since.clock_seconds()),
        None => say!("The unit is "),
    };
    if inputs.diagnosis.is_loss() {
        let how = match inputs.diagnosis {
            _ if in_doubt => "moving",
            Diagnosis::DriveOff => "driving",
            _ => "drifting",
        };
        let (course, speed) = (velocity.bearing_deg().floor(), speed(velocity.length()));
        reason.append(format_args!(
            "{how} off towards {course:03.0} at {speed}, {offset} from the well"
        ));
        match inputs.outlook.red.quantile(0.5) - inputs.age_s {
            _ if in_doubt => reason.append(format_args!(
                "; the chance that control is lost is {}",
                chance(inputs.belief.p_lost)
            )),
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
