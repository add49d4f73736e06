//! Carries out what people ask, and answers every request.

use leadtime_advice::PROTECT_PEOPLE;
use leadtime_advice::alert::{Alert, AlertState, PANEL_MNEMONIC, Priority};
use leadtime_advice::watch::{ActionRefusal, Findings};
use leadtime_base::{Frame, Id, Name, Sentence};
use leadtime_feed::{ActionReport, AlertVerb, Command, OperationChange, Request};
use leadtime_ship::watch::Echo;

use crate::crew;
use crate::declared::Declaration;
use crate::event::{Answer, Event, Output};
use crate::network::wiring;
use crate::setup::Setup;
use crate::site_change::follow_site_change;
use crate::state::State;

type Outcome = Result<(), Sentence>;

pub(crate) struct CommandHandler<'a> {
    pub setup: &'a Setup,
    pub state: &'a mut State,
}

impl CommandHandler<'_> {
    /// Returns whether the request was obeyed.
    pub fn handle_request(
        &mut self,
        request: &Request,
        retained: bool,
        out: &mut dyn Output,
    ) -> bool {
        let about = match &request.command {
            Command::Alert { alert, .. } => Some(*alert),
            Command::Action(report) => Some(report.threat),
            Command::Attending { ship, .. } => Some(*ship),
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

        out.emit(self.state.now, Event::Answer(&Answer { request, about, refusal: outcome.err() }));
        outcome.is_ok()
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
            Command::Operation(change) => self.change_operation(change, out),
            Command::Attending { ship, attending } => {
                let is_known = self.state.watches.ship.mark_attending(ship, *attending);
                if is_known { Ok(()) } else { refuse("no ship has this id") }
            }
            Command::Radar { number, radar, iceberg } => {
                self.declare_radar_target(*number, *radar, *iceberg, out)
            }
            Command::Move(plan) => {
                let outcome = self.state.with_watches(self.setup, out, |watches, context, _| {
                    watches.position.handle_move(plan.as_ref(), context)
                });
                outcome.or_else(refuse)
            }
            Command::Action(report) => self.report_action(report, out),
            Command::Crew(factors) => crew::report(self.setup, self.state, factors, out),
            Command::Plant(_) => refuse("send a report on the plant to in/plant"),
            Command::Evidence { network, node, finding, lasts } => {
                wiring::enter_evidence(self.setup, self.state, network, node, finding, *lasts, out)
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
            state.watches.handle_acknowledged(id);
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
                let next = |state: &State| {
                    state.alerts.alerts().filter(named).find(sounding).map(|alert| alert.id)
                };
                while let Some(id) = next(self.state) {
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

    fn change_operation(&mut self, change: &OperationChange, out: &mut dyn Output) -> Outcome {
        let place = &mut self.state.surroundings.place;
        let watched = place.watched_site(&self.setup.settings.site);
        place.operation = change.state.unwrap_or(place.operation);
        place.navigation.waters = change.waters.unwrap_or(place.navigation.waters);
        place.navigation.visibility = change.visibility.unwrap_or(place.navigation.visibility);
        place.site = change.site.map(Frame::at).or(place.site);
        follow_site_change(self.setup, self.state, watched, out);
        Ok(())
    }

    fn declare_radar_target(
        &mut self,
        number: u32,
        radar: Option<Name>,
        iceberg: Option<Name>,
        out: &mut dyn Output,
    ) -> Outcome {
        let Some(iceberg) = iceberg else {
            self.state.declared.undo(number, radar.as_deref());
            return Ok(());
        };
        let state = &mut *self.state;
        let Ok(echoes) = state.watches.ship.echoes_numbered(number, radar.as_deref(), state.now)
        else {
            return refuse("several radars have a target of this number: name one in `radar`");
        };
        let unseen = Declaration { number, radar, iceberg, last: None };
        let seen = |echo: &Echo| Declaration {
            radar: echo.radar,
            last: Some((echo.time, echo.position)),
            ..unseen
        };
        let mut declarations = echoes.iter().map(seen).chain(echoes.is_empty().then_some(unseen));
        if !declarations.all(|declaration| state.declared.declare(declaration, state.now)) {
            return refuse("too many radar targets are declared icebergs: undo one");
        }
        for echo in echoes {
            if state.watches.ship.forget(&echo.id) {
                state.notifier(out).ended(&echo.id);
            }
        }
        Ok(())
    }

    fn report_action(&mut self, report: &ActionReport, out: &mut dyn Output) -> Outcome {
        let setup = self.setup;
        let outcome = self.state.with_watches(setup, out, |watches, context, notifier| {
            watches.handle_action(&setup.threats, report, context, notifier)
        });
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
