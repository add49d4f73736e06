//! A GeoJSON chart: read, and asked about the waters around its first corner.

#![no_main]

use leadtime_base::{Files, Frame, LatLon, Ne, Source};
use leadtime_picture::chart::{Chart, ChartSettings};

const NAME: &str = "coast.geojson";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = Source::decode(NAME, input).text;
    let mut files = Files::from_texts([(NAME.into(), text)].into());
    let Ok(chart) = Chart::load(&ChartSettings { file: Some(NAME.into()) }, &mut files) else {
        return;
    };
    let [lon, lat] = chart.polygons()[0].rings[0][0];
    let frame = Frame::at(LatLon { lat, lon });
    let (from, to) = (Ne::new(-900.0, -700.0), Ne::new(5000.0, 3000.0));
    let shores = [chart.nearest(&frame, from, 5000.0), chart.landfall(&frame, from, to)];
    assert!(shores.iter().flatten().all(|shore| shore.distance_m.is_finite()));
    chart.is_clear(&frame, from, to, 100.0);
    chart.is_on_land(frame.point(to));
});
