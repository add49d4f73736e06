//! SIGHUP: checks the settings and models afresh, and swaps them in only if all is well.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;
use leadtime_config::{Loaded, Settings};
use leadtime_engine::Setup;

use crate::faults::{Fault, Faults};
use crate::pipeline::WorkerControls;

pub struct Reloader {
    pub file: PathBuf,
    /// What the sockets and the storage were opened with.
    pub started_with: Settings,
    pub controls: Arc<WorkerControls>,
    pub faults: Faults,
}

impl Reloader {
    pub fn reload(&self) {
        let setup = match self.compile() {
            Ok(setup) => setup,
            Err(error) => {
                let text = format!("The new settings are refused, and the old stay: {error:#}");
                return self.faults.raise(Fault::Reload, text);
            }
        };
        let (new, old) = (&setup.settings, &self.started_with);
        let sections = [
            ("[mqtt]", new.mqtt != old.mqtt),
            ("[web]", new.web != old.web),
            ("[storage]", new.storage != old.storage),
            ("[[feed]]", new.feed != old.feed),
            ("[[panel]]", new.panel != old.panel),
            ("[[modbus]]", new.modbus != old.modbus),
        ];
        let waiting = sections.iter().filter(|(_, changed)| *changed).map(|(name, _)| *name);
        let waiting = waiting.collect::<Vec<_>>().join(", ");
        let text =
            format!("The change to {waiting} takes a restart. The other settings are in use.");
        self.faults.set(Fault::Reload, (!waiting.is_empty()).then_some(text));
        self.controls.next_setup.store(Some(Arc::new(setup)));
        tracing::info!("reloaded {}", self.file.display());
    }

    fn compile(&self) -> anyhow::Result<Setup> {
        let loaded = Loaded::from_file(&self.file)?;
        let same_site = loaded.settings.site.name == self.started_with.site.name;
        ensure!(same_site, "site.name: another name takes a restart");
        super::check_files(&loaded)?;
        Ok(Setup::load(&loaded)?)
    }
}
