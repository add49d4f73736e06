//! Writes test input. AIS is packed here from the tables of ITU-R M.1371, not by the crate that unpacks it.

use std::io::Write;

pub const KNOT_MPS: f64 = 1852.0 / 3600.0;
pub const MMSI: u32 = 316_001_234;

fn checksum(body: &str) -> u8 {
    body.bytes().fold(0, |sum, byte| sum ^ byte)
}

/// Adds the checksum to a sentence.
pub fn sealed(sentence: &str) -> String {
    format!("{sentence}*{:02X}", checksum(&sentence[1..]))
}

pub fn tag(parameters: &str) -> String {
    format!("\\{parameters}*{:02X}\\", checksum(parameters))
}

/// A fix at 46.5 N, 48.25 W.
pub fn rmc(hhmmss: &str, ddmmyy: &str) -> String {
    sealed(&format!("$GPRMC,{hhmmss},A,4630.000,N,04815.000,W,10.0,90.0,{ddmmyy},,,A"))
}

pub fn gga(hhmmss: &str) -> String {
    sealed(&format!("$GPGGA,{hhmmss},4630.000,N,04815.000,W,1,09,1.2,20.0,M,,M,,"))
}

pub fn hdt() -> String {
    sealed("$HEHDT,90.0,T")
}

/// An AIS message, built field by field.
#[derive(Clone, Default)]
pub struct Bits(Vec<bool>);

impl Bits {
    pub fn of(message_type: i64, mmsi: u32) -> Bits {
        Bits::default().put(6, message_type).put(2, 0).put(30, mmsi)
    }

    pub fn put(mut self, width: u32, value: impl Into<i64>) -> Bits {
        let value = value.into();
        self.0.extend((0..width).rev().map(|bit| value >> bit.min(63) & 1 == 1));
        self
    }

    pub fn text(self, length: usize, text: &str) -> Bits {
        format!("{text:@<length$}").bytes().fold(self, |bits, letter| bits.put(6, letter % 64))
    }

    pub fn position(self, lat: f64, lon: f64) -> Bits {
        self.put(28, (lon * 6e5).round() as i64).put(27, (lat * 6e5).round() as i64)
    }

    /// 120 m to the bow, 30 to the stern, 10 to port and 12 to starboard.
    pub fn hull(self) -> Bits {
        self.put(9, 120).put(9, 30).put(6, 10).put(6, 12)
    }

    pub fn padded(mut self, length: usize) -> Bits {
        self.0.resize(length, false);
        self
    }

    /// Sentences of at most 60 characters of payload.
    pub fn parts(&self, address: &str, sequence: &str) -> Vec<String> {
        let armour = |six: &[bool]| {
            let value = (0..6).fold(0, |sum, bit| sum * 2 + u8::from(six.get(bit) == Some(&true)));
            char::from(value + if value < 40 { 48 } else { 56 })
        };
        let count = self.0.len().div_ceil(360);
        let part = |(index, bits): (usize, &[bool])| {
            let payload: String = bits.chunks(6).map(armour).collect();
            let (number, fill) = (index + 1, payload.len() * 6 - bits.len());
            sealed(&format!("!{address},{count},{number},{sequence},A,{payload},{fill}"))
        };
        self.0.chunks(360).enumerate().map(part).collect()
    }

    pub fn vdm(&self) -> String {
        self.parts("AIVDM", "").join("\n")
    }

    pub fn vdo(&self) -> String {
        self.parts("AIVDO", "").join("\n")
    }
}

/// A type 1. `motion` is speed in tenths of a knot, course in tenths of a degree, and heading.
pub fn class_a(mmsi: u32, lat: f64, lon: f64, motion: [u16; 3]) -> Bits {
    let head = Bits::of(1, mmsi).put(4, 0).put(8, -15).put(10, motion[0]).put(1, 1);
    head.position(lat, lon).put(12, motion[1]).put(9, motion[2]).put(6, 42).padded(168)
}

/// A ship at the place of `rmc`, making 14 knots.
pub fn ship(mmsi: u32) -> Bits {
    class_a(mmsi, 46.5, -48.25, [140, 2255, 224])
}

pub fn voyage(mmsi: u32, name: &str) -> Bits {
    Bits::of(5, mmsi).put(32, 0).text(7, "VCAB").text(20, name).put(8, 70).hull().padded(424)
}

pub fn base_station(mmsi: u32) -> Bits {
    Bits::of(4, mmsi).put(41, 0).position(46.5, -48.25).padded(168)
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
