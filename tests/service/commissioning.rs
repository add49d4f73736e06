//! `check --live`, and how `status` and `ack` tell what is down.

use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::time::Duration;

use leadtime_simulators::sentence;
use serde_json::Value;

use crate::client::lamp;
use crate::feeds::HEADING;
use crate::mosquitto::Mosquitto;
use crate::panels::await_alf;
use crate::plc::Plc;
use crate::program::fails;
use crate::rig::{Process, Rig, free_address, side_by_side};
use crate::terminal::Terminal;
use crate::web::page_shows;

/// Runs the test while `feed` is called five times a second. Gives whether it passed, and the findings.
fn check_live(rig: &Rig, is_synchronised: &str, mut feed: impl FnMut()) -> (bool, Vec<Value>) {
    rig.write("bin/timedatectl", format!("#!/bin/sh\necho {is_synchronised}\n"));
    std::fs::set_permissions(rig.path("bin/timedatectl"), PermissionsExt::from_mode(0o755))
        .unwrap();
    let mut command = rig.command(&["check", "--live", "--for", "3s", "--json"]);
    command.env("PATH", rig.path("bin")).stderr(Stdio::null());
    let mut check =
        Process(command.stdout(std::fs::File::create(rig.path("found")).unwrap()).spawn().unwrap());
    let status = crate::rig::eventually("the check to end", || {
        feed();
        std::thread::sleep(Duration::from_millis(200));
        check.0.try_wait().unwrap()
    });
    let result: Value = serde_json::from_str(&rig.read("found")).unwrap();
    assert_eq!(result["passed"], status.success());
    (status.success(), result["findings"].as_array().unwrap().clone())
}

#[track_caller]
fn find<'a>(findings: &'a [Value], subject: &str, verdict: &str, words: &str) -> &'a str {
    let has_words =
        |finding: &Value| format!("{} {}", finding["text"], finding["advice"]).contains(words);
    let found = findings
        .iter()
        .find(|it| it["subject"] == subject && it["verdict"] == verdict && has_words(it));
    found.unwrap_or_else(|| panic!("no {verdict} of {subject} with {words:?} in {findings:#?}"))["text"].as_str().unwrap()
}

#[test]
#[ignore = "needs pymodbus and mosquitto"]
fn an_installation_is_put_to_the_test() {
    side_by_side(&[
        a_sound_one_passes_and_the_test_alert_reaches_every_output,
        each_fault_comes_with_what_to_do,
        a_dead_broker_is_told_from_a_dead_daemon,
    ]);
}

fn a_sound_one_passes_and_the_test_alert_reaches_every_output() {
    let broker = Mosquitto::started("");
    let address = free_address();
    let plc = Plc::start(address, &[]);
    let mut rig = Rig::on("rig", broker.address);
    let [gyro, panel] = ["gyro", "panel"].map(|name| Terminal::plug_in(&rig.path(name)));
    rig.set(&format!(
        "feed = [{{ source = 'gyro', serial = '{}' }}]\npanel = [{{ name = 'bam', serial = '{}' }}]\n\
         modbus = [{{ source = 'ias', tcp = '{address}', unit = 7, horn_coil = 2, heartbeat_coil = 3 }}]",
        rig.path("gyro").display(),
        rig.path("panel").display()
    ));
    let mut client = rig.run();
    let unread = sentence('$', format_args!("HETXT,01,01,02,warm"));
    let (passed, findings) =
        check_live(&rig, "yes", || gyro.send(format!("{HEADING}\r\n{unread}\r\n"), 4800));
    assert!(passed, "{findings:#?}");
    let rate = find(&findings, "source gyro", "ok", "heading, ").split(' ').nth(1).unwrap();
    assert!((1.0..=6.0).contains(&rate.parse::<f64>().unwrap()), "{rate}");
    find(&findings, "source gyro", "ok", " TXT");
    for subject in [
        "broker",
        "storage",
        "clock",
        "out/alert",
        "out/horn",
        "out/nmea",
        "page",
        "panel bam",
        "horn ias",
        "heartbeat ias",
    ] {
        // The disk of the computer that runs the tests may be small.
        assert!(
            findings
                .iter()
                .any(|it| it["subject"] == subject
                    && (it["verdict"] == "ok" || subject == "storage")),
            "{subject}"
        );
    }
    await_alf("V", |bytes| (&panel).read(bytes));
    assert!(plc.coil(2).contains(&1));
    plc.await_coil(2, 0);
    client.until(|it| {
        it.events().find(|it| it["id"] == "test" && it["change"] == "cleared").cloned()
    });
}

fn each_fault_comes_with_what_to_do() {
    let mut rig = Rig::new().with("site.profile = 'vessel'");
    rig.set(&format!(
        "feed = [{{ source = 'mast', udp = '{}' }}]\npanel = [{{ name = 'bam', tcp = '{}' }}]\n\
         modbus = [{{ source = 'ias', tcp = '{}', horn_coil = 2 }}]",
        free_address(),
        free_address(),
        free_address()
    ));
    rig.write("storage", "a file in the folder's place");
    let client = rig.run();
    let (passed, findings) = check_live(&rig, "no", || {
        client.send("in/nmea/gyro", "$HEHDT,90.0,T*00");
        let late = jiff::Timestamp::now() - jiff::SignedDuration::from_secs(20);
        let (time, date) = (late.strftime("%H%M%S"), late.strftime("%d%m%y"));
        client.send(
            "in/nmea/gps",
            sentence('$', format_args!("GPRMC,{time},A,4647.31,N,04800.84,W,0.0,0.0,{date},,,A")),
        );
    });
    assert!(!passed);
    for (subject, words) in [
        ("source mast", "Check that the sender is set to"),
        ("source gyro", "bad-checksum"),
        ("source gps", "clock -2"),
        ("storage", "Free or mend the disk"),
        ("clock", "not synchronised"),
        ("panel bam", "could not be sent"),
        ("horn ias", "could not be set"),
    ] {
        find(&findings, subject, "fault", words);
    }
    assert!(findings.iter().all(|it| it["verdict"] == "ok" || it["advice"].is_string()));
}

fn a_dead_broker_is_told_from_a_dead_daemon() {
    let mut broker = Mosquitto::started("");
    let mut rig = Rig::on("rig", broker.address);
    let check = |rig: &Rig, words: &str| {
        for command in [&["status"][..], &["ack", &lamp("a")]] {
            let said = fails(&mut rig.command(command));
            assert!(said.contains(words), "{said}");
        }
        let (passed, findings) = check_live(rig, "yes", || {});
        assert!(!passed);
        find(&findings, "daemon", "fault", words);
    };
    rig.run();
    rig.kill();
    check(&rig, "the broker answers, so the daemon is down");
    broker.stop();
    check(&rig, "the broker is out of reach, and we found no daemon");
    rig.start();
    page_shows(&rig, "the page", |_| true);
    check(&rig, "the broker is down, but the daemon is running");
}
