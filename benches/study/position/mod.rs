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

use leadtime_advice::alert::Priority;

use leadtime_feed::ActionStatus;
use leadtime_simulators::unit::SensorReading;

use crate::tally::{Encounter, Outcome, Tally};
use bridge::Bridge;
use cases::{Case, HULLS, bridges};
use limits::{Limit, Rule};
use play::{Mix, Orders, Policy, RISER_LIMIT_M, Script};

/// The study's seeds lie above those that the limits, and the forecast, were tuned on.
const FIRST_SEED: u64 = 2_000_000;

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
    let mut false_warnings = [0, 0];
    let encounter = |seed| {
        let script = Script::new(seed, mix);
        let (warning_m, rule) = tuned[script.case.hull];
        let mut limit = Limit::new(warning_m);
        let warned = script.play(&bridges, &mut limit);
        let under = |rule: Rule| warned.outcome(limit.first_met(rule), costs);
        let advised = script.play(&bridges, &mut Advised);
        false_warnings[0] += warned.false_warnings();
        false_warnings[1] += advised.false_warnings();
        let foreseen = script.play(&bridges, &mut Foresight(script.case.clone()));
        let needed = foreseen.limit_s.map(|_| 0.0);
        let accidents = f64::from(script.ends_badly_alone(&bridges));
        Encounter {
            nothing: Outcome { cost: accidents * costs.damage, accidents, needless_actions: 0.0 },
            fixed_limit: under(rule),
            paper: under(Rule::PAPER),
            advice: advised.outcome(advised.ordered_s, costs),
            foresight: foreseen.without_waiting_for_the_crew().outcome(needed, costs),
        }
    };
    let encounters = (FIRST_SEED..FIRST_SEED + encounters).map(encounter).collect();
    let limits = HULLS.iter().zip(tuned).map(|((_, name), (warning_m, rule))| {
        format!("{name}: warn at {warning_m:.1} m, disconnect {rule}")
    });
    let limits = limits.collect::<Vec<_>>().join("; ");
    let [by_limit, by_advice] = false_warnings;
    let tuned_limit =
        format!("{limits}. It gave {by_limit} false warnings, and our advice {by_advice}");
    Tally { tuned_limit, encounters, rivals: Vec::new() }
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
