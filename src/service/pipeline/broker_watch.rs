//! Turns what the link tells of the broker into faults.

use std::time::{Duration, Instant};

use leadtime_advice::alert::Priority;

use crate::faults::{Fault, Faults};
use crate::mqtt::{Denial, Denials, LinkEvent, TopicRoutes};

/// A broker that is restarted is back before this, and troubles nobody.
const GRACE: Duration = Duration::from_secs(5);

pub struct BrokerWatch {
    faults: Faults,
    url: String,
    /// Whether its loss leaves us blind. Otherwise it only cuts off the subscribers.
    carries_feeds: bool,
    /// Until it has been reached once, a site without other input must expect its feeds there.
    may_carry_feeds: bool,
    connected: Instant,
    denials: Denials,
}

impl BrokerWatch {
    pub fn new(faults: Faults, url: String, routes: &TopicRoutes) -> BrokerWatch {
        BrokerWatch {
            carries_feeds: routes.has_mapped_topics() || faults.was_warned_of(Fault::Broker),
            may_carry_feeds: !routes.has_direct_feeds(),
            faults,
            url,
            connected: Instant::now(),
            denials: Denials::default(),
        }
    }

    pub fn handle(&mut self, event: &LinkEvent) {
        match event {
            LinkEvent::Up(_) | LinkEvent::Listening(_) => self.may_carry_feeds = false,
            LinkEvent::Fed => self.carries_feeds = true,
            LinkEvent::Checked(denials) => self.report(*denials),
            _ => {}
        }
    }

    /// Call it every second. `trouble` is why the broker is out of reach, if it is.
    pub fn check(&mut self, trouble: Option<&str>) {
        let Some(why) = trouble else {
            self.connected = Instant::now();
            return self.faults.clear(Fault::Broker);
        };
        if self.connected.elapsed() > GRACE {
            let is_blind = self.carries_feeds || self.may_carry_feeds;
            let priority = if is_blind { Priority::Warning } else { Priority::Caution };
            let text = format!("No feeds or alerts pass the MQTT broker: {why}.");
            self.faults.raise_as(Fault::Broker, priority, text);
        }
    }

    /// Whether the broker throws away what we publish.
    pub fn is_muted(&self) -> bool {
        self.denials.output.is_some()
    }

    pub fn is_denied(&self) -> bool {
        self.denials.any()
    }

    fn report(&mut self, denials: Denials) {
        self.denials = denials;
        let feeds = denials.feeds.map(|denial| match denial {
            Denial::Proved => {
                "does not let us read in/# or a feed's topic, so feeds do not reach us"
            }
            Denial::Likely => {
                "passes us nothing on in/#: either we may not read it, or no feed is sent"
            }
        });
        let commands = denials.commands.map(|denial| match denial {
            Denial::Proved => "does not let us read cmd/#, so no command can reach us there",
            Denial::Likely => {
                "passes us nothing on cmd/#: we may not write it, and perhaps not read it"
            }
        });
        let output = denials.output.map(|denial| match denial {
            Denial::Proved => "does not let us write out/#, so no alert reaches its subscribers",
            Denial::Likely => {
                "does not give our status back: either we may not write out/#, or not read it"
            }
        });
        // Two share an alert, which must not end between the clearing of one and the raising of the other.
        let mut found = [
            (Fault::FeedsDenied, feeds),
            (Fault::CommandsDenied, commands),
            (Fault::OutputDenied, output),
        ];
        found.sort_by_key(|(_, what)| what.is_none());
        for (fault, what) in found {
            let Some(what) = what else {
                self.faults.clear(fault);
                continue;
            };
            let text = format!("The MQTT broker {} {what}. Check its access list.", self.url);
            self.faults.raise_as(fault, Priority::Warning, text);
        }
    }
}
