//! Weather forecasts from MET Norway, from Open-Meteo and in tables: on a topic, and as files.

use leadtime_feed::forecast::iso_time;
use leadtime_test_support::data;
use serde_json::{Value, json};

use crate::check::{Feed, assert_refused, holds, read, time};
use crate::program::{leadtime, succeeds};

fn met_norway(units: Value, steps: &[(&str, Value)]) -> Value {
    let step = |(time, details): &(&str, Value)| json!({"time": time, "data": {"instant": {"details": details}}});
    let meta = json!({"updated_at": "2026-03-29T00:30:00Z", "units": units});
    json!({"type": "Feature", "properties": {"meta": meta, "timeseries": steps.iter().map(step).collect::<Vec<_>>()}})
}

#[test]
fn met_norways_weather_and_ocean_forecasts() {
    let wind = |speed| json!({"wind_speed": speed, "wind_speed_of_gust": 30, "wind_from_direction": 200.5});
    let weather = met_norway(
        json!({"wind_speed": "m/s", "wind_from_direction": "degrees"}),
        &[
            ("2026-03-29T01:00:00Z", wind(8.5)),
            ("2026-03-29T02:00:00Z", wind(-1.0)),
            ("2026-04-05T00:00:00Z", wind(21.0)),
        ],
    );
    let expected = json!([
        "out-of-range",
        {"t": "2026-03-29T01:00:00Z", "wind_mps": 8.5, "wind_from_deg": 200.5},
        {"t": "2026-04-05T00:00:00Z", "wind_mps": 21.0}
    ]);
    let sea = json!({"sea_surface_wave_height": 4.2, "sea_surface_wave_from_direction": 10, "sea_water_speed": 0.4, "sea_water_to_direction": 95});
    let ocean =
        met_norway(json!({"sea_surface_wave_height": "meter"}), &[("2026-03-29T03:00:00Z", sea)]);
    let mut feed = Feed::new();
    // It has its own times, so it may be retained.
    feed.retained = true;
    feed.check("in/weather", &weather, expected.clone())
        .check(
            "in/weather",
            format!("{:#}", json!({"status_code": 200, "data": weather})),
            expected,
        )
        .check(
            "in/weather",
            &ocean,
            json!([{"wave_height_m": 4.2, "current_mps": 0.4, "current_to_deg": 95.0}]),
        );
    feed.now = time("2026-05-01T00:00:00Z");
    feed.check("in/weather", ocean, json!(["old-forecast"]));
}

#[test]
fn open_meteo_in_the_units_and_the_zone_that_it_was_asked_for() {
    let forecast = |unit: &str, speed: f64, time: Value| {
        json!({
            "utc_offset_seconds": -9000,
            "hourly_units": {"wind_speed_10m": unit, "wind_direction_10m": "°", "wave_height": "ft"},
            "hourly": {"time": [time, "2026-04-01T00:00"], "wind_speed_10m": [speed, null], "wind_direction_10m": [270, null], "wave_height": [10, null]}
        })
    };
    let local = json!("2026-03-29T00:30");
    for (unit, speed, time, wind_mps) in [
        ("km/h", 36.0, &local, 10.0),
        ("kn", 36.0, &local, 18.52),
        ("mp/h", 100.0, &local, 44.704),
        ("m/s", 7.0, &json!(1_774_753_200), 7.0),
    ] {
        let expected = json!([{"t": "2026-03-29T03:00:00Z", "wind_mps": wind_mps, "wind_from_deg": 270.0, "wave_height_m": 3.048}]);
        Feed::new().check("in/weather", forecast(unit, speed, time.clone()), expected);
    }
    let marine = json!({
        "utc_offset_seconds": 0,
        "current_units": {"ocean_current_velocity": "km/h", "ocean_current_direction": "°"},
        "current": {"time": "2026-03-29T01:45", "ocean_current_velocity": 1.8, "ocean_current_direction": 135}
    });
    Feed::new()
        .check("in/weather", &marine, json!([{"current_mps": 0.5, "current_to_deg": 135.0}]))
        .check("in/weather", json!([marine, marine]), json!(["bad-json"]))
        .check("in/weather", forecast("bft", 5.0, local), json!(["unknown-unit"]));
}

