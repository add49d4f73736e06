//! Which reports of a ship are believed, and what is assumed where they are silent.

use leadtime_base::units::KNOT_MPS;

#[derive(Clone, Debug)]
pub struct TrackTuning {
    /// A report is a jump if it lies this many metres farther from the last than she could have
    /// sailed. Judgement.
    pub jump_m: f64,
    /// Seconds added to her time to sail, because reports arrive late and in bunches. Judgement.
    pub bunching_s: f64,
    /// Added to her speed, in m/s. Judgement.
    pub speeding_up_mps: f64,
    /// No ship is faster than this, in m/s. Judgement.
    pub fastest_ship_mps: f64,
    /// After this many jumps in a row, the track is taken to be wrong. Judgement.
    pub most_jumps: u8,
    /// Two positions give a velocity once they lie this many accuracies apart. Judgement.
    pub baseline_accuracies: f64,
    /// They also give one once they lie this many seconds apart. Judgement.
    pub baseline_s: f64,
    /// They never give one within this many seconds. Judgement.
    pub shortest_baseline_s: f64,
    /// A slower ship is stopped, in m/s. Judgement.
    pub stopped_mps: f64,
    /// A ship that says she is made fast may swing and surge at up to this, in m/s. Judgement.
    pub swinging_mps: f64,
    /// No receiver at rest is wrong by this much, in m/s. Judgement.
    pub under_way_mps: f64,
    /// Below this speed, in m/s, a course means nothing, and transponders often give none.
    /// Judgement.
    pub no_way_mps: f64,
    /// Length over beam, for a ship that gives no beam. Judgement.
    pub lengths_per_beam: f64,
    /// The length, in metres, of a ship that gives no size. Judgement.
    pub usual_ship_m: f64,
    /// The same for a class B transponder. Judgement.
    pub usual_class_b_m: f64,
    /// The error of a radar's range, in metres. Judgement.
    pub radar_range_accuracy_m: f64,
    /// The error of its bearing, in radians: about a third of a degree. Judgement.
    pub radar_bearing_accuracy_rad: f64,
}

pub(super) const TRACK: TrackTuning = TrackTuning {
    jump_m: 500.0,
    bunching_s: 60.0,
    speeding_up_mps: 5.0,
    fastest_ship_mps: 30.0,
    most_jumps: 3,
    baseline_accuracies: 10.0,
    baseline_s: 30.0,
    shortest_baseline_s: 2.0,
    stopped_mps: 0.5 * KNOT_MPS,
    swinging_mps: 1.5 * KNOT_MPS,
    under_way_mps: 4.0 * KNOT_MPS,
    no_way_mps: 0.5 * KNOT_MPS,
    lengths_per_beam: 6.0,
    usual_ship_m: 100.0,
    usual_class_b_m: 15.0,
    radar_range_accuracy_m: 20.0,
    radar_bearing_accuracy_rad: 0.006,
};
