//! Networks in XDSL, NET, BIF and TOML, and trees in MEF and TOML: read, and solved within small limits.

#![no_main]

use leadtime_base::{Files, Source};
use leadtime_risk::network::{CompiledNetwork, Network};
use leadtime_risk::tree::{TreeOptions, Trees};

const NETWORK_MIB: u32 = 4;
const DIAGRAM_NODES: usize = 10_000;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::decode("input", input);
    if let Ok(compiled) =
        Network::load(&source).and_then(|read| CompiledNetwork::within(read, NETWORK_MIB))
    {
        let _ = compiled.update(&mut compiled.workspace());
    }
    let options = TreeOptions { most_nodes: DIAGRAM_NODES, ..TreeOptions::default() };
    let _ = Trees::load(&mut Files::from_texts(Default::default()), &[source], &options);
});
