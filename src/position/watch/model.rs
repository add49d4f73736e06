//! The hull, the circles and the event sequence, compiled once.

use std::hash::BuildHasher;

use leadtime_advice::watch::Context;
use leadtime_base::{FileError, Files};
use leadtime_picture::Profile;
use leadtime_risk::sequence::{Odds, Sequence};
use rustc_hash::FxBuildHasher;

use crate::advice::SiteLimits;
use crate::forecast::{
    Circles, HullModel, InitialState, Instructions, PositionEnsemble, PositionForecast,
};
use crate::settings::PositionSettings;

#[derive(Clone, Debug)]
pub struct PositionModel {
    pub(super) hull: HullModel,
    pub(super) limits: SiteLimits,

    /// Tells a watch when a reload has outdated the forecasts that it keeps.
    pub(super) fingerprint: u64,
    pub(super) ensemble: PositionEnsemble,
}

impl PositionModel {
    pub fn compile(
        settings: &PositionSettings,
        profile: Profile,
        files: &mut Files,
    ) -> Result<PositionModel, FileError> {
        let (hull, sequence) = (files.read(&settings.vessel)?, files.read(&settings.sequence)?);
        let circles = Circles {
            yellow_m: settings.yellow_m.0,
            red_m: settings.red_m.0,
            riser_limit_m: settings.riser_limit_m(),
            disconnect_s: settings.disconnect_time.seconds(),
        };
        let numbers =
            [circles.yellow_m, circles.red_m, circles.riser_limit_m, circles.disconnect_s];
        let texts = (&hull.text, &sequence.text);
        let fingerprint = FxBuildHasher.hash_one((texts, numbers.map(f64::to_bits)));
        let (hull, sequence) =
            (HullModel::parse(&hull)?, Sequence::load(files, &settings.sequence)?);
        if profile == Profile::Drilling {
            sequence.prepare();
        }
        Ok(PositionModel {
            hull,
            limits: SiteLimits { sequence, circles, never_tolerated: settings.never_tolerated.0 },
            fingerprint,

            ensemble: PositionEnsemble::new(Instructions::Vector),
        })
    }

    /// Whether the event sequence knows this factor and level; if not, the mend.
    pub fn check_crew(&self, factor: &str, level: &str) -> Result<(), String> {
        self.limits.sequence.check_crew(factor, Some(level))
    }

    pub fn sequence(&self) -> &Sequence {
        &self.limits.sequence
    }

    /// Findings that cannot hold together give the odds of the model's own crew; the engine raises a caution.
    pub(super) fn odds<'a>(&self, context: &Context<'_>, scratch: &'a mut Odds) -> &'a Odds {
        let _ = scratch.update_given(&self.limits.sequence, context.crew, context.evidence);
        scratch
    }

    pub(super) fn forecast(&self, situation: &InitialState) -> PositionForecast {
        self.ensemble.forecast(&self.hull, situation, &self.limits.circles)
    }
}
