//! The recording format.

use std::io::Write;

use leadtime_config::Settings;
use leadtime_logs::{Record, recording};
use serde_json::json;

use crate::check::{assert_refused, holds, read, read_files, time};
use crate::compose::gzip;

const VERSION_1: &str = include_str!("recording-v1.jsonl");

pub fn record(second: u32, topic: &str, payload: impl Into<Vec<u8>>) -> Record {
    let time = time("2026-03-29T01:45:00Z").plus(second.into());
    Record { time, topic: topic.into(), payload: payload.into(), retained: false }
}

pub fn written(records: &[Record]) -> Vec<u8> {
    let mut bytes = Vec::new();
    recording::write_header(&mut bytes).unwrap();
    records.iter().for_each(|record| recording::write_line(&mut bytes, &record.message()).unwrap());
    bytes
}

fn numbered(count: u32) -> Vec<Record> {
    (0..count).map(|number| record(number / 3, "in/dp", format!("{{\"n\":{number}}}"))).collect()
}

#[test]
fn version_1_is_read_and_written_as_it_always_was() {
    let log = read(VERSION_1);
    let expected = json!([
        {"t": "2026-03-29T01:45:00.250Z", "source": "gyro", "heading_deg": 90},
        {"north_m": 0.4}, "unknown-topic", "retained", {"heading_deg": 90},
    ]);
    assert!(holds(&log.decoded(), &expected));
    assert_eq!(written(&log.records), VERSION_1.as_bytes());
    assert_eq!(read(VERSION_1.split_once('\n').unwrap().1).records, log.records);
}

#[test]
fn a_newer_version_is_refused() {
    assert_refused(
        VERSION_1.replace("\"version\":1", "\"version\":2"),
        &["log.txt:1", "version 2", "newer leadtime"],
    );
}

#[test]
fn a_file_cut_anywhere_replays_to_its_last_whole_line() {
    let records = numbered(4);
    let bytes = written(&records);
    let first_end = written(&records[..1]).len();
    for length in first_end..bytes.len() {
        let whole_lines = bytes[..=length].iter().filter(|byte| **byte == b'\n').count() - 1;
        assert_eq!(read(&bytes[..length]).records, records[..whole_lines]);
    }
}

#[test]
fn compressed_files_survive_a_power_loss() {
    let records = numbered(3000);
    let mut encoder = flate2::write::GzEncoder::new(
        gzip(&written(&records[..1000])),
        flate2::Compression::fast(),
    );
    encoder.write_all(&written(&records[1000..])).unwrap();
    encoder.write_all(b"{\"t\":\"2026").unwrap();
    encoder.flush().unwrap();
    let flushed = encoder.get_ref().clone();
    for tail in [&[][..], &[0; 4096]] {
        let log = read([&flushed, tail].concat());
        assert!(
            log.records == records && log.notes.contains("cut or damaged"),
            "{}",
            log.records.len()
        );
    }
    let cut = read(&flushed[..flushed.len() - 500]).records;
    assert!(cut.len() > 2000 && records.starts_with(&cut));
}

#[test]
fn rotated_files_keep_their_order_however_they_are_named() {
    let records = numbered(30);
    let (first, second, third) =
        (written(&records[..10]), gzip(&written(&records[10..20])), written(&records[20..]));
    let files = [("b", &second[..]), ("c", &first), ("d", &written(&[])), ("a", &third)];
    assert_eq!(read_files(&files, "", &Settings::default()).unwrap().records, records);
}

#[test]
fn system_lines_pass_untouched_at_any_size() {
    let records = [
        record(0, "sys/state", vec![0xa5; 12 << 20]),
        record(0, "sys/setup", "{}"),
        record(9_000_000, "sys/tick", ""),
    ];
    assert!(read(written(&records)).records == records);
}

#[test]
fn one_wild_time_does_not_drag_the_rest_with_it() {
    let log = read(written(&[0, 1, 9_000_000, 2].map(|second| record(second, "in/dp", "{}"))));
    assert_eq!(log.seconds("2026-03-29T01:45:00Z"), [0.0, 1.0, 1.0, 2.0]);
}
