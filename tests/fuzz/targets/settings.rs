//! Settings, and the TOML models of hulls, responses, encounters and event sequences.

#![no_main]

use leadtime_advice::response::ResponseModel;
use leadtime_base::{Files, Source};
use leadtime_config::Settings;
use leadtime_position::forecast::HullModel;
use leadtime_risk::sequence::Sequence;
use leadtime_ship::encounter::EncounterModel;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::decode("input.toml", input);
    // These files reach only the input and the shipped models, never the disk.
    let mut files = Files::from_texts([(source.name.clone(), source.text.clone())].into());
    let _ = Settings::parse(&source, Vec::new());
    let _ = HullModel::parse(&source);
    let _ = EncounterModel::parse(&source);
    let _ = ResponseModel::parse(&source, &mut files);
    let _ = Sequence::load(&mut files, &source.name);
});
