//! The DP system's set point, which glides to where the operator wants the unit.

use leadtime_base::{Ne, wrap_180};

use super::UnitPlan;

/// The set point takes about this long to gather way, and to lose it.
const EASING_S: f64 = 12.0;
const TURN_DEG_PER_S: f64 = 0.25;

#[derive(Clone)]
pub struct Guidance {
    pub place: Ne,
    pub velocity: Ne,
    pub heading_deg: f64,
    /// It runs ahead at a steady speed, and the set point follows it with a lag.
    lead: Ne,
}

impl Guidance {
    pub fn new(plan: &UnitPlan) -> Guidance {
        Guidance {
            place: Ne::ZERO,
            velocity: Ne::ZERO,
            heading_deg: plan.heading_deg(),
            lead: Ne::ZERO,
        }
    }

    pub fn advance(&mut self, step_s: f64, elapsed_s: f64, plan: &UnitPlan) {
        let Some(order) = plan.moves.iter().rfind(|order| order.at.seconds() <= elapsed_s) else {
            return;
        };
        let way = Ne::new(order.north_m.0, order.east_m.0) - self.lead;
        self.lead += way * (order.speed_mps.0 * step_s / way.length().max(f64::EPSILON)).min(1.0);
        self.velocity = (self.lead - self.place) / EASING_S;
        self.place += self.velocity * step_s;
        let to_turn_deg = order.heading_deg.map_or(0.0, |to| wrap_180(to.0 - self.heading_deg));
        self.heading_deg += to_turn_deg.clamp(-TURN_DEG_PER_S * step_s, TURN_DEG_PER_S * step_s);
    }
}
