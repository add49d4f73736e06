//! Reads our own messages back, since a broker's access list denies without a word.

use std::convert::Infallible;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use leadtime_engine::message::STATUS_TOPIC;
use leadtime_feed::Input;
use tokio::time::sleep;

use super::denials::{AccessTrial, DenialFinder, Round};
use super::probe::{Probe, Reply};
use super::{Endpoint, LinkEvent, TopicRoutes};
use crate::pair::PAIR_TEST_TOPIC;

/// An empty message on these holds no sentence, so it does nothing to another leadtime or in a log.
const FEED_TEST: &str = "in/nmea/access-test";
const COMMAND_TEST: &str = "cmd/nmea/access-test";
/// It is used only while the status does not come back.
const OUTPUT_TEST: &str = "out/access-test";

/// Two statuses fall within it.
const ECHO_PATIENCE: Duration = Duration::from_millis(2500);
/// Between rounds, while all is well.
const REST: Duration = Duration::from_secs(10);
/// For the first input of a site that has nothing but the broker.
const FIRST_INPUT_PATIENCE: Duration = Duration::from_secs(25);

/// What has come on one branch of our topics since the last round.
#[derive(Default)]
struct Branch {
    echoed: AtomicBool,
    used: AtomicBool,
}

impl Branch {
    fn take(&self, reply: Reply) -> AccessTrial {
        let (echoed, used) = (self.echoed.swap(false, Relaxed), self.used.swap(false, Relaxed));
        AccessTrial { reply, echoed, used }
    }
}

/// The readers of the connections note here what they hear.
#[derive(Default)]
pub struct HeardTopics {
    feeds: Branch,
    commands: Branch,
    output: Branch,
    fed: AtomicBool,
}

impl HeardTopics {
    /// Whether a message is one of our own. `topic` is relative to the site.
    pub fn note_if_echo(&self, topic: &str, retained: bool) -> bool {
        let branch = match topic {
            FEED_TEST => &self.feeds,
            COMMAND_TEST => &self.commands,
            STATUS_TOPIC => &self.output,
            _ => return false,
        };
        // A retained one was written at some other time, under some other list.
        branch.echoed.fetch_or(!retained, Relaxed);
        true
    }

    /// `topic` is the engine's.
    pub fn note_input(&self, topic: &str) {
        let branch = if topic.starts_with("cmd") { &self.commands } else { &self.feeds };
        branch.used.store(true, Relaxed);
    }

    /// Whether this input, on the engine's `topic`, is the first that a sensor has sent.
    pub fn is_first_feed(&self, topic: &str) -> bool {
        !self.fed.load(Relaxed)
            && Input::of(topic).is_some_and(|(input, _)| !input.is_request())
            && !self.fed.swap(true, Relaxed)
    }
}

pub struct ReadBack {
    probe: Probe,
    prefix: String,
    /// Since when the site has waited for its first input.
    first_connected: Option<Instant>,
    /// `None` if the site has other input, and may rightly get none from the broker.
    first_input_patience: Option<Duration>,
    finder: DenialFinder,
}

impl ReadBack {
    /// A warning that stood before a restart, as `was_denied` tells, does not wait to be earned again.
    pub fn new(
        endpoint: &Endpoint,
        client_id: &str,
        routes: &TopicRoutes,
        was_denied: bool,
    ) -> ReadBack {
        let patience = if was_denied { Duration::ZERO } else { FIRST_INPUT_PATIENCE };
        ReadBack {
            probe: Probe::new(endpoint.clone(), format!("{client_id}/access-test")),
            prefix: routes.prefix.clone(),
            first_connected: None,
            first_input_patience: (!routes.has_direct_feeds()).then_some(patience),
            finder: DenialFinder::default(),
        }
    }

    /// Runs for as long as one connection lasts.
    pub async fn run(&mut self, heard: &HeardTopics, tell: impl Fn(LinkEvent)) -> Infallible {
        let connected = *self.first_connected.get_or_insert_with(Instant::now);
        self.probe.hang_up();
        let mut may_share = false;
        loop {
            if !may_share && self.write(PAIR_TEST_TOPIC).await == Some(Reply::Taken) {
                may_share = true;
                tell(LinkEvent::MayShare);
            }
            let round = self.round(heard, connected).await;
            let found = round.and_then(|round| self.finder.judge(round));
            found.into_iter().map(LinkEvent::Checked).for_each(&tell);
            if found.is_some_and(|denials| !denials.any()) {
                sleep(REST).await;
            }
        }
    }

    /// `None` if the broker did not answer.
    async fn round(&mut self, heard: &HeardTopics, connected: Instant) -> Option<Round> {
        // An echo from before the rest says nothing of the list as it is now.
        heard.output.echoed.store(false, Relaxed);
        let feeds = self.write(FEED_TEST).await?;
        let commands = self.write(COMMAND_TEST).await?;
        sleep(ECHO_PATIENCE).await;
        let mut output = Reply::Unknown;
        if !heard.output.echoed.load(Relaxed) {
            output = self.write(OUTPUT_TEST).await?;
        }
        let waited = connected.elapsed();
        Some(Round {
            feeds: heard.feeds.take(feeds),
            commands: heard.commands.take(commands),
            output: heard.output.take(output),
            is_starved: self.first_input_patience.is_some_and(|patience| waited >= patience),
        })
    }

    async fn write(&mut self, topic: &str) -> Option<Reply> {
        self.probe.write(&format!("{}{topic}", self.prefix)).await
    }
}
