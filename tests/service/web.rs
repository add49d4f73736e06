//! `/healthz`, `/metrics`, and the checks on every request.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;

use crate::client::iceberg;
use crate::program::succeeds;
use crate::rig::{PATIENCE, Rig, eventually, free_address};

/// The status code and the whole response. `request` is a method and a path.
pub fn http(server: SocketAddr, request: &str, headers: &[&str]) -> (u16, String) {
    let own_host = format!("Host: {server}");
    let host =
        headers.iter().all(|header| !header.starts_with("Host")).then_some(own_host.as_str());
    let headers: String =
        headers.iter().copied().chain(host).map(|header| format!("{header}\r\n")).collect();
    let (mut stream, mut response) = (TcpStream::connect(server).unwrap(), String::new());
    write!(stream, "{request} HTTP/1.1\r\n{headers}Connection: close\r\n\r\n").unwrap();
    stream.read_to_string(&mut response).unwrap();
    (response.split(' ').nth(1).unwrap().parse().unwrap(), response)
}

/// The status code and the JSON, if the server answers at all.
pub fn api(
    server: SocketAddr,
    request: &str,
    body: &str,
    patience: Duration,
) -> Option<(u16, Value)> {
    let mut stream = TcpStream::connect(server).ok()?;
    stream.set_read_timeout(Some(patience)).ok()?;
    let head =
        format!("{request} HTTP/1.0\r\nHost: {server}\r\nContent-Length: {}\r\n\r\n", body.len());
    stream.write_all((head + body).as_bytes()).ok()?;
    let mut response = String::new();
    stream.read_to_string(&mut response).ok()?;
    let json = serde_json::from_str(response.split_once("\r\n\r\n")?.1).unwrap_or_default();
    Some((response.split(' ').nth(1)?.parse().ok()?, json))
}

/// Waits until the page's snapshot is as wanted.
#[track_caller]
pub fn page_shows(rig: &Rig, what: &str, wanted: impl Fn(&Value) -> bool) -> Value {
    eventually(what, || {
        std::thread::sleep(Duration::from_millis(50));
        let (code, snapshot) = api(rig.web, "GET /api/snapshot", "", PATIENCE)?;
        (code == 200 && wanted(&snapshot)).then_some(snapshot)
    })
}

#[test]
#[ignore = "needs promtool"]
fn prometheus_finds_no_fault_with_the_metrics() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.send("in/iceberg/a\"b\\", iceberg("A17"));
    page_shows(&rig, "a latency", |snapshot| snapshot["status"]["latency_s"].is_object());
    client.light("a");
    let (_, response) = http(rig.web, "GET /metrics", &[]);
    let metrics = response.split_once("\r\n\r\n").unwrap().1;
    assert!(metrics.contains("leadtime_latency_seconds{quantile=\"0.99\"}"), "{metrics}");
    rig.write("metrics", metrics);
    let metrics = std::fs::File::open(rig.path("metrics")).unwrap();
    succeeds(Command::new("promtool").args(["check", "metrics"]).stdin(metrics));
}

#[test]
fn metrics_count_alerts_rejects_and_feeds_whatever_their_names() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.send("in/nmea", "$HEHDT,90.0,T*00");
    client.send("in/iceberg/a\"b\\", iceberg("A17"));
    client.light("a");
    client.status(|status| status["messages"] == 3);
    assert_eq!(http(rig.web, "GET /healthz", &[]).0, 200);
    let (_, metrics) = http(rig.web, "GET /metrics", &[]);
    for line in [
        "leadtime_up 1\n",
        "# TYPE leadtime_messages_total counter\nleadtime_messages_total 3\n",
        "leadtime_alerts_unacknowledged{priority=\"warning\"} 1\n",
        "leadtime_rejected_total{cause=\"bad-checksum\"} 1\n",
        "leadtime_targets{kind=\"iceberg\"} 1\n",
        r#"leadtime_feed_age_seconds{source="a\"b\\",kind="iceberg"} "#,
    ] {
        assert!(metrics.contains(line), "{line} is not in {metrics}");
    }
}

#[test]
fn health_fails_while_the_broker_is_out_of_reach() {
    let mut rig = Rig::on("rig", free_address());
    rig.start();
    let broker_is_blamed = |(_, text): &(u16, String)| text.contains("broker is out of reach");
    let (code, _) = eventually("the verdict", || {
        Some(http(rig.web, "GET /healthz", &[])).filter(broker_is_blamed)
    });
    assert_eq!(code, 503);
}

#[test]
fn a_strange_host_another_origin_and_a_missing_token_are_refused() {
    let mut rig = Rig::new().with("web.token = 'sesame'\nweb.hosts = ['bridge.example']");
    rig.run();
    let (token, own_origin) =
        ("Authorization: Bearer sesame", format!("Origin: http://{}", rig.web));
    // 405 is the answer of a route that was reached.
    for (request, headers, expected) in [
        ("GET /metrics", &[][..], 200),
        ("GET /metrics", &["Host: localhost:1"], 200),
        ("GET /metrics", &["Host: Bridge.example"], 200),
        ("GET /metrics", &["Host: other.example"], 403),
        ("GET /metrics", &["Host: 127.0.0.1.other.example"], 403),
        ("POST /metrics", &[], 401),
        ("POST /metrics", &["Authorization: Bearer sesam"], 401),
        ("POST /metrics", &[token, &own_origin], 405),
        ("POST /metrics", &["Authorization: Basic bWF0ZTpzZXNhbWU="], 405),
        ("POST /metrics", &[token, "Origin: http://other.example"], 403),
        ("POST /metrics", &[token, "Origin: http://127.0.0.1:1"], 403),
        ("POST /metrics", &[token, "Origin: null"], 403),
    ] {
        assert_eq!(http(rig.web, request, headers).0, expected, "{request} {headers:?}");
    }
}
