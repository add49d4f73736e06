//! NMEA on a serial line that is unplugged, noisy, or set to the wrong speed.

use std::time::{Duration, Instant};

use crate::client::{Client, FOURTEEN_KNOTS_MPS, inbound_ship};
use crate::feeds::{HEADING, count};
use crate::recording::check_replays_to_the_journal;
use crate::rig::{PATIENCE, Rig, side_by_side};
use crate::terminal::Terminal;

fn rig_with(baud: &str) -> Rig {
    let rig = Rig::new();
    let port = rig.path("tty");
    rig.with(&format!("feed = [{{ source = 'mast', serial = '{}'{baud} }}]", port.display()))
}

/// Sends four times a second until the alert is in that state. Gives its text.
#[track_caller]
fn send_until(client: &mut Client, id: &str, state: &str, send: impl Fn(f64)) -> String {
    let began = Instant::now();
    loop {
        send(began.elapsed().as_secs_f64());
        let pause = Instant::now() + Duration::from_millis(250);
        while client.listen(pause) {}
        if let Some(alert) =
            client.latest.get(&format!("out/alert/{id}")).filter(|it| it["state"] == state)
        {
            return alert["text"].as_str().unwrap().into();
        }
        assert!(began.elapsed() < PATIENCE, "{id} never became {state}");
    }
}

#[test]
fn a_serial_line_is_read_through_its_faults() {
    side_by_side(&[
        a_ship_is_warned_of_through_garbage_and_the_recording_replays_it,
        an_adapter_that_is_absent_or_pulled_is_a_warning_and_is_opened_again,
        a_talker_that_is_faster_is_a_warning_that_names_the_baud_rate,
        so_is_one_that_is_slower,
    ]);
}

fn a_ship_is_warned_of_through_garbage_and_the_recording_replays_it() {
    let mut rig = rig_with(", baud = 38400");
    let line = Terminal::plug_in(&rig.path("tty"));
    let mut client = rig.run();
    assert_eq!(line.baud(), 38_400);
    send_until(&mut client, "ship-219000001", "unacknowledged", |seconds| {
        // Control characters that a terminal would act on, bytes that are no UTF-8, and a sentence in two parts.
        line.send(b"\x00\x03\x04\x11\x13\x1a\x7f\xff\xfe$GPGGA,12\r\n", 38_400);
        let report = inbound_ship(219_000_001, 2500.0 - FOURTEEN_KNOTS_MPS * seconds) + "\r\n";
        line.send(&report[..20], 38_400);
        std::thread::sleep(Duration::from_millis(20));
        line.send(&report[20..], 38_400);
    });
    let status = client.next_status();
    assert!(
        status["inputs"]["mast"]["rejected"].as_object().is_some_and(|it| !it.is_empty()),
        "{status}"
    );
    assert!(!client.latest.contains_key("out/alert/serial-mast"));
    rig.stop();
    check_replays_to_the_journal(&rig, &["ship-219000001"]);
}

fn an_adapter_that_is_absent_or_pulled_is_a_warning_and_is_opened_again() {
    let mut rig = rig_with("");
    let mut client = rig.run();
    for sentences in 1..=2 {
        let alert = client.alert("serial-mast", "unacknowledged");
        assert!(
            alert["priority"] == "warning"
                && alert["text"].as_str().unwrap().contains("there is no"),
            "{alert}"
        );
        client.status(|status| status["blind"][0] == "Nothing from mast");
        let line = Terminal::plug_in(&rig.path("tty"));
        assert_eq!(line.baud(), 4800);
        // The half sentence that the pull leaves must not spoil the first after it.
        line.send(format!("{HEADING}\r\n$HEHD"), 4800);
        client.alert("serial-mast", "rectified");
        let status = client.status(|status| count(status, "mast") == sentences);
        assert_eq!(status["rejected"], serde_json::json!({}));
    }
    rig.stop();
    check_replays_to_the_journal(&rig, &["serial-mast"]);
}

fn check_wrong_speed(ours: u32, theirs: u32) {
    let mut rig = rig_with(&format!(", baud = {ours}"));
    let line = Terminal::plug_in(&rig.path("tty"));
    let mut client = rig.run();
    let sentences = format!("{HEADING}\r\n").repeat(4);
    let text =
        send_until(&mut client, "serial-mast", "unacknowledged", |_| line.send(&sentences, theirs));
    assert!(text.contains(&format!("at {ours} baud. Check the baud rate")), "{text}");
    assert_eq!(client.next_status()["observations"], 0);
    send_until(&mut client, "serial-mast", "rectified", |_| line.send(&sentences, ours));
}

fn a_talker_that_is_faster_is_a_warning_that_names_the_baud_rate() {
    check_wrong_speed(4800, 38_400);
}

fn so_is_one_that_is_slower() {
    check_wrong_speed(38_400, 4800);
}
