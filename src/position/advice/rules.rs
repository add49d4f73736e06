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
pub(super) const THIN_MARGIN: Basis =
    Basis::new("thin-margin", "a loss of power would leave too little time");

#[derive(Clone, Copy, Debug, Default)]
pub struct PositionFacts {
    pub(super) is_losing: bool,
    pub(super) has_thin_margin: bool,
    pub(super) has_just_stopped: bool,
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

pub const RULES: [Rule<PositionFacts>; 12] = [
    Rule {
        basis: THIN_MARGIN,
        apply: |facts, proposal| {
            proposal.raised_to(Level::Caution, PREPARE).filter(|_| facts.has_thin_margin)
        },
    },
    rule("just-stopped", "the loss may begin again", |facts, proposal| {
        proposal.raised_to(Level::Caution, PREPARE).filter(|_| facts.has_just_stopped)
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
