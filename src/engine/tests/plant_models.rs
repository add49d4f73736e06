//! The shipped plants against SCRAM, and a site's own tree in their place.

use leadtime_base::Files;
use leadtime_risk::evidence::RateFactor;
use leadtime_risk::plant::{Plant, PlantAnswer, PlantEvidence};
use leadtime_test_support::assert_near;
use serde_json::{Value, json};

use crate::rig::{Rig, compile, folder_of, shipped};

/// From SCRAM 0.16.2, by `benches/peers/plant.py`.
const SCRAM: &str = include_str!("plant_scram.jsonl");
const HULLS: [&str; 3] = ["drillship", "semi-submersible", "supply"];

/// `main-1` is a gate, as a part often is in an FMEA's tree.
const OWN_TREE: &str = r#"<opsa-mef><define-fault-tree name="rig">
<define-gate name="drift-off"><or><gate name="power"/><gate name="icing"/></or></define-gate>
<define-gate name="power"><and><gate name="main-1"/><basic-event name="main-2"/></and></define-gate>
<define-gate name="main-1"><or><basic-event name="fuel"/><basic-event name="cooling"/></or></define-gate>
<define-gate name="icing"><and><house-event name="gale"/><basic-event name="intake"/></and></define-gate>
<define-gate name="drive-off"><basic-event name="runaway"/></define-gate>
<define-gate name="no-disconnection"><basic-event name="valve"/></define-gate>
<define-house-event name="gale"><constant value="false"/></define-house-event>
<define-basic-event name="main-2"><exponential><float value="6e-4"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="fuel"><float value="1e-5"/></define-basic-event>
<define-basic-event name="cooling"><float value="2e-5"/></define-basic-event>
<define-basic-event name="intake"><float value="5e-4"/></define-basic-event>
<define-basic-event name="runaway"><float value="1e-6"/></define-basic-event>
<define-basic-event name="valve"><float value="0.01"/></define-basic-event>
</define-fault-tree></opsa-mef>"#;

fn scram_rows(hull: &str) -> impl Iterator<Item = Value> {
    SCRAM
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .filter(move |row: &Value| row["hull"] == hull)
}

/// SCRAM prints six digits.
fn assert_as_scram(ours: [f64; 3], row: &Value) {
    for (ours, theirs) in ours.into_iter().zip(row["tops"].as_array().unwrap()) {
        let theirs = theirs.as_f64().unwrap();
        assert!((ours - theirs).abs() <= 2e-5 * theirs, "{ours} in {row}");
    }
}

fn tops(rig: &Rig) -> [f64; 3] {
    ["drift_off", "drive_off", "no_disconnection"]
        .map(|top| rig.plant()["top_events"][top].as_f64().unwrap())
}

fn evidence_of(plant: &Plant, row: &Value) -> PlantEvidence {
    let factor = |name: &str| match row["parts"][name].as_str() {
        Some("failed") => RateFactor::HAPPENED,
        Some("degraded") => plant.degraded,
        _ => RateFactor::USUAL,
    };
    let first = row["overload"].as_u64().unwrap() as usize;
    PlantEvidence {
        parts: plant.parts.iter().map(|part| factor(&part.name)).collect(),
        conditions: vec![if row["dp_degraded"] == true {
            RateFactor::HAPPENED
        } else {
            RateFactor::NEVER
        }],
        overloads: (0..plant.thrust_steps.len())
            .map(|step| f64::from(u8::from(step >= first)))
            .collect(),
        nodes: Vec::new(),
    }
}

fn solved(plant: &Plant, evidence: &PlantEvidence) -> PlantAnswer {
    let mut answer = PlantAnswer::default();
    plant.solve(evidence, &mut plant.memory(), &mut answer).unwrap();
    answer
}

#[test]
fn the_published_top_events_are_scrams_in_100_random_states_of_each_plant() {
    for hull in HULLS {
        let mut checked = 0;
        // No wind is too much for the first, and any is for the second.
        for (overload, full_thrust_n) in [("none", 1e9), ("all", 1e3)] {
            let settings =
                format!("[position]\nvessel = '{hull}'\n[plant]\nfull_thrust_n = {full_thrust_n}");
            let mut rig = Rig::with(&[], &settings, 15.0);
            for row in scram_rows(hull).filter(|row| row["overload"] == overload) {
                rig.dp_state = if row["dp_degraded"] == true { "degraded" } else { "normal" };
                rig.report(row["parts"].clone());
                assert_as_scram(tops(&rig), &row);
                let unknown: Value =
                    row["parts"].as_object().unwrap().keys().map(|part| (part, ())).collect();
                rig.send("in/plant/pms", unknown);
                checked += 1;
            }
        }
        assert_eq!(checked, 100);
    }
}

#[test]
fn so_are_those_with_the_load_between_two_steps_of_thrust() {
    for hull in HULLS {
        let plant =
            Plant::load(&mut Files::here(), &format!("{hull}-plant"), &["dp-degraded"]).unwrap();
        let rows: Vec<Value> = scram_rows(hull).filter(|row| row["overload"].is_u64()).collect();
        assert_eq!(rows.len(), 20);
        for row in rows {
            let answer = solved(&plant, &evidence_of(&plant, &row));
            assert_as_scram(
                [answer.drift_off, answer.drive_off, answer.no_disconnection.unwrap()],
                &row,
            );
        }
    }
}

