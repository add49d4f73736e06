//! This daemon's part in the pair: it stands by, takes over, and keeps a standby in step.

mod active;
mod hearing;
mod standing_by;
mod taking_over;

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use bytes::Bytes;
use leadtime_base::Time;
use rumqttc::AsyncClient;

use crate::faults::{Fault, Faults};
use crate::mqtt::{LinkEvent, Listener};
use crate::pair::commands::{Unanswered, Unshared};
use crate::pair::election::{Election, NextStep, Phase, Retained, SILENCE_TICKS, TICK};
use crate::pair::mirror::Mirror;
use crate::pair::partner::{ActiveWatch, StandbyWatch};
use crate::pair::sharing::Sharing;
use crate::pipeline::{Destinations, Diverted, Intake};
use crate::status::{Role, Status};
use crate::{Clock, Publication};

struct Handover {
    /// What the other daemon left on the broker.
    published: BTreeMap<Arc<str>, Bytes>,
    /// Our engine has not gone on from that daemon's state, so only the alerts of it are of use.
    keeps_own_state: bool,
    /// To give to the engine again.
    commands: Vec<Diverted>,
}

pub struct Pair {
    name: String,
    expects_standby: bool,
    clock: Arc<dyn Clock>,
    intake: Arc<Intake>,
    faults: Faults,
    started: Time,
    /// The time of the state that we started from.
    saved: Option<Time>,
    ticks: u32,
    election: Election,
    listener: Option<Listener>,
    voice: Option<AsyncClient>,
    round_trips: u32,
    mirror: Mirror,
    /// Takes the mirror's place once the broker has given all that it retains.
    syncing: Mirror,
    /// It stays when we take over, until we have the voice.
    active: Option<ActiveWatch>,
    standby: StandbyWatch,
    stands_by: bool,
    /// Whether we know our role. Until then the page, the panels and the horn get nothing.
    has_role: bool,
    has_had_partner: bool,
    may_share: bool,
    sharing: Sharing,
    last_mark: u64,
    /// The daemon and serial of the last state that was taken up.
    adopted: Option<(String, u64)>,
    /// The highest revision that was taken over.
    taken_revision: u64,
    unanswered: Unanswered,
    unshared: Unshared,
    /// What our engine has retained or cleared, but for alerts, since it took up the active daemon's state.
    held_back: BTreeMap<Arc<str>, Bytes>,
    /// One for each take-over that the engine has yet to begin.
    handovers: VecDeque<Handover>,
    /// Threats and the like of the other daemon that our engine has yet to renew, and the tick of their end.
    inherited: (BTreeSet<Arc<str>>, u32),
}

impl Pair {
    pub const TICK: std::time::Duration = TICK;

    pub fn new(
        name: String,
        expects_standby: bool,
        saved: Option<Time>,
        (clock, intake, faults): (Arc<dyn Clock>, Arc<Intake>, Faults),
    ) -> Pair {
        Pair {
            name,
            expects_standby,
            started: clock.now(),
            clock,
            intake,
            faults,
            saved,
            ticks: 0,
            election: Election::default(),
            listener: None,
            voice: None,
            round_trips: 0,
            mirror: Mirror::default(),
            syncing: Mirror::default(),
            active: None,
            standby: StandbyWatch::default(),
            stands_by: false,
            has_role: false,
            has_had_partner: false,
            may_share: false,
            sharing: Sharing::default(),
            last_mark: 0,
            adopted: None,
            taken_revision: 0,
            unanswered: Unanswered::default(),
            unshared: Unshared::default(),
            held_back: BTreeMap::new(),
            handovers: VecDeque::new(),
            inherited: Default::default(),
        }
    }

    /// `None` in the first moments, while it is not known.
    pub fn role(&self) -> Option<Role> {
        self.has_role.then_some(if self.stands_by { Role::Standby } else { Role::Active })
    }

    pub fn stands_by(&self) -> bool {
        self.stands_by
    }

    pub fn is_listening(&self) -> bool {
        self.listener.is_some()
    }

    fn is_speaking(&self) -> bool {
        self.election.phase == Phase::Speaking
    }

