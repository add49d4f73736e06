//! `leadtime ack`.

use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use leadtime_base::{Id, Span, did_you_mean};
use leadtime_engine::message::EVENT_TOPIC;
use leadtime_service::random_word;
use serde_json::{Value, json};

use super::output::{self, shown};
use super::site::SiteFlags;

const ANSWER_PATIENCE: Duration = Duration::from_secs(8);

/// Acknowledge an alert on a running daemon
#[derive(clap::Args)]
pub struct Args {
    /// The alert, as `leadtime status` lists it
    id: String,
    /// Who acknowledges, for the journal [default: your user name]
    #[arg(long, value_name = "NAME")]
    by: Option<String>,
    /// Silence it for 30 s instead
    #[arg(long, conflicts_with = "shelve")]
    silence: bool,
    /// Shelve it instead, for as long as this, such as 20min
    #[arg(long, value_name = "DURATION")]
    shelve: Option<Span>,
    #[command(flatten)]
    site: SiteFlags,
    /// Print the daemon's answer
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let site = args.site.visit()?;
    site.require_online()?;
    let id = Id::new(&args.id);
    let alert = site.alerts.get(&args.id).with_context(|| {
        let standing = site.alerts.keys().map(String::as_str);
        let mend =
            if site.alerts.is_empty() { "none stands".into() } else { did_you_mean(&id, standing) };
        format!("there is no alert {id}; {mend}")
    })?;
    let (verb, done) = match (args.silence, args.shelve) {
        (true, _) => ("silence", "Silenced"),
        (_, Some(_)) => ("shelve", "Shelved"),
        _ => ("ack", "Acknowledged"),
    };
    let user = || ["SUDO_USER", "USER", "LOGNAME"].iter().find_map(|name| std::env::var(name).ok());
    let (by, request_id) = (args.by.or_else(user).unwrap_or("command line".into()), random_word()?);
    let mut command = json!({"command": verb, "alert": id, "by": by, "revision": alert["revision"], "request_id": request_id});
    if let Some(span) = args.shelve {
        command["for"] = json!(span);
    }
    site.remote.subscribe(&site.topic(EVENT_TOPIC))?;
    site.remote.publish(&site.topic("cmd"), command.to_string().as_bytes(), false)?;

    let deadline = Instant::now() + ANSWER_PATIENCE;
    while let Some(message) = site.remote.receive(deadline)? {
        let answer: Value = serde_json::from_slice(&message.payload).unwrap_or_default();
        if answer["request_id"] != request_id {
            continue;
        }
        if args.json {
            output::print_json(&answer)?;
        }
        ensure!(answer["accepted"] == true, "the daemon refused: {}", shown(&answer["reason"]));
        let text =
            format!("{done} {} {id}: {}\n", shown(&alert["priority"]), shown(&alert["text"]));
        return if args.json { Ok(()) } else { output::print(text) };
    }
    bail!("the daemon did not answer; check that this account may send commands")
}
