//! The automation system over Modbus TCP, played by pymodbus.

use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener};

use leadtime_test_support::assert_near;
use rustix::process::Signal;
use serde_json::{Value, json};

use crate::client::lamp;
use crate::pair::Pair;
use crate::plc::{Plc, number, word};
use crate::recording::check_replays_to_the_journal;
use crate::rig::{LATITUDE, Rig, eventually, free_address, side_by_side};
use crate::web::page_shows;

const HORN: u16 = 2;
const HEARTBEAT: u16 = 3;
const COILS: &str = "horn_coil = 2, heartbeat_coil = 3";
const WAVES: &str = "{ to = 'weather.wave_height_m', holding = 19, scale = 0.1 }";

fn server(address: SocketAddr, rest: &str) -> String {
    let rest = rest.replace('\n', " ");
    format!("modbus = [{{ source = 'ias', tcp = '{address}', unit = 7, every = '0.5s', {rest} }}]")
}

/// The last payload on this topic that has reached the recording.
fn recorded(rig: &Rig, topic: &str) -> Value {
    let files = rig.files("storage/recordings").into_iter();
    let lines = files.flat_map(|file| {
        BufReader::new(flate2::read::GzDecoder::new(std::fs::File::open(file).unwrap()))
            .lines()
            .map_while(Result::ok)
    });
    let last = lines.filter(|line| line.contains(&format!("\"topic\":\"{topic}\""))).last();
    last.and_then(|line| serde_json::from_str::<Value>(&line).ok()).unwrap_or_default()["payload"]
        .clone()
}

#[track_caller]
fn await_plant(rig: &Rig, wanted: Value) {
    eventually("the plant's states", || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        (recorded(rig, "in/plant/ias") == wanted).then_some(())
    });
}

fn waves(snapshot: &Value) -> &Value {
    &snapshot["picture"]["weather"]["wave_height_m"]
}

#[test]
#[ignore = "needs pymodbus and mosquitto"]
fn the_automation_system_is_read_and_sounds_the_horn() {
    side_by_side(&[
        a_table_is_read_nothing_is_written_and_a_silent_server_makes_all_unknown,
        an_exception_costs_only_its_own_value_and_is_named,
        a_counter_that_stands_still_makes_all_unknown,
        the_horn_follows_the_alerts_and_the_heartbeat_follows_the_active_daemon,
    ]);
}

fn a_table_is_read_nothing_is_written_and_a_silent_server_makes_all_unknown() {
    let address = free_address();
    let values = [
        number("holding", 0, ("INT32", "big"), json!(-1234)),
        number("holding", 2, ("FLOAT32", "little"), json!(5.5)),
        word("holding", 4, 2700),
        word("holding", 19, 35),
        number("input", 0, ("FLOAT64", "big"), json!(20.0)),
        word("input", 4, 225),
        word("input", 5, 0b100),
        word("discrete", 9, 1),
    ];
    let mut plc = Plc::start(address, &values);
    let table = format!(
        "read = [
        {{ to = 'dp.north_m', holding = 0, type = 'i32', scale = 0.01 }},
        {{ to = 'dp.east_m', holding = 2, type = 'f32', word_order = 'low-first' }},
        {{ to = 'dp.heading_deg', holding = 4, scale = 0.1 }},
        {{ to = 'dp.state', holding = 5, states = {{ 0 = 'normal', 3 = 'blackout' }} }},
        {{ to = 'weather.wind_mps', input = 0, type = 'f64', scale = 0.5 }},
        {{ to = 'weather.wind_from_deg', input = 4 }}, {WAVES},
        {{ to = 'plant.generator-1', input = 5, bit = 2, states = {{ 0 = 'failed', 1 = 'ok' }} }},
        {{ to = 'plant.generator-2', discrete = 9, states = {{ 0 = 'failed', 1 = 'ok' }} }} ]"
    );
    let mut rig = Rig::new().with("site.profile = 'drilling'").with(&server(address, &table));
    let mut client = rig.run();
    let picture = page_shows(&rig, "own position", |it| {
        it["picture"]["own"].is_object() && *waves(it) == 3.5
    })["picture"]
        .take();
    // A degree of latitude is 111,170 m there.
    assert_near((picture["own"]["lat"].as_f64().unwrap() - LATITUDE) * 111_170.0, -12.34, 0.1);
    let [own, weather] = [&picture["own"], &picture["weather"]];
    assert_eq!(
        json!([own["heading_deg"], weather["wind_mps"], weather["wind_from_deg"]]),
        json!([270.0, 10.0, 225.0])
    );
    await_plant(&rig, json!({"generator-1": "ok", "generator-2": "ok"}));
    assert_eq!(recorded(&rig, "in/dp/ias")["east_m"], 5.5);
    plc.tell(word("discrete", 9, 0));
    await_plant(&rig, json!({"generator-1": "ok", "generator-2": "failed"}));
    client.sees("out/plant", |plant| plant["best_repair"] == "generator-2");
    assert_eq!(client.next_status()["rejected"], json!({}));

    plc.process.signal(Signal::STOP);
    assert_eq!(client.alert("modbus-ias", "unacknowledged")["priority"], "warning");
    await_plant(&rig, json!({"generator-1": null, "generator-2": null}));
    client.caution("plant-unknown");
    page_shows(&rig, "unknown values", |it| {
        waves(it).is_null()
            && it["picture"]["weather"]["wind_mps"].is_null()
            && it["picture"]["own"]["quality"] != "good"
    });
    plc.process.signal(Signal::CONT);
    client.alert("modbus-ias", "rectified");
    page_shows(&rig, "the waves again", |it| *waves(it) == 3.5);
    rig.stop();
    assert_eq!(plc.writes(), []);
    check_replays_to_the_journal(&rig, &["modbus-ias", "plant-unknown"]);
}

