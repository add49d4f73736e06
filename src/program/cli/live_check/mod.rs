//! `leadtime check --live`: the commissioning test of a running installation.

mod computer;
mod finding;
mod outputs;
mod session;
mod sources;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;
use leadtime_base::Span;
use leadtime_config::Loaded;

use self::finding::{Finding, Verdict, describe};
use self::session::Session;
use super::output;
use super::site::{SettingsFlag, SiteFlags};

/// A broker on a ship's network answers in milliseconds.
const SLOW_ROUND_TRIP: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Flags {
    /// Test the running installation instead: its sources, broker, storage and clock, and every output.
    /// It sounds the horn
    #[arg(long)]
    pub live: bool,
    /// How long to listen to the sources
    #[arg(long = "for", value_name = "DURATION", default_value = "10s", requires = "live")]
    listen_for: Span,
    /// Raise no test alert
    #[arg(long, requires = "live")]
    silent: bool,
}

pub fn run(config: Option<PathBuf>, flags: &Flags, json: bool) -> anyhow::Result<()> {
    let settings = SettingsFlag::of(config);
    let loaded = Loaded::from_file_or_default(settings.file())?;
    let mut findings = Vec::new();
    if let Err(error) = examine(&loaded, settings, flags, &mut findings) {
        let advice = "Mend this first: nothing more can be tested without it.";
        findings.push(Finding::fault("daemon", format!("{error:#}"), advice));
    }
    let faults = findings.iter().filter(|finding| finding.verdict == Verdict::Fault).count();
    if json {
        output::print_json(&serde_json::json!({"passed": faults == 0, "findings": findings}))?;
    } else {
        output::print(describe(&findings))?;
    }
    ensure!(
        faults == 0,
        "the installation has {faults} {}",
        if faults == 1 { "fault" } else { "faults" }
    );
    Ok(())
}

fn examine(
    loaded: &Loaded,
    settings: SettingsFlag,
    flags: &Flags,
    findings: &mut Vec<Finding>,
) -> anyhow::Result<()> {
    let site = SiteFlags::of(settings).visit()?;
    site.require_online()?;
    let mut session = Session::open(site)?;
    let round_trip = session.round_trip()?;
    findings.push(broker(&session, round_trip));

    output::remark(format_args!("Listening for {}.", flags.listen_for));
    let first = session.next_status()?;
    session.listen_for(Duration::from_secs_f64(flags.listen_for.seconds()))?;
    let last = session.next_status()?;
    findings.extend(sources::examine(&loaded.settings, &first, &last));
    findings.push(computer::storage(&loaded.settings, &last, &session.site.alerts));
    findings.push(computer::clock(&last));
    findings.extend(computer::standby(&last, &session.site.alerts));
    findings.extend(computer::standing_faults(&session.site.alerts));
    if flags.silent || round_trip.is_none() {
        findings.push(Finding::note(
            "outputs",
            "not tested",
            "Run it again without --silent, by an account that may send commands.",
        ));
    } else {
        findings.extend(outputs::examine(loaded, &mut session)?);
    }
    Ok(())
}

fn broker(session: &Session, round_trip: Option<Duration>) -> Finding {
    let url = &session.site.url;
    let Some(took) = round_trip else {
        let advice = "Let this account write cmd/#, and the daemon's read it. Restart a daemon of an older release.";
        return Finding::fault("broker", format!("{url}: a command got no answer"), advice);
    };
    let text = format!("{url}: a command was answered in {:.1} ms", took.as_secs_f64() * 1e3);
    if took < SLOW_ROUND_TRIP {
        return Finding::ok("broker", text);
    }
    Finding::fault(
        "broker",
        text,
        "Check the load of the network and of both computers, and give Mosquitto set_tcp_nodelay true.",
    )
}
