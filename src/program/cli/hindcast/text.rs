//! The scores as sentences and tables.

use leadtime_base::units::duration;

use crate::cli::output::table;
use crate::hindcast::score::{Blur, ChanceSummary, DetectionRow, Scorecard, TrackRow};

pub(super) fn report(cards: &[Scorecard]) -> String {
    cards.iter().flat_map(sections).collect::<Vec<_>>().join("\n")
}

fn sections(card: &Scorecard) -> Vec<String> {
    let mut sections = vec![format!("{}: {}\n", card.threat, card.about)];
    sections.extend(tracks(&card.tracks));
    sections.extend(card.chance.iter().map(chances));
    if !card.detection.is_empty() {
        sections.push(detection(card.yes_from, &card.detection));
    }
    sections
}

fn tracks(rows: &[TrackRow]) -> Option<String> {
    let mut header = vec!["horizon", "cases", "90 % circle", "inside it", "mean error"];
    header.extend(rows.first()?.baselines.iter().map(|baseline| baseline.name));
    let metres = |metres: f64| format!("{metres:.0} m");
    let cells = |row: &TrackRow| {
        let own = [
            duration(row.horizon_s).to_string(),
            row.cases.to_string(),
            metres(row.mean_radius90_m),
            percent(row.coverage90),
            metres(row.mean_error_m),
        ];
        own.into_iter()
            .chain(row.baselines.iter().map(|baseline| metres(baseline.mean_error_m)))
            .collect()
    };
    Some(table(&header, rows.iter().map(cells)))
}

fn chances(summary: &ChanceSummary) -> String {
    let ChanceSummary {
        cases, events, brier, baseline, baseline_brier, skill, reliability, ..
    } = summary;
    let blur = match summary.baseline_blur {
        Blur::None => String::new(),
        Blur::Metres(metres) => format!(", blurred by {metres:.0} m"),
        Blur::ShareOfRun(share) => format!(", blurred by {} of the run", percent(share)),
    };
    let rows = reliability.iter().map(|bin| {
        let range =
            format!("{} to {} %", (1e3 * bin.from).round() / 10.0, (1e3 * bin.to).round() / 10.0);
        vec![range, bin.cases.to_string(), percent(bin.mean_forecast), percent(bin.observed)]
    });
    format!(
        "Brier score {brier:.4} against {baseline_brier:.4} ({baseline}{blur}): skill {}, over {cases} cases with {events} hits.\n\n{}",
        skill.map_or("-".into(), percent),
        table(&["forecast chance", "cases", "mean", "came true"], rows),
    )
}

fn detection(yes_from: f64, rows: &[DetectionRow]) -> String {
    let cells = |row: &DetectionRow| {
        let rates = [row.true_positive_rate, row.false_positive_rate]
            .map(|rate| rate.map_or("-".into(), percent));
        [&[duration(row.horizon_s).to_string(), row.hits.to_string(), row.misses.to_string()][..], &rates].concat()
    };
    let header = ["horizon", "hits", "misses", "true positive", "false positive"];
    format!(
        "Counting {} or more as a yes:\n\n{}",
        percent(yes_from),
        table(&header, rows.iter().map(cells))
    )
}

fn percent(share: f64) -> String {
    format!("{:.1} %", 100.0 * share)
}
