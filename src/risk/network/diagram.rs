//! The decisions of an influence diagram, by backward induction.
//!
//! A policy is one more table of the network. To choose the last, all are made uniform, so that every
//! history occurs, and each row takes the choice with the highest expected utility given that row and the
//! findings. Then the one before, and so on. Later policies therefore also answer choices off the best one.
//!
//! Findings count as known to every decision. A decision that has been made is a constant policy.

use std::ops::Range;

use super::factors::{GAIN, LOSS};
use super::workspace::single_out;
use super::{CompiledNetwork, Workspace};

/// Expected utilities that differ by a smaller share than this differ only by rounding.
const TIE: f64 = 1e-12;

impl CompiledNetwork {
    /// Sets all inputs: the findings, and the best policy for each open decision.
    pub(super) fn choose_policies(&self, workspace: &mut Workspace) {
        workspace.inputs[..workspace.findings.len()].copy_from_slice(&workspace.findings);
        for (turn, stage) in self.stages.iter().enumerate() {
            let choices = self.place(stage.decision);
            workspace.inputs[self.policy(turn)].fill(1.0 / choices.len() as f64);
            workspace.inputs[choices].fill(1.0);
        }
        for (turn, stage) in self.stages.iter().enumerate().rev() {
            match workspace.observed(stage.decision) {
                Some(choice) => self.always_choose(turn, choice, workspace),
                None => self.choose_policy(turn, workspace),
            }
        }
    }

    /// The expected utility of the last propagation.
    pub(super) fn utility(&self, workspace: &Workspace) -> f64 {
        let expectation = |&(node, scale): &(usize, f64)| {
            let shares = &workspace.shares[self.place(node)];
            scale * (shares[GAIN] - shares[LOSS])
        };
        self.utilities.iter().map(expectation).fold(0.0, |sum, part| sum + part)
    }

    /// Tries each choice of each decision in place of its policy, and leaves the policies as they were.
    pub(super) fn value_choices(&self, workspace: &mut Workspace) {
        for (turn, stage) in self.stages.iter().enumerate() {
            let policy = self.policy(turn);
            workspace.worth[policy.clone()].copy_from_slice(&workspace.inputs[policy.clone()]);
            for (choice, at) in self.place(stage.decision).enumerate() {
                self.always_choose(turn, choice, workspace);
                workspace.choices[at] = self.propagate(workspace).map(|_| self.utility(workspace));
            }
            workspace.inputs[policy.clone()].copy_from_slice(&workspace.worth[policy]);
        }
    }

    fn policy(&self, turn: usize) -> Range<usize> {
        self.place(self.network().nodes.len() + turn)
    }

    fn always_choose(&self, turn: usize, choice: usize, workspace: &mut Workspace) {
        let choices = self.place(self.stages[turn].decision).len();
        for row in workspace.inputs[self.policy(turn)].chunks_mut(choices) {
            single_out(row, choice);
        }
    }

    fn choose_policy(&self, turn: usize, workspace: &mut Workspace) {
        let (stage, policy) = (&self.stages[turn], self.policy(turn));
        if self.propagate(workspace).is_none() {
            return;
        }
        std::mem::swap(&mut workspace.shares, &mut workspace.plain_shares);
        workspace.worth[policy.clone()].fill(0.0);
        for &(node, scale) in self.utilities.iter().filter(|it| stage.utilities.contains(&it.0)) {
            for (part, scale) in [(GAIN, scale), (LOSS, -scale)] {
                let chance = workspace.plain_shares[self.place(node)][part];
                single_out(&mut workspace.inputs[self.place(node)], part);
                if chance > 0.0 && self.propagate(workspace).is_some() {
                    for at in policy.clone() {
                        workspace.worth[at] += scale * chance * workspace.shares[at];
                    }
                }
            }
            workspace.inputs[self.place(node)].fill(1.0);
        }
        let choices = self.place(stage.decision).len();
        for row in policy.step_by(choices).map(|start| start..start + choices) {
            let chances = &workspace.plain_shares[row.clone()];
            let utilities = workspace.worth[row.clone()].iter().zip(chances);
            let utilities =
                utilities.map(|(worth, chance)| (*chance > 0.0).then(|| worth / chance));
            // A row that cannot occur may take any choice.
            let best = best_of(utilities).next().unwrap_or(0);
            single_out(&mut workspace.inputs[row], best);
        }
    }
}

/// The places of the highest utility and its equals.
pub(super) fn best_of(
    utilities: impl Iterator<Item = Option<f64>> + Clone,
) -> impl Iterator<Item = usize> {
    let highest = utilities.clone().flatten().fold(f64::MIN, f64::max);
    let is_best = move |utility: f64| highest - utility <= TIE * highest.abs();
    utilities.enumerate().filter(move |(_, utility)| utility.is_some_and(is_best)).map(|(at, _)| at)
}
