//! `leadtime decode`.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use leadtime_base::Time;
use leadtime_config::Loaded;
use leadtime_feed::{Decoded, Decoder, Printed, Rejects, Skipped};
use leadtime_logs::{LogArgs, Logs, UNTIMED};
use serde::Serialize;

use super::output;

/// Print each observation in logs as a JSON line, and a count of rejects by cause on standard error
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    logs: LogArgs,
    /// The site's settings, for its MMSI, mapped topics and sources without checksums
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Changes nothing: the output is always JSON
    #[arg(long, hide = true)]
    json: bool,
}

#[derive(Serialize)]
struct DecodedLine<'a> {
    t: Option<Time>,
    #[serde(flatten)]
    observation: Printed,
    source: &'a str,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let settings = Loaded::from_file_or_default(args.config.as_deref())?.settings;
    let mut logs = Logs::open_even_untimed(&args.logs, &settings)?;
    let on_terminal = std::io::stdout().is_terminal();
    if on_terminal {
        logs.hide_progress();
    }
    let is_watched = on_terminal || args.logs.logs.iter().any(|path| !path.is_file());
    let (mut decoder, mut out) = (Decoder::default(), output::stdout());
    let (mut rejects, mut observations) = (Rejects::default(), 0_u64);
    let mut text = Vec::new();
    logs.each(&mut |message| {
        if message.is_system() {
            return Ok(());
        }
        decoder.decode_all(message, settings.for_decoding(), &mut |decoded, is_withheld| {
            match decoded {
                Decoded::Observed { time, source, observation, .. } => {
                    let t = Some(time).filter(|time| *time != UNTIMED);
                    let line = DecodedLine {
                        t,
                        observation: Printed::new(observation, is_withheld),
                        source,
                    };
                    serde_json::to_writer(&mut text, &line).expect("an observation is plain data");
                    text.push(b'\n');
                    observations += 1;
                }
                Decoded::Rejected(cause) => rejects.add(cause),
                Decoded::Request(_) | Decoded::Plant(_) => {}
            }
        });
        out.write_all(&text)?;
        text.clear();
        if is_watched {
            out.flush()?;
        }
        Ok(())
    })?;
    out.flush()?;
    summarise(&logs, observations, rejects + logs.rejects(), decoder.skipped());
    Ok(())
}

fn summarise(logs: &Logs, observations: u64, rejects: Rejects, skipped: &Skipped) {
    let forms: Vec<String> = logs.forms().iter().map(ToString::to_string).collect();
    let (forms, rejected) = (forms.join(", "), rejects.total());
    output::remark(format_args!("{observations} observations from {forms}; {rejected} rejected"));
    for (cause, count) in rejects.iter() {
        output::remark(format_args!("{count:>9}  {cause:<18}  {}", cause.meaning()));
    }
    if skipped.total() > 0 {
        output::remark(format_args!("sentences that are not read: {skipped}"));
    }
    output::remark_on_each(logs.notes());
}
