//! The ranking as sentences and tables.

use leadtime_risk::controls::{Agreement, Controls};

use super::{ControlsReport, OptionRow};
use crate::cli::output::{four_decimals, one_line, table};

pub(super) fn report(controls: &Controls, report: &ControlsReport<'_>) -> String {
    let decimals = if report.prior_loss.abs() >= 1000.0 { 0 } else { 4 };
    let money = |amount: f64| format!("{amount:.decimals$}");
    let options = |rows: &[OptionRow<'_>]| {
        let cells = rows.iter().enumerate().map(|(at, row)| {
            let tolerable = row.tolerable.map_or("-", |it| if it { "yes" } else { "no" });
            let measures =
                if row.measures.is_empty() { "none".into() } else { row.measures.join(" ") };
            vec![
                (at + 1).to_string(),
                money(row.benefit),
                money(row.cost),
                money(row.residual_loss),
                tolerable.into(),
                measures,
            ]
        });
        match rows {
            [] => "No option meets these limits.\n".into(),
            _ => table(&["", "benefit", "cost", "residual loss", "tolerable", "measures"], cells),
        }
    };
    let currency = one_line(report.currency);
    let prior = format!("{} {currency}", money(report.prior_loss));
    let mut parts = vec![format!(
        "{} options. Expected loss with no measure: {}\n",
        report.combinations,
        prior.trim_end()
    )];
    let losses = report.losses.iter().map(|loss| {
        let tolerable = loss.tolerable.map_or("-".into(), four_decimals);
        vec![
            loss.name.into(),
            tolerable,
            four_decimals(loss.with_no_measure),
            four_decimals(loss.with_every_measure),
        ]
    });
    if !report.losses.is_empty() {
        parts.push(table(&["loss", "tolerable", "no measure", "every measure"], losses));
    }
    let first = report.options.first().map_or(&[][..], |first| &first.measures);
    let measures = controls.measures.iter().map(|measure| {
        let taken = if first.contains(&&*measure.name) { "yes" } else { "no" };
        vec![measure.name.clone(), money(measure.cost), taken.into(), measure.label.clone()]
    });
    parts.push(table(&["measure", "cost", "in option 1"], measures));
    parts.push(options(&report.options));
    parts.extend(
        report
            .front
            .iter()
            .map(|front| format!("The front of cost against risk:\n{}", options(front))),
    );
    parts.extend(report.agreement.map(|Agreement { kendall_w, level, experts, items }| {
        format!(
            "Kendall's W of {experts} experts on {items} items: {kendall_w:.3}, {level} agreement\n"
        )
    }));
    parts.join("\n")
}
