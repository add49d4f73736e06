//! `leadtime run`.

use std::path::PathBuf;

use leadtime_config::Loaded;
use leadtime_service::{Daemon, DaemonOptions, Logger};
use tracing::level_filters::LevelFilter;

/// Run the daemon
///
/// SIGHUP swaps in changed settings and models. SIGTERM stops it cleanly. LEADTIME_LOG sets the level of
/// the log: error, warn, info or debug.
#[derive(clap::Args)]
pub struct Args {
    /// The settings; `leadtime init PROFILE` prints some to start from
    #[arg(long, value_name = "FILE", env = "LEADTIME_CONFIG")]
    config: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let loaded = Loaded::from_file(&args.config)?;
    let _log = Logger::start(LevelFilter::INFO);
    let mut files = loaded.files();
    // One that cannot be read stops the start, which says why.
    loaded.settings.network.values().for_each(|network| drop(files.read(&network.model)));
    crate::review::doubts(&files).iter().for_each(|doubt| tracing::warn!("{doubt}"));
    let daemon = Daemon::start(loaded, DaemonOptions::live(args.config))?;
    if let Some(address) = daemon.web_address() {
        tracing::info!("the page is at http://{address}/");
    }
    daemon.wait()?;
    tracing::info!("stopped");
    Ok(())
}
