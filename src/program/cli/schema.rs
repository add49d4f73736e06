//! `leadtime schema`.

use anyhow::{Result, bail};
use leadtime_base::did_you_mean;
use leadtime_config::Settings;
use leadtime_engine::Picture;
use leadtime_engine::message::{
    AlertPayload, EventPayload, ManoeuvrePayload, NetworkPayload, PlantPayload, ThreatPayload,
};
use leadtime_service::{Horn, Status, TEST_ALERT_TOPIC, TestCommand};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, Schema, schema_for};

use super::output;

/// Print the JSON Schema of the settings, of a payload or of a model file
#[derive(clap::Args)]
pub struct Args {
    /// Such as settings, out/threat, in/dp or model/response. Without it, the names are listed
    name: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let mut schemas = vec![
        ("settings", schema_for!(Settings)),
        ("out/threat", published::<ThreatPayload<'_>>()),
        ("out/alert", published::<AlertPayload<'_>>()),
        ("out/manoeuvre", published::<ManoeuvrePayload<'_>>()),
        ("out/network", published::<NetworkPayload<'_>>()),
        ("out/plant", published::<PlantPayload<'_>>()),
        ("out/event", published::<EventPayload<'_>>()),
        ("out/status", published::<Status>()),
        ("out/horn", published::<Horn>()),
        ("picture", published::<Picture>()),
    ];
    schemas.extend(leadtime_feed::schemas());
    schemas.push((TEST_ALERT_TOPIC, schema_for!(TestCommand)));
    schemas.extend(crate::review::ModelKind::schemas());
    let names = schemas.iter().map(|(name, _)| *name);
    let Some(wanted) = args.name else {
        return output::print(names.map(|name| format!("{name}\n")).collect::<String>());
    };
    match schemas.iter().find(|(name, _)| *name == wanted) {
        Some((_, schema)) => output::print_json(schema),
        None => bail!("there is no schema named `{wanted}`; {}", did_you_mean(&wanted, names)),
    }
}

fn published<T: JsonSchema>() -> Schema {
    SchemaSettings::draft2020_12().for_serialize().into_generator().into_root_schema_for::<T>()
}
