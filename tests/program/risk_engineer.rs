//! What a risk engineer does with model files: list, copy, check and analyse them.

use std::process::Command;

use leadtime_test_support::assert_near;
use serde_json::Value;
use tempfile::TempDir;

use crate::program::{fails, json, leadtime, succeeds};

const SITE: &str = "[site]\nname = 'a'\nprofile = 'drilling'\nlatitude = 61\nlongitude = 2\n";

/// A folder of files, in which the program runs.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, words: &str) -> Command {
        let mut command = leadtime();
        command.current_dir(self.0.path()).args(words.split(' '));
        command
    }

    /// Standard error of a command that must succeed.
    fn remarks(&self, words: &str) -> String {
        let output = self.run(words).output().unwrap();
        let remarks = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{remarks}");
        remarks
    }
}

fn shipped(name: &str) -> String {
    succeeds(leadtime().args(["models", name]))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// Whether the schema knows each key, and misses none. Of several choices, one must fit.
fn fits(value: &Value, schema: &Value, root: &Value) -> bool {
    if let Some(target) = schema["$ref"].as_str() {
        return fits(value, root.pointer(&target[1..]).unwrap(), root);
    }
    if let Some(choices) = schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        return choices.iter().any(|choice| fits(value, choice, root));
    }
    let is = |kind: &str| schema["type"].is_null() || schema["type"].to_string().contains(kind);
    match value {
        _ if *schema == false => false,
        Value::Object(table) => {
            let of = |key| schema["properties"].get(key).unwrap_or(&schema["additionalProperties"]);
            let mut required = schema["required"].as_array().into_iter().flatten();
            is("object")
                && required.all(|key| table.contains_key(key.as_str().unwrap()))
                && table.iter().all(|(key, value)| fits(value, of(key), root))
        }
        Value::Array(items) => {
            is("array") && items.iter().all(|item| fits(item, &schema["items"], root))
        }
        Value::String(_) => is("string"),
        _ => is("number") || is("integer") || is("boolean"),
    }
}

#[test]
fn every_shipped_model_is_listed_printed_and_fits_its_schema() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("config/models");
    let listed = json(leadtime().arg("models"));
    let files =
        std::fs::read_dir(&folder).unwrap().flatten().filter(|entry| entry.path().is_file());
    assert_eq!(listed.as_array().unwrap().len(), files.count());
    for model in listed.as_array().unwrap() {
        let name = model["name"].as_str().unwrap();
        let text = shipped(name);
        assert_eq!(text, std::fs::read_to_string(folder.join(format!("{name}.toml"))).unwrap());
        let kind = model["kind"].as_str().unwrap_or_else(|| panic!("{name} is of no known kind"));
        let schema: Value =
            serde_json::from_str(&succeeds(leadtime().args(["schema", &format!("model/{kind}")])))
                .unwrap();
        let mut values = serde_json::to_value(text.parse::<toml::Table>().unwrap()).unwrap();
        assert!(fits(&values, &schema, &schema), "{name}");
        values["no_such_key"] = 1.into();
        assert!(!fits(&values, &schema, &schema), "{name}");
    }
    assert_says(&fails(leadtime().args(["models", "icebreg"])), &["did you mean `iceberg`?"]);
}

#[test]
fn check_reports_all_faults_of_the_settings_together() {
    let folder = Folder::with(&[(
        "site.toml",
        &format!(
            "{SITE}[position]\nyelow_m = 20\ndisconnect_time = '1h'\n[ship]\nzone_m = -5\nattending = 7\n[iceberg]\nhorizon = '200h'\n"
        ),
    )]);
    let error = fails(&mut folder.run("check --config site.toml"));
    assert_says(
        &error,
        &[
            "site.toml:7: position.yelow_m",
            "site.toml:8: position.disconnect_time",
            "site.toml:10: ship.zone_m",
            "site.toml:11: ship.attending: expected a list",
            "site.toml:13: iceberg.horizon",
        ],
    );
    assert_eq!(error.lines().count(), 5, "{error}");
}

