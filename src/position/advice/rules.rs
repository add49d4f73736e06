//! The rules on own position, in order.

use leadtime_advice::policy::{Basis, Level, Proposal, Rule};

use super::progress::PositionAction;

pub(super) const PREPARE: Option<usize> = Some(PositionAction::Prepare as usize);
pub(super) const RECOVER: Option<usize> = Some(PositionAction::Recover as usize);
pub(super) const DISCONNECT: Option<usize> = Some(PositionAction::Disconnect as usize);
const PROTECT: Option<usize> = Some(PositionAction::ALL.len());

/// With no loss in progress, there are no costs to weigh.
pub const HOLDING: Basis = Basis::new("holding", "no loss of position is in progress");
/// Before the first fix there is no forecast, but the DP system may have spoken.
pub const REPORTED_FAILURE: Basis =
    Basis::new("reported-failure", "the DP system reports a failure");
pub(super) const TRYING: Basis = Basis::new("cost", "trying to recover and watching costs least");
pub(super) const THIN_MARGIN: Basis =
    Basis::new("thin-margin", "a loss of power would leave too little time");

pub(super) const MOVE_OUTSIDE: Basis =
    Basis::new("move-outside", "the planned move ends outside the yellow circle");

#[derive(Clone, Copy, Debug, Default)]
pub struct PositionFacts {
    pub(super) is_losing: bool,
    pub(super) has_thin_margin: bool,
    pub(super) has_just_stopped: bool,
    /// Alongside, a loss that is most unlikely to end in contact.
    pub(super) is_drifting_clear: bool,
    pub(super) is_moving_outside: bool,
    pub(super) is_nearing_yellow: bool,
    /// Control is probably working.
    pub(super) is_unlikely: bool,
    pub(super) is_past_yellow: bool,
    pub(super) is_past_red: bool,
    /// The crew is at work on recovering, or too little time is left for that to be worth naming.
    pub(super) only_disconnecting_is_left: bool,
    pub(super) is_too_risky: bool,
    pub(super) an_action_failed: bool,
    pub(super) is_deadline_near: bool,
    pub(super) is_deadline_past: bool,
    pub(super) is_hopeless: bool,
    pub(super) is_disconnecting: bool,
    pub(super) is_riser_free: bool,
}

const fn rule(
    name: &'static str,
    why: &'static str,
    apply: fn(&PositionFacts, Proposal) -> Option<Proposal>,
) -> Rule<PositionFacts> {
    Rule { basis: Basis::new(name, why), apply }
}

const DISCONNECT_NOW: Proposal =
    Proposal { level: Level::Urgent, step: DISCONNECT, at_once: true, imminent: false };

