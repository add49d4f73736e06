//! What each watch found, and the scores that come of them.

use std::collections::{BTreeMap, BTreeSet};

use leadtime_advice::alert::Priority;
use leadtime_base::units::DAY_S;
use leadtime_base::{Time, Word};
use serde::Serialize;

use super::vantage::Role;

/// The name under which the engine is scored beside the fixed rules.
pub const ENGINE: &str = "leadtime";
/// A planted ship counts as warned of in time from this lead.
pub const IN_TIME_S: f64 = 150.0;

/// The seconds of warning that each gave, by name. One that gave none is absent.
pub type Leads = BTreeMap<String, f64>;

/// One of the engine's warnings. What it says of the situation is as it stood when it was raised.
#[derive(Clone, Debug, Serialize)]
pub struct Warning {
    pub target: u32,
    pub raised: Time,
    pub ended: Time,
    /// The highest that it reached.
    pub priority: Priority,
    /// When the general alarm was first advised.
    pub general_alarm: Option<Time>,
    pub range_m: Option<f64>,
    pub cpa_m: Option<f64>,
    pub tcpa_s: Option<f64>,
    pub p_accident: Option<f64>,
    pub own_speed_mps: f64,
    pub speed_mps: Option<f64>,
    pub action: Option<Word>,
    pub basis: &'static str,
    pub text: String,
    /// How near she really passed, if she entered the zone.
    pub passed_m: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Pass {
    pub target: u32,
    pub entered: Time,
    pub closest: Time,
    pub distance_m: f64,
    pub own_speed_mps: f64,
    pub speed_mps: f64,
    /// Whether it counts in the scores: she made way, and so did own ship if it is scored as under way.
    pub scored: bool,
    /// Of the engine's first warning.
    pub action: Option<Word>,
    pub basis: Option<&'static str>,
    pub caught_by: Leads,
}

#[derive(Clone, Debug, Serialize)]
pub struct Planted {
    pub hits: Time,
    pub course_deg: f64,
    pub speed_mps: f64,
    pub own_speed_mps: f64,
    pub caught_by: Leads,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Counts {
    pub warnings: usize,
    pub ships_warned_of: usize,
}

impl Counts {
    /// From the target of each warning.
    pub fn of(targets: impl Iterator<Item = u32> + Clone) -> Counts {
        Counts {
            warnings: targets.clone().count(),
            ships_warned_of: BTreeSet::from_iter(targets).len(),
        }
    }
}

/// Whose watch something belongs to.
#[derive(Clone, Debug, Serialize)]
pub struct Whose {
    pub log: String,
    /// An MMSI, or an installation's latitude and longitude.
    pub own: String,
    pub role: Role,
}

/// One vantage, from its first fix to its last.
#[derive(Clone, Debug, Serialize)]
pub struct Watch {
    #[serde(flatten)]
    pub whose: Whose,
    pub from: Time,
    pub to: Time,
    /// By the name of who warned.
    pub counts: BTreeMap<String, Counts>,
    #[serde(skip)]
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub passes: Vec<Pass>,
    #[serde(skip)]
    pub planted: Vec<Planted>,
}

#[derive(Serialize)]
pub struct RoleScore {
    pub role: Role,
    pub watches: usize,
    pub watched_s: f64,
    pub passes: usize,
    pub planted: usize,
    /// The engine first.
    pub scores: Vec<Score>,
}

#[derive(Serialize)]
pub struct Score {
    pub name: String,
    pub warnings: usize,
    pub warnings_a_day: f64,
    pub ships_warned_of: usize,
    /// `null` for a fixed rule, which advises nothing.
    pub general_alarms: Option<usize>,
    pub passes_caught: usize,
    pub median_lead_s: Option<f64>,
    pub planted_in_time: usize,
}

impl RoleScore {
    /// `None` if nothing was watched in this role.
    pub fn of(role: Role, watches: &[Watch], names: &[String]) -> Option<RoleScore> {
        let watches: Vec<&Watch> =
            watches.iter().filter(|watch| watch.whose.role == role).collect();
        let watched_s: f64 = watches.iter().map(|watch| watch.to.since(watch.from)).sum();
        let passes = || watches.iter().flat_map(|watch| &watch.passes).filter(|pass| pass.scored);
        let planted = || watches.iter().flat_map(|watch| &watch.planted);
        let score = |name: &String| {
            let counts = || watches.iter().filter_map(|watch| watch.counts.get(name));
            let warnings = counts().map(|counts| counts.warnings).sum();
            let mut leads_s: Vec<f64> =
                passes().filter_map(|pass| pass.caught_by.get(name).copied()).collect();
            leads_s.sort_by(f64::total_cmp);
            let general_alarms = watches
                .iter()
                .flat_map(|watch| &watch.warnings)
                .filter_map(|warning| warning.general_alarm);
            let planted_leads_s = planted().filter_map(|ship| ship.caught_by.get(name));
            Score {
                name: name.clone(),
                warnings,
                warnings_a_day: warnings as f64 * DAY_S / watched_s,
                ships_warned_of: counts().map(|counts| counts.ships_warned_of).sum(),
                general_alarms: (name == ENGINE).then(|| general_alarms.count()),
                passes_caught: leads_s.len(),
                median_lead_s: leads_s.get(leads_s.len() / 2).copied(),
                planted_in_time: planted_leads_s.filter(|lead_s| **lead_s >= IN_TIME_S).count(),
            }
        };
        (watched_s > 0.0).then(|| RoleScore {
            role,
            watches: watches.len(),
            watched_s,
            passes: passes().count(),
            planted: planted().count(),
            scores: names.iter().map(score).collect(),
        })
    }
}
