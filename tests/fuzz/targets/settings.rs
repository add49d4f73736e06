//! Settings, with their Modbus tables, and scenarios.

#![no_main]

use leadtime_base::Source;
use leadtime_config::Settings;
use leadtime_simulators::scenario::Scenario;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let source = Source::decode("input.toml", input);
    source.doubt();
    if source.text.contains("duration") {
        let _ = source.parse_toml::<Scenario>();
    } else {
        let _ = Settings::parse(&source, Vec::new());
    }
});