#[test]
fn each_failure_and_repair_does_what_solving_again_shows() {
    let plant = Plant::load(&mut Files::here(), "drillship-plant", &["dp-degraded"]).unwrap();
    let loss = |answer: &PlantAnswer| answer.drift_off + answer.drive_off;
    for row in scram_rows("drillship").filter(|row| row["overload"].is_u64()).take(6) {
        let mut evidence = evidence_of(&plant, &row);
        evidence.overloads[0] = 0.1;
        evidence.overloads.iter_mut().for_each(|chance| *chance = chance.max(0.1));
        let answer = solved(&plant, &evidence);
        for (index, part) in answer.parts.iter().enumerate() {
            let [failed, repaired] = [RateFactor::HAPPENED, RateFactor::USUAL].map(|factor| {
                let mut changed = evidence.clone();
                changed.parts[index] = factor;
                solved(&plant, &changed)
            });
            assert_near(part.loss_added, loss(&failed) - loss(&answer), 1e-12);
            assert_near(part.loss_removed, loss(&answer) - loss(&repaired), 1e-12);
            assert_eq!(part.thrust_share, failed.thrust_share);
        }
    }
}

#[test]
fn a_sites_own_mef_tree_takes_the_place_of_the_shipped_one() {
    let settings =
        "[plant]\nmodel = 'rig.xml'\nbind = [{ event = 'gale', to = 'wind_mps', above = 17 }]";
    let mut rig = Rig::with(&[("rig.xml", OWN_TREE)], settings, 10.0);
    assert_near(tops(&rig)[0], 3e-5 * 1e-4, 1e-12);
    assert_near(rig.plant()["disconnection_works"].as_f64().unwrap(), 0.99, 1e-9);
    rig.report(json!({"fuel": "failed"}));
    assert_near(tops(&rig)[0], 1e-4, 1e-8);
    assert_eq!(rig.plant()["critical"], json!(["main-2", "runaway"]));
    rig.wind_mps = 18.0;
    rig.hold(1);
    assert_near(tops(&rig)[0], 6e-4, 1e-7);

    // The tree names neither of these.
    rig.dp_state = "degraded";
    rig.report(json!({"eds": "failed"}));
    assert_near(tops(&rig)[0], 6e-3, 2e-5);
    assert_eq!(rig.outcome("disconnect"), 0.0);
    assert_eq!(rig.state_of("plant-disconnection").0, "warning");
}

#[test]
fn a_gate_can_be_a_part() {
    let files = [
        ("rig.xml", OWN_TREE),
        ("plant.toml", "trees = ['rig.xml']\n[parts]\npower = ['main-1', 'main-2']"),
    ];
    let mut rig = Rig::with(&files, "[plant]\nmodel = 'plant.toml'", 10.0);
    rig.report(json!({"main-1": "degraded"}));
    assert_near(tops(&rig)[0], 10.0 * 3e-5 * 1e-4, 1e-11);
    rig.report(json!({"main-1": "failed"}));
    assert_eq!(rig.plant()["critical"], json!(["main-2"]));
}

#[test]
fn losses_per_year_scales_the_plant_and_a_sites_sequence_keeps_its_own_figure() {
    let sequence = shipped("position-loss")
        .replace("tree = \"disconnection\"", "works = 0.99")
        .replace("\ngate = ", "\n# ");
    let settings = "[position]\nlosses_per_year = 2\nsequence = 'own.toml'";
    let mut rig = Rig::with(&[("own.toml", &sequence)], settings, 5.0);
    assert_near(rig.plant()["p_loss"].as_f64().unwrap(), 2.0 / (365.0 * 144.0), 1e-8);
    assert_near(rig.plant()["disconnection_works"].as_f64().unwrap(), 0.99, 1e-9);
    rig.report(json!({"eds": "failed"}));
    assert_eq!(rig.outcome("disconnect"), 0.0);
}

#[test]
fn a_fault_in_a_plant_is_refused_with_its_mend() {
    let yearly = OWN_TREE.replace("1e-6", "0.2");
    for (plant, tree, more, words) in [
        (
            "[parts]\na = ['main-3']",
            OWN_TREE,
            "",
            "plant.toml:3: `main-3` is not defined; did you mean",
        ),
        (
            "[parts]\na = ['fuel']\nb = ['fuel']",
            OWN_TREE,
            "",
            "plant.toml:4: `fuel` is listed twice",
        ),
        (
            "thrust = [{ gate = 'power', share = 0.5, overload = 'icing' }]",
            OWN_TREE,
            "",
            "must be a house event",
        ),
        ("", &OWN_TREE.replace("drift-off", "top"), "", "no gate `drift-off`"),
        ("", &yearly, "", "counts for 10 minutes"),
        (
            "",
            OWN_TREE,
            "bind = [{ event = 'feul', to = 'feed', source = 'a' }]",
            "did you mean `fuel`?",
        ),
        ("", OWN_TREE, "bind = [{ event = 'gale', to = 'wind_mps' }]", "`above` with the weather"),
    ] {
        let folder = folder_of(&[
            ("rig.xml", tree),
            ("plant.toml", &format!("trees = ['rig.xml']\n{plant}")),
        ]);
        let error =
            compile(folder.path(), "drilling", &format!("[plant]\nmodel = 'plant.toml'\n{more}"))
                .err()
                .unwrap();
        assert!(error.contains(words), "{error}");
    }
}
