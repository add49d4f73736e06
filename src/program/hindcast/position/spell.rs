//! A log as it was: the warnings that the watch gives, and the fixes that it went by.

use std::sync::Arc;

use leadtime_advice::alert::Priority;
use leadtime_base::{Frame, LatLon, Ne, Quality, Time};
use leadtime_engine::{AnyThreat, Detail, Engine, Event, Setup};
use leadtime_feed::Input;
use leadtime_logs::Record;
use serde::{Deserialize, Serialize};

/// As `in/dp` gives it, and with all receivers joined.
#[derive(Clone, Copy, Debug)]
pub struct Fix {
    pub time: Time,
    pub offset: Ne,
    pub heading_deg: Option<f64>,
    pub set_point: SetPoint,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct SetPoint {
    setpoint_north_m: Option<f64>,
    setpoint_east_m: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Warning {
    pub time: Time,
    pub offset_m: f64,
    pub p_limit: Option<f64>,
    pub basis: &'static str,
    /// The unit stayed inside yellow, or kept her least clearance, for as long as it stood.
    pub is_false: bool,
    /// It came to an order to disconnect or pull off.
    pub is_ordered: bool,
}

pub struct Spell {
    engine: Engine,
    pub fixes: Vec<Fix>,
    pub warnings: Vec<Warning>,
    /// For which there was a position.
    pub watched_s: f64,
    is_sounding: bool,
    set_point: SetPoint,
}

impl Spell {
    pub fn new(setup: Arc<Setup>, start: Time) -> Spell {
        Spell {
            engine: Engine::new(setup, start),
            fixes: Vec::new(),
            warnings: Vec::new(),
            watched_s: 0.0,
            is_sounding: false,
            set_point: SetPoint::default(),
        }
    }

    pub fn handle(&mut self, record: &Record) {
        let Spell { engine, warnings, watched_s, is_sounding, .. } = self;
        let setup = Arc::clone(engine.setup());
        engine.handle(&record.message(), &mut |_: Time, event: Event<'_>| {
            let Event::Threat(threat) = event else { return };
            if threat.id == leadtime_position::watch::ID {
                *watched_s += f64::from(threat.quality == Quality::Good);
                note(threat, &setup, is_sounding, warnings);
            }
        });
        if matches!(Input::of(&record.topic), Some((Input::Dp, _))) {
            self.set_point = serde_json::from_slice(&record.payload).unwrap_or_default();
        }
        let (Some(own), Some(site)) = (engine.own_picture(), setup.settings.site.position()) else {
            return;
        };
        if self.fixes.last().is_none_or(|last| last.time < own.fix_time) {
            self.fixes.push(Fix {
                time: own.fix_time,
                offset: Frame::at(site).offset(LatLon { lat: own.lat, lon: own.lon }),
                heading_deg: own.heading_deg,
                set_point: self.set_point,
            });
        }
    }
}

fn note(threat: &AnyThreat, setup: &Setup, is_sounding: &mut bool, warnings: &mut Vec<Warning>) {
    let Detail::Position(detail) = &threat.detail else { return };
    let was_sounding = std::mem::replace(is_sounding, threat.urgency >= Some(Priority::Warning));
    let offset_m = threat.range_m.unwrap_or(0.0);
    if *is_sounding && !was_sounding {
        warnings.push(Warning {
            time: threat.time,
            offset_m,
            p_limit: threat.p_limit,
            basis: threat.advice.basis.name,
            is_false: true,
            is_ordered: false,
        });
    }
    let Some(warning) = warnings.last_mut().filter(|_| *is_sounding) else { return };
    let limits = &setup.settings.position;
    warning.is_false &= match detail.alongside {
        Some(beside) => {
            beside.clearance_m.is_none_or(|clearance_m| clearance_m > limits.least_clearance_m.0)
        }
        None => offset_m < limits.yellow_m.0,
    };
    let advice = &threat.advice;
    warning.is_ordered |= advice.action.is_some() && advice.action == advice.deadline_for;
}
