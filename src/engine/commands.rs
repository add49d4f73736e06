//! Carries out what people ask, and answers every request.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::watch::{ActionRefusal, Watch};
use super::{Answer, Engine, Event, Output, position};
use crate::alert::{Alert, AlertState, Priority};
use crate::base::{Frame, Id, LatLon, Name, Sentence};
use crate::decide::PROTECT_PEOPLE;
use crate::feed::{ActionReport, AlertVerb, Command, Operation, Request, RequestId};

/// Our manufacturer's mnemonic in alert sentences.
pub const PANEL_MNEMONIC: &str = "LDT";
const REMEMBERED_REQUESTS: usize = 1024;
const MOST_DECLARED: usize = 256;

type Outcome = Result<(), Sentence>;

/// The latest request ids, so that a command that is delivered twice is obeyed once.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct RequestLog(VecDeque<RequestId>);

impl RequestLog {
    fn is_new(&mut self, id: RequestId) -> bool {
        if self.0.contains(&id) {
            return false;
        }
        if self.0.len() == REMEMBERED_REQUESTS {
            self.0.pop_front();
        }
        self.0.reserve_exact(REMEMBERED_REQUESTS.saturating_sub(self.0.len()));
        self.0.push_back(id);
        true
    }
}

impl Engine {
    pub(super) fn handle_request(
        &mut self,
        request: &Request,
        retained: bool,
        out: &mut dyn Output,
    ) {
        let about = match &request.command {
            Command::Alert { alert, .. } => Some(*alert),
            Command::Action(report) => Some(report.threat),
            _ => None,
        };
        let outcome = if retained {
            Err(Sentence::new(
                "a retained command may be of any age: send it without the retain flag",
            ))
        } else if request.request_id.is_some_and(|id| !self.state.requests.is_new(id)) {
            Err(Sentence::new("this request_id has been used"))
        } else {
            self.obey(request, out)
        };
        self.unsaved |= outcome.is_ok();
        out.emit(self.state.now, Event::Answer(&Answer { request, about, refusal: outcome.err() }));
    }

    fn obey(&mut self, request: &Request, out: &mut dyn Output) -> Outcome {
        match &request.command {
            Command::Alert { alert, verb, revision } => {
                self.obey_on_alert(alert, *verb, *revision, request.by, out)
            }
            Command::Panel { mnemonic, number, instance, letter } => {
                let ours = mnemonic.is_empty() || *mnemonic == PANEL_MNEMONIC;
                // In ACN, zero or nothing stands for all.
                let (number, instance) = (
                    number.filter(|number| *number > 0),
                    instance.filter(|instance| *instance > 0),
                );
                let by = request.by.or(Some(Name::new("bridge panel")));
                if ours {
                    self.obey_panel(number, instance, *letter, by, out)
                } else {
                    refuse("that is another maker's alert")
                }
            }
            Command::Operation { state, site } => self.change_operation(*state, *site, out),
            Command::Radar { number, iceberg } => self.declare_radar_target(*number, *iceberg, out),
            Command::Action(report) => self.report_action(report, out),
            Command::Crew(factors) => self.report_crew(factors),
            Command::Evidence { network, node, finding, lasts } => {
                self.enter_evidence(network, node, finding, *lasts, out)
            }
            Command::Unreadable { why } => refuse(why),
        }
    }

    fn obey_on_alert(
        &mut self,
        id: &Id,
        verb: AlertVerb,
        revision: Option<u64>,
        by: Option<Name>,
        out: &mut dyn Output,
    ) -> Outcome {
        let (now, state) = (self.state.now, &mut self.state);
        let changes = &mut |change: &_| out.emit(now, Event::Alert(change));
        state
            .alerts
            .obey(now, (id, verb, revision), by, &self.setup.settings.alerts, changes)
            .map_err(Sentence::new)?;
        if verb == AlertVerb::Ack {
            state.watches.acknowledge(id, now);
        }
        Ok(())
    }

