//! `leadtime journal`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use leadtime_base::Time;
use leadtime_base::limits::Limit;
use leadtime_config::Loaded;
use leadtime_engine::message::{EventPayload, Mode};
use leadtime_service::storage::{self, JournalEntry, Obeyed, journal};
use serde_json::json;

use super::output::{self, shown};
use super::site::SettingsFlag;

const COLUMNS: [&str; 10] =
    ["time", "id", "change", "priority", "state", "by", "text", "action", "title", "revision"];
/// The table leaves out the others.
const TABLE_COLUMNS: usize = 7;
/// A table is held whole, to find the widths of its columns. CSV and JSON stream.
const MOST_ROWS: Limit = Limit::count(200_000);

/// Print every change of an alert and every command, with who and when
///
/// It reads the daemon's storage folder, whether or not the daemon is running.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    settings: SettingsFlag,
    /// A storage folder, or a copy of one, in place of the settings'
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
    /// Only from this time on, such as 2026-03-29T01:45:00Z
    #[arg(long, value_name = "TIME")]
    since: Option<Time>,
    /// Only up to this time
    #[arg(long, value_name = "TIME")]
    until: Option<Time>,
    /// Only this alert
    #[arg(long, value_name = "ID")]
    alert: Option<String>,
    /// Print CSV for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print a JSON line for each entry; an alert's change is as on out/event
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let folder = match (&args.dir, args.settings.file()) {
        (Some(folder), _) => folder.clone(),
        (_, Some(file)) => storage::folder(&Loaded::from_file(file)?)?,
        _ => anyhow::bail!("name the daemon's settings with --config, or its storage with --dir"),
    };
    let times = args.since.unwrap_or_default()..=args.until.unwrap_or(Time::MAX);
    let mut out = output::stdout();
    let mut rows = Vec::new();
    let mut needs_header = args.csv;
    let mut show = |entry: &JournalEntry| -> anyhow::Result<()> {
        if args.json {
            writeln!(out, "{}", json(entry))?;
        } else if args.csv {
            if std::mem::take(&mut needs_header) {
                out.write_all(&csv_line(COLUMNS)?)?;
            }
            out.write_all(&csv_line(cells(entry).map(as_text))?)?;
        } else {
            rows.push(cells(entry)[..TABLE_COLUMNS].to_vec());
            let complaint = "a table may have {} rows; give --since, --csv or --json";
            MOST_ROWS.check(rows.len(), complaint).map_err(anyhow::Error::msg)?;
        }
        Ok(())
    };
    let mut shown = Ok(());
    let damage = journal::read(&folder, |entry| {
        let (time, id) = match &entry {
            JournalEntry::Alert(change) => (change.time, Some(change.alert.id)),
            JournalEntry::Command(obeyed) => (obeyed.time, obeyed.threat),
        };
        if shown.is_ok()
            && times.contains(&time)
            && (args.alert.is_none() || args.alert.as_deref() == id.as_deref())
        {
            shown = show(&entry);
        }
    });
    let damage =
        damage.with_context(|| format!("cannot read a journal in {}", folder.display()))?;
    shown?;
    if needs_header {
        out.write_all(&csv_line(COLUMNS)?)?;
    } else if !args.json && !args.csv {
        write!(out, "{}", output::table(&COLUMNS[..TABLE_COLUMNS], rows))?;
    }
    out.flush()?;
    for journal::Damage { file, what, .. } in damage {
        output::print_error(&anyhow::anyhow!("{}: {what}; the rest is shown", file.display()));
    }
    Ok(())
}

fn csv_line(cells: [impl AsRef<[u8]>; COLUMNS.len()]) -> anyhow::Result<Vec<u8>> {
    let mut csv = csv::Writer::from_writer(Vec::new());
    csv.write_record(cells)?;
    Ok(csv.into_inner()?)
}

fn json(entry: &JournalEntry) -> serde_json::Value {
    match entry {
        JournalEntry::Alert(change) => json!(EventPayload::of_change(change, Mode::Live)),
        JournalEntry::Command(Obeyed { time, command, by, threat, text }) => {
            json!({"event": "command", "time": time, "id": threat, "command": command, "by": by, "text": text})
        }
    }
}

fn cells(entry: &JournalEntry) -> [String; COLUMNS.len()] {
    let fields = json(entry);
    let cell = |column| match (column, entry) {
        ("change", JournalEntry::Command(_)) => &fields["command"],
        _ => &fields[column],
    };
    COLUMNS.map(cell).map(|cell| if cell.is_null() { String::new() } else { shown(cell) })
}

/// A spreadsheet runs a cell that starts like a formula, and names come from anybody. One set to split at
/// semicolons starts a cell there too. An apostrophe makes it text.
fn as_text(cell: String) -> String {
    let disarm = |part: &str| {
        let formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if formula { "'" } else { "" })
    };
    cell.split_inclusive(';').map(disarm).collect()
}
