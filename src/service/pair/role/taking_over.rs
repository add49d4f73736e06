//! From having the voice to publishing on it.

use std::sync::Arc;

use bytes::Bytes;
use leadtime_engine::TakeOver;
use leadtime_feed::Input;
use rumqttc::AsyncClient;

use super::{Handover, Pair};
use crate::mqtt::Listener;

use crate::Publication;
use crate::pair::election::Phase;
use crate::pair::mirror::{HeardState, is_of_alert, read_alert};
use crate::pair::partner::StandbyWatch;
use crate::pair::wire::encode;
use crate::pipeline::{Destinations, Diverted, Order};

/// A daemon that has kept watch alone knows better than a state that is older than this.
const STATE_OUTRANKS_S: f64 = 300.0;

/// After taking over, our engine has published every threat that it knows of within 15 s.
const RENEWED_TICKS: u32 = 60;

impl Pair {
    /// We have the voice. Our own alerts stand unless another daemon has kept the watch since.
    pub(super) fn take_over_if_needed(&mut self) {
        let now = self.clock.now();
        let outranked = now.plus(-STATE_OUTRANKS_S);
        let news_after = self.saved.max(Some(outranked).filter(|time| *time > self.started));
        let is_news = |state: &HeardState| self.stands_by || Some(state.time) > news_after;
        let has_adopted = self.mirror.state.as_ref().is_some_and(is_news) && self.adopt();
        let is_others = self.mirror.status.as_ref().is_some_and(|status| !status.is_of(&self.name));
        let has_missed_changes =
            self.has_had_partner && is_others && self.mirror.last_revision > self.taken_revision;
        if self.stands_by || has_adopted || has_missed_changes {
            tracing::warn!("taking over from the daemon that was active");
            let mut again = self.unshared.take(&self.mirror.alerts(), now);
            // A report stands for as long as our own state does.
            again.retain(|command| has_adopted || command.topic == Input::Alert.topic());
            self.take_over(!self.stands_by && !has_adopted, again);
        }
    }

    pub(super) fn take_over(&mut self, keeps_own_state: bool, commands: Vec<Diverted>) {
        let heard = self.active.as_ref().map_or(self.clock.now(), |active| active.heard);
        let last_revision = self.mirror.last_revision;
        self.taken_revision = last_revision;
        let published = self.mirror.retained.clone();
        self.handovers.push_back(Handover { published, keeps_own_state, commands });
        let take_over = TakeOver { alerts: self.mirror.alerts(), last_revision, heard };
        self.intake.order(Order::TakeOver(encode(&take_over)));
    }

    /// What the engine gives from here on follows on what the other daemon published.
    pub fn handle_taking_over(&mut self, to: &mut Destinations) {
        let Some(Handover { mut published, keeps_own_state, commands }) =
            self.handovers.pop_front()
        else {
            return;
        };
        let mut own = std::mem::take(&mut self.held_back);
        if keeps_own_state {
            published.retain(|topic, _| is_of_alert(topic));
            own = to.display.retained().clone();
            own.retain(|topic, _| !is_of_alert(topic));
        }
        published.extend(own);
        published.retain(|_, payload| !payload.is_empty());
        // The other daemon may have known of a threat that we never heard of, and so would never clear.
        let is_one_of_many = |(topic, payload): &(&Arc<str>, &Bytes)| {
            topic.matches('/').count() > 1 && read_alert(topic, payload).is_none()
        };
        let topics = published.iter().filter(is_one_of_many).map(|(topic, _)| topic.clone());
        self.inherited = (topics.collect(), self.ticks.wrapping_add(RENEWED_TICKS));
        self.stands_by = false;
        self.has_role = true;
        self.intake.set_standing_by(false);
        to.fall_silent();
        to.show_only(published);
        self.faults.tell_again();
        for command in commands.into_iter().chain(self.unanswered.take()) {
            self.intake.obey(&command);
        }
        self.intake.order(Order::SaveAndReport);
    }

    /// The voice, once all is ready to publish on it.
    pub fn take_voice(&mut self, to: &mut Destinations) -> Option<AsyncClient> {
        let is_ready = self.election.phase == Phase::TakingOver && self.handovers.is_empty();
        let voice = self.voice.take_if(|_| is_ready)?;
        self.election.phase = Phase::Speaking;
        self.has_role = true;
        self.active = None;
        self.standby = StandbyWatch::default();
        self.listener.iter().for_each(Listener::stop_mirroring);
        for topic in std::mem::take(&mut self.mirror).retained.into_keys() {
            if !to.display.retained().contains_key(&topic) {
                to.outbox.push(Publication { topic, payload: Bytes::new(), retained: true });
            }
        }
        self.intake.order(Order::SaveAndReport);
        Some(voice)
    }
}
