//! `leadtime analyze encounter`.

mod flags;
mod text;

use std::collections::BTreeMap;

use leadtime_advice::attention::{Demand, MOST_THREATS, order_threats};
use leadtime_base::number::{Metres, Probability};
use leadtime_base::{Files, Ne};
use leadtime_ship::encounter::{
    Alteration, Choice, ClosestApproach, Criterion, Duty, EncounterModel, Handling, Motion, Order,
    Role, Search, TargetToClear, Window,
};
use serde::Serialize;

use self::flags::NavigatorFactor;
use crate::cli::output;

const ASSUMES: &str = "power-driven vessels in sight of one another, in open water";

const SHORTEST_HORIZON_S: f64 = 1800.0;

/// Who gives way, when to decide, the chance of a correct response, and the choice under five criteria
#[derive(clap::Args)]
#[command(after_help = "Example: leadtime analyze encounter --own 0,16 --target 46,5,270,16.6")]
pub struct Args {
    /// The navigator and the payoffs: a file, or a shipped one by name
    #[arg(default_value = "encounter")]
    model: String,
    /// Own course in degrees true, and speed
    #[arg(long, value_name = "COURSE,KNOTS", value_parser = flags::own)]
    own: Motion,
    /// True bearing, range in nautical miles, course and speed; repeat it for up to 16 ships
    #[arg(long, required = true, value_name = "BEARING,NM,COURSE,KNOTS", value_parser = flags::target)]
    target: Vec<(Ne, Motion)>,
    /// The least distance at which to pass
    #[arg(long, value_name = "METRES", default_value = "926")]
    clear_m: Metres,
    /// The level of experience, stress, ergonomics or processing, such as stress=high
    #[arg(long, value_name = "FACTOR=LEVEL", value_parser = flags::factor)]
    factor: Vec<NavigatorFactor>,
    /// Hurwicz's weight on the best case [default: the model's]
    #[arg(long, value_name = "WEIGHT")]
    optimism: Option<Probability>,
    /// Print JSON instead of tables
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct EncounterReport<'a> {
    assumes: &'static str,
    median_response_s: f64,
    /// In the order in which to attend to them.
    targets: Vec<Encounter<'a>>,
    /// `null` if none is needed, none helps, or own ship is stopped.
    alteration: Option<Alteration>,
}

#[derive(Serialize)]
struct Encounter<'a> {
    /// Its place on the command line, from 1.
    target: usize,
    cpa_m: f64,
    tcpa_s: f64,
    /// `null` if the range is not closing, as is all that follows.
    role: Option<Role>,
    window: Option<Window>,
    decide_in_s: Option<f64>,
    /// That our navigator responds correctly, and within the window.
    p_correct: Option<f64>,
    /// What the other ship may do, and its chance.
    states: BTreeMap<&'a str, f64>,
    criteria: Vec<Choice<'a>>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    anyhow::ensure!(args.target.len() <= MOST_THREATS, "give at most {MOST_THREATS} targets");
    let mut model = EncounterModel::parse(&Files::here().read(&args.model)?)?;
    model.optimism = args.optimism.unwrap_or(model.optimism);
    for factor in &args.factor {
        match *factor {
            NavigatorFactor::Experience(level) => model.navigator.experience = level,
            NavigatorFactor::Stress(level) => model.navigator.stress = level,
            NavigatorFactor::Ergonomics(level) => model.navigator.ergonomics = level,
            NavigatorFactor::Processing(level) => model.navigator.processing = level,
        }
    }
    let targets = &args.target;
    let assess = |index: usize| encounter(&model, args.own, targets[index], index + 1);
    // The deeper inside the passing distance, the more there is to lose.
    let demand = |met: Encounter<'_>| Demand {
        loss: met.role.map_or(0.0, |_| (1.0 - met.cpa_m / args.clear_m.0).max(0.0)),
        deadline_s: met.decide_in_s.unwrap_or(f64::INFINITY),
    };
    let demands: Vec<Demand> = (0..targets.len()).map(assess).map(demand).collect();
    let order = order_threats(&model.navigator, &demands).shares;
    let encounters: Vec<Encounter<'_>> = order.iter().map(|share| assess(share.threat)).collect();

    let threats = encounters.iter().filter(|met| met.cpa_m < args.clear_m.0);
    let horizon_s = threats.map(|met| 2.0 * met.tcpa_s).fold(SHORTEST_HORIZON_S, f64::max);
    let analysis = EncounterReport {
        assumes: ASSUMES,
        median_response_s: model.navigator.median_s(),
        alteration: alteration(&args, horizon_s),
        targets: encounters,
    };
    if args.json {
        output::print_json(&analysis)
    } else {
        output::print(text::report(&analysis, args.clear_m.0))
    }
}

/// For a ship of 100 m.
fn alteration(args: &Args, horizon_s: f64) -> Option<Alteration> {
    let (own, clear_m) = (args.own, args.clear_m.0);
    let to_clear = |&(offset, motion): &(Ne, Motion)| TargetToClear {
        offset,
        velocity: motion.velocity,
        least_m: clear_m,
        aim_m: clear_m,
        duty: Role::of(own, offset, motion).map(Duty::between_equals),
        is_cause: false,
    };
    let search = Search {
        own,
        handling: Handling::usual(100.0),
        passage: Order::of(own),
        targets: &args.target.iter().map(to_clear).collect::<Vec<_>>(),
        room: &(),
        least_turn_deg: 30.0,
        most_turn_deg: 180.0,
        horizon_s,
    };
    let is_needed = !search.holding_on().clears && own.velocity != Ne::ZERO;
    let (order, outcome) = is_needed.then(|| search.best()).flatten()?;
    Some(search.alteration(order, &outcome, order.course_deg))
}

fn encounter<'a>(
    model: &'a EncounterModel,
    own: Motion,
    (offset, motion): (Ne, Motion),
    number: usize,
) -> Encounter<'a> {
    let navigator = &model.navigator;
    let approach = ClosestApproach::within(offset, motion.velocity - own.velocity, f64::INFINITY);
    let role = Role::of(own, offset, motion);
    let window = role.map(Role::window);
    let (mut states, mut criteria) = Default::default();
    if let Some(role) = role {
        let her_role = Role::of(motion, -offset, own).unwrap_or(role);
        let opens_s = her_role.window().opens_s;
        let complies = match her_role.gives_way() {
            true => navigator
                .still_responds((opens_s - approach.in_s).max(0.0), approach.in_s.min(opens_s)),
            // Standing on takes no time.
            false => navigator.correct(),
        };
        let payoffs = model.payoffs(role);
        let chances = payoffs.probabilities(complies);
        criteria = Criterion::ALL
            .map(|criterion| payoffs.choose(criterion, model.optimism.0, &chances))
            .to_vec();
        states = payoffs.states.iter().map(String::as_str).zip(chances).collect();
    }
    Encounter {
        target: number,
        cpa_m: approach.distance_m,
        tcpa_s: approach.in_s,
        role,
        window,
        decide_in_s: window.map(|window| (approach.in_s - window.closes_s).max(0.0)),
        p_correct: window.map(|window| {
            navigator.correct() * (1.0 - navigator.non_response(window.left_s(approach.in_s)))
        }),
        states,
        criteria,
    }
}
