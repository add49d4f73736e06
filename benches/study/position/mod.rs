//! Loss of position in closed loop.
//!
//! Three kinds of unit, with every set of sensors, hold in Beaufort 3 to 7 and may then fail. A policy
//! decides when the crew is warned and when it is told to disconnect. The crew, once it has noticed, tries
//! to recover; if it succeeds, the simulated DP system has to stop the unit.

#[path = "../../../src/position/tests/bridge.rs"]
mod bridge;
#[path = "../../../src/position/tests/cases.rs"]
mod cases;
mod limits;
mod play;
mod signs;

use leadtime_advice::alert::Priority;

use leadtime_feed::ActionStatus;
use leadtime_simulators::unit::SensorReading;

use crate::tally::{Encounter, Outcome, Tally};
use bridge::Bridge;
use cases::{Case, HULLS, bridges};
use limits::Trial;
use play::{Mix, Orders, Policy, RISER_LIMIT_M, Script};

/// The study's seeds lie above those that the limits, and the forecast, were tuned on.
const FIRST_SEED: u64 = 4_000_000;

pub fn at_sea(encounters: u64) -> anyhow::Result<Tally> {
    Ok(study(Mix::AtSea, encounters))
}

pub fn failures(encounters: u64) -> anyhow::Result<Tally> {
    Ok(study(Mix::Failures, encounters))
}

fn study(mix: Mix, encounters: u64) -> Tally {
    let bridges = bridges(&format!("riser_limit_m = {RISER_LIMIT_M}"));
    let costs = bridges[0].model.sequence().costs;
    let tuned = [0, 1, 2].map(|hull| limits::tune(hull, mix, encounters, &bridges, costs));
    let mut false_warnings = [0; 3];
    let mut on_offset_alone = Vec::new();
    let encounter = |seed| {
        let script = Script::new(seed, mix);
        let [best, offset_only] = tuned[script.case.hull];
        let mut trial = Trial::new(&script, &bridges);
        let [limited, weaker, paper] = [best, offset_only, offset_only.as_in_the_paper()]
            .map(|limit| trial.under(&limit, costs));
        on_offset_alone.push(weaker.0);
        let advised = script.play(&bridges, &mut Advised);
        false_warnings[0] += limited.1;
        false_warnings[1] += weaker.1;
        false_warnings[2] += advised.false_warnings.count;
        let foreseen = script.play(&bridges, &mut Foresight(script.case.clone()));
        let needed = foreseen.limit_s.map(|_| 0.0);
        let accidents = f64::from(script.ends_badly_alone(&bridges));
        Encounter {
            nothing: Outcome { cost: accidents * costs.damage, accidents, needless_actions: 0.0 },
            fixed_limit: limited.0,
            paper: paper.0,
            advice: advised.outcome(advised.ordered_s, costs),
            foresight: foreseen.without_waiting_for_the_crew().outcome(needed, costs),
        }
    };
    let encounters = (FIRST_SEED..FIRST_SEED + encounters).map(encounter).collect();
    let limits = HULLS.iter().zip(tuned).map(|((_, name), [best, offset_only])| {
        format!("\n- {name}: {best}. On offset alone: {offset_only}")
    });
    let limits: String = limits.collect();
    let [by_limit, by_weaker, by_advice] = false_warnings;
    let tuned_limit = format!(
        "{limits}\n\nIt gave {by_limit} false warnings, the limit on offset alone {by_weaker}, and our advice {by_advice}"
    );
    Tally { tuned_limit, encounters, rivals: vec![("limit on offset alone", on_offset_alone)] }
}

/// The product's own watch, which hears from the crew as it would over MQTT.
struct Advised;

impl Policy for Advised {
    const NEEDS_WATCH: bool = true;

    fn orders(&mut self, _: u32, _: Option<SensorReading>, bridge: &mut Bridge) -> Orders {
        let threat = bridge.tick();
        Orders {
            warn: threat.urgency >= Some(Priority::Warning),
            disconnect: threat.detail.disconnect_by.is_some_and(|by| by <= threat.time),
        }
    }

    fn noticed(&mut self, bridge: &mut Bridge) {
        bridge.acknowledge();
    }

    fn recovering(&mut self, bridge: &mut Bridge) {
        bridge.report("recover", ActionStatus::Started).expect("the watch knows this action");
    }
}

/// Warns at the instant of the failure, and disconnects only if the riser's limit would be reached.
struct Foresight(Case);

impl Policy for Foresight {
    fn orders(&mut self, second: u32, _: Option<SensorReading>, _: &mut Bridge) -> Orders {
        let failed =
            self.0.plan.failure.is_some_and(|failure| f64::from(second) >= failure.at.seconds());
        Orders { warn: failed, disconnect: false }
    }
}
