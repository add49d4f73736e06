//! A drilling unit that holds position in a steady wind from ahead, for the tests of the plant.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;

use leadtime_base::Files;
use leadtime_config::Settings;
use leadtime_engine::{Engine, Setup};
use serde_json::{Value, json};

use crate::site::{PLACE, Seen, Site, jitter};

pub struct Rig {
    site: Site,
    pub wind_mps: f64,
    pub dp_state: &'static str,
    pub north_m: f64,
}

/// With model files in `folder`.
pub fn compile(folder: &Path, profile: &str, more: &str) -> Result<Arc<Setup>, String> {
    let text = format!(
        "[site]\nname = 't'\nprofile = '{profile}'\nlatitude = {}\nlongitude = {}\n{more}",
        PLACE.lat, PLACE.lon
    );
    let settings = Settings::from_toml(&text).map_err(|error| error.to_string())?;
    Setup::compile(settings, Files::in_folder(folder))
        .map(Arc::new)
        .map_err(|error| error.to_string())
}

pub fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

pub fn shipped(model: &str) -> String {
    leadtime_base::files::shipped(model).unwrap().text
}

impl Rig {
    pub fn new(hull: &str, wind_mps: f64) -> Rig {
        Rig::with(&[], &format!("[position]\nvessel = '{hull}'\nriser_limit_m = 90"), wind_mps)
    }

    /// It has held for long enough to know its heading and the weather.
    pub fn with(files: &[(&str, &str)], settings: &str, wind_mps: f64) -> Rig {
        let setup = compile(folder_of(files).path(), "drilling", settings).unwrap();
        let engine = Engine::new(setup, "2026-03-29T02:00:00Z".parse().unwrap());
        let site = Site { engine, seen: Seen::default() };
        let mut rig = Rig { site, wind_mps, dp_state: "normal", north_m: 0.0 };
        rig.hold(5);
        rig
    }

    pub fn hold(&mut self, seconds: u32) {
        for _ in 0..seconds {
            let second = self.engine.now().since(Default::default()) % 1000.0;
            let weather = json!({"wind_mps": self.wind_mps, "wind_from_deg": 180});
            let north_m = self.north_m + jitter(second);
            let dp = json!({"north_m": north_m, "east_m": jitter(second + 0.7), "heading_deg": 180, "state": self.dp_state});
            self.send("in/weather", weather);
            self.send("in/dp", dp);
            self.wait(1);
        }
    }

    /// From the power management system, and then one second passes.
    pub fn report(&mut self, parts: Value) {
        self.send("in/plant/pms", parts);
        self.hold(1);
    }

    pub fn plant(&self) -> &Value {
        &self.seen.retained["out/plant"]
    }

    pub fn p_limit(&self) -> f64 {
        self.threat("position")["p_limit"].as_f64().unwrap()
    }

    /// The chance of this end state if power were lost now.
    pub fn outcome(&self, end: &str) -> f64 {
        self.threat("position")["outcomes"][end].as_f64().unwrap()
    }

    pub fn text_of(&self, alert: &str) -> &str {
        self.alert(alert)["text"].as_str().unwrap_or("")
    }
}

impl Deref for Rig {
    type Target = Site;
    fn deref(&self) -> &Site {
        &self.site
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut Site {
        &mut self.site
    }
}
