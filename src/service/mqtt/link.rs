//! The daemon's connections to the broker, kept up for good.
//!
//! One carries commands and DP, and another what can flood. On the embedded broker we publish on the first.
//! On any other, a third is the [voice](crate::pair), which only the active daemon has. They stand and
//! fall together, and each try starts from a clean session: the outbox alone knows what is still owed.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use leadtime_engine::message::STATUS_TOPIC;
use rumqttc::{
    AsyncClient, Event, EventLoop, LastWill, Packet, Publish, QoS, SubscribeFilterInput,
    SubscribeReasonCode,
};
use tokio::sync::mpsc::UnboundedSender;
use tokio::task::JoinSet;

use super::read_back::HeardTopics;
use super::routes::is_between_daemons;
use super::{Denial, Denials, Endpoint, Listener, ReadBack, TopicRoutes};
use crate::Publication;
use crate::pipeline::Intake;
use crate::sockets::Backoff;

/// A daemon that is cut off must soon learn whether it is needed.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const SUBSCRIBE_PATIENCE: Duration = Duration::from_secs(10);
/// Other tasks get their turn after this many messages.
const MESSAGES_IN_A_TURN: usize = 64;

pub enum LinkEvent {
    /// We may publish.
    Up(AsyncClient),
    /// We are subscribed on an outside broker, and have no voice yet.
    Listening(Listener),
    /// A message under `out/` or `pair/`. It is marked as retained if it is from before we subscribed.
    Heard(Publication),
    /// All that the broker had for us when a round trip began has come.
    RoundTrip,
    /// The voice is ours.
    Voice(AsyncClient),
    /// The broker lets us write `pair/`.
    MayShare,
    Down(String),
    /// The broker has the oldest message that it had not yet acknowledged.
    Delivered,
    /// Something went out, so the client has room for more.
    Sent,
    /// The first feed has come through the broker.
    Fed,
    /// What its access list denies us.
    Checked(Denials),
}

pub struct Link {
    pub endpoint: Endpoint,
    pub client_id: String,
    /// `None` on the embedded broker.
    pub voice_id: Option<String>,
    pub routes: TopicRoutes,
    /// The status `offline`.
    pub will: Vec<u8>,
    pub intake: Arc<Intake>,
    pub events: UnboundedSender<LinkEvent>,
    pub heard: HeardTopics,
}

#[derive(Clone, Copy, PartialEq)]
enum Carries {
    Vital,
    Traffic,
    Voice,
}

impl Link {
    /// The embedded broker denies us nothing, and needs no `read_back`.
    pub async fn run(self, mut read_back: Option<ReadBack>) -> Infallible {
        let (link, mut backoff, mut logged) = (Arc::new(self), Backoff::up_to(LONGEST_WAIT), None);
        loop {
            let started = Instant::now();
            let Err(trouble) = link.session(read_back.as_mut(), &mut logged).await;
            if logged.as_ref() != Some(&trouble) {
                tracing::warn!("{trouble}; trying again");
                logged = Some(trouble.clone());
            }
            link.tell(LinkEvent::Down(trouble));
            backoff.wait(started.elapsed()).await;
        }
    }

    async fn session(
        self: &Arc<Link>,
        read_back: Option<&mut ReadBack>,
        logged: &mut Option<String>,
    ) -> Result<Infallible, String> {
        let prefix = &self.routes.prefix;
        let will = LastWill::new(
            format!("{prefix}{STATUS_TOPIC}"),
            self.will.clone(),
            QoS::AtLeastOnce,
            true,
        );
        let vital_will = self.voice_id.is_none().then(|| will.clone());
        let (vital, mut vital_events) = self.endpoint.client(self.client_id.clone(), vital_will);
        let (traffic, mut traffic_events) =
            self.endpoint.client(format!("{}/traffic", self.client_id), None);
        let filters = self.routes.traffic_filters();
        self.subscribe(&traffic, &mut traffic_events, Carries::Traffic, filters).await?;
        self.subscribe(&vital, &mut vital_events, Carries::Vital, self.routes.vital_filters())
            .await?;
        tracing::info!("connected to {}; topics lie under {prefix}", self.endpoint.url);
        *logged = None;

        let mut readers = JoinSet::new();
        readers.spawn(Arc::clone(self).read(vital_events, Carries::Vital));
        readers.spawn(Arc::clone(self).read(traffic_events, Carries::Traffic));
        let publish = async {
            let (Some(voice_id), Some(read_back)) = (&self.voice_id, read_back) else {
                self.tell(LinkEvent::Up(vital));
                return std::future::pending().await;
            };
            let listener = Listener::subscribe(vital, prefix)?;
            self.tell(LinkEvent::Listening(listener.clone()));
            listener.voice_is_wanted().await;
            let (voice, mut events) = self.endpoint.client(voice_id.clone(), Some(will));
            events.poll().await.map_err(|error| self.endpoint.explain(&error))?;
            self.tell(LinkEvent::Voice(voice));
            tokio::select! {
                ended = Arc::clone(self).read(events, Carries::Voice) => ended,
                () = listener.hang_up_is_wanted() => Err("another daemon is active".into()),
                never = read_back.run(&self.heard, |event| self.tell(event)) => Ok(never),
            }
        };
        tokio::select! {
            ended = readers.join_next() => match ended.expect("two readers were started") {
                Ok(ended) => ended,
                Err(failure) => Err(failure.to_string()),
            },
            ended = publish => ended,
        }
    }

