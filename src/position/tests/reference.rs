//! The 30 runs of Fossen's PythonVehicleSimulator: as a check on the integration, and as somebody else's truth.

use leadtime_base::{Ne, Source, seeded, wrap_180};
use leadtime_feed::Thrust;
use leadtime_picture::weather::Conditions;
use leadtime_position::forecast::{HullModel, InitialState, single_track};
use rand::RngExt;
use rand_distr::StandardNormal;

use super::bridge::Bridge;
use super::score::{Score, Summary, late};

struct Run {
    file: String,
    vessel: String,
    current: Ne,
    thrust: Thrust,
    /// Offset and heading at each second.
    track: Vec<(Ne, f64)>,
}

fn rows(file: &str) -> Vec<csv::StringRecord> {
    let reader =
        csv::Reader::from_path(leadtime_test_support::data(&format!("drift/{file}"))).unwrap();
    reader.into_records().map(Result::unwrap).collect()
}

fn runs() -> Vec<Run> {
    let number = |row: &csv::StringRecord, column: usize| row[column].parse::<f64>().unwrap();
    let point = |row| (Ne::new(number(&row, 1), number(&row, 2)), number(&row, 3));
    let runs: Vec<Run> = (rows("cases.csv").iter())
        .map(|row| Run {
            file: row[0].into(),
            vessel: row[1].into(),
            current: Ne::toward(number(row, 3), number(row, 2)),
            thrust: Thrust {
                surge_n: number(row, 5),
                sway_n: number(row, 6),
                yaw_nm: number(row, 7),
            },
            track: rows(&row[0]).into_iter().map(point).collect(),
        })
        .collect();
    assert_eq!(runs.len(), 30);
    runs
}

/// That simulator's model as a hull file: linear damping and nothing else.
fn linear_hull(vessel: &str) -> HullModel {
    let text =
        std::fs::read_to_string(leadtime_test_support::data("drift/parameters.json")).unwrap();
    let parameters: serde_json::Value = serde_json::from_str(&text).unwrap();
    let (mass, damping) = (&parameters[vessel]["M3"], &parameters[vessel]["D3"]);
    let sheltered =
        "front_m2 = 0, side_m2 = 0, front_drag = 0, side_drag = 0, centre_m = 0, travel = 0";
    let file = format!(
        "length_m = 80
        beam_m = 20
        wind = {{ {sheltered} }}
        current = {{ {sheltered} }}
        waves = {{ front_share = 0, side_share = 0, centre_m = 0, travel = 0 }}
        [mass]
        surge_kg = {}
        sway_kg = {}
        yaw_kg_m2 = {}
        sway_yaw_kg_m = {}
        centripetal = 0
        [damping]
        surge_kg_per_s = {}
        sway_kg_per_s = {}
        yaw_kg_m2_per_s = {}
        sway_from_yaw_kg_m_per_s = {}
        yaw_from_sway_kg_m_per_s = {}",
        mass[0][0],
        mass[1][1],
        mass[2][2],
        mass[1][2],
        damping[0][0],
        damping[1][1],
        damping[2][2],
        damping[1][2],
        damping[2][1],
    );
    HullModel::parse(&Source::new(vessel, file)).unwrap()
}

#[test]
#[ignore = "needs the public data"]
fn the_runs_are_matched_inside_100_m() {
    let (mut worst_m, mut worst_deg) = (0f64, 0f64);
    for run in runs() {
        let situation = InitialState {
            heading_deg: Some(0.0),
            weather: Conditions { current: Some(run.current), ..Conditions::default() },
            thrust: run.thrust,
            ..InitialState::default()
        };
        for (second, offset, heading_deg) in single_track(&linear_hull(&run.vessel), &situation) {
            let Some((expected, expected_deg)) = run.track.get(usize::from(second)) else { break };
            if expected.length() <= 100.0 {
                worst_m = worst_m.max((offset - *expected).length());
                worst_deg = worst_deg.max(wrap_180(heading_deg - expected_deg).abs());
            }
        }
        assert!(worst_m < 0.15 && worst_deg < 0.15, "{}: {worst_m} m, {worst_deg} deg", run.file);
    }
    println!("worst {worst_m:.3} m, {worst_deg:.3} degrees");
}

#[test]
#[ignore = "needs the public data"]
fn fed_as_noisy_fixes_the_runs_are_warned_of_and_timed() {
    let (runs, mut random, mut all) = (runs(), seeded(1), Vec::new());
    let [semi, supply] =
        ["semi-submersible", "supply"].map(|name| Bridge::new(&format!("vessel = '{name}'")));
    for (name, swapped) in [("its own kind of hull", false), ("the wrong kind", true)] {
        for noise_m in [0.1, 0.3, 0.5, 1.0] {
            let mut scores = Vec::new();
            for (run, holding_s) in runs.iter().flat_map(|run| [(run, 60), (run, 300)]) {
                let mut bridge =
                    if (run.vessel == "supply") != swapped { &supply } else { &semi }.clone();
                let mut track =
                    std::iter::repeat_n(&run.track[0], holding_s).chain(&run.track[1..]);
                let mut next = |assess: bool| {
                    let (offset, heading_deg) = track.next().unwrap();
                    let [north, east, yaw] =
                        [(); 3].map(|()| random.sample::<f64, _>(StandardNormal));
                    bridge.pass(1.0);
                    bridge.fix(
                        *offset + Ne::new(north, east) * noise_m,
                        Some(heading_deg + 0.1 * yaw),
                    );
                    assess.then(|| bridge.tick())
                };
                for _ in 0..holding_s {
                    assert_eq!(next(true).unwrap().urgency, None);
                }
                let ranges_m: Vec<f64> =
                    run.track.iter().map(|(offset, _)| offset.length()).collect();
                scores.push(Score::of(run.file.clone(), &ranges_m, next).unwrap());
            }
            println!("{name:20} noise {noise_m} m {}", Summary::of(&scores));
            all.extend(scores);
        }
    }
    let summary = Summary::of(&all);
    println!("all {summary}");
    assert_eq!(late(&all), []);
    assert!(summary.median_error[0] < 0.15 && (0.85..=0.97).contains(&summary.covered[0]));
}