#[test]
fn check_reports_all_faults_of_all_models_in_the_users_words() {
    let folder = Folder::with(&[
        (
            "site.toml",
            &format!(
                "{SITE}[position]\nvessel = 'hull.toml'\n[ship]\nresponse = 'ship.toml'\n[network.a]\nmodel = 'net.toml'"
            ),
        ),
        ("hull.toml", "length_m = 80\nbeam_m = 18\ndraft_m = 6\nside_area_m2 = 700\n"),
        (
            "ship.toml",
            "accident_cost = 'much'\nhorizons = 5\n[[action]]\nname = 'a'\nfailure.table = [['1min', 0.5]]\n[[action]]\nname = 7\ncost = -1\nfailure.table = [['1min', 2]]\n",
        ),
        ("net.toml", "[node.a]\nprobability = [0.5, 0.1]\n[node.b]\nany = ['aa']\n"),
    ]);
    let error = fails(&mut folder.run("check --config site.toml"));
    assert_says(
        &error,
        &[
            "hull.toml:3: draft_m: unknown field `draft_m`; did you mean `draught_m`?",
            "`displacement_t` is missing",
            "`front_area_m2` is missing",
        ],
    );
    assert_says(
        &error,
        &[
            "ship.toml:1: accident_cost",
            "ship.toml:2: horizons: expected a table, found 5",
            "action[0]: `cost` is missing",
        ],
    );
    assert_says(
        &error,
        &[
            "ship.toml:7: action[1].name: expected text in quotes",
            "ship.toml:8: action[1].cost",
            "ship.toml:9: action[1].failure",
        ],
    );
    assert_says(&error, &["net.toml:2: `a`", "net.toml:4: `b`"]);
    assert_eq!(error.lines().count(), 11, "{error}");
}

#[test]
fn check_questions_the_implausible_and_lists_the_illustrative() {
    let costs = "currency = 'NOK'\naccident_cost = 40\n[[action]]\nname = 'tow'\ncost = 90\nfailure.table = [['1h', 0.2]]\n";
    let bare: Vec<String> =
        shipped("ship").lines().filter(|line| !line.starts_with('#')).map(String::from).collect();
    let folder = Folder::with(&[
        (
            "site.toml",
            &format!(
                "{}[iceberg]\nresponse = 'ice.toml'\n[ship]\nresponse = 'copy.toml'\nnever_tolerated = 1",
                SITE.replace("drilling", "production")
            ),
        ),
        ("ice.toml", costs),
        ("copy.toml", &bare.join("\n")),
    ]);
    let checked = json(&mut folder.run("check --config site.toml"));
    assert_says(
        &checked["questions"].to_string(),
        &[
            "ice.toml:5: action[0].cost: `tow` costs 90",
            "site.toml:10: ship.never_tolerated",
            "in NOK, but not those of",
        ],
    );
    let listed: Vec<&Value> =
        checked["illustrative"].as_array().unwrap().iter().map(|it| &it["model"]).collect();
    for (model, is_listed) in [
        ("copy.toml", true),
        ("ship-navigator", true),
        ("ice.toml", false),
        ("semi-submersible", false),
    ] {
        assert_eq!(listed.iter().any(|name| *name == model), is_listed, "{model} in {listed:?}");
    }
    folder.write("site.toml", SITE);
    assert_eq!(
        json(&mut folder.run("check --config site.toml"))["questions"],
        serde_json::json!([])
    );
}

#[test]
fn a_no_break_space_and_a_code_page_are_named() {
    let folder = Folder::with(&[("a.toml", "[node.fire]\nprobability\u{a0}= 0.1")]);
    assert_says(
        &fails(&mut folder.run("analyze network a.toml")),
        &["a.toml:2", "column 12 holds a no-break space"],
    );
    folder.write("b.toml", b"[node.fire]\nlabel = '\xcf\xee\xe6\xe0\xf0'\nprobability = 0.1");
    assert_says(&folder.remarks("analyze network b.toml"), &["b.toml:2: is not UTF-8"]);
}

