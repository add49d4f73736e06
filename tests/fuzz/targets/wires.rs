//! What comes over a wire before it is a message: the answers of a Modbus server, datagrams that are
//! joined, and a stream that is cut into lines. Each of the three gets the whole input.

#![no_main]
#![allow(dead_code, reason = "only the readers of the service's files are used")]

// These are taken by their paths, to leave the web server out of the build.
#[path = "../../../src/service/socket_feed/lines.rs"]
mod lines;
#[path = "../../../src/service/socket_feed/pieces.rs"]
mod pieces;
#[path = "../../../src/service/modbus/requests.rs"]
mod requests;
#[path = "../../../src/service/modbus/values.rs"]
mod values;

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use leadtime_config::Settings;
use leadtime_feed::feed_settings::Format;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::runtime::{Builder, Runtime};

/// Parts the input into answers, datagrams or reads.
const CUT: u8 = b'|';
const REQUEST_BYTES: usize = 12;

static SETTINGS: LazyLock<Settings> =
    LazyLock::new(|| Settings::from_toml(include_str!("../seeds/settings/modbus")).unwrap());
/// Its clock jumps ahead whenever all wait, so a missing answer takes no time.
static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    Builder::new_current_thread().enable_time().start_paused(true).build().unwrap()
});

async fn read_modbus(input: &[u8]) {
    let settings = &SETTINGS.modbus[0];
    let (ours, mut theirs) = tokio::io::duplex(4096);
    let serve = async move {
        let mut request = [0; REQUEST_BYTES];
        for answer in input.split(|byte| *byte == CUT) {
            theirs.read_exact(&mut request).await?;
            // Random bytes would seldom make a header, so one is added unless the answer begins with 0.
            let length = (answer.len() as u16 + 1).to_be_bytes();
            let header = [&request[..4], &length, &request[6..7]].concat();
            theirs.write_all(if answer.starts_with(&[0]) { &[] } else { &header }).await?;
            theirs.write_all(answer).await?;
        }
        std::io::Result::Ok(())
    };
    let ask = async move {
        let mut server = tokio_modbus::client::tcp::attach(ours);
        requests::Requests::new(&settings.read).read(&mut server).await
    };
    if let (_, Ok((readings, _))) = tokio::join!(serve, ask) {
        values::fields(settings, &readings);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    RUNTIME.block_on(read_modbus(input));

    let parts = || input.split(|byte| *byte == CUT);
    for format in [Format::Nmea, Format::Gpsd] {
        let mut joiner = pieces::Joiner::new(format);
        let mut now = Instant::now();
        let mut offered = 0;
        let mut offer = |payload: &[u8]| offered += payload.len();
        for datagram in parts() {
            let sender = ([127, 0, 0, 1], u16::from(datagram.len() % 8 == 0)).into();
            now += Duration::from_millis(300);
            joiner.take(sender, datagram, now, &mut offer);
            joiner.release_overdue(now, &mut offer);
        }
        assert!(offered <= input.len(), "something was offered twice");
    }

    let mut found = Vec::new();
    let mut splitter = lines::LineSplitter::new(input.len());
    for chunk in parts().chain([&b"\n"[..]]) {
        splitter.take(chunk, |line| found.push(line.to_vec()));
    }
    let whole = parts().collect::<Vec<_>>().concat();
    let lines = whole.split(|byte| matches!(byte, b'\n' | b'\r')).map(<[u8]>::trim_ascii);
    assert!(lines.filter(|line| !line.is_empty()).eq(found.iter().map(Vec::as_slice)));
});
