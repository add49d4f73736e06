//! `leadtime hindcast --alerts`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use leadtime_base::number::Mmsi;
use leadtime_base::units::{distance, duration};
use leadtime_config::Loaded;
use leadtime_feed::Input;
use leadtime_logs::{LogArgs, Logs, Record};
use serde::Serialize;
use serde_json::{Value, json};

use crate::cli::output::{self, table};
use crate::hindcast::alerts::findings::{IN_TIME_S, RoleScore, Score, Watch, Whose};
use crate::hindcast::alerts::scene::Scene;
use crate::hindcast::alerts::{AlertHindcast, Role};

/// Each takes a run of the engine over the whole log.
const USUAL_SITES: u16 = 5;

#[derive(clap::Args)]
#[command(next_help_heading = "Scoring the alerts")]
pub struct AlertFlags {
    /// Score the ship alerts beside fixed rules, with each ship in turn as own ship. Each log is a scene
    /// of its own
    #[arg(long, conflicts_with_all = ["plot", "skill_out"])]
    pub alerts: bool,
    /// Watch only from these [default: all]
    #[arg(long = "as", value_name = "ROLE", value_delimiter = ',', requires = "alerts")]
    roles: Vec<Role>,
    /// Take only these ships as own ship, and imagine no installation
    #[arg(long, value_name = "MMSI", value_delimiter = ',', requires = "alerts")]
    own: Vec<Mmsi>,
    /// Tell the engine what the waters are, as the officer would [default: auto]
    #[arg(long, value_parser = ["open", "confined", "auto"], requires = "alerts")]
    waters: Option<String>,
    /// How many ships to plant on a collision course in each watch, one at a time
    #[arg(long, value_name = "N", default_value_t = 1, requires = "alerts")]
    planted: u8,
    /// Write a recording of each run here, for `replay`
    #[arg(long, value_name = "FOLDER", requires = "alerts")]
    recordings: Option<PathBuf>,
}

/// Something that a watch found, with whose watch it was.
#[derive(Serialize)]
struct Found<'a, T> {
    #[serde(flatten)]
    whose: &'a Whose,
    #[serde(flatten)]
    what: &'a T,
}

pub fn run(
    flags: &AlertFlags,
    logs: &LogArgs,
    loaded: Loaded,
    sites: Option<u16>,
    seed: u64,
    json: bool,
) -> Result<()> {
    if let Some(folder) = &flags.recordings {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make {}", folder.display()))?;
    }
    let hindcast = AlertHindcast {
        loaded,
        roles: if flags.roles.is_empty() {
            Role::value_variants().into()
        } else {
            flags.roles.clone()
        },
        own: flags.own.iter().map(|mmsi| mmsi.0).collect(),
        sites: sites.unwrap_or(USUAL_SITES).into(),
        planted: flags.planted.into(),
        seed,
        opening: flags.waters.iter().map(|waters| operation(json!({ "waters": waters }))).collect(),
        recordings: flags.recordings.clone(),
    };
    let watches = watch_all(&hindcast, logs)?;
    let names = hindcast.names();
    let roles =
        Role::value_variants().iter().filter_map(|role| RoleScore::of(*role, &watches, &names));
    let roles: Vec<RoleScore> = roles.collect();
    ensure!(
        !roles.is_empty(),
        "nothing to score: give a log that follows a ship for at least 5 min, and check --own and --as"
    );
    if !json {
        let sections: Vec<String> =
            roles.iter().map(|role| section(role, hindcast.zone_m())).collect();
        return output::print(sections.join("\n"));
    }
    output::print_json(&json!({
        "zone_m": hindcast.zone_m(),
        "roles": roles,
        "watches": watches,
        "warnings": found(&watches, |watch| &watch.warnings),
        "passes": found(&watches, |watch| &watch.passes),
        "planted": found(&watches, |watch| &watch.planted),
    }))
}

fn operation(command: Value) -> Record {
    Record {
        topic: Input::Operation.topic().into(),
        payload: command.to_string().into(),
        ..Record::default()
    }
}

fn watch_all(hindcast: &AlertHindcast, logs: &LogArgs) -> Result<Vec<Watch>> {
    let mut watches = Vec::new();
    for (name, args) in logs.one_by_one() {
        let mut logs = Logs::open(&args, &hindcast.loaded.settings)?;
        let scene = Scene::read(&mut logs, &hindcast.loaded.settings)?;
        logs.hide_progress();
        output::remark_on_each(logs.notes());
        if scene.rejected > 0 {
            output::remark(format_args!(
                "{name}: {} rejected; `leadtime decode` tells why",
                scene.rejected
            ));
        }
        if let Some(cut) = &scene.cut {
            output::remark(format_args!("{name}: {cut}"));
        }
        watches.extend(hindcast.watches(&name, &scene)?);
    }
    Ok(watches)
}

fn found<'a, T>(watches: &'a [Watch], list: impl Fn(&'a Watch) -> &'a Vec<T>) -> Vec<Found<'a, T>> {
    let of = |watch: &'a Watch| list(watch).iter().map(|what| Found { whose: &watch.whose, what });
    watches.iter().flat_map(of).collect()
}

fn section(role: &RoleScore, zone_m: f64) -> String {
    let title = match role.role {
        Role::UnderWay => "Ships under way",
        Role::Still => "Ships that lie still",
        Role::Installation => "Installations",
    };
    let in_time = format!("planted, {IN_TIME_S} s ahead");
    let header = [
        "",
        "warnings",
        "a day",
        "ships",
        "general alarms",
        "passes caught",
        "median lead",
        &in_time,
    ];
    let share = |part: usize, whole: usize| match whole {
        0 => "-".into(),
        _ => format!("{part} ({:.0} %)", 100.0 * part as f64 / whole as f64),
    };
    let row = |score: &Score| {
        vec![
            score.name.clone(),
            score.warnings.to_string(),
            format!("{:.1}", score.warnings_a_day),
            score.ships_warned_of.to_string(),
            score.general_alarms.map_or("-".into(), |count| count.to_string()),
            share(score.passes_caught, role.passes),
            score.median_lead_s.map_or("-".into(), |lead_s| format!("{lead_s:.0} s")),
            share(score.planted_in_time, role.planted),
        ]
    };
    let RoleScore { watches, passes, planted, .. } = role;
    format!(
        "{title}. Watches: {watches}, of {} in all. Real passes inside {}: {passes}. Ships planted: {planted}.\n{}",
        duration(role.watched_s),
        distance(zone_m),
        table(&header, role.scores.iter().map(row))
    )
}
