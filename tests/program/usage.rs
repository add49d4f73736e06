//! What the program tells of its own use: a wrong argument, and the schemas.

use crate::program::{leadtime, succeeds};

#[test]
fn bad_usage_ends_with_status_2() {
    assert_eq!(leadtime().args(["init", "submarine"]).output().unwrap().status.code(), Some(2));
}

#[test]
fn every_listed_schema_is_printed_and_the_settings_allow_no_other_keys() {
    let schema = |name: &str| {
        serde_json::from_str::<serde_json::Value>(&succeeds(leadtime().args(["schema", name])))
            .unwrap()
    };
    let names = succeeds(leadtime().arg("schema"));
    assert!(
        names.lines().count() > 10 && names.lines().all(|name| schema(name)["$schema"].is_string())
    );
    let settings = schema("settings");
    assert_eq!(
        (&settings["required"], &settings["additionalProperties"]),
        (&serde_json::json!(["site"]), &false.into())
    );
}
