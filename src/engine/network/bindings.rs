//! Turns what the daemon knows into evidence.

use leadtime_advice::alert::Subject;
use leadtime_base::{Id, Ne, Quality};
use leadtime_config::Settings;
use leadtime_config::network::Known;
use leadtime_feed::source_settings::is_part_of;
use leadtime_feed::{DpState, Label, PartState};
use leadtime_picture::health::FeedKind;
use leadtime_risk::network::Node;

use super::beliefs::Fact;
use super::names::Binding;
use crate::state::State;
use crate::threat_list::ThreatSummary;

/// No forecast rules anything out, and a flat zero would make a report of the accident itself a conflict.
const LEAST_CHANCE: f64 = 1e-6;

/// `None` while it is unknown.
pub(super) fn bound_fact(
    state: &State,
    settings: &Settings,
    binding: &Binding,
    node: &Node,
) -> Option<Fact> {
    let nth_state = |index: usize| Fact::State(Label::new(&node.states[binding.states[index]]));
    let named_state = |word: &str| node.position(word).map(|_| Fact::State(Label::new(word)));
    let band = |value: Option<f64>| {
        value.map(|value| nth_state(binding.limits.partition_point(|limit| *limit <= value)))
    };
    let chance = |subject, of: fn(&ThreatSummary) -> Option<f64>| {
        let probability =
            chance_of_any(state, settings, subject, of)?.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
        Some(Fact::Chance {
            state: Label::new(&node.states[binding.states[0]]),
            probability,
            prior: binding.prior,
        })
    };
    match binding.to {
        Known::WindMps => band(state.surroundings.weather.at(state.now).wind.map(Ne::length)),
        Known::CurrentMps => band(state.surroundings.weather.at(state.now).current.map(Ne::length)),
        Known::WaveHeightM => band(state.surroundings.weather.at(state.now).wave_height_m),
        Known::Feed => {
            is_healthy(state, &binding.source).map(|healthy| nth_state(usize::from(!healthy)))
        }
        Known::Crew => named_state(state.crew.level(&node.name)?),
        Known::Plant => part_state(state, settings, &binding.source).map(|part| match part {
            PartState::Ok => nth_state(0),
            // A node of two states counts it as working.
            PartState::Degraded => nth_state(binding.states.len() - 2),
            PartState::Failed => nth_state(binding.states.len() - 1),
        }),
        Known::DpState => {
            let (index, word) = match state.plant.dp_state(state.now)? {
                DpState::Normal => (0, "normal"),
                DpState::Degraded => (1, "degraded"),
                DpState::Blackout => (2, "blackout"),
                DpState::DriveOff => (3, "drive-off"),
            };
            if binding.states.is_empty() { named_state(word) } else { Some(nth_state(index)) }
        }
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
    state: &State,
    settings: &Settings,
    subject: Subject,
    of: fn(&ThreatSummary) -> Option<f64>,
) -> Option<f64> {
    let own = state.surroundings.own_for_targets(&settings.site, state.now)?;
    let threats = state.threats.summaries().iter().filter(|threat| threat.subject == subject);
    let none =
        threats.map(|threat| of(threat).map(|chance| 1.0 - chance)).product::<Option<f64>>()?;
    (own.quality == Quality::Good).then_some(1.0 - none)
}

/// As it was reported, or failed while its feed is.
pub(crate) fn part_state(state: &State, settings: &Settings, part: &str) -> Option<PartState> {
    let is_a_reference = || {
        let mut feeds = state.surroundings.feeds.feeds().iter();
        feeds.any(|feed| {
            matches!(feed.kind, FeedKind::Position | FeedKind::Heading)
                && is_part_of(&feed.source, part)
        })
    };
    let bound = settings.plant.binding(part).and_then(|binding| binding.source.as_deref());
    let source = bound.or_else(|| is_a_reference().then_some(part));
    let reported = state.plant.reports.state(part);
    match source.and_then(|source| is_healthy(state, source)) {
        Some(false) => Some(PartState::Failed),
        Some(true) => reported.or(Some(PartState::Ok)),
        None => reported,
    }
}

fn is_healthy(state: &State, source: &str) -> Option<bool> {
    let missing =
        state.alerts.get(&Id::from_name("feed", source)).is_some_and(|alert| alert.is_active());
    let faulty = state
        .surroundings
        .own
        .sensor_faults(state.now)
        .any(|(faulty, _)| is_part_of(faulty, source));
    let stopped =
        state.surroundings.feeds.stopped(state.now).any(|feed| is_part_of(&feed.source, source));
    let mut unusable = state.surroundings.feeds.unusable.failed(state.now);
    if missing || faulty || stopped || unusable.any(|failed| is_part_of(source, &failed.feed)) {
        Some(false)
    } else {
        state.surroundings.feeds.last_heard(source).map(|_| true)
    }
}
