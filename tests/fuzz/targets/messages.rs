//! Every payload reader. The input is a series of `topic payload` lines, for one decoder. A vertical tab
//! stands for a line end within a payload.

#![no_main]

use std::sync::LazyLock;

use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_feed::{Decoded, Decoder, Message, cut_into_pieces, split_by_lane};

const VERTICAL_TAB: u8 = 0x0b;

static SETTINGS: LazyLock<Settings> = LazyLock::new(|| {
    Settings::from_toml("[site]\nname = 't'\n[source.'nmea:B01']\ntransponder_north_m = 10")
        .unwrap()
});

/// Random bytes would seldom get past a checksum.
fn sealed(line: &[u8]) -> Vec<u8> {
    if !matches!(line, [b'$' | b'!', ..]) || line.contains(&b'*') {
        return line.into();
    }
    let checksum = line.iter().skip(1).fold(0, |sum, byte| sum ^ byte);
    [line, format!("*{checksum:02X}").as_bytes()].concat()
}

fn assert_finite(observation: &str) {
    let text = observation.replace("\\\\", "").replace("\\\"", "");
    // Names stand in quotes, and may say anything.
    let mut numbers = text.split('"').step_by(2);
    assert!(!numbers.any(|part| part.contains("NaN") || part.contains("inf")), "{text}");
}

fn observations(decoder: &mut Decoder, message: Message<'_>) -> Vec<String> {
    let mut found = Vec::new();
    decoder.decode(&message, SETTINGS.for_decoding(), &mut |decoded| {
        if let Decoded::Observed { observation, .. } = decoded {
            found.push(format!("{observation:?}"));
        }
    });
    found
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut decoder = Decoder::default();
    let mut time: Time = "2026-03-29T01:45:00Z".parse().unwrap();
    for line in input.split(|byte| *byte == b'\n') {
        let (topic, rest) = line.split_at(line.iter().position(|byte| *byte == b' ').unwrap_or(0));
        let topic = &*String::from_utf8_lossy(topic);
        let lines = rest.trim_ascii().split(|byte| *byte == VERTICAL_TAB);
        let payload = &lines.map(sealed).collect::<Vec<_>>().join(&b'\n');
        assert!(split_by_lane(topic, payload, None).flat_map(|(_, piece)| piece).eq(payload));
        time = time.plus(1.0);
        let message = Message { time, topic, payload, retained: false };

        let mut pieces = Vec::new();
        cut_into_pieces(topic, payload, &mut |piece| pieces.push(piece.to_vec()));
        let twin = (pieces.len() > 1).then(|| decoder.clone());
        let whole = observations(&mut decoder, message);
        whole.iter().for_each(|observation| assert_finite(observation));
        if let Some(mut twin) = twin {
            let read = |payload| observations(&mut twin, Message { payload, ..message });
            let in_pieces: Vec<String> = pieces.iter().map(Vec::as_slice).flat_map(read).collect();
            assert_eq!(in_pieces, whole, "the pieces must say the same");
        }
    }
});
