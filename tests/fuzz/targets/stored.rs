//! What a start reads back: the saved state, the journal, and a recording's settings. An engine then goes
//! on from it.

#![no_main]
#![allow(dead_code, reason = "only the readers of the service's files are used")]

// These are taken by their paths, to leave the web server out of the build.
#[path = "../../../src/service/storage/capped_folder.rs"]
mod capped_folder;
#[path = "../../../src/service/storage/entry.rs"]
mod entry;
#[path = "../../../src/service/storage/journal.rs"]
mod journal;
#[path = "../../../src/service/storage/space.rs"]
mod space;

use std::sync::{Arc, LazyLock};

use base64::prelude::{BASE64_STANDARD, Engine as _};
use leadtime_advice::alert::Change;
use leadtime_base::{Files, Time};
use leadtime_config::Settings;
use leadtime_engine::{Engine, Event, Setup, State, stored};
use tempfile::TempDir;

use self::entry::JournalEntry;

/// Named by `space`.
const STATE_FILE: &str = "state.json";

static SETUP: LazyLock<Arc<Setup>> = LazyLock::new(|| {
    let site =
        "site = { name = 'a', profile = 'production', latitude = 46.79, longitude = -48.01 }";
    Arc::new(Setup::compile(Settings::from_toml(site).unwrap(), Files::default()).unwrap())
});
static STORAGE: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// Each line of the input is an entry. Random bytes would seldom get past its checksum.
fn read_journal(input: &[u8]) -> Vec<Change> {
    let mut file = Vec::new();
    for entry in input.split(|byte| *byte == b'\n') {
        let mut crc = flate2::Crc::new();
        crc.update(entry);
        file.extend(format!(r#"{{"crc32":{},"entry":"#, crc.sum()).as_bytes());
        file.extend([entry, b"}\n"].concat());
    }
    let folder = STORAGE.path().join("journal");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("000001-20260329T020000Z.jsonl"), file).unwrap();
    let mut changes = Vec::new();
    let take = |entry| {
        if let JournalEntry::Alert(change) = entry {
            changes.push(change);
        }
    };
    journal::read(STORAGE.path(), take).unwrap();
    changes
}

fn resume(state: Option<State>, changes: Vec<Change>) {
    let now: Time = "2026-03-29T02:00:00Z".parse().unwrap();
    let mut unread = |_: Time, _: Event<'_>| {};
    let mut engine = Engine::resume(Arc::clone(&SETUP), state, changes, now, &mut unread);
    engine.advance(engine.now().plus(1.0), &mut unread);
    engine.picture();
}

fn open_state(json: &[u8]) {
    stored::clocks_in(json);
    if let Ok(opened) = stored::from_json(json) {
        resume(Some(opened.state), Vec::new());
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    match input {
        // A map in CBOR, as version 1 has it.
        [0xa0..=0xbf, ..] => {
            let cbor = BASE64_STANDARD.encode(input);
            let json = format!(r#"{{"format":"leadtime-state","version":1,"cbor":"{cbor}"}}"#);
            open_state(json.as_bytes());
        }
        [b'{', b'"', b'f', ..] => open_state(input),
        [b'{', b'"', b'v', ..] => drop(Setup::from_json(input)),
        _ => match read_journal(input) {
            changes if changes.is_empty() => {}
            changes => resume(None, changes),
        },
    }
});
