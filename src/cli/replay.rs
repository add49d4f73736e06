//! `leadtime replay`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::output;
use crate::base::{LatLon, Time};
use crate::config::number::{Latitude, Longitude};
use crate::config::{Loaded, Profile};
use crate::engine::{Event, Output};
use crate::logs::LogArgs;
use crate::message::{Encoder, Mode, Published};
use crate::replay::{Playback, Timeline};

/// Run logs through the engine and tell what it would have raised
///
/// By default it runs at full speed, opens no socket and leaves the daemon's storage alone.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    logs: LogArgs,
    /// Settings to use. Without them a recording's own are used, and for other logs a vessel's
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Judge the logs from a fixed installation here, in decimal degrees
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, value_parser = parse_site, conflicts_with = "config")]
    site: Option<LatLon>,
    /// Print every published message as a JSON line
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let mut playback = Playback::open(&args.logs, settings(&args)?)?;
    let mut printer = Printer {
        json: args.json.then(|| Encoder::new(Mode::Replay)),
        timeline: Timeline::default(),
        text: String::new(),
    };
    let mut out = output::stdout();
    while playback.step(&mut printer)? {
        out.write_all(printer.text.as_bytes())?;
        printer.text.clear();
    }
    out.flush()?;
    let engine = playback.check_it_could_see()?;
    if !args.json {
        out.write_all(printer.timeline.summary(&playback, engine).as_bytes())?;
    }
    Ok(out.flush()?)
}

fn settings(args: &Args) -> Result<Option<Loaded>> {
    let Some(site) = args.site else {
        return Ok(args.config.as_deref().map(Loaded::from_file).transpose()?);
    };
    let mut loaded = Loaded::from_file_or_default(None)?;
    let settings = &mut loaded.settings.site;
    (settings.name, settings.profile) = ("site".into(), Profile::Production);
    (settings.latitude, settings.longitude) = (Some(Latitude(site.lat)), Some(Longitude(site.lon)));
    Ok(Some(loaded))
}

fn parse_site(text: &str) -> Result<LatLon, &'static str> {
    let read = |(lat, lon): (&str, &str)| {
        LatLon::checked(lat.trim().parse().ok()?, lon.trim().parse().ok()?)
    };
    text.split_once(',')
        .and_then(read)
        .ok_or("write latitude and longitude in decimal degrees, such as 46.7885,-48.014")
}

struct Printer {
    json: Option<Encoder>,
    timeline: Timeline,
    text: String,
}

impl Output for Printer {
    fn emit(&mut self, time: Time, event: Event<'_>) {
        match &mut self.json {
            Some(encoder) => {
                encoder.encode(time, event, &mut |message| json_line(time, message, &mut self.text))
            }
            None => self.timeline.tell(time, event, &mut self.text),
        }
    }
}

/// A published message in the shape of a recording's line.
fn json_line(time: Time, message: Published<'_>, out: &mut String) {
    let text = String::from_utf8_lossy(message.payload);
    let payload = match message.payload.first() {
        None => "null".into(),
        Some(b'{') => text,
        Some(_) => serde_json::Value::from(text).to_string().into(),
    };
    out.push_str(&format!(
        "{{\"t\":\"{time}\",\"topic\":{},\"payload\":{payload}}}\n",
        serde_json::Value::from(message.topic)
    ));
}