#[test]
fn a_table_gives_the_same_on_a_topic_and_as_a_file() {
    let expected = json!([{"t": "2026-03-29T03:00:00Z", "wind_mps": 18.52, "wind_from_deg": 45.0, "wave_height_m": 2.5}]);
    for table in [
        "time,wind_mps,wind_from_deg,wave_height_m,current_mps,current_to_deg\n2026-03-29T03:00:00Z,18.52,45,2.5,,",
        "Forecast, Sunday\r\n\r\nDate;Time (UTC);Wind speed (kn);Wind gust (kn);Wind direction;Hs [m]\r\n2026-03-29;03:00;36;50;45;2,5\r\n;;;;;",
        "latitude,longitude,utc_offset_seconds\n46.8,-48.0,7200\n\ntime,wind_speed_10m (kn),wind_direction_10m (°),wave_height (m)\n2026-03-29T05:00,36,45,2.5",
        "time\tlat\tlon\twind_kt\twind_dir\twaves_m\n1774753200\t46.8\t-48\t36\t45\t2.5",
    ] {
        Feed::new().check("in/weather", table, expected.clone());
        let found = read(table).decoded();
        assert!(holds(&found, &expected), "{table}\ngave {found}");
    }
}

#[test]
fn a_table_that_could_be_misread_is_refused_with_the_mend() {
    for (table, words) in [
        ("time,wind,wind_from_deg\n2026-03-29 03:00,20,45", "\"wind\" has no unit"),
        ("time,current_kn\n2026-03-29 03:00,1", "current_to_deg"),
        ("time,wave_height_m\n01/02/2026 03:00,1", "--date-order"),
        ("time,wave_height_m\n2026-03-29 03:00,1,5", "line 2: it has more cells"),
    ] {
        assert_refused(table, &[words]);
    }
    let track = "time,lat,lon,wind_mps,wind_from_deg\n2026-03-29 03:00,46.5,-48,5,0\n2026-03-29 04:00,46.6,-48,5,0";
    assert!(holds(&read(track).decoded(), &json!([{"kind": "iceberg"}, {"kind": "iceberg"}])));
}

#[test]
fn beside_a_log_a_long_table_comes_ahead_of_its_times_and_only_while_the_log_runs() {
    let folder = tempfile::tempdir().unwrap();
    let start = time("2026-03-01T00:00:00Z");
    let rows: String =
        (0..24 * 90).map(|hour| format!("{},2\n", start.plus(3600.0 * f64::from(hour)))).collect();
    std::fs::write(folder.path().join("sea.csv"), format!("time,wave_height_m\n{rows}")).unwrap();
    let sightings =
        "id,time,lat,lon\nA,2026-03-10T00:00:00Z,47,-48\nA,2026-04-20T00:00:00Z,47.5,-48";
    std::fs::write(folder.path().join("ice.csv"), sightings).unwrap();
    let args =
        leadtime_logs::LogArgs::of(["sea.csv", "ice.csv"].map(|name| folder.path().join(name)));
    let mut logs = leadtime_logs::Logs::open(&args, &Default::default()).unwrap();
    let mut times = Vec::new();
    let mut steps = Vec::new();
    while let Some(record) = logs.next().unwrap() {
        times.push(record.time);
        let rows = str::from_utf8(&record.payload).unwrap().lines().skip(1);
        steps.extend(rows.map(|row| iso_time(row.split(',').next().unwrap()).unwrap()));
        if record.topic == "in/weather/sea" {
            assert_eq!(steps.last().unwrap().since(record.time), 10.0 * 86_400.0);
        }
    }
    assert!(times.is_sorted());
    assert_eq!(
        [times[0], times[times.len() - 1]],
        ["2026-03-10T00:00:00Z", "2026-04-20T00:00:00Z"].map(time)
    );
    assert!(steps.windows(2).all(|pair| pair[1].since(pair[0]) == 3600.0));
    assert_eq!(steps[0], time("2026-03-09T12:00:00Z"));
}

#[test]
#[ignore = "needs the public data"]
fn a_real_forecast_from_met_norway() {
    let file = data("weather/met-norway-complete.json");
    let whole: Value = serde_json::from_slice(&std::fs::read(&file).unwrap()).unwrap();
    let given = whole["data"]["properties"]["timeseries"].as_array().unwrap();
    let printed = succeeds(leadtime().arg("decode").arg(file));
    let read: Vec<Value> =
        printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((read.len(), given.len()), (82, 82));
    for (read, given) in read.iter().zip(given) {
        let details = &given["data"]["instant"]["details"];
        let expected = json!({"t": given["time"], "wind_mps": details["wind_speed"], "wind_from_deg": details["wind_from_direction"]});
        assert!(holds(read, &expected), "{read} is not {expected}");
    }
}
