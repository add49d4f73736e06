//! What the journal keeps.

use leadtime_advice::alert::Change;
use leadtime_base::{Id, Name, Sentence, Time};
use leadtime_engine::message::command_name;
use leadtime_feed::{ActionStatus, Command, Finding, Request};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[expect(clippy::large_enum_variant, reason = "most entries are changes")]
pub enum JournalEntry {
    Alert(Change),
    Command(Obeyed),
}

/// An accepted command that is not about an alert.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Obeyed {
    pub time: Time,
    pub command: Name,
    pub by: Option<Name>,
    pub threat: Option<Id>,
    /// What was said, such as `tow started`.
    pub text: Sentence,
}

impl Obeyed {
    /// `None` where an alert's change tells it all, and for evidence that nobody signed: a sensor's
    /// stream would push everything else out of the journal.
    pub fn of(time: Time, request: &Request) -> Option<Obeyed> {
        let (mut text, mut threat) = (Sentence::default(), None);
        match &request.command {
            Command::Action(report) => {
                let status = match report.status {
                    ActionStatus::Started => "started",
                    ActionStatus::Failed => "failed",
                    ActionStatus::Succeeded => "succeeded",
                };
                text.append(format_args!("{} {status}", report.action));
                threat = Some(report.threat);
            }
            Command::Operation(change) => text.append(change),
            Command::Attending { ship, attending } => {
                text.append(if *attending { "attending" } else { "not attending" });
                threat = Some(*ship);
            }
            Command::Radar { number, radar, iceberg } => {
                text.append(format_args!("target {number}"));
                radar.iter().for_each(|radar| text.append(format_args!(" of {radar}")));
                match iceberg {
                    Some(name) => text.append(format_args!(" is iceberg {name}")),
                    None => text.append(" is no iceberg"),
                }
            }
            Command::Move(None) => text.append("withdrawn"),
            Command::Move(Some(plan)) => text.append(plan),
            Command::Crew(factors) => {
                for (factor, level) in factors {
                    let comma = if text.is_empty() { "" } else { ", " };
                    text.append(format_args!(
                        "{comma}{factor} {}",
                        level.as_deref().unwrap_or("withdrawn")
                    ));
                }
            }
            Command::Plant(changes) if request.by.is_some() && !changes.is_empty() => {
                text = *changes
            }
            Command::Evidence { network, node, finding, .. } if request.by.is_some() => {
                text.append(format_args!("{network}: {node} "));
                match finding {
                    Finding::State(state) => text.append(format_args!("is {state}")),
                    Finding::Likelihood(weights) => {
                        text.append(format_args!("has likelihood {weights:?}"))
                    }
                    Finding::Withdrawn => text.append("withdrawn"),
                }
            }
            _ => return None,
        }
        let command = Name::new(command_name(&request.command));
        Some(Obeyed { time, command, by: request.by, threat, text })
    }
}
