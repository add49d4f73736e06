//! Joins what a gateway has cut across datagrams.
//!
//! A serial server sends whatever it has when its buffer fills or its timer runs out. Other senders put
//! one sentence in each datagram, often with no line end. So only an end that is plainly unfinished waits.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use leadtime_feed::feed_settings::Format;
use leadtime_feed::limits;
use memchr::{memchr, memchr2, memchr3, memrchr2};
use serde::de::IgnoredAny;

const MOST_SENDERS: usize = 64;
const MOST_JSON_BYTES: usize = 1 << 16;
/// After this an end is handed on as it is, to be read or counted.
const PATIENCE: Duration = Duration::from_secs(2);
/// What IEC 61162-450 puts at the start of a datagram.
const GROUP_HEADER: &[u8] = b"UdPbC";

/// Takes each payload as it is ready.
type Offer<'a> = dyn FnMut(&[u8]) + 'a;

pub struct Joiner {
    is_nmea: bool,
    /// The one heard longest ago first.
    senders: Vec<Sender>,
}

struct Sender {
    address: SocketAddr,
    heard: Instant,
    unfinished: Vec<u8>,
    /// It has been seen to end a line or give a checksum.
    marks_ends: bool,
    /// An end of its has waited in vain.
    was_not_continued: bool,
}

impl Joiner {
    pub fn new(format: Format) -> Joiner {
        Joiner { is_nmea: format == Format::Nmea, senders: Vec::new() }
    }

    pub fn take(&mut self, from: SocketAddr, datagram: &[u8], now: Instant, offer: &mut Offer<'_>) {
        let mut sender = self.remove_sender(from, now, offer);
        sender.heard = now;
        if self.is_nmea {
            sender.take_sentences(datagram, offer);
        } else {
            sender.take_json(datagram, offer);
        }
        self.senders.push(sender);
    }

    /// When [`Joiner::release_overdue`] has work.
    pub fn deadline(&self) -> Option<Instant> {
        let waiting = self.senders.iter().find(|sender| !sender.unfinished.is_empty());
        waiting.map(|sender| sender.heard + PATIENCE)
    }

    pub fn release_overdue(&mut self, now: Instant, offer: &mut Offer<'_>) {
        let overdue = self.senders.iter_mut().take_while(|sender| now >= sender.heard + PATIENCE);
        overdue.for_each(|sender| sender.give_up(offer));
    }

    /// A new sender may take the place of the one heard longest ago.
    fn remove_sender(
        &mut self,
        address: SocketAddr,
        now: Instant,
        offer: &mut Offer<'_>,
    ) -> Sender {
        if let Some(index) = self.senders.iter().position(|sender| sender.address == address) {
            return self.senders.remove(index);
        }
        if self.senders.len() == MOST_SENDERS {
            self.senders.remove(0).give_up(offer);
        }
        let unfinished = Vec::new();
        Sender { address, heard: now, unfinished, marks_ends: false, was_not_continued: false }
    }
}

impl Sender {
    fn take_sentences(&mut self, datagram: &[u8], offer: &mut Offer<'_>) {
        let starts_anew = matches!(datagram.first(), Some(b'$' | b'!' | b'\\'))
            || datagram.starts_with(GROUP_HEADER);
        // A tag block still waits for its sentence.
        if starts_anew && memchr2(b'$', b'!', &self.unfinished).is_some() {
            self.give_up(offer);
        }
        self.unfinished.extend_from_slice(datagram);
        let whole = whole_sentences(&self.unfinished);
        self.marks_ends |= whole > 0;
        // With neither line ends nor checksums, only the datagram tells where a sentence ends.
        let is_bare = self.was_not_continued && !self.marks_ends;
        let is_endless = self.unfinished.len() - whole > limits::NMEA_LINE_BYTES;
        let begins_more = memchr3(b'$', b'!', b'\\', &self.unfinished[whole..]).is_some();
        let waits = begins_more && !is_bare && !is_endless;
        self.release(if waits { whole } else { self.unfinished.len() }, offer);
    }

    fn take_json(&mut self, datagram: &[u8], offer: &mut Offer<'_>) {
        let earlier = self.unfinished.len();
        self.unfinished.extend_from_slice(datagram);
        let mut whole = whole_values(&self.unfinished);
        // The datagram between them was lost.
        if whole.is_none() && earlier > 0 {
            self.release(earlier, offer);
            whole = whole_values(&self.unfinished);
        }
        let length = self.unfinished.len();
        let whole = whole.filter(|whole| length - whole <= MOST_JSON_BYTES);
        self.release(whole.unwrap_or(length), offer);
    }

    fn give_up(&mut self, offer: &mut Offer<'_>) {
        self.was_not_continued |= !self.unfinished.is_empty();
        self.release(self.unfinished.len(), offer);
    }

    fn release(&mut self, length: usize, offer: &mut Offer<'_>) {
        if !self.unfinished[..length].trim_ascii().is_empty() {
            offer(&self.unfinished[..length]);
        }
        self.unfinished.drain(..length);
    }
}

/// The length up to the last line end, or up to the last sentence's checksum if that is later.
fn whole_sentences(text: &[u8]) -> usize {
    let mut whole = memrchr2(b'\n', b'\r', text).map_or(0, |end| end + 1);
    while let Some(start) = memchr2(b'$', b'!', &text[whole..]).map(|start| whole + start)
        && let Some(star) = memchr(b'*', &text[start..])
        && start + star + "*hh".len() <= text.len()
    {
        whole = start + star + "*hh".len();
    }
    whole
}