    pub fn handle_link(&mut self, event: &LinkEvent, to: &mut Destinations) {
        match event {
            LinkEvent::Listening(listener) => {
                self.listener = Some(listener.clone());
                self.election.phase = Phase::Syncing;
                self.syncing = Mirror::default();
                self.take_step(Some(NextStep::RoundTrip));
            }
            LinkEvent::Heard(message) => self.hear(message, to),
            LinkEvent::RoundTrip => self.end_round_trip(),
            LinkEvent::Voice(voice) => {
                self.voice = Some(voice.clone());
                let step = self.election.voice_connected();
                self.take_step(Some(step));
            }
            LinkEvent::MayShare => self.allow_sharing(),
            LinkEvent::Down(_) => {
                self.election.phase = Phase::Offline;
                self.listener = None;
                self.voice = None;
                self.round_trips = 0;
                self.sharing = Sharing::default();
                self.has_role = true;
            }
            _ => {}
        }
    }

    pub fn tick(&mut self, to: &mut Destinations) {
        self.ticks = self.ticks.wrapping_add(1);
        self.has_role |= self.ticks > SILENCE_TICKS;
        self.standby.tick();
        let step = self.election.tick(self.stands_by && self.handovers.is_empty());
        self.take_step(step);
        if self.ticks == self.inherited.1 {
            let clear = |topic| Publication { topic, payload: Bytes::new(), retained: true };
            to.publish(std::mem::take(&mut self.inherited.0).into_iter().map(clear).collect());
        }
    }

    /// Call it with each report of the engine, so that an engine that stalls falls silent.
    pub fn handle_report(&mut self, status: &mut Status) {
        status.role = if self.stands_by { Role::Standby } else { Role::Active };
        if self.stands_by {
            self.beat();
        } else if self.is_speaking()
            && let Some(text) = self.standby.trouble(self.expects_standby || self.has_had_partner)
        {
            self.faults.set(Fault::Standby, text);
        }
        if let Some(running) = &mut status.running {
            running.standby = match &self.active {
                Some(active) => (self.stands_by && active.has_state).then(|| self.name.clone()),
                None => self.standby.ready(),
            };
        }
    }

    fn take_step(&mut self, step: Option<NextStep>) {
        match (step, &self.listener) {
            (Some(NextStep::RoundTrip), Some(listener)) => {
                self.round_trips += 1;
                listener.start_round_trip();
            }
            (Some(NextStep::ConnectVoice), Some(listener)) => listener.connect_voice(),
            (Some(NextStep::TakeOver), _) => self.take_over_if_needed(),
            (Some(NextStep::KeepWatchAlone), _) => {
                tracing::warn!(
                    "neither the active daemon nor the broker is heard: keeping watch alone"
                );
                self.take_over(false, Vec::new());
            }
            _ => {}
        }
    }

    fn end_round_trip(&mut self) {
        // The answer to one that was called off must not pass for that of the next.
        let Some(left) = self.round_trips.checked_sub(1) else { return };
        self.round_trips = left;
        let step = match self.election.phase {
            _ if left > 0 => None,
            Phase::Syncing => self.end_sync(),
            _ => self.election.round_trip_ended(),
        };
        self.take_step(step);
    }

    fn end_sync(&mut self) -> Option<NextStep> {
        let synced = std::mem::take(&mut self.syncing);
        let retained = match &synced.status {
            None => Retained::Nothing,
            Some(status) if status.is_of(&self.name) => Retained::Own,
            Some(status) if status.is_online() => Retained::OtherOnline,
            Some(_) => Retained::OtherOffline,
        };
        self.may_share |= synced.state.is_some();
        // A broker that has forgotten everything is no witness against what a standby has seen.
        if retained != Retained::Nothing || !self.stands_by {
            let last_revision = self.mirror.last_revision.max(synced.last_revision);
            self.mirror = Mirror { last_revision, ..synced };
        }
        if let Some(active) = &mut self.active {
            active.wants_state = true;
        }
        self.election.synced(retained, self.has_had_partner);
        self.election.confirm_if_due()
    }
}
