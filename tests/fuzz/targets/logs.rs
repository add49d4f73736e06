//! Every form of log and table, in any encoding, and the recording's round trip.

#![no_main]

use std::sync::LazyLock;

use leadtime_config::Settings;
use leadtime_logs::{LogArgs, Logs, Record, recording};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());
static SETTINGS: LazyLock<Settings> = LazyLock::new(Settings::default);

/// The records up to the end, or to a refusal.
fn read(bytes: &[u8]) -> Vec<Record> {
    std::fs::write(FILE.path(), bytes).unwrap();
    let mut records = Vec::new();
    if let Ok(mut logs) = Logs::open(&LogArgs::of([FILE.path()]), &SETTINGS) {
        while let Ok(Some(record)) = logs.next() {
            records.push(record.clone());
        }
    }
    records
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let records = read(input);
    assert!(records.is_sorted_by_key(|record| record.time));
    let mut recorded = Vec::new();
    for record in &records {
        recording::write_line(&mut recorded, &record.message()).unwrap();
    }
    assert!(records.is_empty() || read(&recorded) == records);
});
