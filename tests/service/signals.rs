//! SIGHUP, SIGTERM and what systemd is told.

use std::os::unix::net::UnixDatagram;

use rustix::process::Signal;
use serde_json::json;

use crate::client::{iceberg, lamp};
use crate::rig::{PATIENCE, Rig};

#[test]
fn sighup_swaps_in_settings_and_models_and_keeps_tracks_and_alerts() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    client.send("in/iceberg", iceberg("A17"));
    let raised = client.light("a")["raised"].clone();
    client.acknowledge(&lamp("a"));
    rig.set("site.training = true");
    rig.write(
        "lamps.toml",
        rig.read("lamps.toml").replace("b.probability = 0.01", "b.probability = 0.25"),
    );
    rig.signal(Signal::HUP);
    assert_eq!(
        client.status(|status| status["training"] == true)["threats"],
        json!(["iceberg-A17"])
    );
    client.sees("out/network/lamp", |network| network["marginals"]["b"]["yes"] == 0.25);
    assert_eq!(client.alert(&lamp("a"), "acknowledged")["raised"], raised);
}

#[test]
fn bad_settings_are_refused_and_the_old_stay() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    let good = rig.read("site.toml");
    for (bad, named) in [
        ("ship.zone_m = -5", "ship.zone_m"),
        ("position.vessel = 'gone.toml'", "gone.toml"),
        ("site.name = 'other'", "site.name"),
    ] {
        rig.write("site.toml", &good);
        rig.set(&format!("site.training = true\n{bad}"));
        rig.signal(Signal::HUP);
        client.sees("out/alert/reload", |alert| alert["text"].as_str().unwrap().contains(named));
    }
    assert_eq!(client.next_status()["training"], false);
    rig.write("site.toml", &good);
    rig.signal(Signal::HUP);
    client.sees_cleared("out/alert/reload");
    rig.set("storage.record = false");
    rig.signal(Signal::HUP);
    assert!(client.caution("reload").contains("[storage] takes a restart"));
}

#[test]
fn systemd_hears_ready_the_watchdog_a_reload_and_stopping_and_subscribers_hear_offline() {
    let mut rig = Rig::new();
    let systemd = UnixDatagram::bind(rig.path("notify")).unwrap();
    systemd.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut told = std::iter::repeat_with(|| {
        let mut text = [0; 64];
        let length = systemd.recv(&mut text).unwrap();
        String::from_utf8_lossy(&text[..length]).trim().to_owned()
    });
    rig.spawn(rig.command(&["run"]).env("NOTIFY_SOCKET", rig.path("notify")));
    assert_eq!(told.by_ref().take(3).collect::<Vec<_>>(), ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
    let mut client = rig.client().online();
    rig.signal(Signal::HUP);
    let reload: Vec<_> = told.by_ref().filter(|word| word != "WATCHDOG=1").take(2).collect();
    assert!(
        reload[0].starts_with("RELOADING=1\nMONOTONIC_USEC=") && reload[1] == "READY=1",
        "{reload:?}"
    );
    rig.stop();
    assert_eq!(told.find(|word| word != "WATCHDOG=1").unwrap(), "STOPPING=1");
    // The last will has no time: this is the daemon's own word.
    assert!(client.status(|status| status["state"] == "offline")["time"].is_string());
}

#[test]
#[ignore = "needs systemd-analyze"]
fn the_unit_is_sound_and_its_exposure_is_at_most_two_also_with_serial_ports() {
    let folder = tempfile::tempdir().unwrap();
    let unit = folder.path().join("leadtime.service");
    let text = include_str!("../../systemd/leadtime.service");
    std::fs::write(&unit, text.replace("/usr/bin/leadtime", env!("CARGO_BIN_EXE_leadtime")))
        .unwrap();
    let analyze = |words: &[&str]| {
        std::process::Command::new("systemd-analyze").args(words).arg(&unit).output().unwrap()
    };
    let check = || {
        let verified = analyze(&["verify", "--man=no"]);
        assert!(verified.status.success() && verified.stderr.is_empty(), "{verified:?}");
        let judged = analyze(&["security", "--offline=true", "--threshold=20"]);
        let report = String::from_utf8(judged.stdout).unwrap();
        assert!(judged.status.success(), "{report}");
        report
    };
    assert!(!check().contains("ttyS0"));
    let drop_ins = folder.path().join("leadtime.service.d");
    std::fs::create_dir(&drop_ins).unwrap();
    std::fs::write(drop_ins.join("serial.conf"), include_str!("../../systemd/serial.conf"))
        .unwrap();
    let report = check();
    assert!(report.contains("/dev/ttyS0:rw"), "{report}");
}
