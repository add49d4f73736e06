//! The input that a standby must give again to a state that the active daemon made before it came.
//!
//! For a stream of fixes the time decides, since one more or less does no harm. A message that is sent
//! only once must be neither lost nor repeated, so a state comes with receipts for the latest of those.

use std::collections::VecDeque;

use leadtime_base::Time;
use leadtime_feed::Input;
use serde::{Deserialize, Serialize};

use super::intake::{Arrival, waits_for_active};

const KEPT_S: f64 = 10.0;
const MOST_KEPT: usize = 4096;
const KEPT_BYTES: usize = 16 << 20;
const MOST_RECEIPTS: usize = 64;
/// One message reaches both engines within this time.
const APART_S: f64 = 2.0;

/// Shows that a state includes a message.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Receipt {
    crc32: u32,
    time: Time,
}

pub struct RecentInput {
    receipts: VecDeque<Receipt>,
    /// Only while we stand by.
    arrivals: VecDeque<Arrival>,
    bytes: usize,
}

impl RecentInput {
    pub fn new() -> RecentInput {
        RecentInput {
            receipts: VecDeque::with_capacity(MOST_RECEIPTS),
            arrivals: VecDeque::new(),
            bytes: 0,
        }
    }

    pub fn note(&mut self, arrival: &Arrival, input: Input, stands_by: bool) {
        if is_sent_once(input) {
            self.receipts.drain(..usize::from(self.receipts.len() == MOST_RECEIPTS));
            self.receipts.push_back(Receipt { crc32: crc32(arrival), time: arrival.time });
        }
        if stands_by && !waits_for_active(input) {
            self.bytes += arrival.bytes();
            self.arrivals.push_back(arrival.clone());
            while let Some(old) = self.arrivals.front()
                && (self.arrivals.len() > MOST_KEPT
                    || self.bytes > KEPT_BYTES
                    || arrival.time.since(old.time) > KEPT_S)
            {
                self.bytes -= old.bytes();
                self.arrivals.pop_front();
            }
        }
    }

    pub fn receipts(&self) -> Vec<Receipt> {
        self.receipts.iter().copied().collect()
    }

    pub fn forget_arrivals(&mut self) {
        self.arrivals.clear();
        self.bytes = 0;
    }

    /// `made` and the receipts are by the other daemon's clock, which is `ahead_s` ahead of ours.
    pub fn missing_from(&self, made: Time, receipts: &[Receipt], ahead_s: f64) -> Vec<Arrival> {
        let lead_s = |arrival: &Arrival, theirs: Time| arrival.time.since(theirs) + ahead_s;
        let is_rare = |arrival: &Arrival| {
            Input::of(arrival.message().topic).is_some_and(|(input, _)| is_sent_once(input))
        };
        let rare = self.arrivals.iter().enumerate().filter(|(_, arrival)| is_rare(arrival));
        let rare: Vec<_> = rare.map(|(index, arrival)| (index, crc32(arrival), arrival)).collect();
        let nearest = |receipt: &Receipt| {
            let same = rare.iter().filter(|(_, crc32, _)| *crc32 == receipt.crc32);
            let apart =
                same.map(|(index, _, arrival)| (*index, lead_s(arrival, receipt.time).abs()));
            let near = apart.filter(|(_, apart_s)| *apart_s <= APART_S);
            Some(near.min_by(|one, other| one.1.total_cmp(&other.1))?.0)
        };
        let included: Vec<usize> = receipts.iter().filter_map(nearest).collect();
        let is_missing = |(index, arrival): &(usize, &Arrival)| {
            // A topic keeps its order, so one that is included vouches for those before it.
            let vouches = |other: &usize| {
                other >= index && self.arrivals[*other].message().topic == arrival.message().topic
            };
            match is_rare(arrival) {
                true => lead_s(arrival, made) > -APART_S && !included.iter().any(vouches),
                false => lead_s(arrival, made) > 0.0,
            }
        };
        self.arrivals.iter().enumerate().filter(is_missing).map(|(_, it)| it.clone()).collect()
    }
}

fn is_sent_once(input: Input) -> bool {
    matches!(input, Input::Iceberg | Input::Weather)
        || (input.is_request() && !waits_for_active(input))
}

fn crc32(arrival: &Arrival) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(arrival.message().topic.as_bytes());
    crc.update(arrival.message().payload);
    crc.sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heard(messages: &[(f64, &str, &str)], stands_by: bool) -> RecentInput {
        let mut recent = RecentInput::new();
        for (second, topic, payload) in messages {
            let arrival = Arrival::new(
                Time::default().plus(*second),
                topic,
                payload.as_bytes().into(),
                false,
            );
            recent.note(&arrival, Input::of(topic).unwrap().0, stands_by);
        }
        recent
    }

    #[test]
    fn evidence_is_given_again_exactly_if_the_state_lacks_it_whichever_daemon_was_slower() {
        // The active daemon's clock is 100 s ahead, and it made its state at our second 5.
        let active = heard(&[(103.9, "in/evidence", "yes"), (104.5, "in/evidence", "no")], false);
        let missing = |messages: &[(f64, &str, &str)]| {
            let made = Time::default().plus(105.0);
            let missing = heard(messages, true).missing_from(made, &active.receipts(), 100.0);
            missing.iter().map(|arrival| arrival.time.since(Time::default())).collect::<Vec<_>>()
        };
        let early =
            [(3.8, "in/evidence", "yes"), (4.4, "in/evidence", "no"), (4.9, "in/evidence", "yes")];
        assert_eq!(missing(&early), [4.9]);
        let late =
            [(5.2, "in/evidence", "yes"), (5.3, "in/evidence", "no"), (5.4, "in/evidence", "yes")];
        assert_eq!(missing(&late), [5.4]);
        assert_eq!(missing(&[(4.9, "in/dp", ""), (5.1, "in/dp", ""), (5.2, "cmd", "")]), [5.1]);
    }
}
