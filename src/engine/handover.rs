//! What the engine does for a standby: it goes on from another daemon's state, and takes over its alerts.

use leadtime_advice::alert::Alert;
use leadtime_base::Time;
use serde::{Deserialize, Serialize};

use crate::event::{Event, Output};
use crate::restart::Restart;
use crate::state::State;
use crate::stored::{self, Opened};
use crate::traffic::TrafficWatch;

/// A state that is older has missed input, and is taken up as after a restart.
const FRESH_FOR_S: f64 = 5.0;

/// The payload of `sys/take-over`. It is recorded: add fields with a default, and never rename one.
#[derive(Debug, Serialize, Deserialize)]
pub struct TakeOver {
    /// As the other daemon last published them.
    pub alerts: Vec<Alert>,
    /// The highest that it gave out, which may be that of an alert since cleared.
    pub last_revision: u64,
    /// When it was last heard.
    pub heard: Time,
}

/// The other daemon's state as it reads at `now` on our clock, which its own is `ahead_s` ahead of.
pub(crate) fn adopt(own: &State, theirs: Opened, now: Time, ahead_s: f64) -> State {
    let step = Restart::on_other_clock(now, -ahead_s).step_from(theirs.state.now);
    let mut state = stored::on_new_clock(theirs.state, &step);
    if theirs.is_cold || step.by_s != 0.0 || now.since(state.now) > FRESH_FOR_S {
        state = state.restarted_at(now);
        state.traffic = TrafficWatch::live();
        let ids: Vec<_> = state.alerts.alerts().map(|alert| alert.id).collect();
        ids.iter().for_each(|id| state.alerts.doubt(now, id));
    }
    state.alerts.continue_from(&own.alerts);
    state
}

pub(crate) fn take_over(payload: &[u8], state: &mut State, out: &mut dyn Output) {
    let Ok(TakeOver { alerts, last_revision, heard }) = serde_json::from_slice(payload) else {
        return;
    };
    let now = state.now;
    let changes = &mut |change: &_| out.emit(now, Event::Alert(change));
    state.alerts.take_over(now, &alerts, last_revision, heard, changes);
    state.watches.handle_restart();
    state.networks.announce_again();
}
