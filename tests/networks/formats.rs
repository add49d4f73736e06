//! One model, written in every format and in many manners, is the same model.

use leadtime_risk::network::Network;
use leadtime_test_support::assert_near;

use crate::{compile, load};

pub const TOML: &str = r#"
[node.sea]
states = ["calm", "rough", "high"]
probability = [0.5, 0.3, 0.2]
[node.worn]
probability = 0.1
[node.parts]
parents = ["sea", "worn"]
[node.parts.given]
"calm, *" = 0.01
"rough, yes" = 0.3
"high, yes" = [0.6, 0.4]
otherwise = 0.05
"#;

pub const BIF: &str = "// A hawser.
network \"a hawser\" { property author (nobody); }
variable sea { type discrete [ 3 ] { calm, rough, high }; property position = (1, 2); }
variable worn { type discrete[2] {yes no}; }
variable parts { type discrete [ 2 ] { yes, no }; }
probability ( sea ) { table 0.5, 0.3, 0.2; }
probability ( worn ) { default 0.1 0.9; }
probability ( parts | sea, worn ) { /* in any order */
  (high, yes) 0.6, 0.4; (calm, no) 0.01, 0.99; default 0.05, 0.95; (rough, yes) 0.3, 0.7; (calm, yes) 1e-2, .99;
}";

pub const NET: &str = r#"net { name = "a \"hawser\""; node_size = (80 40); }
node sea { states = ("calm" "rough" "high"); label = "100% {sea}"; } % a comment
discrete node worn { states = ("yes" "no"); }
node parts { states = ("yes" "no"); }
potential (sea) { data = (5 3 2); experience = 10; }
potential (worn |) { data = (0.1 0.9); }
potential (parts | sea worn) { data = (((0.01 0.99)(0.01 0.99)) ((0.3 0.7)(0.05 0.95)) ((0.6 0.4)(0.05 0.95))); }"#;

pub const XDSL: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<smile id="hawser"><nodes>
<cpt id="sea"><state id="calm"/><state id="rough"/><state id="high"/><probabilities>0.5 0.3 0.2</probabilities></cpt>
<cpt id="worn"><state id="yes"/><state id="no"/><probabilities>0.1 <!-- or so --> 0.9</probabilities></cpt>
<cpt id="parts"><state id="yes"/><state id="no"/><parents>sea worn</parents>
<probabilities>0.01 0.99 0.01 0.99 0.3 0.7 0.05 0.95 0.6 0.4 0.05 0.95</probabilities></cpt>
</nodes></smile>"#;

/// The probability of a state when nothing is known.
#[track_caller]
fn check(text: &str, state: &str, expected: f64) {
    let compiled = compile(text);
    let (node, state) = compiled.network().find_state(state).unwrap();
    assert_near(compiled.workspace().marginal(node)[state], expected, 1e-14);
}

const PARTS: f64 = 0.5 * 0.01 + 0.3 * (0.1 * 0.3 + 0.9 * 0.05) + 0.2 * (0.1 * 0.6 + 0.9 * 0.05);

#[test]
fn all_four_formats_give_the_same_answer() {
    for text in [TOML, BIF, NET, XDSL, &format!("class hawser {{ inputs = (); {NET} }}")] {
        check(text, "parts", PARTS);
    }
}

#[test]
fn a_bif_table_runs_with_its_own_state_slowest() {
    let rows = BIF.split_once("/*").unwrap().0;
    check(
        &format!("{rows} table .01 .01 .3 .05 .6 .05  .99 .99 .7 .95 .4 .95; }}"),
        "parts",
        PARTS,
    );
}

#[test]
fn order_rounded_sums_and_a_lone_node_change_nothing() {
    let (roots, child) = TOML.split_at(TOML.find("[node.parts]").unwrap());
    check(&format!("{child}{roots}[node.lone]\nprobability = 0.5"), "parts", PARTS);
    let (variables, tables) = BIF.split_at(BIF.find("probability").unwrap());
    check(&format!("{tables}{variables}"), "parts", PARTS);
    check(&TOML.replace("0.5, 0.3, 0.2", "0.33, 0.33, 0.33"), "sea=high", 1.0 / 3.0);
}

#[test]
fn names_may_hold_punctuation() {
    let text = BIF.replace("high", ">=7.5/m");
    check(&text, "sea=>=7.5/m", 0.2);
}

#[test]
fn rates_become_probabilities_over_the_years() {
    check("years = 25\nnode.a.rate_per_year = 1.75e-2", "a", 1.0 - (-0.4375_f64).exp());
    let competing =
        "years = 1\nnode.a = { states = ['x', 'y', 'ok'], rate_per_year = [0.3, 0.1], years = 2 }";
    check(competing, "a=y", (1.0 - (-0.8_f64).exp()) / 4.0);
}

#[test]
fn gates_and_noisy_causes_follow_their_definitions() {
    let with = |node: &str| format!("{TOML}[node.x]\n{node}");
    check(&with("all = ['worn', 'sea=high']"), "x", 0.02);
    check(&with("any = ['worn=no', 'sea=high', 'sea=rough']"), "x", 1.0 - 0.1 * 0.5);
    check(
        &with("causes = { worn = 0.5, 'sea=high' = 0.8 }\nleak = 0.1"),
        "x=no",
        0.95 * 0.84 * 0.9,
    );
    let graded = "states = ['bad', 'mild', 'none']\ncauses = { worn = [0.2, 0.3, 0.5], 'sea=high' = 'mild' }";
    check(&with(graded), "x=mild", 0.98 - 0.95 * 0.8);
}

#[test]
fn xdsl_noisy_columns_belong_to_the_states_that_strengths_name() {
    let noisy = r#"<noisymax id="x"><state id="yes"/><state id="no"/><parents>sea</parents>
        <strengths>1 2 0</strengths><parameters>0.9 0.1 0.4 0.6 0 1 0.5 0.5</parameters></noisymax>
        <deterministic id="y"><state id="yes"/><state id="no"/><parents>sea</parents>
        <resultingstates>no yes yes</resultingstates></deterministic></nodes>"#;
    check(&XDSL.replace("</nodes>", noisy), "x=no", 0.5 * (0.5 + 0.3 * 0.1 + 0.2 * 0.6));
    check(&XDSL.replace("</nodes>", noisy), "y", 0.5);
}

#[test]
fn xdsl_weights_reach_through_nested_sums() {
    let sums = r#"<utility id="u"><parents>worn</parents><utilities>10 0</utilities></utility>
        <utility id="v"><utilities>7</utilities></utility><utility id="alone"><utilities>100</utilities></utility>
        <mau id="m"><parents>u v</parents><weights>2 3</weights></mau>
        <mau id="top"><parents>m u</parents><weights>0.5 -4</weights></mau></nodes>"#;
    let meu = compile(&XDSL.replace("</nodes>", sums)).workspace().meu();
    assert_near(meu.unwrap(), 0.5 * (2.0 + 21.0) - 4.0 + 100.0, 1e-12);
}

#[test]
fn a_drawing_has_every_arc_and_escapes_its_text() {
    let network: Network =
        load(&format!("{TOML}[decision.tow]\nchoices = ['a']\nknows = ['sea']\nlabel = 'a \"b\"'"));
    let dot = network.to_dot();
    for line in [
        r#""worn" -> "parts";"#,
        r#""sea" -> "tow" [style=dashed];"#,
        r#"[shape=box, label="tow\na \"b\""]"#,
    ] {
        assert!(dot.contains(line), "{dot}");
    }
}
