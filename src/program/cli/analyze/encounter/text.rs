//! The analysis as sentences and tables.

use leadtime_base::units::{chance, distance, duration};
use leadtime_ship::encounter::{Alteration, Choice, Criterion};

use super::{ASSUMES, Encounter, EncounterReport};
use crate::cli::output;

pub(super) fn report(analysis: &EncounterReport<'_>, clear_m: f64) -> String {
    let mut sections: Vec<String> = analysis.targets.iter().map(describe).collect();
    let clear = distance(clear_m);
    let advice = match analysis.alteration {
        None if analysis.targets.iter().all(|met| met.cpa_m >= clear_m || met.role.is_none()) => {
            format!("No alteration is needed: no target closes to within {clear}.")
        }
        None => "No alteration would open the passing distance.".to_owned(),
        Some(Alteration { turn_deg, course_deg, speed_share, cpa_m, clears }) => {
            let side = if turn_deg > 0.0 { "starboard" } else { "port" };
            let order = match speed_share {
                0.0 => "stop".to_owned(),
                ..1.0 if turn_deg != 0.0 => format!(
                    "alter {:.0} degrees to {side}, to {course_deg:03.0}, at half speed",
                    turn_deg.abs()
                ),
                ..1.0 => format!("slow to {:.0} % of the speed", 100.0 * speed_share),
                _ => format!("alter {:.0} degrees to {side}, to {course_deg:03.0}", turn_deg.abs()),
            };
            let lead =
                if clears { "To pass every target at" } else { "Nothing passes every target at" };
            let best = if clears { "" } else { " the best is to" };
            format!("{lead} {clear}:{best} {order} (closest approach {}).", distance(cpa_m))
        }
    };
    sections.push(format!("{advice}\nThis assumes {ASSUMES}.\n"));
    sections.join("\n")
}

fn describe(met: &Encounter<'_>) -> String {
    let (Some(role), Some(window), Some(decide_in_s), Some(p_correct)) =
        (met.role, met.window, met.decide_in_s, met.p_correct)
    else {
        return format!(
            "Target {}: {} off, and the range is not closing.\n",
            met.target,
            distance(met.cpa_m)
        );
    };
    let row = |choice: &Choice<'_>| {
        let name = match choice.criterion {
            Criterion::Maximax => "maximax",
            Criterion::Maximin => "maximin",
            Criterion::Savage => "Savage's regret",
            Criterion::Hurwicz => "Hurwicz",
            Criterion::ExpectedValue => "expected value",
        };
        vec![name.to_owned(), choice.choice.to_owned(), format!("{:.2}", choice.value)]
    };
    let left = match decide_in_s {
        0.0 => "it has closed".to_owned(),
        _ => format!("decide within {}", duration(decide_in_s)),
    };
    format!(
        "Target {}: {}\nClosest approach: {} in {}\nDecision window:  {} to {} before it; {left}\n\
         Chance of a correct response within the window: {}\n\n{}",
        met.target,
        role.in_words(),
        distance(met.cpa_m),
        duration(met.tcpa_s),
        duration(window.opens_s),
        duration(window.closes_s),
        chance(p_correct),
        output::table(&["criterion", "choice", "value"], met.criteria.iter().map(row)),
    )
}