    fn obey_panel(
        &mut self,
        number: Option<u32>,
        instance: Option<u32>,
        letter: char,
        by: Option<Name>,
        out: &mut dyn Output,
    ) -> Outcome {
        let named = |alert: &&Alert| {
            number.is_none_or(|number| number == alert.subject.panel_number())
                && instance.is_none_or(|instance| instance == alert.panel.instance)
        };
        match letter {
            'Q' => {
                self.state
                    .alerts
                    .alerts()
                    .filter(named)
                    .for_each(|alert| out.emit(self.state.now, Event::Repeat(alert)));
                Ok(())
            }
            'S' => {
                let sounding = |alert: &&Alert| {
                    alert.state == AlertState::Unacknowledged && alert.priority > Priority::Caution
                };
                let next = |engine: &Engine| {
                    engine.state.alerts.alerts().filter(named).find(sounding).map(|alert| alert.id)
                };
                while let Some(id) = next(self) {
                    self.obey_on_alert(&id, AlertVerb::Silence, None, by, out)?;
                }
                Ok(())
            }
            'A' if number.is_none() || instance.is_none() => {
                refuse("there is no acknowledge-all: name the id and the instance")
            }
            'A' => {
                let id = self.state.alerts.alerts().find(named).map(|alert| alert.id);
                self.obey_on_alert(&id.unwrap_or_default(), AlertVerb::Ack, None, by, out)
            }
            _ => refuse("responsibility for an alert cannot be transferred"),
        }
    }

    fn change_operation(
        &mut self,
        operation: Operation,
        site: Option<LatLon>,
        out: &mut dyn Output,
    ) -> Outcome {
        let place = &mut self.state.place;
        let watched = place.watched_site(&self.setup.settings);
        place.operation = operation;
        place.site = site.map(Frame::at).or(place.site);
        self.follow_site_change(watched, out);
        Ok(())
    }

    fn declare_radar_target(
        &mut self,
        number: u32,
        iceberg: Option<Name>,
        out: &mut dyn Output,
    ) -> Outcome {
        self.state.declared.retain(|(declared, _)| *declared != number);
        let Some(iceberg) = iceberg else { return Ok(()) };
        if self.state.declared.len() == MOST_DECLARED {
            return refuse("too many radar targets are declared icebergs: undo one");
        }
        self.state.declared.push((number, iceberg));
        let (watches, _, mut desk) = self.state.split(&self.setup.settings, out);
        watches.ships.forget_radar(number, &mut desk);
        Ok(())
    }

    fn report_action(&mut self, report: &ActionReport, out: &mut dyn Output) -> Outcome {
        let setup = &*self.setup;
        let (watches, surroundings, mut desk) = self.state.split(&setup.settings, out);
        let outcome = match report.threat.split('-').next() {
            Some(position::ID) if surroundings.watches_position() => watches
                .position
                .handle_action(&setup.position, report, &surroundings.for_position(), &mut desk),
            Some("ship" | "radar") => watches.ships.handle_action(
                &setup.ship,
                report,
                &surroundings.for_targets(),
                &mut desk,
            ),
            Some("iceberg") => watches.icebergs.handle_action(
                &setup.iceberg,
                report,
                &surroundings.for_targets(),
                &mut desk,
            ),
            _ => Err(ActionRefusal::UnknownThreat),
        };
        outcome.or_else(|refusal| match refusal {
            ActionRefusal::UnknownThreat => refuse("there is no such threat"),
            // It is journalled like any report, but the threat is no smaller for it.
            ActionRefusal::UnknownAction if report.action == PROTECT_PEOPLE => Ok(()),
            ActionRefusal::UnknownAction => {
                refuse("the threat has no such action: see advice.options")
            }
        })
    }
}

fn refuse(why: &str) -> Outcome {
    Err(Sentence::new(why))
}
