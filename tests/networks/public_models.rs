//! Public models against pyAgrum's answers.

use leadtime_base::files::read_file;
use leadtime_risk::network::{CompiledNetwork, Network};
use leadtime_test_support::{assert_near, data};
use serde_json::Value;

use crate::program::{fails, json};
use crate::{analyze, assert_number};

/// The expected answers whose file names start so. There must be `count` of them.
fn expected(starts: &[&str], count: usize) -> Vec<Value> {
    let files = std::fs::read_dir(data("models/expected")).unwrap().map(Result::unwrap);
    let files = files
        .filter(|file| starts.iter().any(|it| file.file_name().to_string_lossy().starts_with(it)));
    let answers: Vec<Value> = files
        .map(|file| serde_json::from_slice(&std::fs::read(file.path()).unwrap()).unwrap())
        .collect();
    assert_eq!(answers.len(), count);
    answers
}

fn entries(object: &Value) -> &serde_json::Map<String, Value> {
    object.as_object().unwrap()
}

fn model(answer: &Value) -> std::path::PathBuf {
    data(&format!("models/{}", answer["file"].as_str().unwrap()))
}

#[test]
#[ignore = "needs the public data"]
fn every_marginal_is_met() {
    for answer in expected(&["bif_", "net_", "xdsl_"], 24) {
        let compiled =
            CompiledNetwork::new(Network::load(&read_file(&model(&answer)).unwrap()).unwrap())
                .unwrap();
        let (network, mut workspace) = (compiled.network(), compiled.workspace());
        let find =
            |node: &str, state: &str| network.find_state(&format!("{node}={state}")).unwrap();
        for case in answer["cases"].as_array().unwrap() {
            workspace.clear();
            for (node, state) in entries(&case["evidence"]) {
                let (node, state) = find(node, state.as_str().unwrap());
                workspace.observe(node, state);
            }
            compiled.update(&mut workspace).unwrap();
            for (node, states) in entries(&case["marginals"]) {
                for (state, chance) in entries(states) {
                    let (node, state) = find(node, state);
                    let tolerance = answer["abs_tolerance"].as_f64().unwrap();
                    assert_near(
                        workspace.marginal(node)[state],
                        chance.as_f64().unwrap(),
                        tolerance,
                    );
                }
            }
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn every_policy_is_met_on_the_best_path_and_off_it() {
    for answer in expected(&["id_"], 8) {
        let got = json(analyze("network --policy").arg(model(&answer)));
        assert_number(&got["meu"], answer["meu"].as_f64().unwrap(), 1e-10);
        assert_eq!(got["decision_order"], answer["decision_order"]);
        for (decision, situations) in entries(&answer["policy"]) {
            let (situations, ours) =
                (situations.as_array().unwrap(), got["policy"][decision].as_array().unwrap());
            assert_eq!(ours.len(), situations.len(), "{} {decision}", answer["file"]);
            for situation in situations {
                let ours = ours.iter().find(|ours| ours["given"] == situation["given"]).unwrap();
                assert_eq!(ours["optimal"], situation["optimal"], "{situation}");
                for (choice, utility) in entries(&situation["expected_utility"]) {
                    assert_number(
                        &ours["expected_utility"][choice],
                        utility.as_f64().unwrap(),
                        1e-10,
                    );
                }
            }
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn utilities_that_multiply_are_refused_by_name() {
    let error = fails(analyze("network").arg(data("models/xdsl/maux_expression.xdsl")));
    assert!(error.contains("`Past`: <maux> is not supported"), "{error}");
}
