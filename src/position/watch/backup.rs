//! The plan while the disconnect system is dead: only regaining control, or a backup release, can save the riser.
//!
//! The costs already know that a disconnection cannot work. The backup release takes its place and its deadline.

use leadtime_advice::{Advice, Stance};
use leadtime_base::{Sentence, Time, Word};
use leadtime_feed::{ActionReport, ActionStatus};
use leadtime_picture::plant::PlantCondition;

use crate::advice::DEAD_BELOW;

const DISCONNECT: &str = "disconnect";
const BACKUP_RELEASE: &str = "backup-release";
const DEAD: &str = "the disconnect system is dead";
const PROTECTION: &str = "clear the drill floor and moon pool";

/// The advice as the plant allows it to be carried out.
pub(super) fn adapt(mut advice: Advice, plant: &PlantCondition, now: Time) -> Advice {
    if plant.disconnection_works.is_none_or(|works| works >= DEAD_BELOW) {
        return advice;
    }
    advice.text = text(&advice, now).unwrap_or(advice.text);
    for step in advice.plan.iter_mut().filter(|step| step.action == DISCONNECT) {
        step.action = Word::new(BACKUP_RELEASE);
        step.label = Word::new("Backup release");
    }
    let options = advice.options.iter_mut().map(|option| &mut option.action);
    let named = options.chain(&mut advice.action).chain(&mut advice.deadline_for);
    named
        .filter(|action| **action == DISCONNECT)
        .for_each(|action| *action = Word::new(BACKUP_RELEASE));
    advice
}

/// Either way of letting go ends in a riser that is free.
pub(super) fn as_disconnection(report: &ActionReport) -> ActionReport {
    let action =
        if report.action == BACKUP_RELEASE { Word::new(DISCONNECT) } else { report.action };
    ActionReport { action, ..*report }
}

/// `None` where the usual words hold.
fn text(advice: &Advice, now: Time) -> Option<Sentence> {
    let has_let_go = advice.options.iter().any(|option| {
        option.action == DISCONNECT
            && option.status.is_some_and(|status| status != ActionStatus::Failed)
    });
    if has_let_go || advice.action.is_none() {
        return None;
    }
    Some(match (advice.stance, advice.deadline) {
        (Stance::Ignore | Stance::Unknown, _) => return None,
        (Stance::Wait, _) => {
            Sentence::of(format_args!("Make the well safe and ready the backup release: {DEAD}."))
        }
        (Stance::Act, _) if advice.imminent => Sentence::of(format_args!(
            "Damage is imminent, and {DEAD}: {PROTECTION}, and use the backup release now."
        )),
        (Stance::Act, None) => {
            Sentence::of(format_args!("Regain position now, and ready the backup release: {DEAD}."))
        }
        (Stance::Act, Some(deadline)) if deadline <= now => Sentence::of(format_args!(
            "Use the backup release now, {PROTECTION}, and keep trying to regain position: {DEAD}."
        )),
        (Stance::Act, Some(deadline)) => Sentence::of(format_args!(
            "Regain control now: {DEAD}. Unless the unit stops, {PROTECTION} and use the backup release by {} UTC.",
            deadline.clock_exact()
        )),
    })
}
