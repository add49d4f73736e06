//! Commands, and the other things that people tell us.

use leadtime_base::{LatLon, Span, Text};
use leadtime_feed::{
    ActionReport, ActionStatus, AlertVerb, Command, Finding, Operation, OperationChange,
};
use serde_json::json;

use crate::check::Feed;
use crate::compose::sealed;

#[track_caller]
fn check(topic: &str, payload: impl ToString, expected: Command) {
    // The engine refuses a retained command, and must hear of it to answer.
    let mut feed = Feed { retained: true, ..Feed::new() };
    feed.check(topic, payload, json!([]));
    assert_eq!(
        feed.requests.into_iter().map(|request| request.command).collect::<Vec<_>>(),
        [expected]
    );
}

#[test]
fn every_command_is_read() {
    let (alert, verb) = (Text::new("position"), AlertVerb::Shelve(Span::from_seconds(1200.0)));
    check(
        "cmd",
        json!({"command": "shelve", "for": "20min", "alert": "position", "revision": 3}),
        Command::Alert { alert, verb, revision: Some(3) },
    );
    let site = Some(LatLon { lat: 46.5, lon: -48.0 });
    check(
        "cmd/operation",
        json!({"state": "transit", "lat": 46.5, "lon": -48}),
        Command::Operation(OperationChange {
            state: Some(Operation::Transit),
            site,
            ..Default::default()
        }),
    );
    check(
        "cmd/radar",
        json!({"number": 7, "iceberg": "A17"}),
        Command::Radar { number: 7, radar: None, iceberg: Some(Text::new("A17")) },
    );
    check(
        "cmd/radar",
        json!({"number": 7, "radar": "x-band", "iceberg": null}),
        Command::Radar { number: 7, radar: Some(Text::new("x-band")), iceberg: None },
    );
    check(
        "cmd/nmea",
        sealed("$BNHBT,30,A,1") + &sealed("$BNACN,014500.00,LTM,10001,,S,C"),
        Command::Panel {
            mnemonic: Text::new("LTM"),
            number: Some(10001),
            instance: None,
            letter: 'S',
        },
    );
    let report =
        ActionReport { threat: alert, action: Text::new("tow"), status: ActionStatus::Failed };
    check(
        "in/action/deck",
        json!({"threat": "position", "action": "tow", "status": "failed"}),
        Command::Action(report),
    );
    let factors = [(Text::new("complexity"), None), (Text::new("stress"), Some(Text::new("high")))];
    check(
        "in/crew",
        json!({"complexity": null, "stress": "high", "by": "oow"}),
        Command::Crew(factors.into_iter().collect()),
    );
}

#[test]
fn evidence_is_a_state_a_likelihood_or_a_withdrawal() {
    for (key, value, finding) in [
        ("state", json!("fog"), Finding::State(Text::new("fog"))),
        ("state", json!(null), Finding::Withdrawn),
        ("likelihood", json!([0.2, 0]), Finding::Likelihood([0.2, 0.0].into_iter().collect())),
    ] {
        let expected = Command::Evidence {
            network: Text::new("n"),
            node: Text::new("sight"),
            finding,
            lasts: None,
        };
        check("in/evidence", json!({"network": "n", "node": "sight", key: value}), expected);
    }
}

#[test]
fn an_unreadable_command_is_still_answered_under_its_id() {
    for (topic, mut payload, key) in [
        ("cmd", json!({"command": "dismiss", "alert": "position"}), "`command`"),
        ("cmd", json!({"command": "ack"}), "`alert`"),
        ("cmd", json!({"command": "ack", "alert": "position", "revision": -1}), "`revision`"),
        ("cmd", json!({"command": "shelve", "alert": "position", "for": 20}), "`for`"),
        ("cmd/operation", json!({"state": "connected", "lat": 46.5}), "`lon`"),
        ("cmd/move", json!({}), "`cancel`"),
        ("cmd/move", json!({"north_m": 5}), "`east_m`"),
        ("cmd/move", json!({"bearing_deg": 10, "distance_m": -5}), "`distance_m`"),
        ("cmd/move", json!({"heading_deg": 10, "speed_mps": "slow"}), "`speed_mps`"),
        ("cmd/radar", json!({"number": 7}), "`iceberg`"),
        ("in/crew", json!({}), "factors"),
        ("in/evidence", json!({"network": "n", "node": "a"}), "`state`"),
        ("in/evidence", json!({"network": "n", "node": "a", "likelihood": [0, 0]}), "`likelihood`"),
    ] {
        (payload["request_id"], payload["by"]) = (json!(12), json!("oow"));
        let mut feed = Feed::new();
        let [request] = &feed.check(topic, &payload, json!(["bad-command"])).requests[..] else {
            panic!("{payload}")
        };
        assert_eq!(
            (request.request_id, request.by),
            (Some(Text::new("12")), Some(Text::new("oow")))
        );
        assert!(
            matches!(request.command, Command::Unreadable { why } if why.contains(key)),
            "{request:?}"
        );
    }
}

#[test]
fn acn_on_an_input_topic_commands_nothing() {
    assert!(Feed::new().nmea(sealed("$BNACN,014500,,10001,1,A,C"), json!([])).requests.is_empty());
}
