//! Sorts what comes under `out/` and `pair/`.

use leadtime_engine::message::{EVENT_TOPIC, PANEL_TOPIC, STATUS_TOPIC, read_change};
use leadtime_feed::Input;

use super::Pair;
use crate::Publication;
use crate::mqtt::Listener;
use crate::pair::election::Phase;
use crate::pair::mirror::HeardState;
use crate::pair::wire::{self, Beat, Forwarded, HeardStatus};
use crate::pipeline::{Destinations, Order};
use crate::storage::JournalEntry;

impl Pair {
    pub(super) fn hear(&mut self, message: &Publication, to: &mut Destinations) {
        let Publication { topic, payload, retained } = message;
        let is_syncing = self.election.phase == Phase::Syncing;
        let is_shown = self.stands_by && !is_syncing;
        let mirror = if is_syncing { &mut self.syncing } else { &mut self.mirror };
        match &**topic {
            STATUS_TOPIC if is_syncing => mirror.status = HeardStatus::read(payload),
            STATUS_TOPIC => self.hear_status(message, to),
            wire::STANDBY_TOPIC if !retained => self.hear_beat(payload),
            wire::COMMAND_TOPIC if !retained => self.hear_command(payload),
            _ if self.election.phase == Phase::Speaking => {}
            wire::STATE_TOPIC => {
                mirror.state = HeardState::read(payload).filter(|state| state.daemon != self.name);
                if is_shown {
                    self.adopt_active_state();
                }
            }
            wire::JOURNAL_TOPIC if self.stands_by => {
                if let Ok(obeyed) = serde_json::from_slice(payload) {
                    to.journal(JournalEntry::Command(obeyed));
                }
            }
            EVENT_TOPIC => {
                let change = read_change(topic, payload);
                let revision = change.map_or(0, |change| change.alert.revision);
                mirror.last_revision = mirror.last_revision.max(revision);
                if self.stands_by {
                    change.into_iter().for_each(|change| to.journal(JournalEntry::Alert(change)));
                    self.unanswered.note_event(payload);
                    to.show(Publication { retained: false, ..message.clone() });
                }
            }
            PANEL_TOPIC => {}
            // MQTT 3.1.1 hides the retain flag from those who are already subscribed.
            other if other.starts_with("out/") => {
                mirror.keep(message);
                if is_shown {
                    to.show(Publication { retained: true, ..message.clone() });
                }
            }
            _ => {}
        }
    }

    fn hear_status(&mut self, message: &Publication, to: &mut Destinations) {
        let status = HeardStatus::read(&message.payload).filter(|status| !status.is_of(&self.name));
        let Some(status) = status else { return };
        if message.retained || !status.is_online() {
            if !status.is_online() {
                self.election.heard_offline();
            }
            self.mirror.status = Some(status);
            let step = self.election.confirm_if_due();
            return self.take_step(step);
        }
        self.has_had_partner = true;
        if self.is_speaking() {
            // The broker has given our voice away, and our end of that connection has not noticed.
            return self.listener.iter().for_each(Listener::hang_up);
        }
        if self.election.heard_online() && self.handovers.is_empty() {
            self.stand_by(&status, to);
        }
        self.mirror.status = Some(status);
    }

    fn hear_beat(&mut self, payload: &[u8]) {
        let beat = serde_json::from_slice::<Beat>(payload).ok();
        let Some(mut beat) = beat.filter(|beat| beat.daemon != self.name) else { return };
        self.has_had_partner = true;
        self.allow_sharing();
        if beat.wants_state && self.is_speaking() {
            self.intake.order(Order::SaveAndReport);
        }
        // A sensor that both have lost has its own alert.
        let ours = self.faults.standing();
        beat.faults.retain(|id, _| !ours.contains_key(id));
        self.standby.note_beat(beat);
    }

    fn hear_command(&self, payload: &[u8]) {
        if let Ok(Forwarded { daemon, topic, payload }) = serde_json::from_slice(payload)
            && daemon != self.name
            && Input::of(&topic).is_some_and(|(input, _)| input.is_request())
        {
            self.intake.offer(&topic, payload.as_bytes(), false);
        }
    }
}
