//! The settings and model files of the ship watch, ready for use.

use leadtime_advice::response::ResponseModel;
use leadtime_base::{FileError, Files};
use leadtime_picture::Profile;
use leadtime_risk::navigator::Navigator;

use crate::settings::ShipSettings;
use crate::track::HullOutline;

pub struct ShipModel {
    pub(super) settings: ShipSettings,
    pub(super) own_hull: HullOutline,
    pub(super) navigator: Navigator,
    installation: ResponseModel,
    under_way: ResponseModel,
    stopped: ResponseModel,
}

/// What own unit can do about a ship.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Footing {
    Installation,
    MakingWay,
    Stopped,
}

impl ShipModel {
    pub fn compile(
        settings: &ShipSettings,
        profile: Profile,
        files: &mut Files,
    ) -> Result<ShipModel, FileError> {
        let source = files.read(&settings.navigator)?;
        let navigator: Navigator = source.parse_toml()?;
        navigator.check().map_err(|message| source.error(message))?;
        let length_m = settings.own_length_m.0;
        let usual = HullOutline::ship_shaped(length_m);
        let usual_beam_m = if profile == Profile::Vessel { usual.beam_m } else { length_m };
        Ok(ShipModel {
            settings: settings.clone(),
            own_hull: HullOutline {
                beam_m: settings.own_beam_m.map_or(usual_beam_m, |beam| beam.0),
                ..usual
            },
            navigator,
            installation: ResponseModel::load(&settings.response, files)?,
            under_way: ResponseModel::load(&settings.response_under_way, files)?,
            stopped: ResponseModel::load(&settings.response_stopped, files)?,
        })
    }

    pub(super) fn response(&self, footing: Footing) -> &ResponseModel {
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
