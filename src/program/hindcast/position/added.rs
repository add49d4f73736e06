//! Blackouts added to real motion: how soon each is warned of, and how true its time available is.
//!
//! The unit gathers way from rest, against a drag that grows with the square of the speed. The watch is given
//! position, heading and set point alone, since the log's weather and thrust know nothing of the blackout.

use std::ops::Range;
use std::sync::Arc;

use leadtime_advice::alert::Priority;
use leadtime_advice::forecast::Quantiles;
use leadtime_base::{Ne, Time, seeded};
use leadtime_engine::{Engine, Event, Output, Setup};
use leadtime_feed::{Input, Message};
use rand::RngExt;
use serde::Serialize;
use serde_json::json;

use super::Fix;

const MOST_BLACKOUTS: usize = 100;
/// The least time between two, and from the start of the log to the first.
const APART_S: f64 = 30.0;
const FIRST_AFTER_S: f64 = 60.0;
/// A moderate breeze on a drillship, to a gale on a supply vessel. It is drawn evenly in its logarithm.
const PUSH_MPS2: Range<f64> = 0.003..0.03;
/// The speed at which the drag would balance a push is that of covering half this distance from rest.
const DRAG_LENGTH_M: f64 = 225.0;

#[derive(Debug, Serialize)]
pub struct AddedScore {
    pub count: usize,
    /// How many were not warned of by the time that the unit passed yellow.
    pub late: usize,
    /// From the warning until the unit passed yellow.
    pub least_notice_s: f64,
    pub median_notice_s: f64,
    /// Of the time available, halfway to red. A missing forecast counts as wholly wrong.
    pub median_error: f64,
    /// The share of the true times that lay in its 5 to 95 % band.
    pub in_band: f64,
}

struct Outcome {
    notice_s: f64,
    error: f64,
    is_in_band: bool,
}

pub fn score(setup: &Arc<Setup>, fixes: &[Fix], seed: u64) -> Option<AddedScore> {
    let (first, last) = (fixes.first()?.time, fixes.last()?.time);
    let apart_s = APART_S.max(last.since(first) / MOST_BLACKOUTS as f64);
    let (mut engine, mut random) = (Engine::new(Arc::clone(setup), first), seeded(seed));
    let (mut next, mut outcomes) = (first.plus(FIRST_AFTER_S), Vec::new());
    let mut standing = None;
    for (index, fix) in fixes.iter().enumerate() {
        if fix.time >= next {
            next = fix.time.plus(apart_s);
            let push_mps2 =
                PUSH_MPS2.start * (PUSH_MPS2.end / PUSH_MPS2.start).powf(random.random());
            let push = Ne::toward(random.random_range(0.0..360.0), push_mps2);
            outcomes.extend(blackout(&engine, &fixes[index..], push, standing));
        }
        feed(&mut engine, fix, fix.offset, &mut |time: Time, event: Event<'_>| {
            let Event::Threat(threat) = event else { return };
            standing =
                (threat.urgency >= Some(Priority::Warning)).then_some(standing.unwrap_or(time));
        });
    }
    let sorted = |value: fn(&Outcome) -> f64| {
        let mut values: Vec<f64> = outcomes.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let (count, notices_s) = (outcomes.len(), sorted(|outcome| outcome.notice_s));
    Some(AddedScore {
        count,
        late: notices_s.iter().filter(|notice_s| **notice_s <= 0.0).count(),
        least_notice_s: *notices_s.first()?,
        median_notice_s: notices_s[count / 2],
        median_error: sorted(|outcome| outcome.error)[count / 2],
        in_band: outcomes.iter().filter(|outcome| outcome.is_in_band).count() as f64 / count as f64,
    })
}

/// `None` if the log ends first, or the unit leaves yellow by herself. A warning may be `standing` since before.
fn blackout(before: &Engine, fixes: &[Fix], push: Ne, standing: Option<Time>) -> Option<Outcome> {
    let circles = &before.setup().settings.position;
    let lag_s = (DRAG_LENGTH_M / push.length()).sqrt();
    let place = |fix: &Fix| {
        fix.offset + push * (lag_s * lag_s * (fix.time.since(fixes[0].time) / lag_s).cosh().ln())
    };
    let reaches = |radius_m: f64| {
        let on_station = fixes.iter().take_while(|fix| fix.offset.length() < circles.yellow_m.0);
        on_station.into_iter().find(|fix| place(fix).length() >= radius_m).map(|fix| fix.time)
    };
    let (yellow, red) = (reaches(circles.yellow_m.0)?, reaches(circles.red_m.0)?);
    let halfway = reaches(circles.red_m.0 / 2.0)?;

    let mut engine = Engine::from_state(Arc::clone(before.setup()), before.state().clone());
    let (mut warned, mut told) = (standing, None::<(Time, Option<Quantiles>)>);
    for fix in fixes.iter().take_while(|fix| fix.time <= red) {
        feed(&mut engine, fix, place(fix), &mut |time: Time, event: Event<'_>| {
            let Event::Threat(threat) = event else { return };
            warned = warned.or((threat.urgency >= Some(Priority::Warning)).then_some(time));
            told = told.or((time > halfway).then_some((time, threat.time_available_s)));
        });
        if warned.is_some() && told.is_some() {
            break;
        }
    }
    let (at, band) = told?;
    let truth_s = red.since(at).max(1.0);
    Some(Outcome {
        notice_s: yellow.since(warned.unwrap_or(red)),
        error: band.map_or(1.0, |band| (band.p50 / truth_s - 1.0).abs()),
        is_in_band: band.is_some_and(|band| (band.p05..=band.p95).contains(&truth_s)),
    })
}

fn feed(engine: &mut Engine, fix: &Fix, offset: Ne, out: &mut dyn Output) {
    let mut report = json!(fix.set_point);
    report["north_m"] = offset.north.into();
    report["east_m"] = offset.east.into();
    report["heading_deg"] = fix.heading_deg.into();
    let payload = report.to_string();
    let message = Message {
        time: fix.time,
        topic: Input::Dp.topic(),
        payload: payload.as_bytes(),
        retained: false,
    };
    engine.handle(&message, out);
}