#[test]
fn main_particulars_make_a_hull_for_the_forecast_and_for_the_simulator() {
    let particulars = "length_m = 150\nbeam_m = 27\ndraught_m = 8\ndisplacement_t = 24000\nfront_area_m2 = 900\nside_area_m2 = 2600\n";
    let settings = SITE.replace("[site]", "[settings.site]");
    let folder = Folder::with(&[
        ("hull.toml", particulars),
        (
            "loss.toml",
            &format!(
                "title = 'a'\nduration = '150s'\n{settings}[settings.position]\nvessel = 'hull.toml'\n[unit]\nhull_file = 'hull.toml'\nwind_mps = 20\nfailure = {{ kind = 'blackout', at = '60s' }}"
            ),
        ),
    ]);
    succeeds(&mut folder.run("simulate loss.toml --out loss.jsonl"));
    let timeline = succeeds(&mut folder.run("replay loss.jsonl"));
    let warning = timeline
        .lines()
        .find(|line| line.contains("Position loss") && !line.contains("CAUTION"))
        .unwrap();
    assert!(warning.starts_with("02:01:"), "{timeline}");

    let full: toml::Table = succeeds(&mut folder.run("models --expand hull.toml")).parse().unwrap();
    assert_eq!(full["mass"]["surge_kg"].as_float(), Some(26.4e6));
    folder.write("hull.toml", particulars.replace("24000", "240"));
    assert_says(
        &fails(&mut folder.run("models --expand hull.toml")),
        &["hull.toml:4: displacement_t", "give tonnes"],
    );
}

#[test]
fn a_response_is_planned_over_all_actions() {
    let action = |name, cost, failure| {
        format!(
            "[[action]]\nname = '{name}'\ncost = {cost}\nfailure.table = [['1min', {failure}]]\n"
        )
    };
    let actions = [
        action("call", 2, 0.4),
        action("dear", 5000, 0.9),
        action("boat", 5, 0.5),
        action("move", 300, 0.02),
    ];
    let folder = Folder::with(&[(
        "a.toml",
        &format!("currency = 'EUR'\naccident_cost = 20000\n{}", actions.concat()),
    )]);
    let series = &json(&mut folder.run("analyze response a.toml --time-available 1h"))["series"];
    assert_near(
        number(&series["expected_cost"]),
        2.0 + 0.4 * (5.0 + 0.5 * (300.0 + 0.02 * 2000.0)),
        1e-9,
    );
    let expected = "call now; if that fails, boat at once; if that fails, move at once; expected cost 72.00 EUR";
    assert_says(
        &succeeds(&mut folder.run("analyze response a.toml --time-available 1h --sweep cost")),
        &[expected],
    );

    // With a prediction that is always right, the dear last action waits for it.
    let skill = "horizons = { from = '10min', to = '30min', step = '10min' }\nskill.table.rows = [{ horizon = '1h', true_positive = 1, false_positive = 0 }]\n";
    folder.write("a.toml", format!("accident_cost = 20000\n{skill}{}", actions.concat()));
    let series = &json(&mut folder.run("analyze response a.toml --time-available 1h"))["series"];
    assert_near(
        number(&series["expected_cost"]),
        0.1 * (2.0 + 0.4 * (5.0 + 0.5 * (300.0 + 0.02 * 20_000.0))),
        1e-9,
    );
}

#[test]
fn each_step_of_the_sequence_is_given_as_the_paper_draws_it() {
    let folder = Folder::with(&[]);
    let study = json(&mut folder.run("analyze sequence position-loss --time-available 500s --runs 20000 --factor complexity=high --plot-steps figures"));
    // Parhizkar and others: the mean times, an error of 0.01 times 5 for each event, and the mode of figure 24.
    for (step, (mean_s, events)) in study["steps"].as_array().unwrap().iter().zip([
        (23.0, 1),
        (20.0, 1),
        (5.0, 2),
        (3.0, 1),
        (3.0, 1),
    ]) {
        assert_near(number(&step["time_s"]["mean"]), mean_s, 0.03 * mean_s);
        assert_near(number(&step["probability"]["mode"]), 0.95_f64.powi(events), 1e-9);
        assert_near(number(&step["nominal_probability"]["mode"]), 0.99_f64.powi(events), 1e-9);
    }
    assert_near(number(&study["total_time_s"]["mode"]), 74.3, 5.0);
    assert_near(number(&study["equipment_works"]), 0.9403, 1e-4);
    for figure in [
        "step-probabilities",
        "end-states",
        "step-times",
        "total-time",
        "end-states-by-time-spent",
        "crew-step-2",
    ] {
        assert_says(&folder.read(&format!("figures/{figure}.svg")), &["<svg"]);
    }

    // Figure 26: a run that takes longer than the time available cannot end well.
    let study = json(&mut folder.run(
        "analyze sequence position-loss --time-available 100s --runs 5000 --allocation sampled",
    ));
    let bands = study["by_time_spent"].as_array().unwrap();
    assert!(
        bands
            .iter()
            .all(|band| (number(&band["mean"]["ok"]) == 0.0) == (number(&band["from_s"]) >= 100.0))
    );
    let mean: f64 =
        bands.iter().map(|band| number(&band["share"]) * number(&band["mean"]["ok"])).sum();
    assert_near(mean, number(&study["mean"]["ok"]), 1e-9);
}

