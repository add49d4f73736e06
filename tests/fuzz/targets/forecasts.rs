//! Weather forecasts in JSON and in tables, and the table in which a replay passes them on.

#![no_main]

use leadtime_feed::forecast::{is_a_track, is_forecast, iso_time, parse, write_table};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = String::from_utf8_lossy(input);
    is_forecast(input);
    is_a_track(&text);
    let Ok(forecast) = parse(&text, &iso_time) else { return };
    assert!(forecast.steps.is_sorted_by_key(|step| step.time));
    let table = write_table(&forecast.steps);
    assert!(!table.contains("NaN") && !table.contains("inf"), "{table}");
    let again = parse(&table, &iso_time).unwrap_or_else(|fault| panic!("{}\n{table}", fault.why));
    assert_eq!(write_table(&again.steps), table);
});
