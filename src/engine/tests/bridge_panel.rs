//! ALF, ALC, ARC and HBT go out, and ACN comes in.

use leadtime_simulators::sentence;
use serde_json::json;

use crate::site::Site;

fn acn(site: &mut Site, topic: &str, fields: &str) {
    site.send(topic, sentence('$', format_args!("CAACN,020007.00,{fields},C")));
}

fn bodies<'a>(site: &'a Site, kind: &str) -> Vec<&'a str> {
    site.seen
        .sentences
        .iter()
        .filter(|line| line[3..].starts_with(kind))
        .map(|line| &line[3..line.len() - 3])
        .collect()
}

#[test]
fn a_warning_goes_out_as_two_alf_and_is_listed_every_thirty_seconds() {
    let mut site = Site::with_warning();
    site.wait(54);
    let alf = bodies(&site, "ALF");
    assert_eq!(alf[0], "ALF,2,1,1,020006.00,B,W,V,LDT,10005,1,1,0,Feed missing");
    assert!(alf[1].starts_with("ALF,2,2,1,,,,,LDT,10005,1,1,0,Nothing has come from gps"));
    assert_eq!(
        bodies(&site, "ALC"),
        ["ALC,01,01,01,1,LDT,10005,1,1", "ALC,01,01,02,1,LDT,10005,1,1"]
    );
    assert_eq!(bodies(&site, "HBT"), ["HBT,30,A,1", "HBT,30,A,2"]);
}

#[test]
fn acn_acknowledges_on_its_own_topic_only() {
    let mut site = Site::with_warning();
    acn(&mut site, "in/nmea", "LDT,10005,1,A");
    assert_eq!(site.state_of("feed-gps").1, "unacknowledged");
    acn(&mut site, "cmd/nmea", ",,,S");
    assert_eq!(site.state_of("feed-gps").1, "silenced");
    acn(&mut site, "cmd/nmea", "LDT,10005,1,A");
    site.rectify();
    let first_sentences = bodies(&site, "ALF,2,1");
    let states: String =
        first_sentences.iter().map(|body| body.split(',').nth(7).unwrap()).collect();
    assert_eq!(states, "VSAN");
}

#[test]
fn acknowledge_all_an_unknown_alert_and_a_transfer_are_refused_with_arc() {
    let mut site = Site::with_warning();
    ["LDT,10005,0,A", "LDT,10005,9,A", "LDT,10005,1,O"]
        .iter()
        .for_each(|fields| acn(&mut site, "cmd/nmea", fields));
    let refused: Vec<_> =
        bodies(&site, "ARC").iter().map(|body| body.rsplit(',').next().unwrap()).collect();
    assert_eq!(refused, ["A", "A", "O"]);
    assert_eq!(site.state_of("feed-gps").1, "unacknowledged");
}

#[test]
fn no_text_can_break_a_sentence() {
    let mut site = Site::new("production", "");
    for fault in 0..40 {
        site.send(
            "sys/fault",
            json!({"id": format!("f{fault}"), "text": "a,b*00\r\n$GPGGA,é".repeat(9)}),
        );
    }
    site.wait(30);
    assert_eq!(bodies(&site, "ALC").len(), 14);
    for line in &site.seen.sentences {
        let body = &line[1..line.len() - 3];
        assert!(line.len() <= 80 && line.is_ascii() && !body.contains(['$', '*']), "{line}");
        assert_eq!(*line, sentence('$', format_args!("{body}")));
        assert!(!body.contains("ALF") || body.split(',').count() == 14, "{line}");
    }
}