pub const RULES: [Rule<PositionFacts>; 15] = [
    // So small a chance rests on rates that are only judged, and the order cannot be taken back.
    rule(
        "in-doubt",
        "control is probably working, and the next fixes will tell",
        |facts, proposal| {
            (facts.is_unlikely && proposal.step == DISCONNECT)
                .then_some(Proposal::new(Level::Act, RECOVER))
        },
    ),
    Rule {
        basis: THIN_MARGIN,
        apply: |facts, proposal| {
            proposal.raised_to(Level::Caution, PREPARE).filter(|_| facts.has_thin_margin)
        },
    },
    rule("just-stopped", "the loss may begin again", |facts, proposal| {
        proposal.raised_to(Level::Caution, PREPARE).filter(|_| facts.has_just_stopped)
    }),
    Rule {
        basis: MOVE_OUTSIDE,
        apply: |facts, proposal| {
            let is_told = facts.is_moving_outside && proposal.level <= Level::Caution;
            is_told.then_some(Proposal::new(Level::Caution, None))
        },
    },
    rule("nearing-yellow", "the unit is about to pass the yellow circle", |facts, proposal| {
        proposal.raised_to(Level::Act, RECOVER).filter(|_| facts.is_nearing_yellow)
    }),
    rule("yellow-circle", "the unit is outside the yellow circle", |facts, proposal| {
        proposal.raised_to(Level::Act, RECOVER).filter(|_| facts.is_past_yellow)
    }),
    rule("next-step", "disconnecting is the step that is left", |facts, proposal| {
        facts.only_disconnecting_is_left.then_some(Proposal { step: DISCONNECT, ..proposal })
    }),
    rule("running-out", "the deadline is near", |facts, proposal| {
        facts.is_deadline_near.then_some(Proposal { level: Level::Urgent, ..proposal })
    }),
    rule("last-chance", "the last time to start has come", |facts, _| {
        facts.is_deadline_past.then_some(DISCONNECT_NOW)
    }),
    rule("never-tolerated", "the risk of trying on is never tolerated", |facts, _| {
        facts.is_too_risky.then_some(DISCONNECT_NOW)
    }),
    rule("action-failed", "an action has failed", |facts, _| {
        facts.an_action_failed.then_some(DISCONNECT_NOW)
    }),
    rule("red-circle", "disconnection must start by the red circle", |facts, _| {
        facts.is_past_red.then_some(DISCONNECT_NOW)
    }),
    rule("too-late", "disconnection is unlikely to end in time", |facts, _| {
        facts.is_hopeless.then_some(Proposal { imminent: true, ..DISCONNECT_NOW })
    }),
    rule("action-under-way", "the disconnection is under way", |facts, _| {
        let level = if facts.is_hopeless { Level::Urgent } else { Level::Act };
        facts
            .is_disconnecting
            .then_some(Proposal { imminent: facts.is_hopeless, ..Proposal::new(level, PROTECT) })
    }),
    rule("riser-free", "the riser is free", |facts, _| {
        facts.is_riser_free.then_some(match facts {
            PositionFacts { is_losing: true, .. } => Proposal::new(Level::Act, RECOVER),
            PositionFacts { is_past_yellow: true, .. } => Proposal::new(Level::Caution, None),
            _ => Proposal::default(),
        })
    }),
];

/// The well's rule of this name, in the words of a vessel alongside.
const fn like(well: &str, name: &'static str, why: &'static str) -> Rule<PositionFacts> {
    let mut index = 0;
    while !RULES[index].basis.name.eq_ignore_ascii_case(well) {
        index += 1;
    }
    rule(name, why, RULES[index].apply)
}

pub(super) const DRIFTING_CLEAR: Basis =
    Basis::new("drifting-clear", "the loss carries her clear of the structure");

pub const ALONGSIDE_RULES: [Rule<PositionFacts>; 15] = [
    like("thin-margin", THIN_MARGIN.name, THIN_MARGIN.why),
    like("just-stopped", "just-stopped", "the loss may begin again"),
    like("move-outside", MOVE_OUTSIDE.name, "the planned move ends inside the least clearance"),
    like("nearing-yellow", "nearing-structure", "she is about to come inside the least clearance"),
    like("next-step", "next-step", "pulling off is the step that is left"),
    like("running-out", "running-out", "the deadline is near"),
    like("last-chance", "last-chance", "the last time to start has come"),
    like("never-tolerated", "never-tolerated", "the risk of trying on is never tolerated"),
    like("action-failed", "action-failed", "an action has failed"),
    Rule {
        basis: DRIFTING_CLEAR,
        apply: |facts, _| facts.is_drifting_clear.then_some(Proposal::new(Level::Caution, RECOVER)),
    },
    like("yellow-circle", "too-close", "the hull is inside the least clearance"),
    like("red-circle", "contact", "by the chart, the hull touches the structure"),
    like("too-late", "too-late", "pulling off is unlikely to stop her in time"),
    like("action-under-way", "action-under-way", "she is being pulled off"),
    like("riser-free", "pulled-off", "she has been pulled off"),
];
