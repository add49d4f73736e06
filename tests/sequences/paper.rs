//! The case of Parhizkar and others. Modes are the paper's; means were computed apart from this program.

use leadtime_risk::sequence::Trial;
use leadtime_test_support::assert_near;

use crate::{SAMPLED, assert_ends, crew, edited, odds, run, shipped, within};

#[test]
fn the_means_when_each_step_takes_the_time_it_needs() {
    let (sequence, odds) = (shipped(), odds(&shipped(), ""));
    for (seconds, expected, tolerance) in [
        (500.0, [0.9510, 0.0456, 0.0034], 0.0001),
        (200.0, [0.9469, 0.0454, 0.0077], 0.0003),
        (150.0, [0.9225, 0.0441, 0.0335], 0.0006),
        (100.0, [0.7050, 0.0322, 0.2628], 0.0015),
        (60.0, [0.0655, 0.0018, 0.9327], 0.0010),
    ] {
        assert_ends(run(&sequence, "", within(seconds), 1_000_000).mean, expected, tolerance);
        assert_ends(odds.recover_first(0, within(seconds)), expected, tolerance);
    }
}

/// Table 2's other modes are not reproduced.
#[test]
fn the_modes_when_times_are_sampled_as_in_the_paper() {
    let sequence = edited(&[SAMPLED]).unwrap();
    let [long, middling, short] =
        [500.0, 200.0, 100.0].map(|seconds| run(&sequence, "", within(seconds), 200_000));
    assert_eq!([long.mode().ok, middling.mode().ok, short.mode().ok], [0.951, 0.951, 0.0]);
    assert_eq!([long.mode().disconnect, short.mode().damage], [0.046, 1.0]);
    assert_ends(long.mean, [0.443, 0.445, 0.112], 0.002);
    assert_ends(odds(&sequence, "").recover_first(0, within(500.0)), [0.443, 0.445, 0.112], 0.001);
}

#[test]
fn high_complexity_lowers_ok_by_the_printed_share() {
    let [usual, complex] = ["", "complexity=high"]
        .map(|levels| run(&shipped(), levels, within(500.0), 10_000).mean.ok);
    assert_near(complex, 0.7738, 0.0001);
    assert_near(1.0 - complex / usual, 0.186, 0.0005);
}

#[test]
fn every_processor_gives_the_same_digits() {
    let (sequence, crew) = (shipped(), crew("stress=unknown"));
    let trial = Trial { deadlines: within(100.0), done: 0, runs: 10_001, seed: 7 };
    assert_eq!(sequence.run(&crew, trial), sequence.run_on(pulp::Arch::Scalar, &crew, trial));
}
