//! Tells from what comes back whether a broker's access list denies us something.
//!
//! Our account need not be allowed to write feeds or commands, nor to read its own output. So a message
//! that does not come back is not yet a denial.

use super::probe::Reply;

/// One round can be spoilt by a busy computer or by a link that is going down.
const ROUNDS_TO_CONFIRM: u32 = 2;

/// What one round showed of one branch of our topics.
#[derive(Clone, Copy, Debug)]
pub struct AccessTrial {
    /// To our test message.
    pub reply: Reply,
    /// Our own message came back.
    pub echoed: bool,
    /// Somebody else's message came.
    pub used: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Round {
    pub feeds: AccessTrial,
    pub commands: AccessTrial,
    pub output: AccessTrial,
    /// The site has no input but the broker, and has waited long for its first.
    pub is_starved: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Denials {
    pub feeds: Option<Denial>,
    pub commands: Option<Denial>,
    pub output: Option<Denial>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Denial {
    /// The broker has shown it.
    Proved,
    /// Nothing passes, and the broker does not let us find out why.
    Likely,
}

/// What earlier rounds showed of a branch that we read.
#[derive(Default)]
struct AccessHistory {
    /// Our messages used to come back, and nobody else's has come since they stopped.
    was_open: bool,
    was_used: bool,
}

impl AccessHistory {
    /// `should_pass` is whether, failing all evidence, silence is to be taken for a denial.
    fn judge(&mut self, trial: AccessTrial, should_pass: bool) -> Option<Denial> {
        self.was_used |= trial.used;
        if trial.echoed || trial.used {
            self.was_open = trial.echoed;
            return None;
        }
        if trial.reply == Reply::Taken {
            return Some(Denial::Proved);
        }
        (self.was_open || (should_pass && !self.was_used)).then_some(Denial::Likely)
    }
}

#[derive(Default)]
pub struct DenialFinder {
    feeds: AccessHistory,
    commands: AccessHistory,
    /// What the latest rounds found, and how many in a row did.
    latest: Denials,
    rounds: u32,
}

impl DenialFinder {
    /// `None` while a denial waits to be confirmed.
    pub fn judge(&mut self, round: Round) -> Option<Denials> {
        let output = match round.output.reply {
            _ if round.output.echoed => None,
            Reply::Taken => None,
            Reply::Refused => Some(Denial::Proved),
            Reply::Unknown => Some(Denial::Likely),
        };
        // `leadtime ack` sends commands by our account. One that may even write feeds is meant to do that.
        let may_write_feeds = round.feeds.reply == Reply::Taken;
        let found = Denials {
            feeds: self.feeds.judge(round.feeds, round.is_starved),
            commands: self.commands.judge(round.commands, may_write_feeds),
            output,
        };
        self.rounds = if found == self.latest { self.rounds.saturating_add(1) } else { 1 };
        self.latest = found;
        (!found.any() || self.rounds >= ROUNDS_TO_CONFIRM).then_some(found)
    }
}

impl Denials {
    pub fn any(&self) -> bool {
        *self != Denials::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPEN: AccessTrial = AccessTrial { reply: Reply::Taken, echoed: true, used: false };
    const WRITE_ONLY: AccessTrial = AccessTrial { echoed: false, ..OPEN };
    /// Whether it may be read does not show.
    const UNWRITABLE: AccessTrial = AccessTrial { reply: Reply::Refused, ..WRITE_ONLY };
    const READ_ONLY: AccessTrial = AccessTrial { used: true, ..UNWRITABLE };
    const NO_MQTT_5: AccessTrial = AccessTrial { reply: Reply::Unknown, ..WRITE_ONLY };
    const PROVED: Option<Denial> = Some(Denial::Proved);
    const LIKELY: Option<Denial> = Some(Denial::Likely);

    fn round([feeds, commands, output]: [AccessTrial; 3]) -> Round {
        Round { feeds, commands, output, is_starved: false }
    }

    /// The verdict after each of the rounds has come twice.
    fn verdict(rounds: &[Round]) -> [Option<Denial>; 3] {
        let mut finder = DenialFinder::default();
        let twice = rounds.iter().flat_map(|round| [*round; 2]);
        let verdicts: Vec<_> = twice.map(|round| finder.judge(round)).collect();
        let found = verdicts.last().unwrap().unwrap();
        [found.feeds, found.commands, found.output]
    }

    #[test]
    fn an_account_with_only_the_rights_that_it_needs_is_denied_nothing() {
        for trials in [
            [OPEN, OPEN, OPEN],
            [UNWRITABLE, OPEN, OPEN],
            [UNWRITABLE, UNWRITABLE, OPEN],
            [READ_ONLY, UNWRITABLE, WRITE_ONLY],
            [NO_MQTT_5, NO_MQTT_5, OPEN],
        ] {
            assert_eq!(verdict(&[round(trials)]), [None; 3], "{trials:?}");
        }
    }

    #[test]
    fn each_branch_is_named_alone() {
        assert_eq!(verdict(&[round([WRITE_ONLY, OPEN, OPEN])]), [PROVED, None, None]);
        assert_eq!(verdict(&[round([OPEN, WRITE_ONLY, OPEN])]), [None, PROVED, None]);
        assert_eq!(verdict(&[round([OPEN, UNWRITABLE, OPEN])]), [None, LIKELY, None]);
        assert_eq!(verdict(&[round([OPEN, OPEN, UNWRITABLE])]), [None, None, PROVED]);
        assert_eq!(verdict(&[round([NO_MQTT_5; 3])]), [None, None, LIKELY]);
    }

    #[test]
    fn a_starved_site_blames_the_broker_until_a_first_feed_comes() {
        let starved = Round { is_starved: true, ..round([UNWRITABLE, OPEN, OPEN]) };
        assert_eq!(verdict(&[starved]), [LIKELY, None, None]);
        assert_eq!(verdict(&[starved, round([READ_ONLY, OPEN, OPEN]), starved]), [None; 3]);
        assert_eq!(verdict(&[Round { feeds: OPEN, ..starved }]), [None; 3]);
    }

    #[test]
    fn a_branch_that_closes_is_denied_until_a_message_shows_that_only_writing_was_closed() {
        let [open, closed, used] =
            [OPEN, UNWRITABLE, READ_ONLY].map(|feeds| round([feeds, OPEN, OPEN]));
        assert_eq!(verdict(&[open, closed]), [LIKELY, None, None]);
        assert_eq!(verdict(&[open, closed, used, closed]), [None; 3]);
    }

    #[test]
    fn one_bad_round_proves_nothing() {
        let mut finder = DenialFinder::default();
        for _ in 0..3 {
            assert_eq!(finder.judge(round([WRITE_ONLY; 3])), None);
            assert_eq!(finder.judge(round([OPEN; 3])), Some(Denials::default()));
        }
    }
}
