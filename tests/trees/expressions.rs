//! Probabilities from rates, tests and expressions. Six-digit values are SCRAM 0.16.2's.

use crate::{assert_relative, fault_tree, load, top};

fn floats(values: &[f64]) -> String {
    values.iter().map(|value| format!("<float value='{value}'/>")).collect()
}

#[track_caller]
fn check(expression: &str, expected: f64) {
    let model = fault_tree(&format!(
        "<define-gate name='top'><event name='e'/></define-gate>
         <define-basic-event name='e'>{expression}</define-basic-event>
         <define-parameter name='rate'><div><parameter name='later'/><int value='1000'/></div></define-parameter>
         <define-parameter name='later'><float value='0.02'/></define-parameter>"
    ));
    assert_relative(top(&load(&model)), expected, 5e-6);
}

#[track_caller]
fn check_call(tag: &str, arguments: &[f64], expected: f64) {
    check(&format!("<{tag}>{}</{tag}>", floats(arguments)), expected);
}

#[test]
fn built_in_failure_models() {
    let over_a_year = "<exponential><parameter name='rate'/><system-mission-time/></exponential>";
    check(over_a_year, 1.0 - (-0.1752f64).exp());
    check_call("GLM", &[0.1, 1e-3, 0.02, 100.0], 0.0540334);
    check_call("Weibull", &[500.0, 1.5, 20.0, 300.0], 0.342339);
    check_call("periodic-test", &[7e-4, 720.0, 100.0, 1000.0], 0.118385);
    check_call("periodic-test", &[7e-4, 720.0, 100.0, 820.0], 0.395891);
    check_call("periodic-test", &[7e-4, 4e-3, 720.0, 100.0, 8760.0], 0.353647);
    check_call("periodic-test", &[7e-4, 7e-4, 720.0, 100.0, 3000.0], 0.559606);
    for (rate, available, time, expected) in
        [(7e-4, 1.0, 5000.0, 0.351004), (7e-5, 0.0, 900.0, 0.0176209), (7e-4, 0.0, 830.0, 1.0)]
    {
        let imperfect = [rate, 6e-4, 0.04, 720.0, 100.0, 0.01, 20.0, available, 0.9, 0.01, time];
        check_call("periodic-test", &imperfect, expected);
    }
}

#[test]
fn arithmetic_choices_and_the_means_of_deviates() {
    check_call("sub", &[1.0, 0.25, 0.5], 0.25);
    check_call("pow", &[0.5, 3.0], 0.125);
    check_call("mean", &[0.1, 0.2, 0.6], 0.3);
    check_call("uniform-deviate", &[0.1, 0.2], 0.15);
    check_call("lognormal-deviate", &[1e-3, 3.0, 0.95], 1e-3);
    check_call("lognormal-deviate", &[-5.0, 1.0], (-4.5f64).exp());
    check_call("gamma-deviate", &[2.0, 0.01], 0.02);
    check_call("beta-deviate", &[2.0, 30.0], 0.0625);
    let bins = [[0.2, 3.0], [0.6, 1.0]].map(|bin| format!("<bin>{}</bin>", floats(&bin))).concat();
    check(&format!("<histogram>{}{bins}</histogram>", floats(&[0.0])), 0.175);
    let (less, bad) =
        (format!("<lt>{}</lt>", floats(&[1.0, 2.0])), format!("<log>{}</log>", floats(&[0.0])));
    check(&format!("<ite>{less}{}{bad}</ite>", floats(&[0.3])), 0.3);
    check(&format!("<switch><case><not>{less}</not>{bad}</case>{}</switch>", floats(&[0.4])), 0.4);
}

#[test]
fn the_toml_form_takes_rates() {
    for (event, expected) in [
        ("rate_per_hour = 1e-3", 1.0 - (-0.1f64).exp()),
        ("rate_per_year = 2, time = '365d'", 1.0 - (-2f64).exp()),
        ("rate_per_hour = 1e-3, test_interval = '1000h'", (-1f64).exp()),
        ("rate_per_hour = 1e-12, test_interval = '1000h'", 5e-10),
        ("rate_per_hour = 0.01, repair_time = '25h'", 0.2 * (1.0 - (-5f64).exp())),
    ] {
        let model =
            format!("mission_time = '100h'\ngate.top = {{ or = ['e'] }}\nevent.e = {{ {event} }}");
        assert_relative(top(&load(&model)), expected, 1e-9);
    }
}

#[test]
fn a_private_name_hides_a_public_one_only_in_its_own_scope() {
    let (inner, outer) = (crate::basic_event("e", 0.5), crate::basic_event("e", 0.1));
    let model = fault_tree(&format!(
        "<define-gate name='top'><and><event name='e'/><gate name='part.g'/></and></define-gate>{outer}
         <define-component name='part' role='private'>
         <define-gate name='g'><event name='e'/></define-gate>{inner}</define-component>"
    ));
    assert_relative(top(&load(&model)), 0.05, 1e-15);
}