#[test]
fn controls_give_the_histogram_of_options_and_the_uncertainty() {
    let model = "[node.spill]\nprobability = 0.1\n[controls.loss]\nspill = { cost = 1000 }\n[controls.measure]\n\
        a = { cost = 10, reduces = { spill = 0.5 } }\nb = { cost = 70, reduces = { spill = 0.2 } }\n\
        [controls.ratings]\nx = [1, 2, 3]\ny = [3, 2, 1]\n[controls.uncertainty]\nphenomena = 'low'\nassumptions = 'low'\ndata = 'medium'\n";
    let folder = Folder::with(&[("a.toml", model)]);
    let report = json(&mut folder.run("analyze controls a.toml --plot-histogram a.svg"));
    // By hand, the four options have benefits of 0, 40, -50 and -20.
    let histogram = &report["histogram"];
    assert_eq!((&histogram["counted"], &histogram["negative"]), (&4.into(), &2.into()));
    assert_near(number(&histogram["lowest"]), -50.0, 1e-9);
    assert_near(number(&histogram["highest"]), 40.0, 1e-9);
    assert_says(&folder.read("a.svg"), &["total expected benefit"]);
    assert_eq!(report["uncertainty"]["level"], "high");
    // Basnet and others, at Table 10.
    assert_says(
        &succeeds(&mut folder.run("analyze controls pilotage --top 1")),
        &["uncertainty is medium"],
    );
}

#[test]
fn what_other_tools_write_is_read_or_named() {
    let net = |prior: &str, rows: &str| {
        format!(
            "net {{ }}\nnode p {{ states = (\"on\" \"off\"); }}\nnode q {{ states = (\"on\" \"off\"); }}\npotential (p) {{ data = ({prior}); }}\npotential (q | p) {{ data = ({rows}); }}"
        )
    };
    let xdsl = |app: &str, nodes: &str| {
        format!(
            "<smile id='m'><nodes>{nodes}</nodes><extensions><genie app=\"{app}\"/></extensions></smile>"
        )
    };
    let node = |name: &str, rest: &str| {
        format!("<cpt id='{name}'><state id='on'/><state id='off'/>{rest}</cpt>")
    };
    let root = "<probabilities>0.3 0.7</probabilities>";
    let three = [
        node("a", root),
        node("b", root),
        node("q", "<parents>a b</parents><probabilities>1 0 1 0 0 1 0 1</probabilities>"),
    ]
    .concat();
    let folder = Folder::with(&[
        ("rounded.net", &net("-0.00000002 1.00000002", "(0.1 0.9) (0.4 0.6)")),
        ("empty.net", &net("0 1", "(0 0) (0.4 0.6)")),
        ("reached.net", &net("0.01 0.99", "(0 0) (0.4 0.6)")),
        (
            "intervals.xdsl",
            &xdsl(
                "GeNIe",
                &node("q", "<intervals>0 2 5</intervals><probabilities>0.4 0.6</probabilities>"),
            ),
        ),
        ("agrum.xdsl", &xdsl("aGrUM 2.0", &three)),
        ("genie.xdsl", &xdsl("GeNIe 4.0", &three)),
        ("a.dft", "toplevel \"Top\";\n\"Top\" or \"A\" \"B\";\n\"A\" lambda=0.5;\n"),
        ("a.dne", "// ~->[DNET-1]->~\nbnet sea {\n};\n"),
    ]);
    for file in ["rounded.net", "empty.net", "intervals.xdsl"] {
        assert_says(
            &succeeds(&mut folder.run(&format!("analyze network {file}"))),
            &["0.4000", "0.6000"],
        );
    }
    assert_says(
        &fails(&mut folder.run("analyze network reached.net")),
        &["reached.net:5: `q`: given p=on"],
    );
    assert_says(&folder.remarks("analyze network agrum.xdsl"), &["aGrUM", "parents", "BIF"]);
    assert_eq!(folder.remarks("analyze network genie.xdsl"), "");
    for command in ["tree", "network", "controls"] {
        assert_says(
            &fails(&mut folder.run(&format!("analyze {command} a.dft"))),
            &["Galileo", "MEF"],
        );
        assert_says(
            &fails(&mut folder.run(&format!("analyze {command} a.dne"))),
            &["Netica", "XDSL"],
        );
    }
}

