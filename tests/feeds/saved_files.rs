//! Files read the same however they were saved.

use leadtime_base::Source;
use leadtime_config::Settings;

use crate::check::read;
use crate::compose::{gzip, hdt, rmc};

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        marked.into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "  \n\n").into(),
        text.chars().map(|latin| latin as u8).collect(),
    ]
}

#[test]
fn logs_recordings_and_tables() {
    for text in [
        format!("{}\n{}\n", rmc("014500", "290326"), hdt()),
        include_str!("recording-v1.jsonl").replace("A17", "Bjørn"),
        "id,time,lat,lon\nBjørn,2026-03-29 01:45,46.5,-48.25\n".into(),
    ] {
        let clean = read(&text).records;
        for bytes in as_saved(&text) {
            assert_eq!(read(&bytes).records, clean);
            assert_eq!(read(gzip(&bytes)).records, clean);
        }
    }
}

#[test]
fn settings() {
    for bytes in as_saved("[site]\nname = \"Bjørn\"\nlatitude = 46.5\nlongitude = -48\n") {
        let site = Settings::parse(&Source::decode("site.toml", &bytes), Vec::new()).unwrap().site;
        assert_eq!((site.name.as_str(), site.position().unwrap().lat), ("Bjørn", 46.5));
    }
}
