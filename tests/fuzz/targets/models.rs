//! The TOML models, other than networks and trees. A key that only one kind has chooses the reader.

#![no_main]

use leadtime_advice::response::ResponseModel;
use leadtime_base::{Files, Source};
use leadtime_position::forecast::HullModel;
use leadtime_risk::controls::Controls;
use leadtime_risk::navigator::Navigator;
use leadtime_risk::plant::Plant;
use leadtime_risk::sequence::Sequence;
use leadtime_ship::encounter::EncounterModel;

/// For a plant to name. A shipped tree would take too long to solve in each run.
const TREE: &str = include_str!("../seeds/risk_models/plant-tree");

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::decode("input.toml", input);
    // These files reach only the input and the shipped models, never the disk.
    let texts = [(source.name.clone(), source.text.clone()), ("tree.toml".into(), TREE.into())];
    let mut files = Files::from_texts(texts.into());
    let has = |key| source.text.contains(key);
    match () {
        () if has("mass") || has("displacement_t") => drop(HullModel::parse(&source)),
        () if has("give_way") => drop(EncounterModel::parse(&source)),
        () if has("median_time") => drop(source.parse_toml::<Navigator>()),
        () if has("[recovery") => drop(Sequence::load(&mut files, &source.name)),
        () if has("trees") => drop(Plant::load(&mut files, &source.name, &["dp-degraded"])),
        () if has("controls") => drop(Controls::load(&source, &mut files)),
        () => drop(ResponseModel::parse(&source, &mut files)),
    }
});
