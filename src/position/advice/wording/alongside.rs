//! The advice in the words of a vessel that works beside a structure.

use leadtime_advice::policy::Basis;
use leadtime_advice::{Advice, Reason, Stance};
use leadtime_base::units::{chance, distance, duration, speed};
use leadtime_base::{Sentence, Text};

use super::{Standing, time_to};
use crate::advice::progress::{CrewProgress, Duty};
use crate::advice::{AdviceInputs, PositionAction};
use crate::forecast::{Diagnosis, HORIZON_S, STRUCTURE_REACH_M, Structure};

const PROTECTION: &str = "stop the work and clear the deck";

pub(super) struct Words<'a> {
    pub inputs: &'a AdviceInputs<'a>,
    pub progress: &'a CrewProgress,
    pub standing: Standing,
    pub structure: &'a Structure,
}

impl Words<'_> {
    fn name(&self) -> &str {
        self.structure.name.as_deref().unwrap_or("the structure")
    }

    /// For the stances `wait` and `act`.
    pub fn text(&self, advice: &Advice) -> Sentence {
        let (name, is_calm) = (self.name(), self.standing.is_calm);
        match advice.stance {
            Stance::Act => self.order(advice),
            _ if is_calm && advice.action.is_none() => {
                say!("The planned move ends too close to {name}: check that this is meant.")
            }
            _ if is_calm => {
                say!(
                    "Blow-on side, with too little time if power is lost: open the distance to {name}, or change sides."
                )
            }
            _ if self.inputs.diagnosis.is_loss() => {
                say!(
                    "Leaving position, away from {name}: check the DP system, and any hose, load or gangway."
                )
            }
            _ if self.progress.riser_is_free() => {
                say!("Pulled off {name}: keep clear until the fault is found.")
            }
            _ => say!("The loss of position has stopped: stay ready to pull off."),
        }
    }

    fn order(&self, advice: &Advice) -> Sentence {
        let Words { inputs, progress, standing, .. } = *self;
        let name = self.name();
        if progress.riser_is_free() {
            return say!("Still out of position after pulling off: keep clear of {name}.");
        }
        if advice.imminent {
            return say!(
                "Contact with {name} is imminent: warn them, {PROTECTION}, and pull off now."
            );
        }
        if progress.disconnecting_since().is_some() {
            return say!("Pulling off: warn {name}, {PROTECTION}.");
        }
        let Some(deadline) = advice.deadline else {
            return match inputs.diagnosis.is_loss() {
                true => say!("Check the DP system now, and stand by to pull off {name}."),
                false if inputs.range_m >= inputs.limits.circles.yellow_m => {
                    say!("Too close to {name}: open the distance now.")
                }
                false => say!("She is no longer closing {name}: stay ready to pull off."),
            };
        };
        let by = deadline.clock_exact();
        let is_ordered = advice.action == Some(PositionAction::Disconnect.word(Duty::Alongside));
        match inputs.diagnosis {
            _ if progress.failed(PositionAction::Disconnect) => {
                say!(
                    "Pulling off has failed: warn {name}, {PROTECTION}, and use any thrust that is left."
                )
            }
            _ if deadline <= inputs.now => say!("Take manual control and pull off {name} now."),
            _ if standing.in_doubt && !is_ordered => {
                say!("Check the DP system now. If control is lost, pull off {name} by {by} UTC.")
            }
            _ if progress.is_recovering() => {
                say!("Pull off {name} by {by} UTC unless she has stopped.")
            }
            _ if is_ordered => say!("Take manual control and pull off {name} by {by} UTC."),
            Diagnosis::DriveOff => say!("Stop the drive-off, or pull off {name} by {by} UTC."),
            _ => say!("Restore thrust, or pull off {name} by hand by {by} UTC."),
        }
    }

    pub fn reason(&self, basis: Basis) -> Reason {
        let (inputs, name) = (self.inputs, self.name());
        if !self.structure.is_in_reach() {
            return say!("The chart has no structure within {}.", distance(STRUCTURE_REACH_M));
        }
        let clearance = distance(inputs.range_m.abs());
        let contact_s = inputs.outlook.red.quantile(0.5) - inputs.age_s;
        if self.standing.is_calm && inputs.outlook.red.is_likely() {
            let (time, needed) = (time_to(contact_s), duration(inputs.needed_s()));
            return say!(
                "Blow-on side, {clearance} off {name}: without power she would touch in {time}, and the crew needs {needed} to pull off."
            );
        }
        if self.standing.is_calm {
            let contact = chance(inputs.outlook.red.chance);
            return say!(
                "Blow-off side, {clearance} off {name}: without power, the chance of touching within {} is {contact}.",
                duration(HORIZON_S)
            );
        }
        let mut reason: Reason = match inputs.stale_since {
            Some(since) => say!("No position since {} UTC; then she was ", since.clock_seconds()),
            None => say!("She is "),
        };
        reason.append(format_args!("{clearance} off {name}"));
        if inputs.diagnosis.is_loss() {
            let (course, speed) =
                (inputs.velocity.bearing_deg().floor(), speed(inputs.velocity.length()));
            reason.append(format_args!(", moving towards {course:03.0} at {speed}"));
            if self.standing.in_doubt {
                let lost = chance(inputs.belief.p_lost);
                reason.append(format_args!("; the chance that control is lost is {lost}"));
            } else if (1.0..HORIZON_S).contains(&contact_s) {
                let at = inputs.now.plus(contact_s).clock_seconds();
                reason.append(format_args!(", and would touch at about {at}"));
            }
        }
        reason.append(format_args!("; {}.", basis.why));
        reason
    }
}
