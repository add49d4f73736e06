//! A distress beacon is no threat to own unit, but whoever hears one must answer it, at any range.

use leadtime_advice::threat::Threat;
use leadtime_advice::watch::Context;
use leadtime_advice::{Reason, Stance};
use leadtime_base::units::{distance, speed};
use leadtime_base::{Name, Ne, Quality, Sentence, Time, Word};

use super::detail::{ShipDetail, ShipThreat};
use super::fleet::TrackedShip;
use crate::advice::DISTRESS;
use crate::track::{ShipTrack, Status};
use crate::tuning::TUNING;

pub(super) const ANSWER: &str = "answer-distress";
/// A beacon sends once a minute, and waves hide it often.
const SILENT_AFTER_S: f64 = 300.0;

/// `None` for one that is being tested, or has long been silent and was acknowledged.
pub(super) fn assess(ship: &mut TrackedShip, context: &Context<'_>) -> Option<ShipThreat> {
    let (now, track) = (context.now, ship.track.filter(|_| ship.confirmed)?);
    let silent_s = now.since(track.time);
    let is_seen_to = ship.adviser.as_ref().is_none_or(|adviser| adviser.acknowledged);
    if track.status == Status::Unknown || is_seen_to && silent_s > TUNING.screen.beacon_kept_s {
        return None;
    }
    ship.adviser.get_or_insert_default().sound_alarm(now);
    let drift = drift_of(&track);
    let detail = ShipDetail {
        speed_mps: drift.map(Ne::length),
        course_deg: drift.filter(|drift| *drift != Ne::ZERO).map(Ne::bearing_deg),
        ..ShipDetail::reported(ship, &track)
    };
    let kind = ship.key.claim.beacon()?;
    let name = Name::of(format_args!("{kind} {}", detail.mmsi?));
    let mut threat = Threat::unknown(ship.key.id(), name, now, detail);
    let place = track.frame.point(drift.unwrap_or(Ne::ZERO) * silent_s.max(0.0));
    let offset = context.own.map(|own| own.frame.offset(place));
    threat.quality = if silent_s > SILENT_AFTER_S { Quality::Stale } else { Quality::Good };
    threat.fix_time = Some(track.time);
    threat.lat = Some(place.lat);
    threat.lon = Some(place.lon);
    threat.range_m = offset.map(Ne::length);
    threat.bearing_deg = offset.map(Ne::bearing_deg);
    threat.urgency = ship.level().priority();
    threat.advice.stance = Stance::Act;
    threat.advice.action = Some(Word::new(ANSWER));
    threat.advice.basis = DISTRESS;
    threat.advice.text = Sentence::of(format_args!(
        "Distress from {name}: post a lookout and call the rescue centre now."
    ));
    threat.advice.reason = reason(&threat, offset, track.time);
    Some(threat)
}

/// Its own speed is mostly that of the waves, so its net movement comes first.
fn drift_of(track: &ShipTrack) -> Option<Ne> {
    let reported = track.motion.map(|motion| motion.settled);
    track.net.is_slow_and_steady().then_some(track.net.velocity).or(reported)
}

fn reason(threat: &ShipThreat, offset: Option<Ne>, heard: Time) -> Reason {
    let whole = |degrees: f64| degrees.round() % 360.0;
    let mut reason = match (offset, threat.lat.zip(threat.lon)) {
        (Some(offset), _) => {
            let (range, bearing) = (distance(offset.length()), whole(offset.bearing_deg()));
            Reason::of(format_args!("It is {range} off, bearing {bearing:03.0}°"))
        }
        (None, Some((lat, lon))) => Reason::of(format_args!("It is at {lat:.4}, {lon:.4}")),
        (None, None) => Reason::new("Its position is not known"),
    };
    match threat.detail.course_deg.zip(threat.detail.speed_mps) {
        Some((course_deg, speed_mps)) => {
            let (course, speed) = (whole(course_deg), speed(speed_mps));
            reason.append(format_args!(", and drifts towards {course:03.0}° at {speed}"));
        }
        None => reason.append(", and shows no drift"),
    }
    if threat.quality != Quality::Good {
        reason.append(format_args!("; no report since {}", heard.clock()));
    }
    reason.append('.');
    reason
}