    async fn subscribe(
        &self,
        client: &AsyncClient,
        events: &mut EventLoop,
        carries: Carries,
        filters: Vec<String>,
    ) -> Result<(), String> {
        let wanted =
            filters.iter().map(|filter| SubscribeFilterInput::new(filter, QoS::AtLeastOnce));
        client.try_subscribe_many(wanted).map_err(|error| error.to_string())?;
        let answer = async {
            loop {
                match events.poll().await.map_err(|error| self.endpoint.explain(&error))? {
                    Event::Incoming(Packet::SubAck(answer)) => return Ok::<_, String>(answer),
                    Event::Incoming(Packet::Publish(message)) => self.receive(&message, carries),
                    _ => {}
                }
            }
        };
        let url = &self.endpoint.url;
        let answer = tokio::time::timeout(SUBSCRIBE_PATIENCE, answer).await;
        let answer = answer.map_err(|_| format!("{url} does not answer"))??;
        match filters
            .iter()
            .zip(answer.return_codes)
            .find(|(_, code)| *code == SubscribeReasonCode::Failure)
        {
            Some((filter, _)) => {
                let denied = |yes: bool| yes.then_some(Denial::Proved);
                let is_command = filter.starts_with(&format!("{}cmd", self.routes.prefix));
                self.tell(LinkEvent::Checked(Denials {
                    feeds: denied(!is_command),
                    commands: denied(is_command),
                    output: None,
                }));
                Err(format!("{url} does not let us read {filter}; check its access rules"))
            }
            None => Ok(()),
        }
    }

    async fn read(
        self: Arc<Link>,
        mut events: EventLoop,
        carries: Carries,
    ) -> Result<Infallible, String> {
        loop {
            for _ in 0..MESSAGES_IN_A_TURN {
                match events.poll().await.map_err(|error| self.endpoint.explain(&error))? {
                    Event::Incoming(Packet::Publish(message)) => self.receive(&message, carries),
                    Event::Incoming(Packet::PubAck(_)) => self.tell(LinkEvent::Delivered),
                    Event::Incoming(Packet::UnsubAck(_)) => self.tell(LinkEvent::RoundTrip),
                    Event::Outgoing(rumqttc::Outgoing::Publish(_)) => self.tell(LinkEvent::Sent),
                    Event::Outgoing(rumqttc::Outgoing::Disconnect) => {
                        self.tell(LinkEvent::Down("we have left".into()));
                        return std::future::pending().await;
                    }
                    _ => {}
                }
            }
            tokio::task::yield_now().await;
        }
    }

    fn receive(&self, message: &Publish, carries: Carries) {
        let Ok(topic) = str::from_utf8(&message.topic) else { return };
        let ours = topic.strip_prefix(&self.routes.prefix);
        let is_echo = ours.is_some_and(|ours| self.heard.note_if_echo(ours, message.retain));
        if let Some(ours) =
            ours.filter(|ours| carries == Carries::Vital && is_between_daemons(ours))
        {
            let payload = message.payload.clone();
            let heard = Publication { topic: ours.into(), payload, retained: message.retain };
            return self.tell(LinkEvent::Heard(heard));
        }
        let input = match carries {
            _ if is_echo => None,
            Carries::Vital => self.routes.vital(topic).map(Into::into),
            Carries::Traffic => self.routes.traffic(topic),
            Carries::Voice => None,
        };
        if let Some(input) = input.as_deref() {
            self.heard.note_input(input);
            if self.heard.is_first_feed(input) {
                self.tell(LinkEvent::Fed);
            }
            let flagged = input.strip_prefix(super::RETAINED_COMMAND);
            self.intake.offer(
                flagged.unwrap_or(input),
                &message.payload,
                message.retain || flagged.is_some(),
            );
        }
    }

    fn tell(&self, event: LinkEvent) {
        // It fails only while the daemon stops.
        let _ = self.events.send(event);
    }
}
