//! Every payload reader. The input is a series of `topic payload` lines, for one decoder.

#![no_main]

use leadtime_base::Time;
use leadtime_config::Settings;
use leadtime_feed::{Decoded, Decoder, Message, Observation, split_by_lane};

/// Random bytes would seldom get past a checksum.
fn sealed(sentence: &[u8]) -> Vec<u8> {
    let checksum = sentence.iter().skip(1).fold(0, |sum, byte| sum ^ byte);
    [sentence, format!("*{checksum:02X}").as_bytes()].concat()
}

fn assert_finite(observation: &Observation) {
    let text = format!("{observation:?}").replace("\\\\", "").replace("\\\"", "");
    // Names stand in quotes, and may say anything.
    let mut numbers = text.split('"').step_by(2);
    assert!(!numbers.any(|part| part.contains("NaN") || part.contains("inf")), "{text}");
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let sections = "[site]\nname = 't'\n[source.'nmea:B01']\ntransponder_north_m = 10";
    let (settings, mut decoder) = (Settings::from_toml(sections).unwrap(), Decoder::default());
    let mut time: Time = "2026-03-29T01:45:00Z".parse().unwrap();
    for line in input.split(|byte| *byte == b'\n') {
        let (topic, rest) = line.split_at(line.iter().position(|byte| *byte == b' ').unwrap_or(0));
        let (topic, rest) = (&*String::from_utf8_lossy(topic), rest.trim_ascii());
        let is_bare = matches!(rest, [b'$' | b'!', ..]) && !rest.contains(&b'*');
        let payload = &if is_bare { sealed(rest) } else { rest.into() };
        let pieces = split_by_lane(topic, payload, None).flat_map(|(_, piece)| piece);
        assert!(pieces.eq(payload));
        time = time.plus(1.0);
        decoder.decode(
            &Message { time, topic, payload, retained: false },
            settings.for_decoding(),
            &mut |found| {
                if let Decoded::Observed { observation, .. } = found {
                    assert_finite(&observation);
                }
            },
        );
    }
});
