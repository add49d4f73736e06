//! Turns what the daemon knows into evidence.

use super::Fact;
use super::model::Binding;
use crate::alert::Subject;
use crate::base::{Id, Ne, Quality};
use crate::config::Settings;
use crate::config::network::Known;
use crate::engine::State;
use crate::engine::board::Standing;
use crate::feed::Label;
use crate::risk::network::Node;

/// No forecast rules anything out, and a flat zero would make a report of the accident itself a conflict.
const LEAST_CHANCE: f64 = 1e-6;

impl State {
    /// `None` while it is unknown.
    pub(super) fn fact(&self, settings: &Settings, binding: &Binding, node: &Node) -> Option<Fact> {
        let state = |index: usize| Fact::State(Label::new(&node.states[binding.states[index]]));
        let band = |value: Option<f64>| {
            value.map(|value| state(binding.limits.partition_point(|limit| *limit <= value)))
        };
        let chance = |subject, of: fn(&Standing) -> Option<f64>| {
            let probability =
                self.chance_of_any(settings, subject, of)?.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
            Some(Fact::Chance {
                state: Label::new(&node.states[binding.states[0]]),
                probability,
                prior: binding.prior,
            })
        };
        match binding.to {
            Known::WindMps => band(self.weather.at(self.now).wind.map(Ne::length)),
            Known::CurrentMps => band(self.weather.at(self.now).current.map(Ne::length)),
            Known::WaveHeightM => band(self.weather.at(self.now).wave_height_m),
            Known::Feed => {
                self.is_healthy(&binding.source).map(|healthy| state(usize::from(!healthy)))
            }
            Known::Crew => self
                .crew
                .levels()
                .find(|(factor, _)| *factor == node.name)
                .map(|(_, level)| Fact::State(Label::new(level))),
            Known::ShipAccident => chance(Subject::Ship, |threat| threat.p_accident),
            Known::IcebergAccident => chance(Subject::Iceberg, |threat| threat.p_accident),
            Known::PositionAccident => chance(Subject::Position, |threat| threat.p_accident),
            Known::ShipLimit => chance(Subject::Ship, |threat| threat.p_limit),
            Known::IcebergLimit => chance(Subject::Iceberg, |threat| threat.p_limit),
            Known::PositionLimit => chance(Subject::Position, |threat| threat.p_limit),
        }
    }

    /// The threats of one kind are taken as independent.
    fn chance_of_any(
        &self,
        settings: &Settings,
        subject: Subject,
        of: fn(&Standing) -> Option<f64>,
    ) -> Option<f64> {
        let own = self.place.own_for_targets(settings, self.own.state(self.now), self.now)?;
        let threats = self.board.threats().iter().filter(|threat| threat.subject == subject);
        let none =
            threats.map(|threat| of(threat).map(|chance| 1.0 - chance)).product::<Option<f64>>()?;
        (own.quality == Quality::Good).then_some(1.0 - none)
    }

    fn is_healthy(&self, source: &str) -> Option<bool> {
        let missing =
            self.alerts.get(&Id::from_name("feed", source)).is_some_and(|alert| alert.is_active());
        let faulty = self.own.sensor_faults(self.now).any(|(faulty, _)| *faulty == source);
        let stopped =
            self.feeds.feeds().iter().any(|feed| feed.source == source && feed.is_stale(self.now));
        if missing || faulty || stopped {
            Some(false)
        } else {
            self.feeds.last_heard(source).map(|_| true)
        }
    }
}
