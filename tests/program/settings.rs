//! A bad setting stops the start with the file, the key and the mend.

use std::process::Command;

use tempfile::TempDir;

use crate::program::{fails, json, leadtime, succeeds};

const SITE: &str =
    "[site]\nname = \"rig-1\"\nprofile = \"drilling\"\nlatitude = 46.7885\nlongitude = -48.014\n";

fn checking(bytes: &[u8]) -> (Command, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("site.toml"), bytes).unwrap();
    let mut command = leadtime();
    command.arg("check").arg("--config").arg(folder.path().join("site.toml"));
    (command, folder)
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let error = fails(&mut checking(text.as_bytes()).0);
    assert!(expected.iter().all(|part| error.contains(part)), "{error}");
}

#[test]
fn every_profile_that_init_prints_is_good() {
    for profile in ["drilling", "production", "alongside", "vessel"] {
        let text = succeeds(leadtime().args(["init", profile]));
        assert_eq!(json(&mut checking(text.as_bytes()).0)["profile"], profile);
    }
}

#[test]
fn an_unknown_key_is_named_with_its_line_and_the_nearest_known_one() {
    check(
        &format!("{SITE}[position]\nyelow_m = 20"),
        &["site.toml:7", "position.yelow_m", "did you mean `yellow_m`?"],
    );
    check(&format!("{SITE}[ships]\nzone_m = 20"), &["site.toml:6", "did you mean `ship`?"]);
}

#[test]
fn a_number_out_of_range_is_never_bent_into_one() {
    for value in ["-5.0", "nan", "inf", "0", "\"far\"", "true"] {
        check(&format!("{SITE}[ship]\nzone_m = {value}"), &["site.toml:7", "ship.zone_m"]);
    }
    for value in ["-5.0", "nan", "1.5"] {
        check(&format!("{SITE}mmsi = {value}"), &["site.toml:6", "site.mmsi"]);
    }
    check(&format!("{SITE}[ship]\nhorizon = 30"), &["ship.horizon", "20min"]);
}

#[test]
fn settings_that_cannot_hold_together_are_refused() {
    check(&format!("{SITE}[position]\nred_m = 20"), &["site.toml:7", "position.red_m", "yellow_m"]);
    check("[site]\nname = \"rig-1\"\nprofile = \"drilling\"", &["site.latitude", "missing"]);
    check("[site]\nname = \"a/b\"", &["site.toml:2", "site.name"]);
    check(&SITE.replace("drilling", "alongside"), &["chart.file", "missing"]);
    check("[site]\nname = \"a\"\nprofile = \"rig\"", &["site.toml:3", "\"drilling\""]);
    check("[ship]\nzone_m = 500", &["site", "missing"]);
    check("[site\nname = 1", &["site.toml:1"]);
}

#[test]
fn the_models_that_it_names_are_checked_too() {
    check(&format!("{SITE}[position]\nvessel = \"drilship\""), &["did you mean `drillship`?"]);
    check(&format!("{SITE}[position]\nvessel = \"hull.toml\""), &["hull.toml", "cannot be read"]);
    let alert = "[network.a]\nmodel = \"evacuation\"\nalert = [{ node = \"fyre\", state = \"yes\", above = 0.5 }]";
    check(&format!("{SITE}{alert}"), &["network.a.alert[0]", "`fire`"]);
}

#[test]
fn a_path_is_relative_to_the_settings_file() {
    let (mut command, folder) =
        checking(format!("{SITE}[network.a]\nmodel = \"a.toml\"").as_bytes());
    std::fs::write(folder.path().join("a.toml"), "[node.fire]\nprobability = 0.1").unwrap();
    assert!(succeeds(&mut command).contains("a.toml"));
}

#[test]
fn the_environment_overrides_the_file_and_is_blamed_for_its_own_faults() {
    let (mut command, _folder) = checking(SITE.as_bytes());
    assert_eq!(
        json(command.env("LEADTIME_SITE__NAME", "rig-2").env("LEADTIME_TEST_DATA", "no setting"))["site"],
        "rig-2"
    );
    assert!(fails(command.env("LEADTIME_SHIP__ZONE_M", "-1")).contains("LEADTIME_SHIP__ZONE_M"));
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text = SITE.replace("rig-1", "ægir").replace('\n', "\r\n");
    let wide: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        wide,
        text.chars().map(|character| character as u8).collect(),
    ] {
        assert_eq!(json(&mut checking(&bytes).0)["site"], "ægir");
    }
}
