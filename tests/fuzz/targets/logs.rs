//! Every form of log, and the recording's round trip.

#![no_main]

use leadtime_config::Settings;
use leadtime_logs::{LogArgs, Logs, Record, recording};

/// The records up to the end, or to a refusal.
fn read(bytes: &[u8]) -> Vec<Record> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let mut records = Vec::new();
    if let Ok(mut logs) = Logs::open(&LogArgs::of([file.path()]), &Settings::default()) {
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
    assert_eq!(read(&recorded), records);
});
