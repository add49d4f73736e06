//! Turns the track, the forecasts and the advice into the published threat.

use crate::advice::REPORTED_FAILURE;
use leadtime_advice::Reason;
use leadtime_advice::alert::Priority;
use leadtime_advice::forecast::{ForecastPoint, ForecastTrack, Quantiles};
use leadtime_advice::threat::Threat;
use leadtime_advice::{Advice, Stance};
use leadtime_base::{Frame, Id, Name, Ne, Quality, Sentence, Time};

use super::detail::{Alongside, MoveEnd, Side};
use super::forecasts::Forecasts;
use super::{ID, PositionDetail, PositionModel};
use crate::advice::{AdviceInputs, Duty, PositionAction, PositionAdvice};
use crate::forecast::{Belief, Diagnosis, HORIZON_S, Structure, UnitTrack};

/// The circle that holds 9 in 10 of a round normal scatter, in root-mean-square distances.
const RADIUS90_PER_RMS: f64 = 1.52;
const HOLDING_TRACK_S: [f64; 3] = [60.0, 300.0, HORIZON_S];

fn blank(now: Time, detail: PositionDetail) -> Threat<PositionDetail> {
    Threat::unknown(Id::new(ID), Name::new("Position"), now, detail)
}

/// Before the first fix. The DP system may have reported a `fault` all the same.
pub fn without_position(now: Time, duty: Duty, fault: Option<Diagnosis>) -> Threat<PositionDetail> {
    let advice = match fault {
        None => Advice {
            text: Sentence::new("No position yet: check the position references."),
            reason: Reason::new("Without fixes a loss of position would go unseen."),
            ..Advice::default()
        },
        Some(_) => Advice {
            stance: Stance::Act,
            basis: REPORTED_FAILURE,
            action: Some(PositionAction::Recover.word(duty)),
            text: Sentence::new(match duty {
                Duty::Well => "Regain control now, or disconnect: the time left is unknown.",
                Duty::Alongside => "Regain control now, or pull off: the time left is unknown.",
            }),
            reason: Reason::new("The DP system reports a failure, and there is no position."),
            ..Advice::default()
        },
    };
    let detail = PositionDetail { diagnosis: fault, ..PositionDetail::default() };
    Threat { advice, urgency: fault.map(|_| Priority::Warning), ..blank(now, detail) }
}

pub struct PositionAssessment<'a> {
    pub model: &'a PositionModel,
    pub site: &'a Frame,
    pub track: &'a UnitTrack,
    pub forecasts: &'a Forecasts,
    pub inputs: &'a AdviceInputs<'a>,
}

impl PositionAssessment<'_> {
    pub fn threat(&self, advised: PositionAdvice) -> Threat<PositionDetail> {
        let AdviceInputs { now, outlook, age_s, offset, velocity, diagnosis, .. } = *self.inputs;
        let (losing, fresh) = (diagnosis.is_loss(), self.inputs.stale_since.is_none());
        let is_well = self.inputs.structure.is_none();
        let past_red = self.inputs.range_m >= self.model.limits.circles.red_m;
        // A loss runs on when the fixes stop, but nothing says that a unit that held still does.
        let known = losing || fresh;
        let Belief { p_lost, p_overshoot, .. } = self.inputs.belief;
        let p_loss = self.inputs.plant.chance_of_loss(HORIZON_S).max(p_lost);
        let p_limit = match losing {
            _ if past_red => 1.0,
            true => p_lost * outlook.red.chance + (1.0 - p_lost) * p_overshoot,
            false => p_loss * outlook.red.chance,
        };
        // The outcomes of an excursion hold both futures. Otherwise they are those of a loss.
        let share = if losing || past_red { 1.0 } else { p_loss };
        let detail = PositionDetail {
            diagnosis: known.then_some(diagnosis),
            p_control_lost: known.then_some(p_lost),
            move_end: self
                .inputs
                .move_end
                .map(|(end, _)| MoveEnd { north_m: end.north, east_m: end.east }),
            outcomes: known.then_some(advised.outcomes),
            if_power_lost_s: known.then(|| self.forecasts.if_power_lost(now)),
            weather_known: self.inputs.weather_known,
            time_needed_s: Some(self.inputs.needed_s()),
            time_to_yellow_s: outlook.yellow.given_reached(age_s).filter(|_| losing),
            time_to_riser_limit_s: outlook
                .riser_limit
                .given_reached(age_s)
                .filter(|_| losing && is_well),
            disconnect_offset_m: (known && is_well).then_some(outlook.start_offset_m),
            disconnect_by: advised.advice.deadline.filter(|_| is_well),
            alongside: self.inputs.structure.map(|structure| self.alongside(structure, known)),
            speed_mps: known.then(|| velocity.length()),
            course_deg: known.then(|| velocity.bearing_deg()),
            heading_deg: self.track.heading_deg().filter(|_| known),
        };
        let point = self.site.point(offset);
        Threat {
            quality: if fresh { Quality::Good } else { Quality::Stale },
            fix_time: Some(self.track.time()),
            lat: Some(point.lat),
            lon: Some(point.lon),
            range_m: Some(offset.length()),
            bearing_deg: Some(offset.bearing_deg()),
            p_limit: known.then_some(p_limit),
            p_accident: known.then_some(share * advised.outcomes.damage),
            time_available_s: if past_red {
                Some(Quantiles { p05: 0.0, p50: 0.0, p95: 0.0 })
            } else {
                outlook.red.given_reached(age_s).filter(|_| losing)
            },
            forecast: if known { self.path() } else { ForecastTrack::new() },
            advice: super::backup::adapt(advised.advice, self.inputs.plant, now),
            urgency: advised.level.priority(),
            ..blank(now, detail)
        }
    }

    fn alongside(&self, structure: &Structure, known: bool) -> Alongside {
        let known = known && structure.is_in_reach();
        let side =
            if self.forecasts.is_blown_on(self.inputs.now) { Side::BlowOn } else { Side::BlowOff };
        let [length_m, beam_m] = self.model.hull.size_m();
        Alongside {
            structure: structure.name,
            clearance_m: known.then_some(self.inputs.range_m.abs()),
            side: (known
                && (self.inputs.weather_known || self.inputs.diagnosis == Diagnosis::DriftOff))
                .then_some(side),
            length_m,
            beam_m,
        }
    }

    fn path(&self) -> ForecastTrack {
        let at = |offset: Ne, radius90_m| {
            let point = self.site.point(offset);
            ForecastPoint { in_s: 0.0, lat: point.lat, lon: point.lon, radius90_m }
        };
        let AdviceInputs { outlook, age_s, diagnosis, .. } = *self.inputs;
        if !diagnosis.is_loss() {
            let (centre, rms_m) = self.track.footprint();
            let point = at(centre, RADIUS90_PER_RMS * rms_m);
            return HOLDING_TRACK_S
                .into_iter()
                .map(|in_s| ForecastPoint { in_s, ..point })
                .collect();
        }
        // No track leads through a structure.
        let ends_s = self.inputs.structure.map_or(f64::INFINITY, |_| outlook.red.quantile(0.5));
        let ahead = outlook.track.iter().filter(|point| point.in_s > age_s && point.in_s <= ends_s);
        ahead
            .map(|point| ForecastPoint {
                in_s: point.in_s - age_s,
                ..at(point.offset, point.radius90_m)
            })
            .collect()
    }
}