#[test]
fn a_small_chance_and_its_limit_can_be_compared() {
    let line = |second: u32| {
        format!(
            "{{\"t\":\"2027-01-01T00:00:{second:02}Z\",\"topic\":\"in/weather\",\"payload\":{{\"wind_mps\":5,\"wind_from_deg\":0}}}}\n"
        )
    };
    let folder = Folder::with(&[
        (
            "site.toml",
            &format!(
                "{}[network.a]\nmodel = 'a.toml'\nalert = [{{ node = 'leak', state = 'yes', above = 2e-6 }}]",
                SITE.replace("drilling", "production")
            ),
        ),
        ("a.toml", "[node.leak]\nprobability = 5e-5"),
        ("log.jsonl", &(line(0) + &line(15))),
    ]);
    let published = succeeds(&mut folder.run("replay log.jsonl --config site.toml --json"));
    assert_says(&published, &["is 1 in 20,000, against a limit of 1 in 500,000"]);
}

#[test]
fn an_iceberg_id_that_names_no_iceberg_is_questioned() {
    let table = |ids: [&str; 3]| {
        let rows = ids
            .iter()
            .enumerate()
            .map(|(day, id)| format!("{id},2027-04-1{day} 06:00,47.{day},-48.5\n"));
        format!("id,time,lat,lon\n{}", rows.collect::<String>())
    };
    let folder = Folder::with(&[
        ("rows.csv", &table(["0", "1", "2"])),
        ("dates.csv", &table(["2027-04-10", "2027-04-11", "2027-04-12"])),
        ("float.csv", &table(["22.0", "22", "23.0"])),
    ]);
    assert_says(&folder.remarks("decode rows.csv"), &["only counts the rows", "--id-column none"]);
    assert_says(&folder.remarks("decode dates.csv"), &["holds the date"]);
    for settled in ["rows.csv --id-column id", "rows.csv --id-column none", "float.csv"] {
        assert_eq!(folder.remarks(&format!("decode {settled}")).lines().count(), 1);
    }
    assert_eq!(
        succeeds(&mut folder.run("decode rows.csv --id-column none"))
            .matches("\"id\":\"rows\"")
            .count(),
        3
    );
    assert_eq!(succeeds(&mut folder.run("decode float.csv")).matches("\"id\":\"22\"").count(), 2);
}

/// Each block of the guide that begins with a file's name is that file.
#[test]
fn the_guides_files_make_a_site_that_passes_its_check() {
    let folder = Folder::with(&[]);
    for block in include_str!("../../docs/your-site.md").split("```toml\n# ").skip(1) {
        let (name, rest) = block.split_once('\n').unwrap();
        folder.write(name, rest.split("```").next().unwrap());
    }
    let checked = json(&mut folder.run("check --config site.toml"));
    assert_says(
        &checked["models"].to_string(),
        &["hull.toml", "loss.toml", "plant.toml", "tree.toml"],
    );
    // The models of ships and icebergs are the reader's next step, and have no currency yet.
    assert_eq!(checked["questions"].as_array().unwrap().len(), 1, "{checked}");
    assert!(!checked["illustrative"].to_string().contains(".toml"), "{checked}");
    succeeds(&mut folder.run("analyze sequence loss.toml --time-available 150s --runs 1000"));
    assert_says(
        &succeeds(&mut folder.run("analyze tree tree.toml --gate drift-off --cut-sets")),
        &["switchboard"],
    );
    succeeds(&mut folder.run("simulate blackout.toml --config site.toml --out blackout.jsonl"));
}
