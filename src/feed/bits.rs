//! Bits that come six to a character, as in AIS messages and radar targets. Ours, since `aivdm` takes them one
//! at a time, which is a fifth of all the work on a table of reports.

use aivdm::string::{armor_char_to_sixbit, sixbit_to_ascii};
use arrayvec::ArrayString;

/// Characters in a type 5 with a stray one after it, the longest that we read.
pub const LONGEST: usize = 72;
/// Of a name. The longest is that of an aid to navigation.
pub type Letters = ArrayString<34>;

/// Fields are found by their first bit. Beyond the message's end they are 0.
pub struct Bits([u8; LONGEST * 6 / 8 + size_of::<u64>()]);

impl Bits {
    pub fn of(characters: &[u8]) -> Bits {
        let mut padded = [b'0'; LONGEST];
        let length = characters.len().min(LONGEST);
        padded[..length].copy_from_slice(&characters[..length]);
        let mut bits = Bits([0; _]);
        let fours = padded.as_chunks::<4>().0.iter().take(length.div_ceil(4));
        for (four, bytes) in fours.zip(bits.0.as_chunks_mut::<3>().0) {
            let sixes = four.map(|character| u32::from(armor_char_to_sixbit(character)));
            let joined = sixes.into_iter().fold(0, |joined, six| joined << 6 | six);
            bytes.copy_from_slice(&joined.to_be_bytes()[1..]);
        }
        bits
    }

    /// The bits from `at` on, at the top.
    fn window(&self, at: usize) -> u64 {
        let bytes = self.0.get(at / 8..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u64::from_be_bytes(*bytes) << (at % 8))
    }

    pub fn unsigned(&self, at: usize, width: u32) -> u32 {
        (self.window(at) >> (u64::BITS - width)) as u32
    }

    pub fn signed(&self, at: usize, width: u32) -> i32 {
        (self.window(at).cast_signed() >> (u64::BITS - width)) as i32
    }

    pub fn flag(&self, at: usize) -> bool {
        self.unsigned(at, 1) == 1
    }

    /// Without the padding at its end.
    pub fn text(&self, at: usize, letters: usize) -> Letters {
        let mut ascii = [b'@'; 34];
        for (index, letter) in ascii.iter_mut().enumerate().take(letters) {
            *letter = sixbit_to_ascii(self.unsigned(at + 6 * index, 6) as u8);
        }
        let mut text = Letters::from_byte_string(&ascii).unwrap_or_default();
        let last = ascii.iter().rposition(|letter| !matches!(letter, b'@' | b' '));
        text.truncate(last.map_or(0, |last| last + 1));
        text
    }
}

#[cfg(test)]
mod tests {
    use aivdm::bits::BitReader;

    use super::*;

    #[test]
    fn every_field_is_what_aivdm_reads_there() {
        let characters = b"55?MbV02;H;s<HtKR20EHE:0@T4@Dn2222222216L961O5Gf0NSQEp6ClRp888888888880";
        let bits = Bits::of(characters);
        for (at, width) in (0..396).flat_map(|at| (1..=30).map(move |width| (at, width))) {
            let mut reader = BitReader::new(characters, 0);
            reader.skip(at as u32).unwrap();
            assert_eq!(bits.unsigned(at, width), reader.clone().read_u32(width).unwrap());
            assert_eq!(bits.signed(at, width), reader.read_i32(width).unwrap());
        }
        assert_eq!((&*bits.text(70, 7), &*bits.text(112, 20)), ("3FOF8", "EVER DIADEM"));
        assert_eq!(bits.unsigned(426, 30) | bits.unsigned(10_000, 30), 0);
    }
}
