//! Joins the parts of AIS messages. Ours rather than `aivdm`'s assembler, since pending parts must expire
//! and are saved with the engine's state.

use arrayvec::ArrayString;
use leadtime_base::{Name, Time, Word};
use serde::{Deserialize, Serialize};

use crate::limits;
use crate::nmea::frame::NmeaSentence;
use crate::out::Out;
use crate::reject::Cause;

/// The longest message fills five slots, or 1,064 bits, at six bits to a character.
type Payload = ArrayString<178>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fragments(Vec<Pending>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Pending {
    source: Name,
    key: FragmentKey,
    count: u8,
    received: u8,
    since: Time,
    payload: Payload,
}

/// What the parts of one message share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FragmentKey {
    /// Talker, sequence id and channel.
    sequence: Word,
    /// A shore network merges many receivers, whose sequence ids collide, and tells them apart by a tag
    /// block's group or by the station after the checksum. Some name it on one part only.
    origin: Option<Word>,
}

impl FragmentKey {
    pub fn of(sentence: &NmeaSentence<'_>, sequence_id: &str, channel: &str) -> FragmentKey {
        let address = str::from_utf8(sentence.address).unwrap_or("");
        let group = sentence.tag(b'g').and_then(|group| group.rsplit('-').next());
        let station = || sentence.suffix().find(|field| field.starts_with(['r', 'b']));
        FragmentKey {
            sequence: Word::of(format_args!("{address},{sequence_id},{channel}")),
            origin: group.or_else(station).map(Word::new),
        }
    }

    fn matches(&self, other: &FragmentKey) -> bool {
        self.sequence == other.sequence
            && self.origin.zip(other.origin).is_none_or(|(one, other)| one == other)
    }
}

impl Fragments {
    /// The whole payload, once this part completes it.
    pub(super) fn join(
        &mut self,
        key: FragmentKey,
        number: u8,
        count: u8,
        part: &str,
        out: &mut Out<'_>,
    ) -> Result<Option<Payload>, Cause> {
        let (source, now) = (Name::new(out.feed), out.message.time);
        let mut earlier = None;
        self.0.retain(|pending| {
            let is_fresh = now.since(pending.since).abs() <= limits::FRAGMENT_WAIT_S;
            let is_same = pending.key.matches(&key) && pending.source == source;
            if is_fresh && is_same && pending.count == count && pending.received == number - 1 {
                earlier = Some(pending.clone());
            } else if is_same || !is_fresh {
                out.reject(Cause::LostFragment);
            }
            is_fresh && !is_same
        });
        let first =
            Pending { source, key, count, received: 0, since: now, payload: Payload::new() };
        let mut pending = if number == 1 { first } else { earlier.ok_or(Cause::LostFragment)? };
        pending.payload.try_push_str(part).map_err(|_| Cause::BadAis)?;
        pending.received = number;
        if number == count {
            return Ok(Some(pending.payload));
        }
        if self.0.len() >= limits::PENDING_FRAGMENTS {
            self.0.remove(0);
            out.reject(Cause::TooManyFragments);
        }
        self.0.push(pending);
        Ok(None)
    }
}
