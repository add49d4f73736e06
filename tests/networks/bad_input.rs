//! A bad model is refused with file, line and name. None panics.

use leadtime_base::{Source, seeded};
use leadtime_risk::network::{CompiledNetwork, Network};
use leadtime_test_support::seeded_cases;
use proptest::prelude::{any, proptest};
use rand::RngExt;

use crate::diagrams::SURVEY;
use crate::formats::{BIF, NET, TOML, XDSL};

#[track_caller]
fn check(text: &str, expected: &str) {
    let error = Network::load(&Source::new("m", text))
        .and_then(CompiledNetwork::new)
        .unwrap_err()
        .to_string();
    assert!(error.contains(expected), "{error}");
}

#[test]
fn a_cycle_is_spelt_out() {
    check(
        &TOML.replace("probability = 0.1", "any = ['parts']"),
        "m:5: worn -> parts -> worn is a cycle",
    );
    check("node.a.any = ['c']\nnode.b.any = ['a']\nnode.c.any = ['b']", "a -> b -> c -> a");
    check(
        &NET.replace("(worn |) { data = (0.1 0.9)", "(worn | worn) { data = (1 0 0 1)"),
        "m:3: worn -> worn",
    );
}

#[test]
fn a_table_of_the_wrong_size_or_sum_is_refused() {
    check(&XDSL.replace(" 0.6 0.4", ""), "m:6: `parts`: its table has 10 numbers; give 12");
    check(&NET.replace("5 3 2", "5 3"), "m:5: `sea`: its table has 2 numbers; give 3");
    check(
        &NET.replace("0.3 0.7", "0 0"),
        "m:7: `parts`: given sea=rough, worn=yes, the probabilities add up to 0",
    );
    check(
        &NET.replace("potential (worn |) { data = (0.1 0.9); }", ""),
        "m:3: `worn` lacks its table",
    );
    check(&BIF.replace("0.6, 0.4", "0.6, 0.04"), "m:9: `parts`: the probabilities add up to 0.64");
    check(&BIF.replace("0.6, 0.4", "1.4, -0.4"), "m:9: `parts`: -0.4 is negative");
    check(&BIF.replace("0.6, 0.4", "nan, 0.4"), "m:9: `parts`: NaN is out of range");
    check(&BIF.replace("[ 3 ]", "[ 4 ]"), "m:3: `sea`: lists 3 states");
    check(&TOML.replace("0.1", "10"), "m:6: `worn`: 10 is not a probability");
    check(&TOML.replace("otherwise = 0.05", ""), "m:7: `parts`: no row covers sea=rough, worn=no");
    check(&TOML.replace("otherwise", "'*, no'"), "m:13: `parts`: two rows cover sea=calm, worn=no");
}

#[test]
fn an_unknown_or_repeated_name_is_refused() {
    check(
        &XDSL.replace("sea worn", "sea wrn"),
        "m:5: `parts`: there is no node `wrn`; did you mean `worn`?",
    );
    check(&BIF.replace("(high, yes)", "(hihg, yes)"), "m:9: `parts`: `sea` has no state `hihg`");
    check(&NET.replace("node parts", "node worn"), "m:4: `worn`: is defined twice");
    check(&format!("{NET}\npotential (worn) {{ data = (1 1); }}"), "m:8: `worn`: has two tables");
    check(
        &TOML.replace("probability = 0.1", "probabilty = 0.1"),
        "m:6: node.worn.probabilty: unknown field",
    );
    check(
        &format!("{TOML}[node.x]\nany = ['sea']"),
        "m:15: `x`: say which state of `sea` is meant",
    );
}

#[test]
fn what_is_not_supported_is_never_skipped() {
    check(
        &XDSL.replace("</nodes>", "<equation id='e'/></nodes>"),
        "m:7: `e`: <equation> is not supported",
    );
    check(&XDSL.replace("</nodes>", "<maux id='e'/></nodes>"), "m:7: `e`: <maux> is not supported");
    check(&XDSL.replace("</nodes>", "</nodes><dynamic/>"), "m:7: <dynamic> is not supported");
    check(&NET.replace("discrete", "continuous"), "m:3: `continuous node worn` is not supported");
    check(
        &NET.replace("experience = 10", "model_data = (Binomial(2, 0.1))"),
        "m:5: `sea`: expressions",
    );
    check(&BIF.replace("discrete[2]", "continuous"), "m:4: expected `type discrete` for `worn`");
    check("<opsa-mef/>", "m:1: <opsa-mef> is not a GeNIe network");
    check("\n", "m: is empty");
}

#[test]
fn a_short_form_cannot_be_read_backwards() {
    check(
        "node.a = { states = ['no', 'yes'], probability = 0.1 }",
        "m:1: `a`: list `yes` or `true` as its first",
    );
}

#[test]
fn layers_and_decisions_must_be_in_order() {
    let layered = "layers = ['cause', 'loss']\nnode.a = { layer = 'loss', probability = 0.1 }\nnode.b = { layer = 'cause', any = ['a'] }";
    check(layered, "m:3: `b`: its parent `a` lies in a later layer");
    let rivals = "decision.a = { choices = ['x'], knows = ['sea'] }\ndecision.b = { choices = ['x'], knows = ['worn'] }";
    check(&format!("{rivals}{TOML}"), "m:2: the decisions `a` and `b` have no order");
}

#[test]
fn xml_nesting_and_entities_are_bounded() {
    check(
        &format!("<smile>{}", "<a b='/>'>".repeat(100_000)),
        "m:1: XML is nested more than 200 deep",
    );
    check(
        "<!DOCTYPE smile [\n<!ENTITY a 'aaaa'>]><smile>&a;</smile>",
        "m:2: XML entities are not supported",
    );
}

#[test]
fn a_model_too_large_is_refused_before_it_is_built() {
    let roots: String = (0..70).map(|at| format!("node.r{at}.probability = 0.5\n")).collect();
    let names: Vec<String> = (0..70).map(|at| format!("r{at}")).collect();
    check(&format!("{roots}node.x.all = {names:?}"), "m:71: `x`: is too large");

    let mut grid = String::new();
    for (row, column) in (0..32).flat_map(|row| (0..32).map(move |column| (row, column))) {
        grid += &match (row, column) {
            (0, _) | (_, 0) => format!("node.n{row}_{column}.probability = 0.5\n"),
            _ => format!(
                "node.n{row}_{column}.all = ['n{}_{column}', 'n{row}_{}']\n",
                row - 1,
                column - 1
            ),
        };
    }
    let counted =
        allocation_counter::measure(|| check(&grid, "within the memory limit of 496 MiB"));
    assert!(counted.bytes_max < 32 << 20, "{counted:?}");
}

proptest! {
    #![proptest_config(seeded_cases(3000))]

    #[test]
    fn a_damaged_file_is_refused_or_gives_proper_beliefs(seed in any::<u64>(), format in 0..5_usize) {
        let (mut rng, mut bytes) = (seeded(seed), [TOML, BIF, NET, XDSL, SURVEY][format].as_bytes().to_vec());
        let at = rng.random_range(0..bytes.len());
        let span = at..bytes.len().min(at + rng.random_range(1..30_usize));
        match rng.random_range(0..4) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(span)),
            2 => drop(bytes.splice(at..at, bytes[span].to_vec())),
            _ => bytes[at] = rng.random(),
        }
        if let Ok(compiled) = Network::load(&Source::decode("m", &bytes)).and_then(CompiledNetwork::new) {
            let workspace = compiled.workspace();
            assert!((workspace.evidence_probability() - 1.0).abs() < 1e-12);
            assert!((workspace.marginal(0).iter().sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }
}
