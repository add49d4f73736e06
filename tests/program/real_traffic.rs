//! The ship alerts on real traffic. The scenes in even places by name were not tuned on.

use std::path::PathBuf;

use leadtime_base::Time;
use leadtime_test_support::data;
use serde_json::Value;

use crate::program::{json, leadtime, succeeds};
use crate::replay::written;

fn held_out(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(data(&format!("ais/{folder}"))).unwrap();
    let mut scenes: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    scenes.sort();
    scenes.into_iter().skip(1).step_by(2).collect()
}

/// Ours, that of 500 m within 8 min, and the number of planted ships.
fn scores(folder: &str, flags: &[&str]) -> (Value, Value, f64) {
    let mut hindcast = leadtime();
    hindcast.args(["hindcast", "--alerts", "--as=under-way"]).args(flags).args(held_out(folder));
    let role = &json(&mut hindcast)["roles"][0];
    let of = |name: &str| {
        let mut scores = role["scores"].as_array().unwrap().iter();
        scores.find(|score| score["name"] == name).unwrap().clone()
    };
    (of("leadtime"), of("500 m within 8 min"), number(role, "planted"))
}

fn number(value: &Value, key: &str) -> f64 {
    value[key].as_f64().unwrap()
}

#[test]
#[ignore = "needs the public data"]
fn in_open_water_we_catch_what_a_fixed_rule_does_and_warn_of_fewer_ships() {
    let (ours, rule, _) = scores("skagerrak", &["--planted=0"]);
    let share = |key| number(&ours, key) / number(&rule, key);
    assert!(share("passes_caught") >= 0.9 && share("ships_warned_of") <= 0.85, "{ours} {rule}");
}

#[test]
#[ignore = "needs the public data"]
fn in_fjords_there_are_few_warnings_and_no_general_alarm_yet_a_collision_course_is_warned_of() {
    let coast = data("ais/coast-fjords.geojson");
    let (charted, _folder) = written(&format!("[site]\nname = 'f'\n[chart]\nfile = {coast:?}"));
    for flag in ["--waters=confined".into(), format!("--config={}", charted.display())] {
        let (ours, _, planted) = scores("fjords", &[&flag, "--planted=3"]);
        // The first release gives 66 warnings on the same watches.
        assert!(number(&ours, "warnings") <= 33.0 && ours["general_alarms"] == 0, "{ours}");
        assert!(planted > 50.0 && number(&ours, "planted_in_time") >= 0.9 * planted, "{ours}");
    }
}

#[test]
#[ignore = "needs the public data"]
fn both_ships_of_each_real_collision_are_warned_in_time() {
    let (orders, _folder) =
        written("[site]\nname = 'f'\n[ship]\nleast_cpa_m = 926\ncpa_within = '12min'");
    let orders = [format!("--config={}", orders.display())];
    let scot_carrier = ("scot-carrier", "2021-12-13T02:27:20Z", [232_018_267, 219_021_240]);
    let fitzgerald = ("fitzgerald", "2017-06-16T16:30:34Z", [431_000_001, 431_000_002]);
    for ((name, hit, [one, other]), flags, least_s) in
        [(scot_carrier, &[][..], 260.0), (fitzgerald, &[], 300.0), (fitzgerald, &orders, 600.0)]
    {
        for (own, target) in [(one, other), (other, one)] {
            let mut replay = leadtime();
            replay.args(["replay", "--json", &format!("--own={own}")]).args(flags);
            let text = succeeds(replay.arg(data(&format!("ais/accidents/{name}.csv"))));
            let mut lines = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
            let warning = lines.find(|line| {
                line["topic"] == format!("out/alert/ship-{target}")
                    && line["payload"]["priority"] == "warning"
            });
            let raised: Time = warning.unwrap()["t"].as_str().unwrap().parse().unwrap();
            let ahead_s = hit.parse::<Time>().unwrap().since(raised);
            println!("{name}, aboard {own}, {flags:?}: {ahead_s} s ahead");
            assert!(ahead_s >= least_s, "{name} {own}");
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn a_platform_on_a_real_tankers_drift_is_told_to_send_a_tow_half_an_hour_ahead() {
    // She is here at 18:27.
    let mut replay = leadtime();
    replay.args(["replay", "--json", "--site=57.7564,11.3844"]);
    let text = succeeds(replay.arg(data("ais/drifting-ship.nmea.gz")));
    let tow =
        text.lines().find(|line| line.contains("Send the standby vessel to take FRIO in tow"));
    let line: Value = serde_json::from_str(tow.unwrap()).unwrap();
    assert!(line["t"].as_str().unwrap() < "2014-09-28T17:50", "{line}");
    assert!(!text.contains("out/alert/ship-538004030-2"), "a feed 18 min late is no second ship");
}

#[test]
#[ignore = "needs the public data"]
fn each_band_of_chance_comes_true_within_a_factor_of_two() {
    // By the band's lower edge in thousandths: the hits that were forecast, and those that came.
    let mut bands = std::collections::BTreeMap::<u32, [f64; 2]>::new();
    for scene in [held_out("skagerrak"), held_out("fjords")].concat() {
        let card = json(leadtime().arg("hindcast").arg(scene));
        for bin in card["ship"]["chance"]["reliability"].as_array().into_iter().flatten() {
            let band = bands.entry((1e3 * number(bin, "from")).round() as u32).or_default();
            band[0] += number(bin, "cases") * number(bin, "mean_forecast");
            band[1] += number(bin, "cases") * number(bin, "observed");
        }
    }
    assert_eq!(bands.len(), 14);
    for (from, [forecast, came]) in bands.range(1..) {
        println!("from {} %: {forecast:.0} forecast, {came:.0} came", f64::from(*from) / 10.0);
        assert!((0.5..=2.0).contains(&(came / forecast)), "from {from} in 1,000");
    }
}
