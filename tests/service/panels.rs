//! Alert sentences out and ACN in, on a serial line, TCP and UDP; and the horn's topic.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};

use leadtime_simulators::sentence;
use serde_json::json;

use crate::client::{Client, evidence, lamp};
use crate::feeds::accept;
use crate::program::fails;
use crate::recording::check_replays_to_the_journal;
use crate::rig::{Rig, eventually, free_address, side_by_side};
use crate::terminal::Terminal;

/// Reads until an ALF with this state comes. Gives the ACN that acknowledges it.
#[track_caller]
pub fn await_alf(state: &str, mut read: impl FnMut(&mut [u8]) -> std::io::Result<usize>) -> String {
    let mut text = String::new();
    eventually("an alert sentence", || {
        let mut bytes = [0; 1024];
        let length = read(&mut bytes).unwrap_or(0);
        text += str::from_utf8(&bytes[..length]).unwrap();
        text.split_inclusive('\n').filter_map(|line| line.strip_suffix("\r\n")).find_map(|line| {
            let body = line.strip_prefix("$U1ALF,2,1,")?.split_once('*')?.0;
            assert_eq!(sentence('$', format_args!("U1ALF,2,1,{body}")), line);
            let fields: Vec<&str> = body.split(',').collect();
            let acn =
                sentence('$', format_args!("BNACN,120000.00,LDT,{},{},A,C", fields[6], fields[7]));
            (fields[4] == state).then(|| acn + "\r\n")
        })
    })
}

fn rig_with(way: &str) -> Rig {
    Rig::new().with(&format!("panel = [{{ name = 'bam', {way} }}]"))
}

/// For a warning that stands.
fn check_answers(
    mut rig: Rig,
    mut client: Client,
    mut read: impl FnMut(&mut [u8]) -> std::io::Result<usize>,
    mut write: impl FnMut(&[u8]),
) {
    let acn = await_alf("V", &mut read);
    write(b"\xff\x00noise\r\n$BNHBT,30,A,1*00\r\n");
    write(acn.as_bytes());
    await_alf("A", &mut read);
    client.alert(&lamp("a"), "acknowledged");
    client.until(|it| it.events().find(|event| event["by"] == "bridge panel").cloned());
    rig.stop();
    check_replays_to_the_journal(&rig, &[&lamp("a")]);
}

fn check_stream(rig: Rig, client: Client, stream: TcpStream) {
    stream.set_nonblocking(true).unwrap();
    check_answers(
        rig,
        client,
        |bytes| (&stream).read(bytes),
        |bytes| (&stream).write_all(bytes).unwrap(),
    );
}

#[test]
fn a_panel_gets_the_alerts_and_acknowledges_them() {
    side_by_side(&[
        on_a_serial_line_that_is_plugged_in_late,
        as_a_tcp_server_that_hangs_up,
        as_a_tcp_client,
        over_udp,
    ]);
}

fn on_a_serial_line_that_is_plugged_in_late() {
    let mut rig = Rig::new();
    rig.set(&format!("panel = [{{ name = 'bam', serial = '{}' }}]", rig.path("tty").display()));
    let mut client = rig.run();
    client.light("a");
    assert_eq!(client.alert("panel-bam", "unacknowledged")["priority"], "warning");
    client.acknowledge("panel-bam");
    let line = Terminal::plug_in(&rig.path("tty"));
    client.sees_cleared("out/alert/panel-bam");
    check_answers(rig, client, |bytes| (&line).read(bytes), |bytes| line.send(bytes, 4800));
}

fn as_a_tcp_server_that_hangs_up() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut rig = rig_with(&format!("tcp = '{}'", server.local_addr().unwrap()));
    let mut client = rig.run();
    let first = accept(&server);
    client.light("a");
    drop(first);
    check_stream(rig, client, accept(&server));
}

fn as_a_tcp_client() {
    let address = free_address();
    let mut rig = rig_with(&format!("tcp_listen = '{address}'"));
    let mut client = rig.run();
    client.light("a");
    check_stream(rig, client, TcpStream::connect(address).unwrap());
}

fn over_udp() {
    for listens in [false, true] {
        let panel = UdpSocket::bind("127.0.0.1:0").unwrap();
        panel.set_nonblocking(true).unwrap();
        let ours = free_address();
        let listen = if listens { format!(", udp_listen = '{ours}'") } else { String::new() };
        let mut rig = rig_with(&format!("udp = '{}'{listen}", panel.local_addr().unwrap()));
        let mut client = rig.run();
        client.light("a");
        let sender = eventually("a datagram", || panel.peek_from(&mut [0; 99]).ok()).1;
        let to = if listens { ours } else { sender };
        check_answers(
            rig,
            client,
            |bytes| panel.recv(bytes),
            |bytes| assert!(panel.send_to(bytes, to).is_ok()),
        );
    }
}

#[test]
fn the_horn_sounds_while_a_warning_waits_for_an_answer() {
    let mut rig = Rig::new();
    let mut client = rig.run();
    let horn_is = |client: &mut Client, lamps: &[&str]| {
        let alerts = json!(lamps.iter().map(|name| lamp(name)).collect::<Vec<_>>());
        let horn = client.sees("out/horn", |horn| horn["alerts"] == alerts);
        assert_eq!(horn["sounding"], !lamps.is_empty());
    };
    horn_is(&mut client, &[]);
    for name in ["a", "b", "c"] {
        client.light(name);
    }
    horn_is(&mut rig.client(), &["a", "b", "c"]);
    client.acknowledge(&lamp("a"));
    client.order("cmd", json!({"command": "silence", "alert": lamp("b")}));
    horn_is(&mut client, &["c"]);
    client.send("in/evidence", evidence("c", false));
    horn_is(&mut client, &[]);
}

#[test]
fn settings_of_an_adapter_that_cannot_work_are_refused_with_the_key() {
    let modbus = |rest: &str| format!("modbus = [{{ source = 'a', tcp = '127.0.0.1:1', {rest} }}]");
    let point = |keys: &str| modbus(&format!("read = [{{ {keys} }}]"));
    for (settings, expected) in [
        (
            "panel = [{ name = 'a', tcp_listen = '0.0.0.0:1' }]".into(),
            "panel[0].tcp_listen: anybody",
        ),
        ("panel = [{ name = 'a' }]".into(), "exactly one of serial"),
        (
            "panel = [{ name = 'a', serial = 'x' }]\nfeed = [{ source = 'a', serial = 'x' }]"
                .into(),
            "feed[0] uses",
        ),
        ("feed = [{ source = 'a', serial = 'x', baud = -4800 }]".into(), "feed[0].baud"),
        ("mqtt.expects_standby = true".into(), "outlives"),
        (modbus("horn_coil = 1, heartbeat_coil = 1"), "must differ"),
        (point("to = 'dp.nort_m', holding = 0"), "did you mean `north_m`"),
        (point("to = 'dp.heading_deg', holding = 0"), "needs a position"),
        (point("to = 'weather.wind_mps', holding = 0"), "weather.wind_from_deg"),
        (point("to = 'plant.ups', coil = 0"), "read[0].states"),
        (point("to = 'plant.ups', coil = 0, states = { 1 = 'broken' }"), "`broken` is not one of"),
        (point("to = 'alive', holding = 0, bit = 16"), "no such bit"),
        (point("to = 'alive', holding = 65535, type = 'f32'"), "beyond address"),
        (point("to = 'alive', holding = 0, input = 0"), "exactly one of holding"),
    ] {
        let said = fails(&mut Rig::new().with(&settings).command(&["check"]));
        assert!(said.contains(expected), "{settings}: {said}");
    }
}
