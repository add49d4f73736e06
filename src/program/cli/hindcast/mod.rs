//! `leadtime hindcast`.

mod alerts;
mod position;
mod text;

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use leadtime_config::Loaded;
use leadtime_feed::{Decoded, Decoder};
use leadtime_logs::{Form, LogArgs, Logs};
use serde_json::json;

use super::output;
use crate::hindcast::HindcastOptions;
use crate::hindcast::iceberg::IcebergHindcast;
use crate::hindcast::position::{PositionCard, PositionHindcast};
use crate::hindcast::score::{Scorecard, skill_file};
use crate::hindcast::ship::ShipHindcast;
use crate::report::plot::{Chart, Mark};

/// Score the forecasts, or the alerts, against what logs show happened next
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    logs: LogArgs,
    /// The site's settings, for its zones, horizons and sources
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// How many installations to imagine near the tracks [default: 200; with --alerts, 5 in each log]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    sites: Option<u16>,
    /// For placing them, and for the blackouts that are added to own position
    #[arg(long, value_name = "N", default_value_t = HindcastOptions::default().seed)]
    seed: u64,
    /// Draw how often each forecast chance came true
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write the true and false positive rates, for a response model's `skill.measured`
    #[arg(long, value_name = "FILE")]
    skill_out: Option<PathBuf>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    alerts: alerts::AlertFlags,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.alerts.alerts {
        let loaded = Loaded::from_file_or_default(args.config.as_deref())?;
        return alerts::run(&args.alerts, &args.logs, loaded, args.sites, args.seed, args.json);
    }
    let (cards, positions) = score(&args)?;
    // The files come first, so that a reader who stops early still gets them; their errors come last,
    // so that the scores are not lost.
    let saved = save(&args, &cards);
    let printed = if args.json {
        let mut all: BTreeMap<_, _> = cards.iter().map(|card| (card.threat, json!(card))).collect();
        all.extend((!positions.is_empty()).then(|| ("position", json!(positions))));
        output::print_json(&all)
    } else {
        let reports = [position::report(&positions), text::report(&cards)];
        output::print(
            reports.into_iter().filter(|report| !report.is_empty()).collect::<Vec<_>>().join(
                "
",
            ),
        )
    };
    saved.and(printed)
}

fn score(args: &Args) -> anyhow::Result<(Vec<Scorecard>, Vec<PositionCard>)> {
    let loaded = Loaded::from_file_or_default(args.config.as_deref())?;
    let settings = loaded.settings.clone();
    let chart = leadtime_picture::chart::Chart::load(&settings.chart, &mut loaded.files())?;
    let sites = args.sites.map_or(HindcastOptions::default().sites, usize::from);
    let options = HindcastOptions { sites, seed: args.seed };
    let mut ships = ShipHindcast::new(&settings, chart, &options);
    let mut icebergs = IcebergHindcast::new(&settings, &options);
    let (mut logs, mut decoder) = (Logs::open(&args.logs, &settings)?, Decoder::default());
    let are_tables = args.logs.logs.len() > 1 && logs.forms().iter().eq([&Form::OffsetTable]);
    let mut position = PositionHindcast::new(&loaded, are_tables)?;
    let (mut observations, mut rejects) = (0_u64, 0);
    while let Some(record) = logs.next()? {
        if record.is_system() {
            continue;
        }
        position.handle(record);
        decoder.decode(&record.message(), settings.for_decoding(), &mut |decoded| match decoded {
            Decoded::Observed { time, observation, .. } => {
                ships.observe(time, &observation);
                icebergs.observe(record.time, time, &observation);
                observations += 1;
            }
            Decoded::Rejected(_) => rejects += 1,
            Decoded::Request(_) | Decoded::Plant(_) => {}
        });
    }
    rejects += logs.rejects().total();
    output::remark_on_each(logs.notes());
    if rejects > 0 {
        output::remark(format_args!("{rejects} rejected; `leadtime decode` tells why"));
    }
    let cards: Vec<Scorecard> = [ships.finish(), icebergs.finish()]
        .into_iter()
        .flatten()
        .filter(|card| !card.is_empty())
        .collect();
    if let Some(note) = position.note() {
        output::remark(format_args!("own position: {note}"));
    }
    let positions = position.finish(args.seed);
    ensure!(
        !cards.is_empty() || !positions.is_empty(),
        "nothing to score in {observations} observations: give a log that follows a moving ship for \
         some minutes, an iceberg over several hours, or own unit holding position"
    );
    Ok((cards, positions))
}

fn save(args: &Args, cards: &[Scorecard]) -> anyhow::Result<()> {
    if let Some(path) = &args.plot {
        let mut chart = Chart::new("Reliability", "forecast chance", "share that came true");
        chart.add("perfectly reliable", Mark::Line, [(0.0, 0.0), (1.0, 1.0)]);
        for card in cards {
            let Some(chance) = &card.chance else { continue };
            let points = chance.reliability.iter().map(|bin| (bin.mean_forecast, bin.observed));
            chart.add(&format!("{} ({} cases)", card.threat, chance.cases), Mark::Dots, points);
        }
        chart.save(path)?;
    }
    if let Some(path) = &args.skill_out {
        let text = skill_file(cards).with_context(|| {
            format!("{}: not written, as no horizon had both hits and misses; give longer logs or more --sites", path.display())
        })?;
        std::fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
