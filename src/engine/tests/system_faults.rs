//! The service's own faults, as they enter on `sys/fault`.

use serde_json::json;

use crate::site::Site;

#[test]
fn a_fault_is_published_again_at_once_when_its_text_changes_and_only_then() {
    let mut site = Site::new("production", "");
    for text in [json!("The disk is full."), json!("The disk is gone."), json!(null)] {
        for _ in 0..2 {
            site.send("sys/fault", json!({"id": "storage", "text": text}));
            assert_eq!(site.alert("storage")["text"], text);
        }
    }
    let changes: Vec<_> = site.seen.events.iter().map(|event| &event["change"]).collect();
    assert_eq!(changes, ["raised", "updated", "cleared"]);
}

#[test]
fn a_fault_is_a_caution_unless_it_says_otherwise() {
    let mut site = Site::new("production", "");
    site.send("sys/fault", json!({"id": "broker", "text": "It is gone."}));
    assert_eq!(site.state_of("broker").0, "caution");
    assert!(site.engine.health().blind.is_empty());
    for id in ["broker", "socket-mast"] {
        site.send("sys/fault", json!({"id": id, "text": "It is gone.", "priority": "warning"}));
        assert_eq!(site.state_of(id), ("warning", "unacknowledged"));
    }
    assert_eq!(site.engine.health().blind, ["The broker is out of reach", "Socket mast is down"]);
}
