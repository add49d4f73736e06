//! The hull, the circles and the event sequence, compiled once.

use std::hash::BuildHasher;

use leadtime_advice::response::ResponseModel;
use leadtime_advice::watch::Context;
use leadtime_base::{FileError, Files, Frame, Ne};
use leadtime_picture::Profile;
use leadtime_picture::chart::Chart;
use leadtime_risk::crew::Crew;
use leadtime_risk::sequence::{Odds, Sequence};
use rustc_hash::FxBuildHasher;

use crate::advice::{Duty, PositionAction, SiteLimits, response_model};
use crate::forecast::{
    Bounds, Circles, HullModel, InitialState, Instructions, PositionEnsemble, PositionForecast,
    STRUCTURE_REACH_M, Structure, StructureSurvey,
};
use crate::settings::PositionSettings;

#[derive(Clone, Debug)]
pub struct PositionModel {
    pub(super) hull: HullModel,
    pub(super) limits: SiteLimits,
    /// Disconnecting, for the solver. Made only where position is watched.
    pub(super) response: Option<ResponseModel>,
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
        let duty = Duty::of(profile);
        let sequence_name = settings.sequence(profile);
        let (hull, sequence) = (files.read(&settings.vessel)?, files.read(sequence_name)?);
        let circles = match duty {
            Duty::Well => Circles {
                yellow_m: settings.yellow_m.0,
                red_m: settings.red_m.0,
                riser_limit_m: settings.riser_limit_m(),
                disconnect_s: settings.disconnect_time.seconds(),
            },
            Duty::Alongside => Circles {
                yellow_m: -settings.least_clearance_m.0,
                disconnect_s: settings.pull_off_time.seconds(),
                ..Circles::default()
            },
        };
        let numbers =
            [circles.yellow_m, circles.red_m, circles.riser_limit_m, circles.disconnect_s];
        let texts = (&hull.text, &sequence.text);
        let fingerprint = FxBuildHasher.hash_one((texts, numbers.map(f64::to_bits)));
        let (hull, sequence) = (HullModel::parse(&hull)?, Sequence::load(files, sequence_name)?);
        let response = profile.holds_position().then(|| {
            let mut odds = Odds::default();
            odds.update(&sequence, &Crew::default()).expect("loading checked the model's own crew");
            response_model(
                PositionAction::Disconnect.word(duty),
                &sequence,
                &odds,
                circles.disconnect_s,
            )
        });
        Ok(PositionModel {
            response,
            hull,
            limits: SiteLimits {
                duty,
                sequence,
                circles,
                never_tolerated: settings.never_tolerated.0,
            },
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

    pub(super) fn forecast(
        &self,
        situation: &InitialState,
        bounds: Bounds<'_>,
    ) -> PositionForecast {
        let heading_deg =
            situation.heading_deg.or(bounds.structure.map(|structure| structure.face_deg));
        self.ensemble.forecast_within(
            &self.hull,
            &InitialState { heading_deg, ..*situation },
            bounds,
        )
    }

    /// What lies around a unit at this offset, if she works alongside.
    pub(super) fn structure(
        &self,
        (site, chart): (Option<&Frame>, &Chart),
        offset: Ne,
    ) -> Option<Structure> {
        let site = site.filter(|_| self.limits.duty == Duty::Alongside)?;
        let mut survey = StructureSurvey::around(offset);
        chart.shores_near(site, [offset; 2], STRUCTURE_REACH_M, |shore| {
            survey.add(shore.from, shore.to, shore.name)
        });
        Some(survey.finish(&self.hull))
    }
}
