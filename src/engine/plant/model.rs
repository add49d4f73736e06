//! The plant's model, and the names by which evidence reaches each tree, resolved when they load.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use leadtime_base::{FileError, Files, Name, did_you_mean};
use leadtime_config::Settings;
use leadtime_config::network::Known;
use leadtime_config::plant::EventCause;
use leadtime_feed::DpState;
use leadtime_picture::Profile;
use leadtime_picture::plant::YEAR_S;
use leadtime_position::PositionModel;
use leadtime_risk::evidence::RateFactor;
use leadtime_risk::hybrid::TiedNetwork;
use leadtime_risk::plant::{PERIOD_S, Plant, PlantAnswer};

use crate::network::model::NetworkModel;
use crate::network::names::{Binding, LiveNames};

/// The disconnect system as a whole. It can be reported whatever the trees hold.
pub(super) const EDS: &str = "eds";
/// The events that hold while the DP system says so.
pub(super) const DP_EVENTS: [(&str, DpState); 3] = [
    ("dp-degraded", DpState::Degraded),
    ("dp-blackout", DpState::Blackout),
    ("dp-drive-off", DpState::DriveOff),
];
const SHIPPED_HULLS: [&str; 3] = ["drillship", "semi-submersible", "supply"];
/// A tree that loses position more often than this with no fault was written for a longer period.
const MOST_LOSSES_PER_YEAR: f64 = 200.0;
/// Full thrust over mass to the power of 2/3: a fit to the shipped hulls and plants.
const THRUST_PER_SIZE: f64 = 30.0;

pub struct PlantModel {
    pub tree: Plant,
    pub(super) fingerprint: u64,
    pub(super) full_thrust_n: f64,
    /// Multiplies the tree's rates, so that the sound plant gives `losses_per_year`.
    pub(super) calibration: f64,
    /// The site has not chosen it, so it raises no alert until something is reported.
    pub(super) is_default: bool,
    pub(super) uses_disconnection: bool,
    /// The chance that disconnection works by this tree, at which the sequence's own figure holds.
    pub(super) usual_disconnection: f64,
    /// That figure.
    pub(super) sequence_works: f64,
    /// If not, a degraded DP system counts as every part degraded.
    pub(super) names_dp_degraded: bool,
}

/// How evidence reaches a network that a tree or a sequence is tied to.
#[derive(Default)]
pub(crate) struct TiedEvidence {
    pub by_name: Vec<Binding>,
    /// The live networks that were read from the same text.
    pub live_copies: Vec<usize>,
}

/// The plant, the live networks, and who hears of what.
pub struct LiveModels {
    /// Only where position is watched.
    pub plant: Option<PlantModel>,
    /// All that `in/plant` may name. The plant's own parts come first, in their order.
    pub(super) parts: Vec<Name>,
    /// The events of the sequence's tree that the plant does not already stand for.
    pub(super) sequence_events: Vec<(Name, usize)>,
    pub(super) plant_nodes: TiedEvidence,
    pub(super) sequence_nodes: TiedEvidence,
}

impl LiveModels {
    pub(crate) fn compile(
        settings: &Settings,
        position: &PositionModel,
        files: &mut Files,
    ) -> Result<(LiveModels, Vec<NetworkModel>), FileError> {
        let is_watched = !matches!(settings.site.profile, Profile::Production | Profile::Vessel);
        let plant =
            is_watched.then(|| PlantModel::compile(settings, position, files)).transpose()?;
        let (sequence, tree) = (position.sequence(), plant.as_ref().map(|plant| &plant.tree));
        let own_parts = tree.map_or(&[][..], |tree| &tree.parts);
        let mut parts: Vec<Name> = own_parts.iter().map(|part| Name::new(&part.name)).collect();
        let mut sequence_events = Vec::new();
        if is_watched {
            let is_covered = |name: &str| {
                own_parts.iter().any(|part| part.name == name && part.bears_on_disconnection)
            };
            let events =
                sequence.equipment_events().into_iter().filter(|(name, _)| !is_covered(name));
            sequence_events
                .extend(events.filter_map(|(name, event)| Some((Name::whole(name)?, event))));
            let conditions = condition_names(settings);
            let names = sequence_events.iter().map(|(name, _)| *name).chain([Name::new(EDS)]);
            add_new(&mut parts, names.filter(|name| !conditions.contains(&name.as_str())));
        }

        let names = LiveNames { sequence, parts: &parts };
        let networks = NetworkModel::compile_all(settings, &names, files)?;
        let plant_nodes = TiedEvidence::of(tree.and_then(Plant::causes), &names, &networks);
        let mut sequence_nodes = TiedEvidence::of(sequence.causes(), &names, &networks);
        // The sequence takes the crew's levels itself.
        sequence_nodes.by_name.retain(|binding| binding.to != Known::Crew);

        let live = networks.iter().flat_map(|network| &network.bindings);
        let bindings = live.chain(&plant_nodes.by_name).chain(&sequence_nodes.by_name);
        add_new(
            &mut parts,
            bindings.filter(|binding| binding.to == Known::Plant).map(|binding| binding.source),
        );
        let models = LiveModels { plant, parts, sequence_events, plant_nodes, sequence_nodes };
        models.check_bindings(settings)?;
        Ok((models, networks))
    }

    /// The live networks whose evidence a tree or the sequence shares.
    pub(crate) fn live_copies(&self) -> impl Iterator<Item = usize> {
        self.plant_nodes.live_copies.iter().chain(&self.sequence_nodes.live_copies).copied()
    }