/// The length up to a JSON value that is unfinished. `None` if the text is not JSON.
fn whole_values(text: &[u8]) -> Option<usize> {
    let mut values = serde_json::Deserializer::from_slice(text).into_iter::<IgnoredAny>();
    match values.find_map(Result::err) {
        None => Some(text.len()),
        // A cut inside a number is reported as a bad number, at the very end.
        Some(error) if error.is_eof() || is_at_end(text, &error) => Some(values.byte_offset()),
        Some(_) => None,
    }
}

fn is_at_end(text: &[u8], error: &serde_json::Error) -> bool {
    let lines = text.split(|byte| *byte == b'\n').enumerate();
    lines
        .last()
        .is_some_and(|(index, line)| error.line() == index + 1 && error.column() >= line.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADING: &str = "$HEHDT,90.0,T*16";
    const TAGGED: &str =
        "\\s:mast,c:1565218798*00\\!AIVDM,1,1,,A,13@ndh@02<tT=IPJjA@G25aqP000,0*6D";

    struct Port {
        joiner: Joiner,
        now: Instant,
        offered: Vec<String>,
    }

    impl Port {
        fn new(format: Format) -> Port {
            Port { joiner: Joiner::new(format), now: Instant::now(), offered: Vec::new() }
        }

        fn send(&mut self, port: u16, datagram: &str) {
            let offer =
                &mut |payload: &[u8]| self.offered.push(str::from_utf8(payload).unwrap().into());
            self.joiner.take(([127, 0, 0, 1], port).into(), datagram.as_bytes(), self.now, offer);
        }

        fn wait(&mut self) {
            self.now = self.joiner.deadline().unwrap();
            let offer =
                &mut |payload: &[u8]| self.offered.push(str::from_utf8(payload).unwrap().into());
            self.joiner.release_overdue(self.now, offer);
        }

        fn lines(&self) -> Vec<&str> {
            self.offered.iter().flat_map(|payload| payload.split_whitespace()).collect()
        }
    }

    fn check_every_cut(format: Format, lines: &[&str]) {
        let stream = lines.join("\r\n") + "\r\n";
        for first in 0..stream.len() {
            for second in first..stream.len() {
                let mut port = Port::new(format);
                for piece in [&stream[..first], &stream[first..second], &stream[second..]] {
                    port.send(1, piece);
                }
                assert_eq!(port.lines(), lines, "cut at {first} and {second}");
            }
        }
    }

    #[test]
    fn sentences_survive_cuts_at_any_two_places() {
        check_every_cut(Format::Nmea, &[HEADING, TAGGED, "$HEHDT,91.0,T", HEADING]);
    }

    #[test]
    fn json_survives_cuts_at_any_two_places() {
        let report = r#"{"class":"TPV","lat":-46.5e0,"ok":true,"name":"A\u0042}"}"#;
        check_every_cut(Format::Gpsd, &[report, report]);
    }

    #[test]
    fn a_finished_sentence_without_a_line_end_does_not_wait() {
        let mut port = Port::new(Format::Nmea);
        let suffixed = format!("{HEADING},r003669987,1152921693");
        for datagram in [HEADING, TAGGED, &suffixed] {
            port.send(1, datagram);
            assert_eq!(port.offered.last().unwrap(), datagram);
        }
    }

    #[test]
    fn each_sender_has_its_own_end() {
        let mut port = Port::new(Format::Nmea);
        port.send(1, &HEADING[..9]);
        port.send(2, &TAGGED[..40]);
        port.send(1, &HEADING[9..]);
        port.send(2, &TAGGED[40..]);
        assert_eq!(port.offered, [HEADING, TAGGED]);
    }

    #[test]
    fn a_lost_datagram_costs_only_its_own_message() {
        let mut port = Port::new(Format::Nmea);
        port.send(1, &HEADING[..9]);
        port.send(1, TAGGED);
        assert_eq!(port.offered, [&HEADING[..9], TAGGED]);

        let mut port = Port::new(Format::Signalk);
        port.send(1, r#"{"upd"#);
        port.send(1, r#"{"updates":[]}"#);
        assert_eq!(port.offered, [r#"{"upd"#, r#"{"updates":[]}"#]);
    }

    #[test]
    fn a_sender_with_neither_checksums_nor_line_ends_waits_only_once() {
        let mut port = Port::new(Format::Nmea);
        port.send(1, "$HEHDT,90.0,T");
        assert!(port.offered.is_empty());
        port.wait();
        port.send(1, "$HEHDT,91.0,T");
        assert_eq!(port.offered, ["$HEHDT,90.0,T", "$HEHDT,91.0,T"]);
    }

    #[test]
    fn what_waits_is_bounded_and_all_of_it_is_handed_on() {
        let mut port = Port::new(Format::Nmea);
        (0..1000).for_each(|sender| port.send(sender, "$HEHDT,"));
        assert_eq!(port.offered.len(), 1000 - MOST_SENDERS);
        port.send(999, &"9".repeat(limits::NMEA_LINE_BYTES));
        assert_eq!(port.offered.len(), 1000 - MOST_SENDERS + 1);
        port.wait();
        assert_eq!(port.offered.len(), 1000);
        assert_eq!(port.joiner.deadline(), None);
    }
}
