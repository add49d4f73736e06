//! The scores of the position watch as sentences and tables.

use leadtime_base::units::{chance, duration};

use crate::cli::output::table;
use crate::hindcast::position::{PositionCard, Warning};

const MOST_LISTED: usize = 20;

pub(super) fn report(cards: &[PositionCard]) -> String {
    cards.iter().flat_map(sections).collect::<Vec<_>>().join("\n")
}

fn sections(card: &PositionCard) -> Vec<String> {
    let name = card.log.as_ref().map_or(String::new(), |log| format!(" in {log}"));
    let false_ones = card.warnings.iter().filter(|warning| warning.is_false).count();
    let mut sections = vec![format!(
        "position{name}: {} watched, at most {:.0} m from the site\n\n\
         Warnings: {}, of which false: {false_ones} ({:.1} an hour). Needless orders: {}.\n",
        duration(card.hours * 3600.0),
        card.farthest_m,
        card.warnings.len(),
        card.false_warnings_per_hour,
        card.needless_orders,
    )];
    if !card.warnings.is_empty() {
        let header = ["warning", "offset", "p_limit", "basis", "false", "order"];
        sections.push(table(&header, card.warnings.iter().take(MOST_LISTED).map(cells)));
    }
    let Some(added) = &card.added_blackouts else {
        sections.push(
            "No blackout was added: that needs some minutes inside the yellow circle.\n".into(),
        );
        return sections;
    };
    let header =
        ["added blackouts", "late", "least notice", "median notice", "median error", "in the band"];
    let row = vec![
        added.count.to_string(),
        added.late.to_string(),
        format!("{:.0} s", added.least_notice_s),
        format!("{:.0} s", added.median_notice_s),
        format!("{:.1} %", 100.0 * added.median_error),
        format!("{:.0} %", 100.0 * added.in_band),
    ];
    sections.push(table(&header, [row]));
    sections
}

fn cells(warning: &Warning) -> Vec<String> {
    let said = |holds: bool| String::from(if holds { "yes" } else { "no" });
    vec![
        warning.time.to_string(),
        format!("{:.0} m", warning.offset_m),
        warning.p_limit.map_or("-".into(), |p_limit| chance(p_limit).to_string()),
        warning.basis.into(),
        said(warning.is_false),
        said(warning.is_ordered),
    ]
}
