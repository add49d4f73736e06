//! The settings and model files of the ship watch, ready for use.

use crate::encounter::Handling;

use leadtime_advice::response::ResponseModel;
use leadtime_base::{FileError, Files, Span};
use leadtime_picture::Profile;
use leadtime_risk::navigator::Navigator;

use crate::settings::ShipSettings;
use crate::track::HullOutline;

pub struct ShipModel {
    pub(super) settings: ShipSettings,
    pub(super) own_hull: HullOutline,
    pub(super) handling: Handling,
    pub(super) navigator: Navigator,
    installation: ResponseModel,
    under_way: ResponseModel,
    no_room: ResponseModel,
    stopped: ResponseModel,
    made_fast: ResponseModel,
    adrift: ResponseModel,
}

/// What own unit can do about a ship.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Footing {
    Installation,
    MakingWay,
    Stopped,
    /// At anchor, or moored.
    MadeFast,
}

impl Footing {
    pub fn can_move(self) -> bool {
        matches!(self, Footing::MakingWay | Footing::Stopped)
    }
}

/// A ship that will come nearer than `least_m` within `within_s` is warned of.
#[derive(Clone, Copy, Debug)]
pub(super) struct StandingOrders {
    pub least_m: f64,
    pub within_s: f64,
}

const OPEN_WATER_WITHIN_S: f64 = 480.0;
const INSTALLATION_WITHIN_S: f64 = 240.0;
const CONFINED: StandingOrders = StandingOrders { least_m: 50.0, within_s: 240.0 };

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
        let handling = Handling::usual(length_m);
        Ok(ShipModel {
            handling: Handling {
                turn_deg_per_s: settings
                    .turn_deg_per_min
                    .map_or(handling.turn_deg_per_s, |it| it.0 / 60.0),
                slowing_mps2: settings.slowing_mps2.map_or(handling.slowing_mps2, |it| it.0),
                ..handling
            },
            settings: settings.clone(),
            own_hull: HullOutline {
                beam_m: settings.own_beam_m.map_or(usual_beam_m, |beam| beam.0),
                ..usual
            },
            navigator,
            installation: ResponseModel::load(&settings.response, files)?,
            under_way: ResponseModel::load(&settings.response_under_way, files)?,
            no_room: ResponseModel::load(&settings.response_no_room, files)?,
            stopped: ResponseModel::load(&settings.response_stopped, files)?,
            made_fast: ResponseModel::load(&settings.response_made_fast, files)?,
            adrift: ResponseModel::load(&settings.response_adrift, files)?,
        })
    }

    pub(super) fn response(
        &self,
        footing: Footing,
        has_room: bool,
        is_adrift: bool,
    ) -> &ResponseModel {
        match footing {
            Footing::Installation if is_adrift => &self.adrift,
            Footing::Installation => &self.installation,
            Footing::MakingWay if has_room => &self.under_way,
            Footing::MakingWay => &self.no_room,
            Footing::Stopped => &self.stopped,
            Footing::MadeFast => &self.made_fast,
        }
    }

    /// The advice may have moved to another model by the time that an action is reported.
    pub(super) fn has_action(&self, footing: Footing, action: &str) -> bool {
        [true, false].into_iter().any(|is| self.response(footing, is, is).action(action).is_some())
    }

    pub(super) fn orders(&self, footing: Footing, is_confined: bool) -> StandingOrders {
        let settings = &self.settings;
        let usual_s = if footing == Footing::Installation {
            INSTALLATION_WITHIN_S
        } else {
            OPEN_WATER_WITHIN_S
        };
        let open = StandingOrders {
            least_m: settings.least_cpa_m.unwrap_or(settings.zone_m).0,
            within_s: settings.cpa_within.map_or(usual_s, Span::seconds),
        };
        let confined = StandingOrders {
            least_m: settings
                .confined
                .least_cpa_m
                .map_or(CONFINED.least_m.min(open.least_m), |it| it.0),
            within_s: (settings.confined.cpa_within)
                .map_or(CONFINED.within_s.min(open.within_s), Span::seconds),
        };
        if is_confined { confined } else { open }
    }

    pub(super) fn zone_m(&self) -> f64 {
        self.settings.zone_m.0
    }
}
