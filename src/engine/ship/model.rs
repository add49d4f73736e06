//! The settings and model files of the ship watch, ready for use.

use crate::base::FileError;
use crate::config::ship::ShipSettings;
use crate::config::{Files, Profile, Settings};
use crate::decide::response::Model;
use crate::risk::navigator::Navigator;
use crate::track::ship::Hull;

pub struct ShipModel {
    pub(super) settings: ShipSettings,
    pub(super) own_hull: Hull,
    pub(super) navigator: Navigator,
    installation: Model,
    under_way: Model,
    stopped: Model,
}

/// What own unit can do about a ship.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Footing {
    Installation,
    MakingWay,
    Stopped,
}

impl ShipModel {
    pub fn compile(settings: &Settings, files: &mut Files) -> Result<ShipModel, FileError> {
        let ship = &settings.ship;
        let source = files.read(&ship.navigator)?;
        let navigator: Navigator = source.parse_toml()?;
        navigator.check().map_err(|message| source.error(message))?;
        let length_m = ship.own_length_m.0;
        let usual = Hull::ship_shaped(length_m);
        let usual_beam_m =
            if settings.site.profile == Profile::Vessel { usual.beam_m } else { length_m };
        Ok(ShipModel {
            settings: ship.clone(),
            own_hull: Hull { beam_m: ship.own_beam_m.map_or(usual_beam_m, |beam| beam.0), ..usual },
            navigator,
            installation: Model::load(&ship.response, files)?,
            under_way: Model::load(&ship.response_under_way, files)?,
            stopped: Model::load(&ship.response_stopped, files)?,
        })
    }

    pub(super) fn response(&self, footing: Footing) -> &Model {
        match footing {
            Footing::Installation => &self.installation,
            Footing::MakingWay => &self.under_way,
            Footing::Stopped => &self.stopped,
        }
    }

    pub(super) fn zone_m(&self) -> f64 {
        self.settings.zone_m.0
    }

    pub(super) fn horizon_s(&self) -> f64 {
        self.settings.horizon.seconds()
    }
}
