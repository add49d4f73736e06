//! Values that are allowed, and yet more likely a slip than meant.

use leadtime_advice::response::{ActionConditions, EFFECTIVE, ResponseModel};
use leadtime_base::particulars::{HullShape, MainParticulars};
use leadtime_base::units::{duration, speed};
use leadtime_config::Settings;
use leadtime_risk::sequence::Sequence;

/// The key, and the question.
pub type Question = (String, String);

/// The place in the settings that `leadtime init` prints.
const EXAMPLE_SITE: (f64, f64) = (46.7885, -48.014);

fn ask(is_odd: bool, key: &str, question: impl Into<String>) -> Option<Question> {
    is_odd.then(|| (key.into(), question.into()))
}

pub fn of_settings(settings: &Settings, holds_position: bool) -> Vec<Question> {
    let Settings { site, ship, position, iceberg, .. } = settings;
    let place = site.position().map(|place| (place.lat, place.lon));
    let mut questions = vec![
        ask(
            place == Some(EXAMPLE_SITE),
            "site.latitude",
            "this is the example's place on the Grand Banks; is it yours?",
        ),
        ask(place == Some((0.0, 0.0)), "site.latitude", "is the site really at 0 north, 0 east?"),
        ask(
            ship.least_cpa_m.is_some_and(|least| least.0 < 10.0),
            "ship.least_cpa_m",
            "is it in nautical miles? One is 1852 m",
        ),
        ask(
            ship.own_length_m.0 > 500.0,
            "ship.own_length_m",
            "no unit is this long; is it in feet?",
        ),
        ask(
            ship.approach_speed_mps.0 > 3.0,
            "ship.approach_speed_mps",
            format!(
                "that is {} at the edge of the zone; is it in knots?",
                speed(ship.approach_speed_mps.0)
            ),
        ),
    ];
    for (key, zone_m) in [("ship.zone_m", ship.zone_m.0), ("iceberg.zone_m", iceberg.zone_m.0)] {
        questions.push(ask(
            zone_m < ship.own_length_m.0 / 2.0,
            key,
            "the zone ends inside own hull; is it in metres?",
        ));
    }
    for (key, chance) in [
        ("ship.never_tolerated", ship.never_tolerated.0),
        ("iceberg.never_tolerated", iceberg.never_tolerated.0),
        ("position.never_tolerated", position.never_tolerated.0),
    ] {
        questions.push(ask(
            chance > 0.5,
            key,
            "this tolerates an accident that is more likely than not; is it in per cent?",
        ));
    }
    if holds_position {
        questions.extend([
            ask(
                position.red_m.0 > 1000.0,
                "position.red_m",
                "few risers allow this offset; is it in metres?",
            ),
            ask(
                position.yellow_m.0 < 1.0,
                "position.yellow_m",
                "a unit that holds well wanders farther than this; is it in metres?",
            ),
            ask(
                position.disconnect_time.seconds() < 10.0,
                "position.disconnect_time",
                "can the whole sequence run this fast?",
            ),
            ask(
                position.losses_per_year.is_some_and(|losses| losses.0 > 12.0),
                "position.losses_per_year",
                "does the unit lose position every month?",
            ),
        ]);
    }
    questions.into_iter().flatten().collect()
}

/// `horizon_s` is how far ahead the threat is forecast.
pub fn of_response(model: &ResponseModel, horizon_s: f64) -> Vec<Question> {
    let calm = ActionConditions::default();
    let each = model.actions.iter().enumerate().flat_map(|(index, action)| {
        let (name, cost, accident) = (action.name, action.cost, model.accident_cost);
        let can_succeed = 1.0 - action.failure(f64::INFINITY, calm) >= EFFECTIVE;
        let needs_s = action.needs_s(calm);
        [
            ask(
                cost >= accident,
                &format!("action[{index}].cost"),
                format!("`{name}` costs {cost}, and the accident that it is to avert only {accident}; are they in one unit?"),
            ),
            ask(cost == 0.0, &format!("action[{index}].cost"), format!("`{name}` costs nothing, so the slightest chance will call for it; is that meant?")),
            ask(!can_succeed, &format!("action[{index}].failure"), format!("`{name}` nearly always fails, however long there is; are these its chances of success?")),
            ask(
                can_succeed && needs_s > horizon_s,
                &format!("action[{index}].failure"),
                format!("`{name}` needs {}, but the forecast looks only {} ahead; is the unit of time right?", duration(needs_s), duration(horizon_s)),
            ),
        ]
    });
    each.flatten().collect()
}

pub fn of_sequence(sequence: &Sequence) -> Vec<Question> {
    /// The forecast of a loss of position looks this far ahead.
    const LONGEST_RECOVERY_S: f64 = leadtime_position::forecast::HORIZON_S;
    let costs = sequence.costs;
    let recovery_s = sequence.mean_recovery_s();
    let questions = [
        ask(
            costs.damage <= costs.disconnect,
            "costs.damage",
            format!(
                "damage costs {}, and the disconnection that is to avert it {}; are they in one unit?",
                costs.damage, costs.disconnect
            ),
        ),
        ask(
            costs.disconnect <= costs.ok,
            "costs.disconnect",
            "disconnecting costs no more than recovering; is the lost time counted?",
        ),
        ask(
            recovery_s > LONGEST_RECOVERY_S,
            "recovery",
            format!(
                "it takes {} on average, which is longer than a unit takes to drift off; is the unit of time right?",
                duration(recovery_s)
            ),
        ),
    ];
    questions.into_iter().flatten().collect()
}

pub fn of_particulars(hull: &MainParticulars) -> Vec<Question> {
    let is_ship = hull.shape() == HullShape::Ship;
    let mean_height_m = hull.side_area_m2.0 / hull.length_m.0;
    let questions = [
        ask(
            !(2.0..=60.0).contains(&mean_height_m),
            "side_area_m2",
            format!("that makes her {mean_height_m:.1} m high on average; is it in square metres?"),
        ),
        ask(
            is_ship && hull.front_area_m2 > hull.side_area_m2,
            "front_area_m2",
            "it is larger than the side's; are the two swapped?",
        ),
        ask(
            is_ship && hull.block_coefficient() < 0.35,
            "displacement_t",
            "it is little for a ship of this size; is it her deadweight, or her gross tonnage?",
        ),
    ];
    questions.into_iter().flatten().collect()
}
