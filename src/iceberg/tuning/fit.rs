//! The Kalman filters that learn an iceberg's drift from its track.

use leadtime_base::units::HOUR_S;

#[derive(Clone, Debug)]
pub struct FitTuning {
    /// The kinds of water: a steady stream, eddying, stormy, tidal, ringing after a gale, and
    /// quiet. Tuned on an Argos beacon, the Ice Patrol's 2021 season and synthetic tracks.
    pub waters: [Waters; 6],
    /// The errors tried, in metres, for a fix that states none: GPS, radar, Argos, and aircraft or
    /// satellite. Tuned on an Argos beacon, the Ice Patrol's 2021 season and synthetic tracks.
    pub unstated_error_m: [f64; 4],
    /// The factors tried on a stated error. Judgement.
    pub stated_error: [f64; 4],
    /// The least error of a fix, in metres, since a tumbling iceberg has no exact centre.
    /// Judgement.
    pub least_error_m: f64,
    /// The evidence for each filter fades over this many seconds. Tuned on an Argos beacon, the Ice
    /// Patrol's 2021 season and synthetic tracks.
    pub memory_s: f64,
    /// A gap between fixes counts as at most this many seconds of fading. Tuned on an Argos beacon,
    /// the Ice Patrol's 2021 season and synthetic tracks.
    pub longest_fade_s: f64,
    /// The first guess at a filter's variances counts for this many fixes. Tuned on an Argos
    /// beacon, the Ice Patrol's 2021 season and synthetic tracks.
    pub prior_fixes: f64,
    /// Half the degrees of freedom of the Student-t likelihood. Tuned on an Argos beacon, the Ice
    /// Patrol's 2021 season and synthetic tracks.
    pub tail: f64,
    /// One fix counts for at most this many times the expected squared error. Tuned on an Argos
    /// beacon, the Ice Patrol's 2021 season and synthetic tracks.
    pub most_surprise: f64,
    /// The blend tests its own forecasts from this many seconds ahead. Tuned on an Argos beacon,
    /// the Ice Patrol's 2021 season and synthetic tracks.
    pub test_from_s: f64,
    /// It does so up to this many seconds ahead. Tuned on an Argos beacon, the Ice Patrol's 2021
    /// season and synthetic tracks.
    pub test_to_s: f64,
    /// The results fade over this many seconds. Tuned on an Argos beacon, the Ice Patrol's 2021
    /// season and synthetic tracks.
    pub test_memory_s: f64,
    /// The factor on the forecast's variance before any test. Tuned on an Argos beacon, the Ice
    /// Patrol's 2021 season and synthetic tracks.
    pub first_widening: f64,
    /// How many whole tests that first factor counts for. Tuned on an Argos beacon, the Ice
    /// Patrol's 2021 season and synthetic tracks.
    pub prior_tests: f64,
    /// The least factor. Tuned on an Argos beacon, the Ice Patrol's 2021 season and synthetic
    /// tracks.
    pub least_widening: f64,
    /// The hours over which each part of the motion decays: slow drift, eddy, ripple, four tides
    /// and the inertial circle. Tuned on an Argos beacon, the Ice Patrol's 2021 season and
    /// synthetic tracks.
    pub part_memories_h: [f64; 8],
    /// The daily tide's speed, as a share of the half-daily one's. Tuned on an Argos beacon, the
    /// Ice Patrol's 2021 season and synthetic tracks.
    pub daily_tide_share: f64,
    /// The share of a tide's variance that turns clockwise. Tuned on an Argos beacon, the Ice
    /// Patrol's 2021 season and synthetic tracks.
    pub clockwise_share: f64,
    /// The share of the drift's variance that the wind explains, until the track shows otherwise.
    /// Judgement.
    pub explained_by_wind: f64,
    /// The track is fitted again when the measured current changes by this, in m/s. Judgement.
    pub current_change_mps: f64,
    /// It is also fitted again when the length changes by this share. Judgement.
    pub length_change: f64,
}

#[rustfmt::skip]
const WATERS: [Waters; 6] = [
    Waters { slow: 0.10, meanders: 0.3, eddies: 0.03, jolts: 0.01, ripples: 0.00, tide: 0.002, inertial: 0.002 },
    Waters { slow: 0.17, meanders: 0.1, eddies: 0.22, jolts: 0.02, ripples: 0.00, tide: 0.01, inertial: 0.01 },
    Waters { slow: 0.20, meanders: 0.0, eddies: 0.10, jolts: 0.20, ripples: 0.10, tide: 0.04, inertial: 0.05 },
    Waters { slow: 0.17, meanders: 0.0, eddies: 0.10, jolts: 0.02, ripples: 0.01, tide: 0.18, inertial: 0.05 },
    Waters { slow: 0.17, meanders: 0.0, eddies: 0.20, jolts: 0.03, ripples: 0.02, tide: 0.04, inertial: 0.10 },
    Waters { slow: 0.20, meanders: 0.0, eddies: 0.10, jolts: 0.03, ripples: 0.03, tide: 0.08, inertial: 0.03 },
];

pub(super) const FIT: FitTuning = FitTuning {
    waters: WATERS,
    unstated_error_m: [15.0, 70.0, 300.0, 1200.0],
    stated_error: [0.7, 1.0, 1.7, 3.0],
    least_error_m: 10.0,
    memory_s: 48.0 * HOUR_S,
    longest_fade_s: 3.0 * HOUR_S,
    prior_fixes: 6.0,
    tail: 6.0,
    most_surprise: 12.0,
    test_from_s: 6.0 * HOUR_S,
    test_to_s: 18.0 * HOUR_S,
    test_memory_s: 150.0 * HOUR_S,
    first_widening: 1.4,
    prior_tests: 1.5,
    least_widening: 0.6,
    part_memories_h: [240.0, 18.0, 3.0, 200.0, 200.0, 200.0, 200.0, 36.0],
    daily_tide_share: 0.4,
    clockwise_share: 0.64,
    explained_by_wind: 0.35,
    current_change_mps: 0.05,
    length_change: 0.25,
};

/// A kind of water: the root mean square of each motion, in m/s.
#[derive(Clone, Copy, Debug)]
pub struct Waters {
    pub slow: f64,
    /// Smooth turns that take days.
    pub meanders: f64,
    /// Smooth turns that take hours.
    pub eddies: f64,
    /// Sudden changes that last for hours.
    pub jolts: f64,
    /// Sudden changes that soon pass.
    pub ripples: f64,
    pub tide: f64,
    pub inertial: f64,
}
