//! Notices when own unit passes a watch circle, and when a ship or an iceberg enters its zone.

use std::collections::BTreeMap;

use leadtime_advice::alert::{Priority, Subject};
use leadtime_advice::threat::ThreatDetail;
use leadtime_base::units::distance;
use leadtime_base::{Id, Name, Quality, Time};
use leadtime_config::Settings;
use leadtime_engine::AnyThreat;
use leadtime_picture::Profile;
use serde::Deserialize;

/// A limit counts as left only this share of its radius away, so that the noise of the fixes is not told.
const MARGIN: f64 = 0.1;
/// An iceberg is assessed minutes apart. If it passed longer ago than this, the time is estimated and given.
const TOLD_LATE_S: f64 = 60.0;

/// The fields of a published threat that say where it is.
#[derive(Clone, Copy, Deserialize)]
pub struct ThreatRange {
    id: Id,
    name: Name,
    kind: Subject,
    pub time: Time,
    quality: Quality,
    range_m: Option<f64>,
    urgency: Option<Priority>,
}

impl From<&AnyThreat> for ThreatRange {
    fn from(threat: &AnyThreat) -> ThreatRange {
        let &AnyThreat { id, name, time, quality, range_m, urgency, .. } = threat;
        ThreatRange { id, name, kind: threat.detail.subject(), time, quality, range_m, urgency }
    }
}

#[derive(Clone, Copy, Default)]
struct Limit {
    name: &'static str,
    radius_m: f64,
}

#[derive(Clone, Copy)]
struct Seen {
    time: Time,
    range_m: f64,
    /// For each of its limits, whether it is on the wrong side.
    beyond: [bool; 3],
}

pub(super) struct LimitCrossing {
    pub id: Id,
    /// Towards danger, and not back.
    pub is_passing: bool,
    pub text: String,
}

#[derive(Default)]
pub(super) struct Limits {
    circles: [Option<Limit>; 3],
    ship_zone: Limit,
    iceberg_zone: Limit,
    seen: BTreeMap<Id, Seen>,
}

impl Limits {
    pub fn follow_settings(&mut self, settings: &Settings) {
        let position = &settings.position;
        self.circles = [
            Some(Limit { name: "yellow circle", radius_m: position.yellow_m.0 }),
            Some(Limit { name: "red circle", radius_m: position.red_m.0 }),
            Some(Limit { name: "riser limit", radius_m: position.riser_limit_m() }),
        ]
        .map(|circle| circle.filter(|_| settings.site.profile != Profile::Alongside));
        self.ship_zone = Limit { name: "zone", radius_m: settings.ship.zone_m.0 };
        self.iceberg_zone = Limit { name: "zone", radius_m: settings.iceberg.zone_m.0 };
    }

    pub fn forget(&mut self, id: &Id) {
        self.seen.remove(id);
    }

    pub fn follow(&mut self, threat: &ThreatRange) -> Vec<LimitCrossing> {
        let Some(range_m) = threat.range_m else { return Vec::new() };
        // Own unit is in danger outside a limit, and from a target inside one.
        let (limits, outwards) = match threat.kind {
            Subject::Position => (self.circles, 1.0),
            Subject::Iceberg => ([Some(self.iceberg_zone), None, None], -1.0),
            _ => ([Some(self.ship_zone), None, None], -1.0),
        };
        let before = self.seen.get(&threat.id).copied();
        let mut now = Seen { time: threat.time, range_m, beyond: [false; 3] };
        let mut crossings = Vec::new();
        for (index, limit) in limits.into_iter().flatten().enumerate() {
            let excess_m = outwards * (range_m - limit.radius_m);
            let was_beyond = before.is_some_and(|before| before.beyond[index]);
            let is_beyond = excess_m >= if was_beyond { -MARGIN * limit.radius_m } else { 0.0 };
            now.beyond[index] = is_beyond;
            // In a harbour, ships that lie harmlessly near come into view all the time.
            let is_news = before.is_some() || threat.urgency.is_some();
            if is_beyond != was_beyond && is_news {
                let text = describe(threat, limit, is_beyond, before, now);
                crossings.push(LimitCrossing { id: threat.id, is_passing: is_beyond, text });
            }
        }
        self.seen.insert(threat.id, now);
        crossings
    }
}

fn describe(
    threat: &ThreatRange,
    limit: Limit,
    is_beyond: bool,
    before: Option<Seen>,
    now: Seen,
) -> String {
    let how = match (threat.kind, is_beyond, before) {
        (Subject::Position, true, None) => "is outside",
        (Subject::Position, true, _) => "passed",
        (Subject::Position, false, _) => "is back inside",
        (_, true, None) => "is inside",
        (_, true, _) => "entered",
        (_, false, _) => "has left",
    };
    let who = match threat.kind {
        Subject::Position => "Own unit".into(),
        _ => format!("{} ({})", threat.name, threat.id),
    };
    let mut text = format!("{who} {how} the {} ({})", limit.name, distance(limit.radius_m));
    if let Some(before) = before.filter(|_| is_beyond) {
        let share = (now.range_m - limit.radius_m) / (now.range_m - before.range_m);
        let ago_s = share * now.time.since(before.time);
        // The share is out of range if it was the limit that moved.
        if (0.0..=1.0).contains(&share) && ago_s > TOLD_LATE_S {
            text += &format!(" at about {}", now.time.plus(-ago_s).clock());
        }
    }
    if threat.quality != Quality::Good {
        text += ", by dead reckoning";
    }
    text
}
