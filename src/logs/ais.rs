//! Writes AIS sentences (ITU-R M.1371), so that a table's row reaches the engine as the transmission did.

use arrayvec::ArrayVec;
use leadtime_base::LatLon;
use leadtime_base::units::KNOT_MPS;
use leadtime_feed::nmea::checksum_of;
use leadtime_feed::{AisClass, ShipDetails, ShipReport, StationKind};

/// Characters in a type 5, the longest that is written.
const LONGEST: usize = 71;
const STEPS_IN_DEGREE: f64 = 600_000.0;
/// The type of aid that a platform or a wind turbine is.
const FIXED_STRUCTURE: i64 = 3;
const NO_PLACE: LatLon = LatLon { lat: 91.0, lon: 181.0 };

/// One message, six bits to a character.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transmission(pub(crate) ArrayVec<u8, LONGEST>);

/// Who a sentence says that it is from.
#[derive(Clone, Copy)]
pub enum Sender {
    Other,
    Own,
}

impl Transmission {
    /// A type 1 or 18.
    pub fn position(report: &ShipReport) -> Transmission {
        let is_class_b = report.class == AisClass::B;
        let mut bits = Bits::begin(if is_class_b { 18 } else { 1 }, report.mmsi);
        if is_class_b {
            bits.put(0, 8);
        } else {
            bits.put(report.status.map_or(15, i64::from), 4);
            bits.put(report.turn_deg_per_s.map_or(-128, turn_indicator), 8);
        }
        bits.put(report.speed_mps.map_or(1023, |speed| tenths(speed / KNOT_MPS).min(1022)), 10);
        bits.place(report.precise, report.position);
        bits.put(report.course_deg.map_or(3600, |course| tenths(course) % 3600), 12);
        bits.put(report.heading_deg.map_or(511, |heading| heading.round() as i64 % 360), 9);
        bits.put(report.second.map_or(60, i64::from), 6);
        bits.end(168)
    }

    /// A type 5.
    pub fn details(details: &ShipDetails) -> Transmission {
        let mut bits = Bits::begin(5, details.mmsi);
        bits.put(0, 32);
        bits.text(details.call_sign.as_deref(), 7);
        bits.text(details.name.as_deref(), 20);
        bits.put(details.ship_type.map_or(0, i64::from), 8);
        bits.sides(details);
        bits.end(424)
    }

    /// A type 4, 9 or 21.
    pub fn station(
        kind: StationKind,
        place: Option<LatLon>,
        details: &ShipDetails,
    ) -> Transmission {
        let (message_type, before_place, length) = match kind {
            StationKind::Base => (4, 40, 168),
            StationKind::Aircraft => (9, 22, 168),
            StationKind::AidToNavigation | StationKind::Structure(_) => (21, 5, 272),
        };
        let mut bits = Bits::begin(message_type, details.mmsi);
        bits.put(
            if matches!(kind, StationKind::Structure(_)) { FIXED_STRUCTURE } else { 0 },
            before_place,
        );
        if message_type == 21 {
            bits.text(details.name.as_deref(), 20);
            bits.place(false, place);
            bits.sides(details);
        } else {
            bits.place(false, place);
        }
        bits.end(length)
    }

    /// Appends it as one sentence.
    pub fn write(&self, sender: Sender, line: &mut Vec<u8>) {
        line.push(b'!');
        let start = line.len();
        line.extend_from_slice(match sender {
            Sender::Other => b"AIVDM,1,1,,A,",
            Sender::Own => b"AIVDO,1,1,,A,",
        });
        line.extend_from_slice(&self.0);
        // The lengths 424 and 272 leave this many bits of the last character unused.
        line.extend_from_slice(match self.0.len() {
            LONGEST => b",2",
            46 => b",4",
            _ => b",0",
        });
        let checksum = checksum_of(&line[start..]);
        let digit = |half: u8| b"0123456789ABCDEF"[usize::from(half)];
        line.extend([b'*', digit(checksum >> 4), digit(checksum & 15)]);
    }
}

fn tenths(value: f64) -> i64 {
    (value * 10.0).round() as i64
}

/// AIS carries 4.733 times the root of the rate in degrees a minute.
fn turn_indicator(deg_per_s: f64) -> i64 {
    (4.733 * (deg_per_s.abs() * 60.0).sqrt()).min(126.0).copysign(deg_per_s).round() as i64
}

#[derive(Default)]
struct Bits {
    written: Transmission,
    pending: u64,
    pending_bits: u32,
}

impl Bits {
    fn begin(message_type: i64, mmsi: u32) -> Bits {
        let mut bits = Bits::default();
        bits.put(message_type, 6);
        bits.put(0, 2);
        bits.put(mmsi.into(), 30);
        bits
    }

    fn put(&mut self, value: i64, width: u32) {
        self.pending = (self.pending << width) | (value as u64 & ((1 << width) - 1));
        self.pending_bits += width;
        while self.pending_bits >= 6 {
            self.pending_bits -= 6;
            let six = (self.pending >> self.pending_bits) as u8 & 63;
            self.written.0.push(if six < 40 { six + 48 } else { six + 56 });
        }
    }

    fn place(&mut self, is_precise: bool, place: Option<LatLon>) {
        let LatLon { lat, lon } = place.unwrap_or(NO_PLACE);
        self.put(is_precise.into(), 1);
        self.put((lon * STEPS_IN_DEGREE).round() as i64, 28);
        self.put((lat * STEPS_IN_DEGREE).round() as i64, 27);
    }

    /// In the capitals and signs that AIS has.
    fn text(&mut self, text: Option<&str>, length: usize) {
        let letters = text.unwrap_or("").chars().map(|letter| match letter.to_ascii_uppercase() {
            known @ ' '..='_' => known,
            space if space.is_whitespace() => ' ',
            _ => '?',
        });
        for letter in letters.chain(std::iter::repeat('@')).take(length) {
            self.put(letter as i64, 6);
        }
    }

    fn sides(&mut self, details: &ShipDetails) {
        let hull = details.hull.unwrap_or_default();
        let sides = [
            (hull.to_bow_m, 9),
            (hull.to_stern_m, 9),
            (hull.to_port_m, 6),
            (hull.to_starboard_m, 6),
        ];
        for (metres, width) in sides {
            self.put((metres.round() as i64).min((1 << width) - 1), width);
        }
    }

    /// The fields that remain are 0.
    fn end(mut self, length_bits: usize) -> Transmission {
        while self.written.0.len() < length_bits.div_ceil(6) {
            self.put(0, 6 - self.pending_bits);
        }
        self.written
    }
}
