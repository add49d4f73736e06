//! `leadtime replay`.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use leadtime_base::LatLon;
use leadtime_base::number::{Latitude, Longitude, Mmsi, Pace};
use leadtime_config::Loaded;
use leadtime_logs::LogArgs;
use leadtime_picture::Profile;

use super::output;
use crate::replay::{LiveView, Playback, ReplayOutput};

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
    /// Take this ship of an AIS table or a shore log as own ship
    #[arg(long, value_name = "MMSI", conflicts_with = "site")]
    own: Option<Mmsi>,
    /// Print every published message as a JSON line
    #[arg(long)]
    json: bool,
    /// Run at this many times real time, skipping long silences
    #[arg(long, value_name = "N")]
    speed: Option<Pace>,
    /// Publish to the broker of the settings, unless that site is online and live
    #[arg(long)]
    publish: bool,
    /// Serve the bridge display where the settings say, or on a free port
    #[arg(long, requires = "speed")]
    serve: bool,
    /// Write a report with tracks, charts and the timeline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let loaded = settings(&args)?;
    let own_settings = args.config.is_some() || args.site.is_some();
    let mut playback = match args.own {
        Some(mmsi) => Playback::aboard(mmsi, &args.logs, &loaded, own_settings)?,
        None => Playback::open(&args.logs, &loaded, own_settings)?,
    };
    let live_view =
        LiveView::open(&loaded, args.speed.map(|speed| speed.0), args.publish, args.serve)?;
    live_view.addresses().for_each(output::remark);
    let mut replay_output = ReplayOutput::new(args.json, live_view, args.report.is_some());

    // Somebody is watching the lines come: they must not wait in a buffer, nor run into the progress bar.
    let (mut out, progress) = (output::stdout(), playback.logs().progress());
    let watched = args.speed.is_some() || std::io::stdout().is_terminal();
    playback.play(&mut replay_output, &mut |text| {
        Ok(if watched {
            progress.suspend(|| out.write_all(text).and_then(|()| out.flush()))
        } else {
            out.write_all(text)
        }?)
    })?;
    out.flush()?;
    drop(out);

    let (summary, report) = replay_output.finish(&playback)?;
    if let Some((path, html)) = args.report.zip(report) {
        std::fs::write(&path, html).with_context(|| format!("cannot write {}", path.display()))?;
    }
    if args.json {
        output::remark_on_each(&playback.notes());
        return Ok(());
    }
    output::print(format_args!("\nSummary\n{summary}"))
}

fn settings(args: &Args) -> Result<Loaded> {
    let mut loaded = Loaded::from_file_or_default(args.config.as_deref())?;
    if let Some(place) = args.site {
        let site = &mut loaded.settings.site;
        (site.name, site.profile) = ("site".into(), Profile::Production);
        (site.latitude, site.longitude) = (Some(Latitude(place.lat)), Some(Longitude(place.lon)));
    }
    Ok(loaded)
}

fn parse_site(text: &str) -> Result<LatLon, &'static str> {
    let read = |(lat, lon): (&str, &str)| {
        LatLon::checked(lat.trim().parse().ok()?, lon.trim().parse().ok()?)
    };
    text.split_once(',')
        .and_then(read)
        .ok_or("write latitude and longitude in decimal degrees, such as 46.7885,-48.014")
}
