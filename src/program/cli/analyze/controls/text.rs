//! The ranking as sentences and tables.

use leadtime_risk::controls::{Agreement, Controls, UncertaintyAssessment};

use super::{BenefitHistogram, ControlsReport, OptionRow};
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
    parts.extend(
        report.histogram.iter().map(|histogram| spread(histogram, report.combinations, &money)),
    );
    parts.push(report.uncertainty.map_or(
        "The model's uncertainty is not assessed; add [controls.uncertainty].\n".into(),
        uncertainty,
    ));
    parts.join("\n")
}

fn spread(histogram: &BenefitHistogram, options: usize, money: &dyn Fn(f64) -> String) -> String {
    const LONGEST_BAR: usize = 40;
    let BenefitHistogram { counted, lowest, highest, negative, bins } = histogram;
    let most = bins.0.iter().map(|bin| bin.count).max().unwrap_or(1);
    let rows = bins.0.iter().map(|bin| {
        vec![
            money(bin.from),
            money(bin.to),
            bin.count.to_string(),
            "#".repeat((LONGEST_BAR * bin.count).div_ceil(most)),
        ]
    });
    let which = if *counted < options { "a random sample of" } else { "all" };
    format!(
        "Among {which} {counted} options the benefit runs from {} to {}, and {negative} cost more than they save.\n{}",
        money(*lowest),
        money(*highest),
        table(&["benefit from", "to", "options"], rows)
    )
}

/// With what each level means, after Flage and Aven (2009).
fn uncertainty(assessed: UncertaintyAssessment) -> String {
    const LEVELS: [&str; 3] = ["low", "medium", "high"];
    let sources = [
        (
            "phenomena",
            assessed.phenomena,
            [
                "well understood, and the models predict well",
                "understood, but the models are crude",
                "not well understood, or the models predict poorly",
            ],
        ),
        (
            "assumptions",
            assessed.assumptions,
            ["very reasonable", "partly simplifications", "strong simplifications"],
        ),
        (
            "data",
            assessed.data,
            ["much that is reliable", "some that is reliable", "none, or unreliable"],
        ),
        (
            "agreement",
            assessed.agreement,
            ["the experts agree broadly", "the experts agree in part", "the experts do not agree"],
        ),
    ];
    let rows = sources.map(|(source, level, meanings)| {
        vec![source.into(), LEVELS[level as usize].into(), meanings[level as usize].into()]
    });
    format!(
        "The model's uncertainty is {}.\n{}",
        LEVELS[assessed.level as usize],
        table(&["source", "uncertainty"], rows)
    )
}