    pub(super) fn degraded(&self) -> RateFactor {
        self.plant.as_ref().map_or(RateFactor::USUAL, |plant| plant.tree.degraded)
    }

    /// Whether neither tree has the disconnect system as a whole.
    pub(super) fn lacks_eds(&self) -> bool {
        let mut parts = self.plant.iter().flat_map(|plant| &plant.tree.parts);
        !parts.any(|part| part.name == EDS && part.bears_on_disconnection)
            && self.sequence_events.iter().all(|(name, _)| *name != EDS)
    }

    fn check_bindings(&self, settings: &Settings) -> Result<(), FileError> {
        for (index, binding) in settings.plant.bind.iter().enumerate() {
            let mut known: Vec<&str> = self.parts.iter().map(Name::as_str).collect();
            if binding.to != EventCause::Feed {
                known.extend(self.plant.iter().flat_map(|plant| plant.tree.conditions()));
                known.extend(self.sequence_events.iter().map(|(name, _)| name.as_str()));
            }
            if !known.contains(&binding.event.as_str()) {
                let mend = did_you_mean(&binding.event, known);
                let why = format_args!(
                    "plant.bind[{index}]: no tree has a part or an event `{}`; {mend}",
                    binding.event
                );
                return Err(FileError::new("the settings", why));
            }
        }
        Ok(())
    }
}

impl PlantModel {
    fn compile(
        settings: &Settings,
        position: &PositionModel,
        files: &mut Files,
    ) -> Result<PlantModel, FileError> {
        let uses_disconnection = settings.site.profile == Profile::Drilling;
        let hull = SHIPPED_HULLS.into_iter().find(|hull| *hull == settings.position.vessel);
        let like_hull =
            hull.unwrap_or(if uses_disconnection { "semi-submersible" } else { "supply" });
        let name = settings.plant.model.clone().unwrap_or_else(|| format!("{like_hull}-plant"));
        let tree = Plant::load(files, &name, &condition_names(settings))?;

        let mut sound = PlantAnswer::default();
        // Without findings nothing can conflict.
        let _ = tree.solve(&tree.no_evidence(), &mut tree.memory(), &mut sound);
        let losses_per_year = (sound.drift_off + sound.drive_off) * YEAR_S / PERIOD_S;
        if losses_per_year > MOST_LOSSES_PER_YEAR {
            return Err(FileError::new(
                name,
                format_args!(
                    "with no fault, this plant loses position {losses_per_year:.0} times a year; a fixed probability \
                 counts for 10 minutes, so give a failure rate to each event that can start a loss"
                ),
            ));
        }
        let wanted = settings.position.losses_per_year.filter(|_| losses_per_year > 0.0);
        let is_default = settings.plant.model.is_none();
        let stated_n = tree.full_thrust_n.filter(|_| hull.is_some() || !is_default);
        let full_thrust_n = settings.plant.full_thrust_n.map(|force| force.0).or(stated_n);
        let full_thrust_n = full_thrust_n.unwrap_or_else(|| {
            THRUST_PER_SIZE * libm::cbrt(position.mass_kg() * position.mass_kg())
        });

        let mut hasher = DefaultHasher::new();
        (files.texts(), &name, tree.conditions().collect::<Vec<_>>()).hash(&mut hasher);
        let sequence_works = position.sequence().usual_equipment_works();
        let names_dp_degraded = tree.conditions().any(|event| event == DP_EVENTS[0].0);
        Ok(PlantModel {
            fingerprint: hasher.finish(),
            full_thrust_n,
            calibration: wanted.map_or(1.0, |wanted| wanted.0 / losses_per_year),
            is_default,
            uses_disconnection,
            usual_disconnection: usual_disconnection(settings, sequence_works, &sound),
            sequence_works,
            names_dp_degraded,
            tree,
        })
    }
}

/// A site's own sequence keeps its figure, and faults lower that in proportion. A shipped one gives way to a
/// site's own plant.
fn usual_disconnection(settings: &Settings, sequence_works: f64, sound: &PlantAnswer) -> f64 {
    let is_shipped = |name: &str| Path::new(name).extension().is_none();
    if is_shipped(settings.position.sequence(settings.site.profile))
        && !settings.plant.model.as_deref().is_none_or(is_shipped)
    {
        sequence_works
    } else {
        1.0 - sound.no_disconnection.unwrap_or(0.0)
    }
}

/// The events that are set by the DP system or the weather, and not by reports.
fn condition_names(settings: &Settings) -> Vec<&str> {
    let weather = settings.plant.bind.iter().filter(|binding| binding.to != EventCause::Feed);
    DP_EVENTS
        .iter()
        .map(|(name, _)| *name)
        .chain(weather.map(|binding| binding.event.as_str()))
        .collect()
}

fn add_new(parts: &mut Vec<Name>, names: impl Iterator<Item = Name>) {
    for name in names {
        if !parts.contains(&name) {
            parts.push(name);
        }
    }
}

impl TiedEvidence {
    fn of(
        causes: Option<&TiedNetwork>,
        names: &LiveNames<'_>,
        networks: &[NetworkModel],
    ) -> TiedEvidence {
        let Some(causes) = causes else { return TiedEvidence::default() };
        TiedEvidence {
            by_name: names.bindings(causes.network()),
            live_copies: (0..networks.len())
                .filter(|index| causes.is_read_from(&networks[*index].text))
                .collect(),
        }
    }
}