fn an_exception_costs_only_its_own_value_and_is_named() {
    let address = free_address();
    let mut plc = Plc::start(address, &[word("holding", 19, 20)]);
    let table = format!(
        "read = [{WAVES}, {{ to = 'weather.wave_period_s', holding = 20 }}], horn_coil = 99"
    );
    let mut rig = Rig::new().with(&server(address, &table));
    let mut client = rig.run();
    let text = client.caution("modbus-ias");
    assert!(text.contains("refuses holding 20 (exception 2: illegal data address)"), "{text}");
    page_shows(&rig, "the waves", |it| {
        *waves(it) == 2.0 && it["picture"]["weather"]["wave_period_s"].is_null()
    });
    let horn = client.alert("horn-ias", "unacknowledged");
    assert!(horn["text"].as_str().unwrap().contains("coil 99 (exception 2"), "{horn}");

    plc.tell(json!({"refuse": [[3, 4]]}));
    let down = client.sees("out/alert/modbus-ias", |alert| alert["priority"] == "warning");
    assert!(down["text"].as_str().unwrap().contains("exception 4"), "{down}");
    page_shows(&rig, "unknown waves", |it| waves(it).is_null());
}

fn a_counter_that_stands_still_makes_all_unknown() {
    let address = free_address();
    let mut plc = Plc::start(address, &[word("holding", 19, 20)]);
    let mut rig = Rig::new()
        .with(&server(address, &format!("read = [{WAVES}, {{ to = 'alive', holding = 0 }}]")));
    let mut client = rig.run();
    assert!(
        client.alert("modbus-ias", "unacknowledged")["text"]
            .as_str()
            .unwrap()
            .contains("stands still")
    );
    page_shows(&rig, "unknown waves", |it| waves(it).is_null());
    plc.tell(word("holding", 0, 1));
    client.alert("modbus-ias", "rectified");
}

fn the_horn_follows_the_alerts_and_the_heartbeat_follows_the_active_daemon() {
    // Each daemon has a controller of its own here, to show which of them writes.
    let addresses = [free_address(), free_address()];
    let plcs = addresses.map(|address| Plc::start(address, &[]));
    let mut pair = Pair::new("");
    for (rig, address) in pair.rigs.iter().zip(addresses) {
        rig.set(&server(address, COILS));
    }
    pair.rigs[0].start();
    let mut client = pair.client().online();
    pair.rigs[1].start();
    pair.settled();
    plcs[0].await_coil(HORN, 0);
    client.light("a");
    plcs[0].await_coil(HORN, 1);
    let beats =
        eventually("four beats", || Some(plcs[0].coil(HEARTBEAT)).filter(|beats| beats.len() >= 4));
    assert_eq!(beats[..4], [1, 0, 1, 0]);
    assert_eq!(plcs[1].writes(), [], "a standby writes nothing");

    pair.rigs[0].kill();
    plcs[1].await_coil(HORN, 1);
    plcs[1].await_coil(HEARTBEAT, 0);
    client.acknowledge(&lamp("a"));
    plcs[1].await_coil(HORN, 0);
    for (function, address, _) in plcs.iter().flat_map(Plc::writes) {
        assert!(function == 5 && [HORN, HEARTBEAT].contains(&address), "{function} at {address}");
    }
}

#[test]
fn a_server_that_answers_with_garbage_or_too_little_is_down_and_gives_no_value() {
    let answers: [&[u8]; 4] = [
        b"HTTP/1.1 400 Bad Request\r\n\r\n",
        // No register; two of them; a byte count that the frame does not hold; another function.
        &[0, 0, 0, 0, 0, 3, 7, 3, 0],
        &[0, 0, 0, 0, 0, 7, 7, 3, 4, 0, 9, 0, 9],
        &[0, 0, 0, 0, 0, 5, 7, 3, 200, 0, 9],
    ];
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut rig =
        Rig::new().with(&server(listener.local_addr().unwrap(), &format!("read = [{WAVES}]")));
    let mut client = rig.run();
    for answer in answers.into_iter().chain([&[0, 0, 0, 0, 0, 5, 7, 4, 2, 0, 9][..]]) {
        let mut stream = crate::feeds::accept(&listener);
        stream.write_all(answer).unwrap();
        // The daemon hangs up on it.
        let _ = std::io::copy(&mut stream, &mut std::io::sink());
    }
    client.alert("modbus-ias", "unacknowledged");
    assert_eq!(client.next_status()["observations"], 0);
}
