//! The kinds of model file.

use schemars::Schema;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub enum ModelKind {
    Hull,
    Particulars,
    Sequence,
    Response,
    Navigator,
    Plant,
    Tree,
    Network,
    Encounter,
}

/// Each with the name of its schema, and the keys at the top of a file that show it.
const KINDS: [(ModelKind, &str, &[&str]); 9] = [
    (ModelKind::Hull, "model/hull", &["mass"]),
    (ModelKind::Particulars, "model/particulars", &["displacement_t"]),
    (ModelKind::Sequence, "model/sequence", &["recovery"]),
    (ModelKind::Response, "model/response", &["action"]),
    (ModelKind::Navigator, "model/navigator", &["median_time", "classes"]),
    (ModelKind::Plant, "model/plant", &["trees"]),
    (ModelKind::Tree, "model/tree", &["gate", "event"]),
    (ModelKind::Network, "model/network", &["node", "controls"]),
    (ModelKind::Encounter, "model/encounter", &["give_way"]),
];

impl ModelKind {
    /// `None` unless the text is a model in TOML.
    pub fn of(text: &str) -> Option<ModelKind> {
        let file = leadtime_base::toml_table(text)?;
        KINDS
            .iter()
            .find(|(_, _, keys)| keys.iter().any(|key| file.contains_key(*key)))
            .map(|(kind, ..)| *kind)
    }

    pub fn name(self) -> &'static str {
        KINDS[self as usize].1.trim_start_matches("model/")
    }

    pub fn schemas() -> impl Iterator<Item = (&'static str, Schema)> {
        KINDS.iter().map(|(kind, name, _)| (*name, kind.schema()))
    }

    fn schema(self) -> Schema {
        match self {
            ModelKind::Hull => leadtime_position::forecast::HullModel::schema(),
            ModelKind::Particulars => {
                schemars::schema_for!(leadtime_base::particulars::MainParticulars)
            }
            ModelKind::Sequence => leadtime_risk::sequence::Sequence::schema(),
            ModelKind::Response => leadtime_advice::response::ResponseModel::schema(),
            ModelKind::Navigator => schemars::schema_for!(leadtime_risk::navigator::Navigator),
            ModelKind::Plant => leadtime_risk::plant::Plant::schema(),
            ModelKind::Tree => leadtime_risk::tree::Trees::schema(),
            ModelKind::Network => leadtime_risk::network::Network::schema(),
            ModelKind::Encounter => schemars::schema_for!(leadtime_ship::encounter::EncounterModel),
        }
    }
}

impl From<ModelKind> for &str {
    fn from(kind: ModelKind) -> &'static str {
        kind.name()
    }
}
