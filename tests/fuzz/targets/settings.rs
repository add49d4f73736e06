//! Settings, and the TOML models of hulls, responses, encounters and event sequences.

#![no_main]

use leadtime::base::Source;
use leadtime::config::{Files, Settings};
use leadtime::decide::encounter::EncounterModel;
use leadtime::decide::response;
use leadtime::forecast::position::Hull;
use leadtime::risk::sequence::Sequence;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::decode("input.toml", input);
    // These files reach only the input and the shipped models, never the disk.
    let mut files = Files::from_texts([(source.name.clone(), source.text.clone())].into());
    let _ = Settings::parse(&source, Vec::new());
    let _ = Hull::parse(&source);
    let _ = EncounterModel::parse(&source);
    let _ = response::Model::parse(&source, &mut files);
    let _ = Sequence::load(&mut files, &source.name);
});
