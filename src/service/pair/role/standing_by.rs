//! Follows the active daemon, and passes it our commands.

use super::Pair;
use crate::Publication;
use crate::faults::Fault;
use crate::pair::mirror::HeardState;
use crate::pair::mirror::is_of_alert;
use crate::pair::partner::ActiveWatch;
use crate::pair::wire::{self, Beat, Forwarded, HeardStatus, encode};
use crate::pipeline::{Destinations, Diverted, Order};

const MOST_NEEDLESS_CLEARS: usize = 4096;

impl Pair {
    pub(super) fn stand_by(&mut self, status: &HeardStatus, to: &mut Destinations) {
        let now = self.clock.now();
        self.unanswered.note_status();
        match self.active.as_mut().filter(|active| self.stands_by && active.daemon == status.daemon)
        {
            Some(active) => active.note_status(status, now),
            None => {
                tracing::info!(
                    "standing by for {}",
                    status.daemon.as_deref().unwrap_or("another daemon")
                );
                self.active = Some(ActiveWatch::new(status, now));
                self.stands_by = true;
                self.intake.set_standing_by(true);
                self.faults.clear(Fault::Standby);
                self.inherited.0.clear();
                to.fall_silent();
                self.adopted = None;
                self.adopt_active_state();
                self.forward_unshared();
                self.beat();
                self.intake.order(Order::SaveAndReport);
            }
        }
        to.show_only(self.mirror.retained.clone());
        self.adopt_active_state();
    }

    pub(super) fn beat(&self) {
        let (Some(listener), Some(active)) = (&self.listener, &self.active) else { return };
        let beat = Beat {
            daemon: self.name.clone(),
            has_state: active.has_state,
            wants_state: active.wants_state,
            clock_ahead_s: active.clock_ahead_s,
            faults: self.faults.standing(),
        };
        listener.publish(wire::STANDBY_TOPIC, encode(&beat));
    }

    /// A command that came while we stood by.
    pub fn handle_command(&mut self, command: Diverted) {
        if !self.stands_by {
            return self.intake.obey(&command);
        }
        if let Some(listener) = self.listener.as_ref().filter(|_| command.is_local) {
            let forwarded = Forwarded {
                daemon: self.name.clone(),
                topic: command.topic.clone(),
                payload: String::from_utf8_lossy(&command.payload).into(),
            };
            listener.publish(wire::COMMAND_TOPIC, encode(&forwarded));
        }
        self.unanswered.keep(command);
    }

    pub(super) fn forward_unshared(&mut self) {
        for command in self.unshared.take(&self.mirror.alerts(), self.clock.now()) {
            self.handle_command(command);
        }
    }

    pub(super) fn adopt_active_state(&mut self) {
        let is_of_active = |state: &HeardState| {
            self.active.as_ref().is_some_and(|active| active.daemon.as_ref() == Some(&state.daemon))
        };
        if self.mirror.state.as_ref().is_some_and(is_of_active) {
            self.adopt();
        }
    }

    /// Whether the mirror had a state that is new to us.
    pub(super) fn adopt(&mut self) -> bool {
        let Some(HeardState { daemon, serial, time, receipts, json }) = self.mirror.state.take()
        else {
            return false;
        };
        let mut ahead_s = 0.0;
        if let Some(active) = self.active.as_mut().filter(|it| it.daemon.as_ref() == Some(&daemon))
        {
            active.note_state(time, self.clock.now());
            ahead_s = active.clock_ahead_s;
        }
        let identity = Some((daemon, serial));
        let is_new = self.adopted != identity;
        if is_new {
            self.adopted = identity;
            self.intake.order(Order::Adopt { json, receipts, ahead_s });
        }
        is_new
    }

    /// Our engine has given these while we stand by.
    pub fn hold_back(&mut self, messages: Vec<Publication>) {
        let retained = messages.into_iter().filter(|it| it.retained && !is_of_alert(&it.topic));
        self.held_back.extend(retained.map(|message| (message.topic, message.payload)));
        // Without a state to start afresh from, the clears would pile up.
        let Pair { held_back, mirror, .. } = self;
        if held_back.len() > 2 * mirror.retained.len() + MOST_NEEDLESS_CLEARS {
            held_back.retain(|topic, payload| {
                !payload.is_empty() || mirror.retained.contains_key(topic)
            });
        }
    }

    /// The engine has taken up a state, or could not read it.
    pub fn handle_adopted(&mut self, is_read: bool) {
        if is_read {
            self.held_back.clear();
        }
        if let Some(active) = &mut self.active {
            active.has_state = is_read;
        }
        if self.stands_by && !std::mem::replace(&mut self.has_role, true) {
            self.intake.order(Order::SaveAndReport);
        }
    }
}
