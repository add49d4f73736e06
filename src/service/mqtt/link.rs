//! The daemon's two connections to the broker, kept up for good.
//!
//! One carries commands, DP and all that we publish; the other carries what can flood. They stand and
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
use super::{Denial, Denials, Endpoint, ReadBack, TopicRoutes};
use crate::pipeline::Intake;
use crate::sockets::Backoff;

/// Where an earlier run may have left something that no longer holds.
const RETAINED_FILTERS: [&str; 5] =
    ["out/threat/+", "out/manoeuvre", "out/alert/+", "out/network/+", "out/plant"];
const SUBSCRIBE_PATIENCE: Duration = Duration::from_secs(10);
/// Other tasks get their turn after this many messages.
const MESSAGES_IN_A_TURN: usize = 64;

pub enum LinkEvent {
    /// Both connections are subscribed.
    Up(AsyncClient),
    Down(String),
    /// The broker has the oldest message that it had not yet acknowledged.
    Delivered,
    /// Something went out, so the client has room for more.
    Sent,
    /// The broker retains something on this topic of ours.
    Found(Arc<str>),
    /// The first feed has come through the broker.
    Fed,
    /// What its access list denies us.
    Checked(Denials),
}

pub struct Link {
    pub endpoint: Endpoint,
    pub client_id: String,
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
}

impl Link {
    /// The embedded broker denies us nothing, and needs no `read_back`.
    pub async fn run(self, mut read_back: Option<ReadBack>) -> Infallible {
        let (link, mut backoff, mut logged) = (Arc::new(self), Backoff::default(), None);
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
        let (vital, mut vital_events) = self.endpoint.client(self.client_id.clone(), Some(will));
        let (traffic, mut traffic_events) =
            self.endpoint.client(format!("{}/traffic", self.client_id), None);
        self.subscribe(&traffic, &mut traffic_events, Carries::Traffic).await?;
        self.subscribe(&vital, &mut vital_events, Carries::Vital).await?;
        for filter in RETAINED_FILTERS.map(|filter| format!("{prefix}{filter}")) {
            // Subscribing for a moment is how to ask a broker what it retains.
            let asked =
                vital.try_subscribe(&filter, QoS::AtMostOnce).and(vital.try_unsubscribe(&filter));
            asked.map_err(|error| error.to_string())?;
        }
        if read_back.is_some() {
            // A refusal of this one must not end the session: our account need not read its own output.
            let asked = vital.try_subscribe(format!("{prefix}{STATUS_TOPIC}"), QoS::AtMostOnce);
            asked.map_err(|error| error.to_string())?;
        }
        tracing::info!("connected to {}; topics lie under {prefix}", self.endpoint.url);
        *logged = None;
        self.tell(LinkEvent::Up(vital));

        let mut readers = JoinSet::new();
        for (events, carries) in
            [(vital_events, Carries::Vital), (traffic_events, Carries::Traffic)]
        {
            readers.spawn(Arc::clone(self).read(events, carries));
        }
        let check_access = async {
            let Some(read_back) = read_back else { return std::future::pending().await };
            read_back.run(&self.heard, |denials| self.tell(LinkEvent::Checked(denials))).await
        };
        tokio::select! {
            ended = readers.join_next() => match ended.expect("two readers were started") {
                Ok(ended) => ended,
                Err(failure) => Err(failure.to_string()),
            },
            never = check_access => Ok(never),
        }
    }

    async fn subscribe(
        &self,
        client: &AsyncClient,
        events: &mut EventLoop,
        carries: Carries,
    ) -> Result<(), String> {
        let filters = match carries {
            Carries::Vital => self.routes.vital_filters(),
            Carries::Traffic => self.routes.traffic_filters(),
        };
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
        if ours.is_some_and(|ours| self.heard.note_if_echo(ours, message.retain)) {
            return;
        }
        let input = match carries {
            Carries::Vital => self.routes.vital(topic).map(Into::into),
            Carries::Traffic => self.routes.traffic(topic),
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
        } else if carries == Carries::Vital
            && message.retain
            && let Some(ours) = ours
        {
            self.tell(LinkEvent::Found(ours.into()));
        }
    }

    fn tell(&self, event: LinkEvent) {
        // It fails only while the daemon stops.
        let _ = self.events.send(event);
    }
}
